import { describe, expect, test } from 'vitest';
import { checked } from './charts.js';

/** A chart that starts in `a`, with the final states `b` and `c`. */
const chart = (a: string, options = '{}') =>
  `const m = setup(${options}).createMachine({ context: ({ input }) => input, initial: 'a', states: { a: ${a}, b: { type: 'final' }, c: { type: 'final' } } });`;
const either = (first, second) =>
  `{ on: { GO: [{ guard: ${first}, target: 'b' }, { guard: ${second}, target: 'c' }] } }`;

describe('guards', () => {
  test.each([
    ['() => Math.random() < 0.5', '() => Math.random() < 0.5'],
    ["{ type: 'is', params: { n: 1 } }", "{ type: 'is', params: { n: 2 } }"],
    ["is('admin')", "is('guest')"],
  ])('%s and %s may differ', (first, second) => {
    expect(
      checked(`const is = (role) => ({ context }) => context.role === role; ${chart(either(first, second))}`).findings,
    ).toEqual([]);
  });

  test('combinators stay exact', () => {
    expect(checked(chart(either("'ok'", "'bad'"), "{ guards: { bad: not('ok') } }"), 'AX final').verdicts).toEqual([
      'holds',
    ]);
    expect(checked(chart(either("stateIn('a')", "'ok'"))).findings).toContain('unreachable-state c');
  });

  test('a guard may change its mind after an assign', () => {
    const text = `createMachine({ initial: 'a', states: {
      a: { always: [{ guard: 'done', target: 'z' }, { target: 'b', actions: assign({ n: 1 }) }] },
      b: { always: [{ guard: 'done', target: 'c' }, 'a'] }, c: { type: 'final' }, z: { type: 'final' } } });`;
    expect(checked(text).findings).toEqual([]);
  });

  test.each([
    ["'provided'", []],
    ["'imported'", []],
    ['add', []],
    ['add(1)', []],
    ['({ context }) => { context.count++; }', []],
    ["'logs'", ['unreachable-state c']],
  ])('a guard may change its mind after the action %s only if that may write', (action, unreachable) => {
    const { findings } = checked(`import { add } from 'a-package';
      setup({ actions: { imported: add, logs: () => {} } }).createMachine({ initial: 'a', states: {
        a: { on: { GO: [{ guard: 'full', target: 'z' }, { target: 'b', actions: ${action} }] } },
        b: { always: [{ guard: 'full', target: 'c' }, 'a'] }, c: { type: 'final' }, z: { type: 'final' } } });`);
    expect(findings.filter((finding) => finding.startsWith('unreachable'))).toEqual(unreachable);
  });
});

describe('actions', () => {
  const raising = (action, options) =>
    checked(
      chart(`{ on: { GO: { actions: ${action} }, NEXT: 'b', OTHER: 'c' } }`, options),
      'AG (event(GO) -> b)',
      'AG (event(GO) -> !b)',
    ).verdicts;
  const enqueuing = (body) => `enqueueActions(({ context, enqueue, check }) => { ${body} })`;
  const next = "enqueue.raise({ type: 'NEXT' })";

  test.each([
    ["raise({ type: 'NEXT' })", '{}'],
    ["raise(({ event }) => ({ ...event, type: 'NEXT' }))", '{}'],
    ["sendTo(({ self }) => self, { type: 'NEXT' })", '{}'],
    ["{ type: 'go', params: { to: 'NEXT' } }", '{ actions: { go: raise((_, { to }) => ({ type: to })) } }'],
    [enqueuing(`if (check(stateIn('a'))) ${next};`), '{}'],
    [enqueuing("enqueue('go');"), "{ actions: { go: raise({ type: 'NEXT' }) } }"],
    ["enqueueActions((args) => { const help = ({ enqueue }) => enqueue.raise({ type: 'NEXT' }); help(args); })", '{}'],
  ])('%s always raises', (action, options) => expect(raising(action, options)).toEqual(['holds', 'fails']));

  test.each([
    enqueuing(`if (context.ok) ${next};`),
    enqueuing(`if (!check('ok')) return; ${next};`),
    enqueuing(`context.ok && ${next};`),
    enqueuing(`switch (context.n) { case 1: break; case 2: default: ${next}; }`),
    enqueuing(`try { risky(); ${next}; } catch {}`),
    enqueuing(`for (const n of context.all) if (n) return; ${next};`),
    enqueuing(`if (context.bad) throw new Error(); if (context.ok) { return; } else ${next};`),
    "raise(({ context }) => ({ type: context.ok ? 'NEXT' : 'OTHER' }))",
  ])('%s may raise', (action) => expect(raising(action, '{}')).toEqual(['fails?', 'fails?']));

  test('a transition whose action enqueues nothing still fires', () => {
    expect(checked(chart(`{ on: { GO: { actions: ${enqueuing('save();')} } } }`)).findings).not.toContain('dead-end a');
  });

  test('raising an unknown number of times is a gap', () => {
    const a = `{ on: { GO: { actions: ${enqueuing(`for (const _ of context.all) ${next};`)} }, NEXT: 'b' } }`;
    expect(checked(chart(a), 'AG !crashed').report.complete).toBe(false);
  });

  test('a delayed event can be cancelled', () => {
    const text = (actions) => `createMachine({ initial: 'a', states: {
      a: { entry: raise({ type: 'BELL' }, { delay: 5, id: 'bell' }), on: { STOP: { target: 'b', actions: ${actions} } } },
      b: {} } });`;
    const rings = (actions) => checked(text(actions), 'EF (b & EX event(BELL))').verdicts;
    expect([rings('[]'), rings("cancel('bell')")]).toEqual([['holds'], ['fails']]);
  });

  test('named actions are seen by formulas', () => {
    const text = chart(
      "{ on: { GO: { target: 'b', actions: ['save', { type: 'constructor' }] } } }",
      '{ actions: { save: assign({}) } }',
    );
    expect(checked(text, 'AX (action(save) & action(constructor))').verdicts).toEqual(['holds']);
  });
});

describe('timers and actors', () => {
  test('delays are ordered only where their lengths are known', () => {
    const race = "{ after: { 100: 'b', slow: 'c' } }";
    expect(checked(chart(race, '{ delays: { slow: 200 } }')).findings).toContain('unreachable-state c');
    expect(checked(chart(race, '{ delays: { slow: ({ context }) => context.wait } }')).findings).toEqual([]);
    expect(checked(chart("{ after: { 100: 'b', [window.wait]: 'c' } }")).findings).toEqual([]);
  });

  test.each([
    ['fromPromise(load)', 'holds'],
    ['fromCallback(listen)', 'holds?'],
    ['window.logic', 'holds?'],
  ])('%s can finish and fail, and only a promise is sure to: %s', (logic, verdict) => {
    const a = "{ invoke: { src: 'work', onDone: 'b', onError: 'c' } }";
    const { findings, verdicts } = checked(chart(a, `{ actors: { work: ${logic} } }`), 'AF final');
    expect([findings, verdicts[0]]).toEqual([[], verdict]);
  });
});
