import { expect, test } from 'vitest';
import * as I from '../../src/code/interpret/index.js';
import { Workspace } from '../../src/code/project/index.js';
import { importModule, requireModule } from '../../src/load/run-module.js';
import { fromFiles, plain } from '../code/interpret/support.js';
import { project } from '../code/project/project.js';

const json = JSON.stringify;
const ONE = 'export const n = 1;';
const options = (compilerOptions, more = {}) => json({ compilerOptions, ...more });
const references = json({ files: [], references: [{ path: './app.json' }] });
const alias = { paths: { '@/*': ['./src/*'] } };
const member = (manifest) => ({
  'package.json': json({ workspaces: ['packages/*'] }),
  'packages/a/package.json': json({ name: '@own/a', ...manifest }),
});

test.each([
  ['./x.js', { 'test/x.tsx': `${ONE} export const view = () => null;` }],
  ['./x', { 'test/x.jsx': `/** @jsxRuntime classic */ /** @jsx Array */ ${ONE} <b />;` }],
  ['x', { 'jsconfig.json': options({ baseUrl: 'src' }), 'src/x.js': ONE }],
  ['@/x', { 'jsconfig.json': json({ extends: './base.json' }), 'base.json': options(alias), 'src/x.js': ONE }],
  ['@/x', { 'tsconfig.json': options({ paths: { '@/*': ['./gen/*', './src/*'] } }), 'src/x.ts': ONE }],
  ['@/x', { 'tsconfig.json': options(alias, { include: ['src'] }), 'src/x.ts': ONE }],
  ['@/x', { 'tsconfig.json': references, 'app.json': options(alias, { include: ['src'] }), 'src/x.ts': ONE }],
  ['#lib/x', { 'package.json': json({ imports: { '#lib/*': './src/lib/*' } }), 'src/lib/x.ts': ONE }],
  ['@own/a', { ...member({ main: 'dist/main.js' }), 'packages/a/src/main.ts': ONE }],
  ['@own/a/x', { ...member({ exports: { './*': { import: './dist/*.mjs' } } }), 'packages/a/src/x.ts': ONE }],
  [
    'b',
    {
      'pnpm-workspace.yaml': "packages:\n  - 'libs/**'\n",
      'libs/ui/b/package.json': json({ name: 'b' }),
      'libs/ui/b/index.ts': ONE,
    },
  ],
])('%s is the same file for running and for reading: %j', async (specifier, others) => {
  const files = { 'test/main.ts': `import { n } from '${specifier}'; export const m = <number>n;`, ...others };
  expect(fromFiles(files)('m').value).toBe(1);
  expect(requireModule(project(files)('test/main.ts')).m).toBe(1);
  expect((await importModule(project(files)('test/main.ts'))).m).toBe(1);
});

test('the scripts of a component keep their lines', () => {
  const text = `<!-- <script>no</script> -->\n<template><p>a < b</p></template>\n<script setup lang="ts" generic="T extends A<B>">\nconst n: number = 1;\n</script>\n<script type="application/ld+json">{ "a": 1, }</script>`;
  const file = new Workspace().open(project({ 'a.vue': text })('a.vue'));
  expect(file.getVariableDeclarationOrThrow('n').getStartLineNumber()).toBe(4);
});

test('a property of a Svelte component is not its default', () => {
  const value = fromFiles({
    'a.svelte': '<script>export let most = 3, least; export let on: boolean;\nconst all = [most, on, 1];</script>',
  });
  expect(plain(new I.Path(I.UNCHANGED), value('all'))).toEqual(['?', '?', 1]);
});
