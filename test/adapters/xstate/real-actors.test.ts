import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import * as newest from 'xstate';
import { EVERYTHING, randomStatechart, samplesFor } from '../../support/random-statechart.js';
import { RealSystem } from '../../support/real-actor.js';
import { assertVaried, scaled } from '../../support/runs.js';
import { expectSameSteps, movesOf } from './lockstep.js';
import { automatonOf, check, graphOf, VERSIONS } from './support.js';

const RUNS = scaled(15);

beforeAll(() => void vi.spyOn(console, 'warn').mockImplementation(() => {}));

describe.each(VERSIONS)('with %s', (_, xstate) => {
  test.each([
    ['states, guards and actions', {}],
    ['timers, promises and crashes', { timers: true, promises: true, crashes: true }],
    ['child machines', EVERYTHING],
  ])('the model takes exactly the steps of real actors: %s', async (_name, features) => {
    let pairs = 0;
    await assertVaried(
      fc.property(randomStatechart(features), (chart) => {
        pairs += expectSameSteps(xstate, chart);
      }),
      { numRuns: RUNS },
      () => pairs > RUNS * 3,
    );
  });
});

const TIMED = { timers: true, promises: true, fewRaises: true };

/** The chart's graph, if it is small and has no faults. */
function soundGraph(machine, chart) {
  const automaton = automatonOf(machine, samplesFor(chart));
  const { starts, nodes, isComplete } = graphOf(automaton, 150);
  fc.pre(isComplete && ![...starts, ...nodes.flatMap(({ edges }) => edges)].some(({ step }) => step.fault));
  return { automaton, nodes };
}

test('an actor on XState’s simulated clock stays within the explored states', async () => {
  const seen = new Set();
  const script = fc.array(fc.constantFrom('A', 'B', 'm.x', 5, 5, 5, 5), { minLength: 40, maxLength: 40 });
  await assertVaried(
    fc.property(randomStatechart(TIMED), fc.noShrink(script), (chart, moves) => {
      const machine = chart.build(newest);
      const { automaton, nodes } = soundGraph(machine, chart);
      const keyOf = (leaves, { a, b }) => JSON.stringify([leaves.toSorted(), a, b]);
      const explored = new Set(nodes.map(({ state }) => keyOf(automaton.leaves(state), automaton.memory.read(state))));
      const clock = new newest.SimulatedClock();
      const actor = newest.createActor(machine, { clock }).start();
      for (const move of moves) {
        if (typeof move === 'number') clock.increment(move);
        else actor.send({ type: move });
        const { _nodes, context } = actor.getSnapshot();
        const key = keyOf(
          _nodes.filter(({ type }) => type === 'atomic' || type === 'final').map(({ path }) => path.join('.')),
          context,
        );
        expect(explored).toContain(key);
        seen.add(key);
      }
    }),
    { numRuns: RUNS },
    () => seen.size > RUNS,
  );
});

test('every scenario replays on a real actor', async () => {
  let steps = 0;
  await assertVaried(
    fc.property(randomStatechart(TIMED), (chart) => {
      const machine = chart.build(newest);
      const { automaton, nodes } = soundGraph(machine, chart);
      const { state } = nodes.at(-1);
      const goal = `${automaton.leaves(state).join(' & ')} & context.a == ${automaton.memory.field(state, 'a')}`;
      const [scenario] = check(machine, { ...samplesFor(chart), properties: [`AG !(${goal})`] }).properties[0]
        .scenarios;
      fc.pre(!scenario.steps.some(({ event }) => event.type.endsWith('(other)')));
      let paths = [[]];
      for (const { event, state, context } of scenario.steps) {
        const longer = paths.flatMap((path) =>
          movesOf(new RealSystem(newest, machine, path)).map((move) => [...path, move]),
        );
        paths = longer.filter((path) => {
          const real = new RealSystem(newest, machine, path);
          const seen = real.seen();
          return (
            real.firstEvent === event.type &&
            isDeepStrictEqual([seen.leaves, seen.context], [state.toSorted(), context])
          );
        });
        expect(paths.length, JSON.stringify(scenario)).toBeGreaterThan(0);
        steps++;
      }
    }),
    { numRuns: RUNS },
    () => steps > RUNS,
  );
});
