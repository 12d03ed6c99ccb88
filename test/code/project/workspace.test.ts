import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { declarationOf, External, is, sourceOf, Workspace } from '../../../src/code/project/index.js';
import { project } from './project.js';

/** Where the argument of `probe(…)` in the entry file is declared. */
function declared(files, entry = 'main.ts', meaning = 'value') {
  const file = new Workspace().open(project(files)(entry));
  const call = file.getFirstDescendant((node) => is(node, 'CallExpression') && node.getText().startsWith('probe('));
  const found = declarationOf(call.getArguments()[0], meaning);
  if (!found || found instanceof External) return found && `${found.name} of ${found.module}`;
  const { file: name, line } = sourceOf(found);
  return `${path.basename(name)}:${line} ${found.getKindName()}`;
}

describe('declarations in one file', () => {
  test.each([
    ['const x = 1;\nfunction f(x) { probe(x); }', 'main.ts:2 Parameter'],
    ['const x = 1;\n{ const x = 2; }\nprobe(x);', 'main.ts:1 VariableDeclaration'],
    ['const x = 1;\nfunction f() { probe(x);\nif (a) { var x; } }', 'main.ts:3 VariableDeclaration'],
    ['const x = 1;\nfor (const { a: [x] } of y) probe(x);', 'main.ts:2 BindingElement'],
    ['const x = 1;\ntry {} catch (x) { probe(x); }', 'main.ts:2 VariableDeclaration'],
    ['const x = 1;\nswitch (a) { case 1: let x; case 2: probe(x); }', 'main.ts:2 VariableDeclaration'],
    ['type x = 1;\nconst x = 1;\nprobe(x);', 'main.ts:2 VariableDeclaration'],
    ['function x(): void;\nfunction x() {}\nprobe(x);', 'main.ts:2 FunctionDeclaration'],
    ['probe(constructor);', undefined],
  ])('%j', (text, expected) => expect(declared({ 'main.ts': text })).toBe(expected));

  test('a type is found beside a value of its name', () => {
    expect(declared({ 'main.ts': 'const x = 1;\ntype x = 1;\nprobe(x);' }, 'main.ts', 'type')).toMatch(':2 TypeAlias');
  });
});

describe('declarations in other files', () => {
  const library = {
    'a.ts': 'export const one = 1;\nconst two = 2;\nexport { two as second };\nexport default class {}',
    'lib/index.ts':
      "export * from './index';\nexport * from 'pkg';\nexport * from '../a.js';\nexport * as all from '../a';",
    'old.cjs': 'const one = 1;\nmodule.exports = { one };',
    'broken.ts': 'const = ;',
  };
  test.each([
    ["import { one as x } from './lib'; import './broken';", 'a.ts:1 VariableDeclaration'],
    ["import { second as x } from './lib';", 'a.ts:2 VariableDeclaration'],
    ["import x from './a';", 'a.ts:4 ClassDeclaration'],
    ["import { all as x } from './lib';", 'a.ts:1 SourceFile'],
    ["import { other as x } from './lib';", 'other of pkg'],
    ["import { two as x } from './a';", undefined],
    ["const { one: x } = require('./old.cjs');", 'old.cjs:1 VariableDeclaration'],
    ["const x = require('xstate');", '* of xstate'],
  ])('%s', (text, expected) => expect(declared({ ...library, 'main.ts': `${text} probe(x);` })).toBe(expected));

  const paths = '"compilerOptions": { "paths": { "@/*": ["./src/*"] } }';
  test.each([
    ['comments', { 'tsconfig.json': `\uFEFF{ // aliases\n ${paths}, }` }],
    ['jsconfig', { 'jsconfig.json': `{ ${paths} }` }],
    ['extends', { 'tsconfig.json': '{ "extends": ["missing/base", "./base"] }', 'base.json': `{ ${paths} }` }],
    ['baseUrl', { 'tsconfig.json': '{ "compilerOptions": { "baseUrl": "src", "paths": { "@/*": ["*"] } } }' }],
    [
      'references',
      {
        'tsconfig.json': '{ "files": [], "references": [{ "path": "./node.json" }, { "path": "./app.json" }] }',
        'node.json': '{ "compilerOptions": { "paths": { "@/*": ["./tools/*"] } }, "include": ["vite.config.ts"] }',
        'app.json': `{ ${paths}, "include": ["src"] }`,
      },
    ],
  ])('an alias through %s', (_, configs) => {
    const files = {
      ...configs,
      'src/x.tsx': 'export enum x {}',
      'src/in/main.ts': "import { x } from '@/x'; probe(x);",
    };
    expect(declared(files, 'src/in/main.ts')).toBe('x.tsx:1 EnumDeclaration');
  });
});

describe('opening a file', () => {
  const failure = (text) => {
    try {
      new Workspace().open(project({ 'a.ts': text })('a.ts'));
    } catch (error) {
      return error;
    }
  };

  test('a syntax error has its line', () => {
    expect(failure('const a = 1;\r\nconst b = (;')).toMatchObject({
      code: 'bad-file',
      source: { line: 2, column: 12 },
    });
  });

  test.each([600, 100_000])('%i levels of nesting are refused', (depth) => {
    expect(failure(`x = ${'['.repeat(depth)}${']'.repeat(depth)}`)).toMatchObject({ code: 'too-large' });
    expect(failure(`x = 1${' + 1'.repeat(depth)}`)).toMatchObject({ code: 'too-large' });
  });

  test('UTF-16 is read', () => {
    expect(declared({ 'main.ts': Buffer.from('\uFEFF\r\nconst é = 1; probe(é);', 'utf16le') })).toMatch('main.ts:2');
  });

  test('the type checker sees the files that are open', () => {
    const at = project({ 'a.ts': "import { b } from './b'; const a = b;", 'b.ts': "export const b = 'on';" });
    const workspace = new Workspace();
    const type = () => workspace.open(at('a.ts')).getVariableDeclaration('a').getType().getText();
    expect(type()).toBe('any');
    workspace.open(at('b.ts'));
    expect(type()).toBe('"on"');
  });
});
