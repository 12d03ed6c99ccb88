import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createActor } from 'xstate';
import { readCharts } from '../../../../adapters/xstate/source/index.js';
import { assertVaried, runs, scaled } from '../../../support/runs.js';
import { instantiate, stepsFrom } from '../support.js';
import { IMPORTS } from './charts.js';
import { running } from './running.js';

const EVENTS = ['A', 'B', 'C'];
const IDS = ['a', 'b', 'c', 'x', 'y'];

/** With `isPlain`, nothing depends on the context, so the chart alone says what happens. */
const guard = (isPlain: boolean) =>
  isPlain
    ? fc.constantFrom('undefined', "stateIn('#x')", "not(stateIn('#y'))")
    : fc.constantFrom(
        'undefined',
        "'odd'",
        "not('odd')",
        "and(['odd', stateIn('#x')])",
        '({ context }) => context.n % 3 === 0',
        "{ type: 'above', params: 1 }",
        "{ type: 'above', params: 3 }",
      );

/** An event raises only later ones, so that every step ends. */
const action = (later: string[], isPlain: boolean) =>
  fc.constantFrom(
    "'count'",
    "'note'",
    ...later.flatMap((type) => [
      `raise({ type: '${type}' })`,
      ...(isPlain
        ? []
        : [
            `raise(({ context }) => (context.n % 2 ? { type: '${type}' } : { type: 'C' }))`,
            `enqueueActions(({ enqueue, check }) => { if (check('odd')) return; enqueue('count'); enqueue.raise({ type: '${type}' }); })`,
            `enqueueActions(({ context, enqueue }) => { switch (context.n % 3) { case 0: enqueue('note'); case 1: enqueue.raise({ type: '${type}' }); break; default: enqueue('count'); } })`,
          ]),
    ]),
  );

/** One text in each of the ways that it may be written. */
const spelled = (text: fc.Arbitrary<string>) =>
  fc
    .tuple(text, fc.nat(5))
    .map(([one, way]) => [`same(${one})`, `({ it: ${one} }).it`, `(ON ? ${one} : null)`][way] ?? one);

const transition = (index: number, isPlain: boolean) =>
  spelled(
    fc
      .tuple(
        fc.option(fc.constantFrom(...IDS)),
        guard(isPlain),
        fc.array(action(EVENTS.slice(index + 1), isPlain), { maxLength: 2 }),
        fc.boolean(),
      )
      .map(([id, guard, actions, reenter]) => {
        const target = id && `\`#\${Id.${id}}\``;
        return `{ target: ${target ?? undefined}, guard: ${guard}, actions: ['note', ${actions}], reenter: ${reenter} }`;
      }),
  );

const on = (isPlain: boolean) =>
  fc
    .tuple(...EVENTS.map((_, index) => fc.array(transition(index, isPlain), { maxLength: 2 })))
    .map(
      (lists) => `{ ${lists.flatMap((list, index) => (list.length ? `...{ ['${EVENTS[index]}']: [${list}] }` : []))} }`,
    );

const charts = (isPlain: boolean) =>
  fc.tuple(fc.boolean(), ...IDS.map(() => spelled(on(isPlain)))).map(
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

/** Whether a step is taken whatever the guards say. */
const isCertain = ({ doubt, when }) => !doubt && (when ?? [{}]).some((term) => Object.keys(term).length === 0);

test.each([
  ['a real actor takes a step of the chart that is read from its source, and every certain one', false],
  ['where nothing depends on the context, they take exactly the same steps', true],
])('%s', async (_, isPlain) => {
  const events = fc.array(fc.constantFrom(...EVENTS), { minLength: 20, maxLength: 30 });
  const seen = { fired: 0, ignored: 0, certain: 0 };
  const property = fc.property(fc.noBias(charts(isPlain)), events, (text, types) => {
    const { exports, entry } = running({ 'main.ts': text });
    const [model] = readCharts(entry()[0]);
    expect(model.notices).toEqual([]);
    const automaton = instantiate(model, { guards: 'free' });
    let fired = false;
    const inspect = ({ type, _transitions }) => {
      fired ||= type === '@xstate.microstep' && _transitions.length > 0;
    };
    const actor = createActor(exports.m, { inspect }).start();
    let [{ state }] = stepsFrom(automaton);
    for (const type of types) {
      fired = false;
      actor.send({ type });
      const edges = stepsFrom(automaton, state).filter(({ step }) => step.event.type === type);
      const real = leavesOf(actor.getSnapshot().value).join();
      const same = edges.filter((edge) => fired && automaton.leaves(edge.state).join() === real);
      const certain = edges.filter(({ step }) => isPlain || isCertain(step));
      expect(same.length > 0).toBe(fired);
      expect(same).toEqual(expect.arrayContaining(certain));
      seen[fired ? 'fired' : 'ignored']++;
      seen.certain += certain.length;
      state = same[0]?.state ?? state;
    }
  });
  await assertVaried(property, runs(20), () => Math.min(...Object.values(seen)) > scaled(20));
});
