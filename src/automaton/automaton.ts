import type { Chart } from './chart.js';
import type { Factoring } from './factoring.js';
import type { Remark } from './facts.js';
import type { Step } from './step.js';
import type { PendingTimer } from './waits.js';

/** A control state with one memory value, as `width` integers. Equal states must be equal vectors. */
export type State = Int32Array;

/** The explorer copies `next` at once, so an adapter may reuse one buffer. */
export type Emit = (next: State, step: Step) => void;

export type StateTest = (state: State) => boolean;

/** The least and the most that a count may be. */
export type CountRange = readonly [least: number, most: number];

/** What an automaton knows of the copies in each state. */
export interface CopyCounts {
  rangeIn(name: string): (state: State) => CountRange;
  /** The least count of each leaf that copies can be in. */
  all(state: State): Record<string, number>;
}

/** The names that a formula may use, beside the states of the chart. */
export interface Vocabulary {
  events: readonly string[];
  actions: readonly string[];
  inputs: readonly string[];
  tags: readonly string[];
  /** The labels of a Kripke model. */
  propositions: readonly string[];
  /** Events that its types declare, though nothing need handle them. Slow, so asked only for a name that is missing. */
  declaredEvents?: (() => readonly string[]) | undefined;
  /** Promises, child machines and the like. */
  actors?: readonly string[] | undefined;
}

/** Something that the model reads and kripkit cannot know. */
export interface UnknownUse {
  /** A guard or condition (also the name of its input), or a field such as `context.user`. */
  name: string;
  /** Continues the name: "reads event.card, which has no sample". */
  reason: string;
  /** The option that would make it exact, ready to paste: `events: { PAY: [{ card: … }] }`. */
  fix?: string | undefined;
  /** False where it is no value that code reads, and so can make none throw. */
  isRead?: false;
}

export interface Memory {
  /** Every field. Any part of it may be an `Unknown`. */
  read(state: State): Readonly<Record<string, unknown>>;
  /** One field, without building the rest. */
  field(state: State, name: string): unknown;
  /** The fields that a guard, delay or message has depended on so far, directly or through other fields. */
  fieldsThatMatter?(): ReadonlySet<string>;
}

/**
 * What every model presents to the checker. The chart, the vocabulary and the lists of unknowns and remarks
 * may grow as steps are taken, so they are read after exploring.
 */
export interface Automaton {
  readonly width: number;
  /** Where words have been added for clocks or counts: how many come before them. Only those make a state count. */
  readonly ownWidth?: number | undefined;
  /** Whether inputs are `declared` (the environment gives each a value at every step) or `read` (unknown guards). */
  readonly inputs: 'declared' | 'read';

  /** Each initial state, with an eventless step that holds its entry actions. */
  starts(emit: Emit): void;
  /** Every step from `state`, in a fixed order. It may be asked again, and must not change or keep `state`. */
  steps(state: State, emit: Emit): void;

  /** Runs work that takes many steps, so that what stepping needs is set up once. */
  batch?<T>(work: () => T): T;

  /** Rubs out, in place, all that says which of a state's objects are one, and leaves their contents. */
  withoutIdentity?(state: State): void;

  chart(): Chart;
  vocabulary(): Vocabulary;
  /** The active leaf states. */
  leaves(state: State): string[];
  status(state: State): 'running' | 'final' | 'crashed';
  /** A state's test is true in its descendants too. `name` is always from the chart or the vocabulary. */
  test(kind: 'state' | 'tag' | 'proposition', name: string): StateTest;

  readonly memory?: Memory | undefined;
  /** Without it, a state counts 1 where it is active. */
  readonly copies?: CopyCounts | undefined;
  /** Where the environment asked for it, and the adapter can give it. */
  readonly factoring?: Factoring | undefined;
  /** Four-valued models only: where a proposition is labelled false. */
  readonly refutes?: ((proposition: string) => StateTest) | undefined;
  /** The timers and promises that wait in a state, by readable names. A fair run leaves none waiting for ever. */
  pending?(state: State): readonly string[];
  /** Those of known length oldest first: a step keeps the order of those that it does not end, and adds its own. */
  timers?(state: State): readonly PendingTimer[];
  /** The actors that have started and not ended, listed as in `ActorChanges`. */
  running?(state: State): readonly string[];
  /** Why a state may have steps beside those given (an unresolved part, a limit), if it may. A whole sentence. */
  gap?(state: State): string | undefined;
  /** The states outside which no step leads, whether or not it has been explored. */
  mayEnter?(): Set<string>;
  unknowns?(): readonly UnknownUse[];
  remarks?(): readonly Remark[];
  /** What the model takes for granted, in whole sentences. */
  assumptions?(): readonly string[];
}

/** An automaton that is another in all but some members. */
export function withChanges(automaton: Automaton, changes: Partial<Automaton>): Automaton {
  return new Proxy(automaton, {
    get(inner, key) {
      const part: unknown = Reflect.get(changes, key) ?? Reflect.get(inner, key);
      return typeof part === 'function' ? part.bind(inner) : part;
    },
  });
}

export type FactoredAutomaton = Automaton & { readonly factoring: Factoring };

/** One that has had words added would pass on the factoring of the automaton within, which knows nothing of them. */
export const isFactored = (automaton: Automaton): automaton is FactoredAutomaton =>
  automaton.factoring !== undefined && automaton.ownWidth === undefined;
