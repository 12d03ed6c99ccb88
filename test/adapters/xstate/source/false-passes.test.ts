import { expect, test } from 'vitest';
import { chartsOfFile } from '../../../../src/load/folder.js';
import { project } from '../../../code/project/project.js';
import { check, IMPORTS } from './charts.js';

const chart = (a: string, more = '', creator = 'createMachine') =>
  `${creator}({ ${more} initial: 'a', states: { a: ${a}, b: {} } })`;
const guarded = (guard: string, more = '') => chart(`{ on: { GO: { guard: ${guard}, target: 'b' } } }`, more);
const readsOk = (more: string) => guarded('({ context }) => context.ok', more);

test.each([
  [`const on = {}; const make = () => ${chart('{ on }')}; export const add = () => { on.GO = 'b'; };`, ''],
  [`import { on } from './other'; ${chart('{ on }')};`, "export const on = {}; const same = on; same.GO = 'b';"],
  [`import { on } from './other'; on.GO = 'b'; ${chart('{ on }')};`, 'export const on = {};'],
  [
    `import { ok } from './other'; ${guarded('() => ok')};`,
    'export let ok = false; export function set() { ok = true; }',
  ],
  [
    `import * as other from './other'; ${guarded('() => other.ok')};`,
    'export let ok = false; export function set() { ok = true; }',
  ],
  [
    `import * as other from './other'; export const set = () => { other.flags.ok = true; }; ${guarded('() => other.flags.ok')};`,
    'export const flags = { ok: false };',
  ],
  [
    `import { flags as mine } from './other'; export const set = () => { mine.ok = true; }; ${guarded('() => mine.ok')};`,
    'export const flags = { ok: false };',
  ],
  [
    `const flags = { ok: false }; export const set = (more) => Object.assign(flags, more); ${guarded('() => flags.ok')};`,
    '',
  ],
  [`const flags = { ok: false }; window.flags = flags; ${guarded('() => flags.ok')};`, ''],
  [`class Flags { static ok = false; static set() { Flags.ok = true; } } ${guarded('() => Flags.ok')};`, ''],
  [`const first = { ok: false }; export const set = () => { first.ok = true; }; ${readsOk('context: first,')};`, ''],
  [
    `const session = { ok: false }; export const set = () => { session.ok = true; }; ${guarded('({ context }) => context.session.ok', 'context: { session },')};`,
    '',
  ],
  [`${readsOk("context: { ok: typeof window !== 'undefined' },")};`, ''],
  [`${readsOk("context: { ok: false }, on: { SET: { actions: 'set' } },")};`, ''],
  [`import { set } from 'actions'; ${readsOk('context: { ok: false }, on: { SET: { actions: set } },')};`, ''],
  [
    `import { more } from 'actions'; ${readsOk('context: { ok: false }, on: { SET: { actions: assign({ ...more }) } },')};`,
    '',
  ],
  [`import { more } from 'actions'; ${readsOk('context: { ok: false, ...more },')};`, ''],
  [`${readsOk('context: { ok: false }, on: { SET: { actions: ({ context }) => { context.ok = true; } } },')};`, ''],
  [`export const make = (more) => setup({ guards: { ok: () => false, ...more } }).${guarded("'ok'")};`, ''],
  [`export const make = (ok = false) => ${guarded('() => ok')};`, ''],
  [
    `export const m = ${chart("{ on: { GO: { cond: (c) => c.ok, target: 'b' } } }", 'context: { ok: false },', 'Machine')};`,
    "import { m } from './main'; const Ctx = createActorContext(m); export const V = () => <Ctx.Provider options={{ context: { ok: true } }} />;",
  ],
])('b can be reached: %s %s', (text, other) => {
  const at = project({ 'main.ts': IMPORTS + text, 'other.tsx': other, 'package.json': '{}' });
  const verdicts = chartsOfFile(at('main.ts')).flatMap((model) => check(model, 'AG !b').verdicts);
  expect(verdicts.some((verdict) => /^(fails|undecided)/.test(verdict))).toBe(true);
});
