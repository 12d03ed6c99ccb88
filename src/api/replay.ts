import type { Options } from '../engines/options.js';
import { readNow } from '../load/reading.js';
import { type Replay, type Replayable, replaySubject } from '../tools/replay/replay.js';
import { callersOf, given } from './given.js';

/**
 * Drives a real XState actor through a scenario, and reports the first step at which it differs. The clock is simulated,
 * custom actions and actor bodies do not run, and guards that were unknown go the way that the scenario says.
 */
export function replay<M extends object | string>(
  machine: M,
  scenario: Replayable,
  options: Pick<Options<M>, 'input'> = {},
): Replay {
  return replaySubject(readNow(given(machine, options, callersOf(replay))), scenario);
}
