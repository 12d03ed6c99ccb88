import { beforeAll, expect, test, vi } from 'vitest';
import { checkModel } from '../../../../src/api/check-model.js';
import { settingsFor } from '../../../../src/engines/settings.js';
import { SILENT } from '../../../../src/explore/budget.js';
import { chartsOf, checked, IMPORTS } from './charts.js';
import { expectSameAsVersion4 } from './version4-actors.js';

beforeAll(() => void vi.spyOn(console, 'warn').mockImplementation(() => {}));

/** The chart has these properties, and takes the steps of a real interpreter. */
const holds = (config: string, ...formulas: string[]) => {
  const { verdicts, findings, notices } = checked(`const m = Machine(${config});`, ...formulas);
  expect({ verdicts, findings }).toEqual({ verdicts: formulas.map(() => 'holds'), findings: [] });
  expect(notices).not.toMatch(/XState 4|Cannot/);
  expect(expectSameAsVersion4(config)).toBeGreaterThan(0);
};

test('old spellings are understood', () => {
  holds(
    `{ key: 'old', initial: 'a', on: { RESET: 'a' }, states: {
      a: { onEntry: 'hello', on: [{ event: 'GO', target: 'b' }] },
      b: { on: { '': [{ cond: 'ok', target: '#old.c' }, { target: 'd' }] } },
      c: { after: [{ delay: 5, target: 'd' }] },
      d: { parallel: true, states: { x: {}, y: { states: { never: { on: { BACK: '#old.a' } } }, on: { IN: '.never' } } } } } }`,
    'action(hello)',
    'AG !b',
    'AG (event(RESET) -> a)',
  );
});

test('a transition enters its source again unless it is internal', () => {
  holds(
    `{ initial: 'a', states: { a: { entry: 'enter', on: { OUTER: 'a', INNER: { target: 'a', internal: true, actions: 'x' } } } } }`,
    'AG (event(OUTER) -> action(enter))',
    'AG (event(INNER) -> !action(enter))',
  );
});

test('the version of the project decides where the chart does not show it', () => {
  const text = `${IMPORTS} createMachine({ initial: 'a', states: { a: { entry: 'enter', on: { GO: 'a' } } } });`;
  const under = (version) =>
    checked({ 'a.ts': text, 'package.json': `{ "dependencies": { "xstate": "${version}" } }` }, 'AX action(enter)')
      .verdicts;
  expect([under('^4.38.0'), under('5.19.0')]).toEqual([['holds'], ['fails']]);
});

test('an internal transition does not enter an active child again', () => {
  const config = `{ initial: 'a', on: { RESET: '.a' }, states: {
    a: { entry: 'outer', initial: 'x', states: { x: { entry: 'inner', on: { GO: 'y' } }, y: { on: { GO: '#b' } } } }, b: { id: 'b' } } }`;
  holds(
    config,
    'AG (a.x -> AX (event(RESET) -> a.x & !action(inner) & !action(outer)))',
    'AG (a.y -> AX (event(RESET) -> a.x & action(inner) & !action(outer)))',
    'AG (b -> AX (a.x & action(inner) & action(outer)))',
  );
  const { report } = checked(`Machine(${config});`, 'AG !event(RESET)');
  expect(report.properties[0].scenarios[0].steps[0].transitions).toMatchObject([
    { from: '', to: 'a', source: { line: 1 } },
  ]);
});

test('an invoke may lead to a child of its own state', () => {
  holds(
    `{ initial: 'a', states: { a: { invoke: { src: async () => 1, onDone: '.saved', onError: '.saved' }, on: { AGAIN: 'a' }, initial: 'idle',
      states: { idle: { on: { SAVE: 'saved' } }, saved: { entry: 'save' } } } } }`,
    'AG (a.saved -> AX !action(save))',
  );
});

const region = "{ initial: 'off', states: { off: { on: { ON: 'on' } }, on: {} } }";

test.each([
  `on: { RESET: '.left.off' }, states: { left: ${region}, right: { ...${region}, entry: 'x' } }`,
  `states: { left: { ...${region}, on: { RESET: 'left' } }, right: ${region} }`,
  `states: { left: { id: 'left', ...${region} }, right: { ...${region}, on: { RESET: '#left.off' } } }`,
])('other regions are left alone: %s', (body) => {
  holds(`{ type: 'parallel', ${body} }`, 'AG (right.on -> AX right.on)', 'AG (event(RESET) -> left.off)');
});

test('in starts from the grandparent', () => {
  holds(
    `{ type: 'parallel', states: { light: ${region}, door: { initial: 'shut', states: {
      shut: { on: { OPEN: { in: 'light.on', target: 'open' } } }, open: { on: { SHUT: 'shut' } } } } } }`,
    'AG (door.open -> light.on)',
  );
});

