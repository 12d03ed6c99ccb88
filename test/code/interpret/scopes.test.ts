import { expect, test } from 'vitest';
import * as I from '../../../src/code/interpret/index.js';
import { walk } from '../../../src/code/ir/syntax.js';
import { Workspace } from '../../../src/code/project/index.js';
import { project } from '../project/project.js';
import { library, plain } from './support.js';

/** The value of the argument of `here(…)`. */
function valueHere(text) {
  const workspace = new Workspace();
  const reading = new I.Project(workspace, { library, packageExport: () => undefined });
  const module = reading.module(workspace.open(project({ 'a.ts': text })('a.ts')));
  let found;
  for (const statement of module.syntax.statements) {
    walk(statement, (node) => {
      if (node.callee?.name === 'here') [found] = node.arguments;
    });
  }
  return plain(new I.Path(I.UNCHANGED), I.valueAt(reading, module, found, true));
}

test.each([
  ['const a = 1; function f(b) { const c = a + 1; return () => here([a, b, c]); }', [1, '?', 2]],
  ['const a = 1; const f = (a) => here(a);', '?'],
  ['function f() { const all = {}; for (const key of "ab") all[key] = 1; here(all); }', { a: 1, b: 1 }],
  ['function f() { const a = {}; const b = { a }; b.a.n = 1; here(a); }', { n: 1 }],
  ['function f() { let n = 0; here(n); n = 1; }', '?'],
  ['function f(all) { let n = 0; for (const one of all) { here(n); n++; } }', '?'],
  ['let n = 0; const up = () => n++; function f() { here(n); }', '?'],
  ['const a = await far(); here(a);', '?'],
  ['async function f() { const a = await far(); here([a]); }', ['?']],
  ['function f(flag) { here({ a: 1, ...(flag && { b: 2 }) }.a); }', 1],
])('%s', (text, value) => expect(valueHere(text)).toEqual(value));
