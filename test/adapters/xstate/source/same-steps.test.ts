import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createActor } from 'xstate';
import { readCharts } from '../../../../adapters/xstate/source/index.js';
import { ValueTable } from '../../../../src/automaton/values.js';
import { IMPORTS } from './charts.js';
import { running } from './running.js';

const EVENTS = ['A', 'B', 'C'];
const IDS = ['a', 'b', 'c', 'x', 'y'];

const guard = fc.constantFrom(
  'undefined',
  "'odd'",
  "not('odd')",
  "and(['odd', stateIn('#x')])",
  '({ context }) => context.n % 3 === 0',
  "{ type: 'above', params: 1 }",
  "{ type: 'above', params: 3 }",
);

/** An event raises only later ones, so that every step ends. */
const action = (later: string[]) =>
  fc.constantFrom(
    "'count'",
    "'note'",
    ...later.flatMap((type) => [
      `raise({ type: '${type}' })`,
      `raise(({ context }) => (context.n % 2 ? { type: '${type}' } : { type: 'C' }))`,
      `enqueueActions(({ enqueue, check }) => { if (check('odd')) return; enqueue('count'); enqueue.raise({ type: '${type}' }); })`,
      `enqueueActions(({ context, enqueue }) => { switch (context.n % 3) { case 0: enqueue('note'); case 1: enqueue.raise({ type: '${type}' }); break; default: enqueue('count'); } })`,
    ]),
  );

/** One text in each of the ways that it may be written. */
const spelled = (text: fc.Arbitrary<string>) =>
  fc
    .tuple(text, fc.nat(5))
    .map(([one, way]) => [`same(${one})`, `({ it: ${one} }).it`, `(ON ? ${one} : null)`][way] ?? one);

const transition = (index: number) =>
  spelled(
    fc
      .tuple(
        fc.option(fc.constantFrom(...IDS)),
        guard,
        fc.array(action(EVENTS.slice(index + 1)), { maxLength: 2 }),
        fc.boolean(),
      )
      .map(([id, guard, actions, reenter]) => {
        const target = id && `\`#\${Id.${id}}\``;
        return `{ target: ${target ?? undefined}, guard: ${guard}, actions: ['note', ${actions}], reenter: ${reenter} }`;
      }),
  );

const on = fc
  .tuple(...EVENTS.map((_, index) => fc.array(transition(index), { maxLength: 2 })))
  .map(
    (lists) => `{ ${lists.flatMap((list, index) => (list.length ? `...{ ['${EVENTS[index]}']: [${list}] }` : []))} }`,
  );

const chart = fc.tuple(fc.boolean(), ...IDS.map(() => spelled(on))).map(
  ([isParallel, a, b, c, x, y]) => `${IMPORTS}
    enum Id { ${IDS.map((id) => `${id} = '${id}'`)} }
    const ON = true, same = (value) => value;
    export const m = setup({
      guards: { odd: ({ context }) => context.n % 2 === 1, above: ({ context }, limit) => context.n > limit },
      actions: { count: assign({ n: ({ context }) => context.n + 1 }), note() {} },
    }).createMachine({ context: { n: 0 }, initial: 'a', states: {
      a: { id: 'a', on: ${a} }, b: { id: 'b', entry: 'count', on: ${b} },
      c: { id: 'c', ${isParallel ? "type: 'parallel'" : "initial: 'x'"}, on: ${c},
        states: { x: { id: 'x', on: ${x} }, y: { id: 'y', exit: 'count', on: ${y} } } } } });`,
);

const leavesOf = (value) =>
  typeof value === 'string'
    ? [value]
    : Object.entries(value).flatMap(([key, inner]) =>
        leavesOf(inner).length ? leavesOf(inner).map((leaf) => `${key}.${leaf}`) : key,
      );

test('every step of a real actor is a step of the chart that is read from its source', () => {
  const events = fc.array(fc.constantFrom(...EVENTS), { minLength: 20, maxLength: 30 });
  fc.assert(
    fc.property(chart, events, (text, types) => {
      const { exports, entry } = running({ 'main.ts': text });
      const [model] = readCharts(entry()[0]);
      expect(model.notices).toEqual([]);
      const automaton = model.instantiate({ values: new ValueTable(), unknownFields: new Map(), guards: 'free' });
      let [state, fired] = [undefined, false];
      const inspect = (seen) => {
        fired ||= seen.type === '@xstate.microstep' && seen._transitions.length > 0;
      };
      const actor = createActor(exports.m, { inspect }).start();
      automaton.starts((start) => {
        state = start.slice();
      });
      for (const type of types) {
        fired = false;
        actor.send({ type });
        if (!fired) continue;
        const reached = new Map();
        automaton.steps(state, (next, step) => {
          if (step.event.type === type) reached.set(automaton.leaves(next).join(), next.slice());
        });
        const real = leavesOf(actor.getSnapshot().value).join();
        expect([...reached.keys()]).toContain(real);
        state = reached.get(real);
      }
    }),
    { numRuns: 15 },
  );
});
