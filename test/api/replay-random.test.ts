import fc from 'fast-check';
import { expect, it, vi } from 'vitest';
import * as xstate from 'xstate';
import { replay } from '../../src/index.js';
import { check } from '../adapters/xstate/support.js';
import { EVERYTHING, randomStatechart, samplesFor } from '../support/random-statechart.js';
import { assertVaried, runs, scaled } from '../support/runs.js';

it.each([
  ['timers and promises', { timers: true, promises: true, fewRaises: true }],
  ['child machines and crashes', EVERYTHING],
])('replay takes the scenarios of random statecharts with %s', async (_, features) => {
  vi.spyOn(console, 'warn').mockImplementation(() => {});
  let steps = 0;
  await assertVaried(
    fc.property(randomStatechart(features), (chart) => {
      const machine = chart.build(xstate);
      const options = { ...samplesFor(chart), maxStates: 150, scenarios: 6, properties: ['X X X X false', 'F false'] };
      const { properties, findings } = check(machine, options);
      // A real actor takes long to show that a step never ends.
      fc.pre(!findings.some(({ kind }) => kind === 'endless-step'));
      for (const scenario of properties.flatMap(({ scenarios }) => scenarios)) {
        expect(replay(machine, scenario).difference).toBeUndefined();
        steps += scenario.steps.length;
      }
    }),
    runs(25),
    () => steps > scaled(100),
  );
});
