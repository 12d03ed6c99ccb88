import type { Budget } from './budget.js';

/** A limit ended an engine's work. The message is a clause: "memory ran low". */
export class Stopped extends Error {}

export function keepWithin(budget: Budget, describe?: () => string): void {
  const reason = budget.stop(describe);
  if (reason !== undefined) throw new Stopped(reason);
}

/** The result of some work, or the limit that ended it. */
export function untilStopped<T>(work: () => T): T | Stopped {
  try {
    return work();
  } catch (error) {
    if (error instanceof Stopped) return error;
    throw error;
  }
}
