import { Budget, SILENT } from '../explore/budget.js';

/** The budget ended a search. The message is a clause that says why. */
export class Stopped extends Error {}

export function poll(budget: Budget, describe?: () => string): void {
  const why = budget.stop(describe);
  if (why !== undefined) throw new Stopped(why);
}

/** Does the work, and gives the reason if the budget ended it early. */
export function untilStopped(work: () => void): string | undefined {
  try {
    work();
    return undefined;
  } catch (error) {
    if (error instanceof Stopped) return error.message;
    throw error;
  }
}

const LEAST_GRACE_SECONDS = 2;

/** Time to check the best answer so far, even after the limit or a first Ctrl-C. */
export function grace({ limits, secondsLeft }: Budget): Budget {
  return new Budget(limits, SILENT, Math.max(secondsLeft, limits.timeout / 4, LEAST_GRACE_SECONDS));
}
