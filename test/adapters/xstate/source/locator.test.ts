import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { createMachine } from 'xstate';
import { sourceLocator } from '../../../../adapters/xstate/source/index.js';
import { running } from './running.js';

const IMPORTS = "import { assign, createMachine, setup } from 'xstate';";

/** A function from an export and a path, written with slashes, to `file:line`. */
function locating(files) {
  const { exports, entry } = running(typeof files === 'string' ? { 'main.ts': IMPORTS + files } : files);
  const locator = sourceLocator(entry);
  return (name, route) => {
    const keys = route.split('/').map((key) => (/^\d$/.test(key) ? Number(key) : key));
    const source = locator(exports[name].config, route ? keys : []);
    return source && `${path.basename(source.file)}:${source.line}`;
  };
}

test('each kind of part has its line', () => {
  const locate = locating(`export const m = createMachine({
    initial: 'a',
    states: {
      a: {
        on: { ONE: 'b',
          TWO: [
            { guard: () => true, target: 'b' },
            'a' ] },
        after: { 5_00: {
          target: 'b' } },
        invoke: { src: 'x',
          onDone: 'b' } },
      b: {} } });`);
  const routes = [
    '',
    'states/a',
    'states/a/on/ONE/0',
    'states/a/on/TWO/0',
    'states/a/on/TWO/1',
    'states/a/after/500/0',
  ];
  expect(routes.map((route) => locate('m', route))).toEqual([1, 4, 5, 7, 8, 9].map((line) => `main.ts:${line}`));
  expect(locate('m', 'states/a/invoke/0/onDone/0')).toBe('main.ts:12');
  expect(locate('m', 'states/b/on/MISSING/0')).toBe('main.ts:13');
});

test('aliases, barrels, spreads, computed keys, factories and provide are followed', () => {
  const locate = locating({
    'tsconfig.json': '{ "compilerOptions": { "baseUrl": ".", "paths": { "@/*": ["./src/*"] } } }',
    'main.ts': "import { make } from '@/index'; export const m = [1].map(() => make('b').provide({}))[0];",
    'src/index.ts': "export * from './chart';",
    'src/shared.ts': "export enum E { Go = 'GO' }\nexport const exits = {\n QUIT: 'a' };",
    'src/chart.ts': `${IMPORTS} import { E, exits } from './shared';
      export const make = (target) => setup({}).createMachine({ initial: 'a', states: {
        a: { on: { [E.Go]: target } },
        b: { on: { ...exits } } } });`,
  });
  expect(locate('m', 'states/a/on/GO/0')).toBe('chart.ts:3');
  expect(locate('m', 'states/b/on/QUIT/0')).toBe('shared.ts:3');
});

test('a child machine and a config that goes through a helper are found', () => {
  const locate = locating(`const build = (config) => createMachine(config);
    const parent = createMachine({ invoke: { src:
      createMachine({ initial: 'x', states: { x: {} } }) } });
    export const child = parent.config.invoke.src;
    export const [helped] = [1].map(() => build({ initial: 'y', states: { y: {} } }));`);
  expect(locate('child', 'states/x')).toBe('main.ts:3');
  expect(locate('helped', 'states/y')).toBe('main.ts:5');
});

test('a machine in the test file itself is found', () => {
  const machine = createMachine({ id: 'here', initial: 'only', states: { only: {} } });
  const source = sourceLocator(() => [fileURLToPath(import.meta.url)])(machine.config, ['states', 'only']);
  expect(source).toMatchObject({ file: 'test/adapters/xstate/source/locator.test.ts', column: 74 });
});

describe('machines with one id', () => {
  const twins = (first, second) => {
    const chart = (on) => `createMachine({ id: 'm', initial: 'a', states: { a: { on: { GO: ${on} } }, b: {} } });`;
    const locate = locating(`export const one = ${chart(first)}\nexport const two = ${chart(second)}`);
    return ['one', 'two'].map((name) => locate(name, 'states/a'));
  };

  test.each([
    ["'a'", "'b'"],
    ["{ target: 'b' }", "{ target: 'b', reenter: true }"],
    ['{ guard: ({ context }: any) => context.n > 1 }', '{ guard: ({ context }: any) => context.n >= 1 }'],
    ['{ actions: assign({ n: 1 }) }', '{ actions: assign({ n: 2 }) }'],
  ])('are told apart by %s and %s', (first, second) =>
    expect(twins(first, second)).toEqual(['main.ts:1', 'main.ts:2']),
  );

  test('have no line if they cannot be told apart', () => {
    expect(twins("'b'", "'b'")).toEqual([undefined, undefined]);
    expect(twins("'b'", "'B'.toLowerCase()")).toEqual([undefined, undefined]);
  });
});

test('an unknown spread does not shift or steal lines', () => {
  const locate = locating(`const more = JSON.parse('["a", "a"]'); const other = JSON.parse('{ "X": "a" }');
    export const m = createMachine({ initial: 'a', states: { b: {}, a: { on: {
      X: 'b', ...other,
      GO: [
        ...more,
        'b' ] } } } });`);
  expect(locate('m', 'states/a/on/GO/1')).toBe('main.ts:4');
  expect(locate('m', 'states/a/on/GO/2')).toBe('main.ts:6');
  expect(locate('m', 'states/a/on/X/0')).toBe('main.ts:2');
});

test('a machine that is written nowhere in sight has no line', () => {
  const locate = locating(`export const m = createMachine(JSON.parse('{ "initial": "a", "states": { "a": {} } }'));`);
  expect(locate('m', 'states/a')).toBeUndefined();
  expect(sourceLocator(() => ['no such file.ts'])({ id: 'm' }, [])).toBeUndefined();
});

test('a model object has lines too', () => {
  const { exports, entry } = running({
    'main.ts': `export default { model: { kind: 'mealy', initial: 'a', states: { a: {} }, transitions: [
      { from: 'a', event: 'x', to: 'a' },
      { from: 'a', event: 'y', to: 'a' }] } };`,
  });
  expect(sourceLocator(entry)(exports.default.model, ['transitions', 1])).toMatchObject({ line: 3 });
});

test('a file that has changed is read again', () => {
  const { exports, entry } = running({ 'main.ts': `${IMPORTS} export const m = createMachine({ id: 'm' });` });
  const line = () => sourceLocator(entry)(exports.m.config, []).line;
  expect(line()).toBe(1);
  writeFileSync(entry()[0], `\n${readFileSync(entry()[0])}`);
  expect(line()).toBe(2);
});
