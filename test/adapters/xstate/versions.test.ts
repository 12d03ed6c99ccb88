import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { chartsOf, check as checkChart } from './source/charts.js';
import { verdicts } from './support.js';

const { text } = buildSync({
  stdin: { contents: "export { assign, createMachine } from 'xstate'", resolveDir: import.meta.dirname },
  bundle: true,
  format: 'cjs',
  write: false,
}).outputFiles[0];

/** A machine from a copy of XState in which one private name is another. */
function madeWithout(name) {
  const module = { exports: {} };
  new Function('module', text.replace(new RegExp(`\\b${name}\\b`, 'g'), 'renamed'))(module);
  const { assign, createMachine } = module.exports;
  const GO = { guard: () => true, target: 'b', actions: assign({}) };
  return createMachine({ initial: 'a', states: { a: { on: { GO } }, b: {} } });
}

test('a copy of XState that is as expected is trusted', () => {
  expect(verdicts(madeWithout('nothingAtAll'), ['AG !b'])).toEqual(['fails']);
});

test.each([
  '_nodes',
  'resolve',
  'check',
  'internalQueue',
  '_sendInspectionEvent',
  'historyValue',
  'assignment',
  'sendId',
  'eventType',
])('a copy with no %s is refused', (name) =>
  expect(() => verdicts(madeWithout(name), ['AG !b'])).toThrow('not as kripkit expects'),
);

const chart = (rest) => `import { createMachine } from 'xstate';
  createMachine({ initial: 'a', states: { a: { on: { GO: { target: 'b', cond: 'never' } }, ${rest} }, b: {} } });`;
const asking = (range) => ({ 'package.json': JSON.stringify({ dependencies: { xstate: range } }) });
const read = (rest, files) => checkChart(chartsOf({ 'a.ts': chart(rest), ...files })[0], 'AX b').verdicts[0];

test('a cond that is left over guards nothing under version 5', () => {
  expect([read('', asking('^5.19.0')), read('', asking('^4.38.0')), read('', {})]).toEqual([
    'holds',
    'holds?',
    'holds?',
  ]);
});

test.each([
  ['', asking('alpha')],
  ['', asking('npm:xstate@6.0.0-alpha.52')],
  ['', { ...asking('catalog:'), 'pnpm-workspace.yaml': 'catalog:\n  xstate: ^6.0.0-alpha.1\n' }],
  ["timeout: 5, onTimeout: { target: 'b' }", {}],
])('version 6 is refused by name: %s %j', (rest, files) => {
  expect(() => read(rest, files)).toThrow('XState 6');
});
