// A watch reads a run step by step, with a little memory, and says when it has seen its mistake.
import type { Remark, Shown } from '../../../src/automaton/facts.js';
import type { Effect, Site, Slot } from '../../../src/code/interpret/index.js';
import type { Move } from '../steps/moves.js';
import { type Precision, writesSlot } from '../steps/precision.js';
import type { Snapshot } from '../steps/snapshot.js';
import type { Trigger } from '../steps/triggers.js';
import type { Handle } from './handles.js';

export interface Taken {
  readonly from: Snapshot;
  readonly trigger: Trigger;
  readonly move: Move;
  readonly to: Snapshot;
  readonly precision: Precision;
}

export type Sighting = (shown: Shown) => Remark;

/** Its memory is a list of sites, or undefined until the run has come to what it is about. */
export type Recalled = readonly Site[] | undefined;

export interface Watch {
  /** What a search has to track for it. */
  readonly slots: readonly Slot[];
  first(start: Snapshot): Recalled;
  /** Whether a trigger is worth taking. */
  admits(recalled: Recalled, trigger: Trigger): boolean;
  /** Whether it has to see a trigger, whatever that changes. */
  needs?(trigger: Trigger): boolean;
  /** A step may leave it with a choice of memories. */
  next(recalled: Recalled, taken: Taken): Recalled[] | Sighting;
}

const CLOSING = /clos|end$|error|disconnect|complet|finish|exit|abort|fail|done/i;

/** Whether a callback tells that what it was given to is over. */
export const isClosing = ({ details }: Site): boolean => details.task === 'callback' && CLOSING.test(details.name!);

export const writesTo = ({ field }: Handle, { actions }: Move): Effect[] =>
  actions.filter(({ name }) => field.slots.some((slot) => name === writesSlot(slot)));

export const slotsToWatch = ({ slots, field }: Handle): Slot[] => [...slots, ...field.slots.map(writesSlot)];
