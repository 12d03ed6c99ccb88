import { conflictingTargets } from './conflicting-targets.js';
import { crash } from './crash.js';
import { deadEnd } from './dead-end.js';
import { deadTransition } from './dead-transition.js';
import { discardedAction } from './discarded-action.js';
import { droppedEvent } from './dropped-event.js';
import { endlessStep } from './endless-step.js';
import { missingImplementation } from './missing-implementation.js';
import { mutatedContext } from './mutated-context.js';
import { outlivesStop } from './outlives-stop.js';
import { overwrittenHandle } from './overwritten-handle.js';
import { stuck } from './stuck.js';
import { unhandledEvent } from './unhandled-event.js';
import { unhandledRejection } from './unhandled-rejection.js';
import { unknownKey } from './unknown-key.js';
import { unknownState } from './unknown-state.js';
import { unreachableState } from './unreachable-state.js';
import { unusedIgnore } from './unused-ignore.js';

/** Every built-in check. The report's types and its schema derive from this list. Findings on one line come in this order. */
export const FINDING_KINDS = [
  crash,
  endlessStep,
  mutatedContext,
  deadEnd,
  stuck,
  droppedEvent,
  overwrittenHandle,
  outlivesStop,
  discardedAction,
  unknownKey,
  conflictingTargets,
  missingImplementation,
  unhandledEvent,
  unknownState,
  unhandledRejection,
  unreachableState,
  deadTransition,
  unusedIgnore,
] as const;

export type FindingName = (typeof FINDING_KINDS)[number]['name'];
