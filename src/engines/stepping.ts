import type { Model } from '../automaton/model.js';
import { withAllTraps } from '../code/live/index.js';
import type { Budget } from '../explore/budget.js';

/** For work outside `exploreModel` that takes a model's steps: the user's code meets the same traps and the same watchdog. */
export function whileStepping<T>({ name, runsUserCode }: Model, { controls, secondsLeft }: Budget, work: () => T): T {
  if (!runsUserCode) return work();
  controls.guardUserCode?.({ machine: name, seconds: secondsLeft });
  try {
    return withAllTraps(work);
  } finally {
    controls.guardUserCode?.(undefined);
  }
}
