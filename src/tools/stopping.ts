import { Budget, SILENT } from '../explore/budget.js';
import { Stopped, untilStopped } from '../explore/stopped.js';

const LEAST_GRACE_SECONDS = 2;

/** Does the work, and gives the reason, as a clause, if the budget ended it early. */
export function whyStopped(work: () => void): string | undefined {
  const result = untilStopped(work);
  return result instanceof Stopped ? result.message : undefined;
}

/** Time to check the best answer so far, even after the limit or a first Ctrl-C. */
export function grace({ limits, secondsLeft }: Budget): Budget {
  return new Budget(limits, SILENT, secondsLeft + Math.max(limits.timeout / 4, LEAST_GRACE_SECONDS));
}
