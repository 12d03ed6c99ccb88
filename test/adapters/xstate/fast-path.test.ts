import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as xstate from 'xstate';
import { abro, philosophers, uploads } from '../../../bench/models.mjs';
import { EVERYTHING, randomStatechart, samplesFor } from '../../support/random-statechart.js';
import { assertVaried, scaled } from '../../support/runs.js';
import { automatonOf, describeGraph, graphOf } from './support.js';

const RUNS = scaled(20);

function expectSameGraph(machine, environment, most: number): number {
  const [fast, plain] = [true, false].map((remembers) =>
    describeGraph(automatonOf(machine, environment, { remembers }), most),
  );
  expect(fast).toEqual(plain);
  return fast.length;
}

test.each([
  ['control flow', {}, samplesFor],
  ['timers, promises, children and crashes', EVERYTHING, samplesFor],
  ['unknowns', { fewRaises: true, timers: true, promises: true }, () => ({})],
  ['free guards', { fewRaises: true, timers: true }, () => ({ guards: 'free' })],
])('the fast path and plain stepping give the same graph: %s', async (_, features, environmentFor) => {
  let states = 0;
  await assertVaried(
    fc.property(randomStatechart(features), (chart) => {
      states += expectSameGraph(chart.build(xstate), environmentFor(chart), 40);
    }),
    { numRuns: RUNS },
    () => states > RUNS * 5,
  );
});

test('they agree on the benchmark models', () => {
  expect(expectSameGraph(philosophers(3), {}, 1000)).toBe(45 + 1);
  expect(expectSameGraph(abro(5), {}, 1000)).toBe(32 + 1);
  expect(expectSameGraph(uploads(2), {}, 1000)).toBeGreaterThan(100);
});

test('a guard is run once for each value that it reads, not once for each state', () => {
  let calls = 0;
  const below =
    (field) =>
    ({ context }) =>
      ++calls > 0 && context[field] < 40;
  const bump = (field) => ({
    guard: below(field),
    actions: xstate.assign({ [field]: ({ context }) => context[field] + 1 }),
  });
  const machine = xstate.createMachine({ context: { x: 0, y: 0 }, on: { X: bump('x'), Y: bump('y') } });
  expect(graphOf(automatonOf(machine)).nodes).toHaveLength(41 * 41);
  expect(calls).toBeLessThan(4 * 41);
});

test('a field that the context gains later is seen by code that lists the fields', () => {
  const machine = xstate.createMachine({
    context: {},
    initial: 'a',
    states: {
      a: {
        on: {
          CHECK: { guard: ({ context }) => Object.keys(context).length > 0, target: 'b' },
          ADD: { actions: xstate.assign({ late: 1 }) },
        },
      },
      b: {},
    },
  });
  expect(expectSameGraph(machine, {}, 10)).toBe(3 + 1);
});

test('a context wider than a state vector keeps all its fields', () => {
  const context = Object.fromEntries(Array.from({ length: 40 }, (_, i) => [`f${i}`, 0]));
  const flip = (field) => ({ actions: xstate.assign({ [field]: (args) => 1 - args.context[field] }) });
  const machine = xstate.createMachine({ context, on: { A: flip('f0'), B: flip('f30'), C: flip('f39') } });
  expect(automatonOf(machine).width).toBeLessThan(40);
  expect(expectSameGraph(machine, {}, 20)).toBe(8 + 1);
});
