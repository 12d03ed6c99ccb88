import { describe, expect, test } from 'vitest';
import { checkModel } from '../../../../src/api/check-model.js';
import { settingsFor } from '../../../../src/engines/settings.js';
import { SILENT } from '../../../../src/explore/budget.js';
import { chartsOfFile } from '../../../../src/load/folder.js';
import { project } from '../../../code/project/project.js';
import { chartsOf, check, checked, IMPORTS } from './charts.js';

describe('XState 4', () => {
  const counter = (more, actions) => `Machine({ ${more} context: { n: 0, seen: 0 }, initial: 'a', states: {
    a: { on: { GO: { target: 'b', actions: ${actions} } } }, b: { on: { SEEN: { actions: assign({ seen: (_, e) => e.n }) } } } } });`;
  const sendThenAssign = "[send((context) => ({ type: 'SEEN', n: context.n })), assign({ n: 1 })]";

  test.each([
    ['', 1],
    ['predictableActionArguments: true,', 0],
  ])('assigns come first unless it is told otherwise: %s', (more, seen) => {
    expect(checked(counter(more, sendThenAssign), `AX context.seen == ${seen}`).verdicts).toEqual(['holds']);
  });

  test('an always guard does not see the last event', () => {
    const text = `Machine({ context: {}, initial: 'a', states: { a: { on: { GO: 'b' } },
      b: { always: [{ cond: (_, event) => event.type === 'GO', target: 'c' }, 'd'] }, c: {}, d: {} } });`;
    expect(checked(text, 'AG (event(GO) -> d)').verdicts).toEqual(['holds']);
  });

  test('a child gets its context from data, and gives its own back', () => {
    const text = `const child = Machine({ context: { n: 0 }, initial: 'x', states: { x: { on: { END: 'y' } }, y: { type: 'final', data: { n: (c) => c.n + 1 } } } });
      export const m = Machine({ context: { n: 4 }, initial: 'a', states: {
        a: { invoke: { id: 'kid', src: child, data: { n: (c) => c.n }, onDone: { target: 'b', actions: assign({ n: (_, e) => e.data.n }) } } }, b: {} } });`;
    expect(check(chartsOf(text)[1], 'AG (b -> context.n == 5)', 'EF b').verdicts).toEqual(['holds', 'holds']);
  });
});

describe('what the project provides', () => {
  const machine = (version, options) =>
    `${IMPORTS} export const m = ${version === 4 ? 'Machine' : 'createMachine'}({ context: { ok: false }, initial: 'a', states: {
      a: { on: { GO: { ${version === 4 ? 'cond' : 'guard'}: 'ok', target: 'b' } } }, b: {} } }, ${options});`;
  const verdict = (text, use, name = 'use.tsx') => {
    const at = project({ 'm.ts': text, [name]: `import { m } from './m'; ${use}`, 'package.json': '{}' });
    return check(chartsOfFile(at('m.ts'))[0], 'AG !b').verdicts[0];
  };
  const never = '{ guards: { ok: () => false } }';
  const always = '{ guards: { ok: () => true } }';
  const reads = '{ guards: { ok: (context) => context.ok } }';

  test.each([
    [5, never, '', 'holds'],
    [5, '{}', `m.provide(${never});`, 'holds'],
    [5, "{ guards: { ok() { throw new Error('provide it'); } } }", `m.provide(${always});`, 'fails'],
    [5, never, `const View = () => useMachine(m.provide(${always}));`, 'fails?'],
    [5, never, `const View = (props) => useMachine(props.machine.provide(${always}));`, 'fails?'],
    [5, never, 'const View = (props) => useMachine(m.provide(props.options));', 'fails?'],
    [4, never, `const View = () => useMachine(m, ${always});`, 'fails?'],
    [4, reads, '', 'holds'],
    [4, reads, 'const View = ({ ok }) => useInterpret(() => m, { context: { ok } });', 'fails?'],
    [4, reads, 'm.withContext({ ...m.context, ok: true });', 'fails?'],
    [4, reads, 'm.withContext({ ...m.context, other: 1 });', 'holds'],
  ])('version %i, %s, and %s', (version, options, use, expected) =>
    expect(verdict(machine(version, options), use)).toBe(expected),
  );

  test('a test does not count', () => {
    expect(verdict(machine(5, never), `m.provide(${always});`, 'm.test.ts')).toBe('holds');
  });
});

describe('a guard that reads what may change outside the machine goes either way', () => {
  const chart = (guard) =>
    `createMachine({ initial: 'a', states: { a: { on: { GO: { guard: ${guard}, target: 'b' } } }, b: {} } })`;
  test.each([
    `let on = false; export const set = () => { on = true; }; ${chart('() => on')};`,
    `function make() { let on = false; listen(() => { on = true; }); return ${chart('() => on')}; }`,
    `function make() { let on = false; listen(() => { on = true; }); return ${chart('() => on')}; } export const m = make();`,
    `import { useState } from 'react'; function View() { const [on] = useState(false); return ${chart('() => on')}; }`,
    `import { IS_DEV } from 'config'; ${chart('() => IS_DEV === true')};`,
    `const store = { on: false, set() { this.on = true; } }; export const set = () => store.set(); ${chart('() => store.on')};`,
    `class Store { on = false; set() { this.on = true; } } export const store = new Store(); ${chart('() => store.on')};`,
    `const make = () => { let on = false; return { get: () => on, set: () => { on = true; } }; }; export const store = make(); ${chart('() => store.get()')};`,
    `export const flags = { on: false }; ${chart('() => flags.on')};`,
    `import { flags } from './flags'; export const set = () => { flags.on = true; }; ${chart('() => flags.on')};`,
    `const seen = new Set(); const add = (all) => all.add(1); export const set = () => add(seen); ${chart('() => seen.size > 0')};`,
  ])('%s', (text) => {
    const files = {
      'main.ts': IMPORTS + text,
      'flags.ts': 'export const flags = { on: false };',
      'other.ts': "import { flags } from './main'; export const set = () => { flags.on = true; };",
      'package.json': '{}',
    };
    expect(check(chartsOfFile(project(files)('main.ts'))[0], 'AG !b').verdicts).toEqual(['fails?']);
  });
});

test('a context that takes too much work is left out, the fields that matter last', () => {
  const toggles = Array.from({ length: 14 }, (_, i) => i);
  const [model] = chartsOf(`createMachine({ context: { ok: false, ${toggles.map((i) => `f${i}: false`)} }, initial: 'a',
    on: { ${toggles.map((i) => `T${i}: { actions: assign({ f${i}: ({ context }) => !context.f${i} }) }`)} },
    states: { a: { on: { GO: { guard: ({ context }) => context.ok, target: 'b' } } }, b: {} } });`);
  const options = { maxStates: 20_000, properties: ['AG !b'] };
  const { report } = checkModel(model, settingsFor({ model, options }), SILENT);
  expect(report).toMatchObject({ complete: true, guards: 'evaluated', properties: [{ verdict: 'holds' }] });
  expect(report.notices.join()).toMatch(/these fields are unknown: f/);
});