test.each([
  ["send('NEXT')", 'holds'],
  ["send('NEXT', { to: 'child' })", 'fails'],
  ["actions.choose([{ cond: 'ok', actions: 'x' }, { actions: actions.raise('NEXT') }])", 'fails?'],
  ["actions.pure((context) => context.ok ? [actions.raise('NEXT')] : [send('NEXT')])", 'holds'],
  ["send(model.events.NEXT('text'))", 'holds'],
])('%s', (action, verdict) => {
  const text = `import { createModel } from 'xstate/lib/model'; const model = createModel({ ok: far }, { events: { NEXT: (text) => ({ text }) } });
    model.createMachine({ initial: 'a', states: { a: { on: { GO: { actions: ${action} }, NEXT: 'b' } }, b: { type: 'final' } } });`;
  expect(checked(text, 'AG (event(GO) -> b)').verdicts).toEqual([verdict]);
});

test.each([
  "send('NEXT')",
  "actions.raise('NEXT')",
  "actions.choose([{ cond: 'ok', actions: 'x' }, { actions: actions.raise('NEXT') }])",
])('%s ends where it does in a real interpreter', (action) => {
  const config = `{ initial: 'a', states: { a: { on: { GO: { actions: ${action} }, NEXT: 'b' } }, b: { type: 'final' } } }`;
  expect(expectSameAsVersion4(config)).toBeGreaterThan(1);
});

test('the events of an invoke may be handled by their old names', () => {
  holds(
    `{ initial: 'a', states: { a: { invoke: { id: 'load', src: 'load' }, on: { 'done.invoke.load': 'b', 'error.platform.load': 'c' } },
      b: { type: 'final' }, c: { type: 'final' } } }, { services: { load: async () => 1 } }`,
    'AF final',
  );
});

test('a rejection with no onError is not said to crash', () => {
  const { report } = checked(
    "Machine({ initial: 'a', states: { a: { invoke: { src: async () => 1, onDone: 'a' } } } });",
  );
  expect(report.findings).toMatchObject([
    { kind: 'unhandled-rejection', message: expect.stringMatching(/stays where it is/) },
  ]);
  expect(report.findings[0].message).not.toMatch(/crash/);
});

test('of conflicting targets, all are entered and the machine stands in the first', () => {
  const config = `{ initial: 'a', states: { a: { on: { GO: { target: ['x', 'y'] } } }, x: { entry: 'inX' }, y: { entry: 'inY' } } }`;
  expect(checked(`Machine(${config});`, 'AX (x & action(inX) & action(inY))').verdicts).toEqual(['holds']);
  expect(expectSameAsVersion4(config)).toBe(1);
});

test('regions that go different ways are a gap', () => {
  const text = `Machine({ initial: 'both', states: { x: { id: 'x' }, y: { id: 'y' },
    both: { type: 'parallel', states: { one: { on: { GO: '#x' } }, two: { on: { GO: '#y' } } } } } });`;
  const { verdicts, findings } = checked(text, 'AG !y');
  expect(verdicts).toEqual(['undecided']);
  expect(findings).not.toContain('unreachable-state y');
});

test('an error that every guard refuses is no crash', () => {
  const invoke = "invoke: { src: async () => 1, onDone: '#m.b', onError: { cond: 'isKnown', target: '#m.b' } }";
  const rest = "on: { QUIT: '#m.b' } }, b: { type: 'final' } } }";
  for (const head of [`initial: 'a', states: { a: { ${invoke},`, `${invoke}, initial: 'a', states: { a: {`]) {
    // The pass is assumed, since the guard has no code in sight and so is not seen to throw.
    expect(checked(`const m = Machine({ id: 'm', ${head} ${rest});`, 'AG !crashed')).toMatchObject({
      verdicts: ['holds?'],
      findings: [],
    });
  }
});

test('a state may have children and no initial one', () => {
  holds(
    `{ initial: 'a', states: { a: { on: { GO: 'b.x' } }, b: { states: { x: { on: { GO: '#a' } } } }, c: { id: 'a', type: 'final' } } }`,
  );
  const { findings } = checked("Machine({ initial: 'a', states: { a: { states: { x: {} } } } });");
  expect(findings.sort()).toEqual(['dead-end a', 'unreachable-state a.x']);
});

test('the symbolic engine takes the same steps', () => {
  const [model] = chartsOf(
    `Machine({ type: 'parallel', on: { RESET: '.left.off' }, states: { left: ${region}, right: ${region} } });`,
  );
  const { report } = checkModel(model, settingsFor({ model, options: { engine: 'symbolic' } }), SILENT);
  expect(report).toMatchObject({ complete: true, findings: [] });
});
