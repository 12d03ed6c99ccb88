import type { Transition } from '../../../src/automaton/chart.js';

/**
 * The ways that one step has gone so far. Their number grows exponentially with the unknown guards along them, but two
 * that come to the same point with the same actions behind them have the same future.
 */
export class Ways {
  count = 0;
  microsteps = 0;
  /** Whether any were joined, so that the inputs of the steps are no longer all listed. */
  areJoined = false;
  /** The transitions that some finished way has fired. */
  readonly covered = new Set<Transition>();
  /** For each point, the way that came there first, and which goes on from it in every direction. */
  readonly firstAt = new Map<string, string>();
}
