import { expect, test } from 'vitest';
import { mayHoldCharts } from '../../../../adapters/xstate/source/index.js';
import { chartsOf, check, checked, IMPORTS } from './charts.js';

const CHART = "{ id: 'door', initial: 'a', states: { a: { on: { GO: 'a' } } } }";
const names = (files) => chartsOf(files).map((model) => model.name);

test.each([
  [`const hidden = createMachine(${CHART}) as any;`, ['hidden']],
  [`const inner = createMachine(${CHART}); export { inner as outer };`, ['outer']],
  [`export default setup({}).createMachine(${CHART});`, ['door']],
  [`export function make() { return createMachine(${CHART}).provide({}); }`, ['make']],
  [`function View() { useMachine(createMachine(${CHART})); useMachine(createMachine(${CHART})); }`, ['door', 'door_2']],
  [`function View() { const memo = useMemo(() => createMachine(${CHART}), []); }`, ['memo']],
  [`class Pay { makeMachine() { return setup({}).createMachine(${CHART}); } }`, ['Pay']],
  [`const make = () => createMachine(${CHART}); export const a = make(), b = make();`, ['a', 'b']],
  [`export const base = createMachine(${CHART}); export const more = base.provide({});`, ['base', 'more']],
])('%s', (text, expected) => expect(names(text)).toEqual(expected));

test.each([
  ['a.jsx', `import * as X from 'xstate'; const m = X.createMachine(${CHART}); export const V = () => <b />;`],
  ['a.cjs', `const { createMachine: make } = require('xstate'); const m = make(${CHART});`],
  ['a.mts', `import { createMachine as make } from 'xstate5'; const m = make(${CHART});`],
  ['a.js', `const m = XState.Machine(${CHART});`],
  ['a.ts', `import { createMachine } from '@xstate/fsm'; const m = createMachine(${CHART});`],
  ['a.vue', `<script setup>import { createMachine } from 'xstate'; const m = createMachine(${CHART});</script>`],
  ['a.ts', `import { base } from '~/missing'; const m = base.createMachine(${CHART});`],
])('XState is recognised in %s', (name, text) => {
  expect(mayHoldCharts(text)).toBe(true);
  expect(names({ [name]: text })).toEqual(['m']);
});

test.each(['robot3', '@zag-js/core'])('a machine of %s is left alone', (library) => {
  expect(names({ 'a.ts': `import { createMachine } from '${library}'; const m = createMachine(${CHART});` })).toEqual(
    [],
  );
});

test('most files need no parsing', () => {
  expect(mayHoldCharts("import { useMachine } from '@xstate/react'; useMachine(authMachine); // Machine")).toBe(false);
});

test('a config may come from JSON, or go to a helper in another file', () => {
  const json = '{ "initial": "a", "states": { "a": { "on": { "GO": "a" } },\n "b": {} } }';
  const fromJson = checked({ 'a.ts': `${IMPORTS} import c from './c.json'; createMachine(c);`, 'c.json': json });
  expect(fromJson.report.findings).toMatchObject([
    { subject: 'b', source: { file: expect.stringMatching(/c\.json$/), line: 2 } },
  ]);
  const helper = `${IMPORTS} export const make = (config) => createMachine({ ...config, id: 'made' });`;
  const helped = checked({ 'a.ts': `import { make } from './b'; export const m = make(${json});`, 'b.ts': helper });
  expect(helped.findings).toEqual(['unreachable-state b']);
});

test.each([
  ["{ initial: 'a', states: { a: { on: {\n GO: 'tpyo' } } } }", { code: 'bad-model', source: { line: 2 } }],
  ["{ initial: 'b', states: { a: {} } }", { code: 'bad-model' }],
  ['endless()', { code: 'too-large' }],
])('the bad chart %j does not hide the next', (config, error) => {
  const [bad, good] = chartsOf(`const bad = createMachine(${config}); const good = createMachine(${CHART});
    function endless() { const state = { initial: 'a', states: {} }; return (state.states.a = state); }`);
  expect(() => check(bad)).toThrow(
    expect.objectContaining({ ...error, source: expect.objectContaining(error.source ?? {}) }),
  );
  expect(check(good).findings).toEqual([]);
});

test('a chart of XState 6 is refused', () => {
  const [model] = chartsOf({
    'a.ts': `${IMPORTS} createMachine(${CHART});`,
    'package.json': '{ "dependencies": { "xstate": "^6.0.0-alpha.1" } }',
  });
  expect(() => check(model)).toThrow(/XState 6/);
});
