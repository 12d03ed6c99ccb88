import fc from 'fast-check';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { EVERYTHING, randomStatechart } from '../../support/random-statechart.js';
import { expectSameSteps } from './lockstep.js';
import { VERSIONS } from './support.js';

const RUNS = Number(process.env.RUNS ?? 25);

beforeAll(() => void vi.spyOn(console, 'warn').mockImplementation(() => {}));

describe.each(VERSIONS)('with %s', (_, xstate) => {
  test.each([
    ['states, guards and actions', {}],
    ['timers, promises and crashes', { timers: true, promises: true, crashes: true }],
    ['child machines', EVERYTHING],
  ])('the model takes exactly the steps of real actors: %s', (_name, features) => {
    let pairs = 0;
    fc.assert(
      fc.property(randomStatechart(features), (chart) => {
        pairs += expectSameSteps(xstate, chart);
      }),
      { numRuns: RUNS },
    );
    expect(pairs).toBeGreaterThan(RUNS * 3);
  });
});
