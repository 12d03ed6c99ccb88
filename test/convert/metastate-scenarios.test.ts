import fc from 'fast-check';
import { expect, test } from 'vitest';
import { report } from '../support/data-models.js';
import { assertVaried, runs, scaled } from '../support/runs.js';

const functions = {
  up: ({ n }, { type }) => (type === 'A' && n < 2 ? { memory: { n: n + 1 }, output: 'u' } : undefined),
  down: ({ n }, { type }) => (type === 'B' && n > 0 ? { memory: { n: n - 1 }, output: ['u', 'v'] } : undefined),
  zero: (memory) => (memory.n === 0 ? { memory } : undefined),
  full: (memory, { type }) => (type === 'A' && memory.n === 2 ? { memory: { n: 0 } } : undefined),
};
const state = fc.constantFrom('a', 'b', 'c');
const machines = fc
  .array(fc.record({ from: state, fn: fc.constantFrom(...Object.keys(functions)), to: state }), {
    minLength: 4,
    maxLength: 9,
  })
  .map((transitions) => ({
    kind: 'x-machine',
    initial: 'a',
    states: ['a', 'b', 'c'],
    memory: { n: 0 },
    events: [{ type: 'A' }, { type: 'B' }],
    functions,
    transitions,
  }));
const properties = ['AG !c', 'EF b', 'EG !c', 'AF b', 'AG (b -> AF c)', 'E[!c U mx(context.n == 2)]', 'EX EX EX !a'];

function outcomes(machine, { state: [from], context }, event) {
  return machine.transitions.flatMap(({ fn, to, ...transition }) => {
    const result = transition.from === from && functions[fn](context, event);
    return result ? [{ state: [to], context: result.memory, actions: [result.output ?? []].flat() }] : [];
  });
}

test.each(['step', 'ssvv', 'full', 'reduced', 'control'])(
  "under %s, an X-machine's scenarios follow its functions",
  async (scheme) => {
    let stepsSeen = 0;
    await assertVaried(
      fc.property(machines, (machine) => {
        const scenarios = report(machine, { scheme, properties }).properties.flatMap((each) => each.scenarios);
        for (const { start, steps, loop, summary } of scenarios) {
          // A path of control states may be no run. It then says so, and shows no memory.
          if (summary.includes('no one run')) {
            expect([scheme, start.context]).toEqual(['control', {}]);
            continue;
          }
          const points = [start, ...steps].map(({ state, context }) => ({ state, context }));
          expect(points[0]).toEqual({ state: ['a'], context: { n: 0 } });
          for (const [index, { event, actions }] of steps.entries()) {
            const possible = outcomes(machine, points[index], event);
            if (scheme === 'full' && possible.length === 0) possible.push({ ...points[index], actions: [] });
            expect(possible).toContainEqual({ ...points[index + 1], actions });
            stepsSeen++;
          }
          if (loop !== null) expect(points[loop]).toEqual(points.at(-1));
        }
      }),
      runs(60),
      () => stepsSeen > scaled(100),
    );
  },
);
