// biome-ignore-all lint/suspicious/noTemplateCurlyInString: the strings are source code
import { describe, expect, test } from 'vitest';
import { checked, IMPORTS } from './charts.js';

/** A chart in which only `a` can lead to `b`. */
const chart = (a: string, before = '') =>
  `${IMPORTS} import { far } from 'elsewhere'; ${before}
   export const make = (given) => createMachine({ id: 'm', initial: 'a', states: { a: ${a}, b: { type: 'final' }, c: { type: 'final' } } });`;

describe('what can be worked out', () => {
  const shared = `export enum Name { B = 'b' } export enum Delay { None, Short } export const GO = 'GO' as const;
    export default Object.freeze({ GO: 'b' }); export function to(target, extra = {}) { if (!target) return {}; return { target, ...extra }; }`;
  test.each([
    ['{ on: { [shared.GO]: shared.Name.B } }', ''],
    ['{ after: { [shared.Delay.Short * 1000]: `#m.${shared.Name.B}` } }', ''],
    ['{ on: { GO: "c", ...shared.default } }', ''],
    ['{ on: { GO: shared.to("b") } }', ''],
    ['{ on: rest }', 'const { STOP, ...rest } = { STOP: "c", GO: "b" };'],
    ['{ on: Object.fromEntries(["GO", "RUN"].map((type) => [type, "b"])) }', ''],
    ['{ on: Object.values(shared.Name).reduce((all, name) => ({ ...all, [name]: name }), {}) }', ''],
    ['{ on: { GO: DEBUG ? "c" : "b", ...(DEBUG && { X: "c" }) } }', 'const DEBUG = false;'],
    [
      '{ on: { GO: NAMES.b } }',
      'const NAMES = { b: "b" }; far(NAMES.b); far({ ...NAMES }); const { b } = NAMES; far(b);',
    ],
    ['{ on }', 'const on = {}; const all = { on }; all.on.GO = "b";'],
    ['{ on }', 'const on = {}; const add = (to) => { to.GO = "b"; return 1; }; const one = add(on);'],
    ['{ on: { GO: list } }', 'const list = []; list.push("b");'],
    ['table.a', 'const table = { a: { on: {} } }; Object.values(table).forEach((one) => { one.on.GO = "b"; });'],
    ['{ on: { GO: [...(given ? [{ guard: "ok", target: "a" }] : []), "b"] } }', ''],
    ['given ? { on: { GO: "b" } } : { always: "b" }', ''],
    ['{ on: { GO: { ...(given && { target: "b" }), actions: () => {} } } }', ''],
    ['{ on: { GO: to(2) } }', 'function to(n) { switch (n) { case 1: return "c"; default: return "b"; } }'],
    ['{ on: { GO: Names.b } }', 'class Names { static readonly b = "b"; }'],
    ['{ on: { GO: Names.b } }', 'namespace Names { export const b = "b"; }'],
  ])('%s', (a, before) => {
    const { findings, notices } = checked({
      'main.ts': chart(a, `import * as shared from './shared'; ${before}`),
      'shared.ts': shared,
    });
    expect([findings, notices]).toEqual([['unreachable-state c'], '']);
  });

  test('both sides of a conditional are tried', () => {
    const { findings, verdicts } = checked(
      { 'main.ts': chart('{ on: { GO: { target: given ? "b" : "c" } } }') },
      'AG !c',
      'AX final',
    );
    expect([findings, verdicts]).toEqual([[], ['fails?', 'holds']]);
  });

  test('an id that is a parameter stands for itself', () => {
    const text =
      'const make = (id) => createMachine({ id, initial: "a", states: { a: { on: { GO: `#${id}.b` } }, b: { type: "final" }, c: {} } });';
    expect(checked(text).findings).toEqual(['unreachable-state c']);
  });

  test('an initial state that is a parameter may be any', () => {
    const text =
      'const make = (initial = "a") => createMachine({ initial, states: { a: { on: { GO: "a" } }, b: { type: "final" } } });';
    expect(checked(text, 'AG !b')).toMatchObject({ findings: [], verdicts: ['fails?'] });
  });
});

describe('nothing rests on the absence of what cannot', () => {
  test.each([
    ['far', ''],
    ['{ ...given }', ''],
    ['{ on: far.on }', ''],
    ['{ on: { ...far } }', ''],
    ['{ on: { GO: given } }', ''],
    ['{ on: { GO: { target: far() } } }', ''],
    ['{ on: { GO: [...far] } }', ''],
    ['{ on: { GO: { ...far } } }', ''],
    ['{ on: { [far.GO]: "c" } }', ''],
    ['{ after: far }', ''],
    ['{ always: far }', ''],
    ['{ invoke: far }', ''],
    ['{ initial: "x", states: far }', ''],
    ['{ on }', 'let on = {}; on = far;'],
    ['{ on }', 'const on = {}; for (const type of far) on[type] = "b";'],
    ['{ on }', 'const on = {}; Object.assign(on, far);'],
    ['{ on }', 'const on = {}; far(on);'],
    ['{ on: broken }', 'import { broken } from "./broken";'],
  ])('%s %s', (a, before) => {
    const { findings, verdicts, notices } = checked(
      { 'main.ts': chart(a, before), 'broken.ts': 'export const = ;' },
      'AG !b',
    );
    expect([findings, verdicts]).toEqual([[], ['undecided']]);
    expect(notices).toMatch(/^Cannot work out .* at .*main\.ts:[12]: /);
  });

  test.each(['enqueueActions(({ enqueue }) => far(enqueue))', 'far(raise({ type: "NEXT" }))'])(
    'the action %s may lead only where the chart has a transition',
    (action) => {
      const { findings, verdicts } = checked(
        { 'main.ts': chart(`{ on: { GO: { actions: ${action} }, NEXT: "b" } }`) },
        'AG (event(GO) -> !b)',
      );
      expect([findings, verdicts]).toEqual([['unreachable-state c'], ['undecided']]);
    },
  );

  test('a config that never comes to an end is still a chart', () => {
    const text = chart('{ on: loop() }', 'function loop() { return { ...loop(), ...loop() }; }');
    expect(checked({ 'main.ts': text })).toMatchObject({ findings: [], report: { complete: false } });
  });

  test('a part in a state that is never reached withholds nothing', () => {
    const text = 'createMachine({ initial: "a", states: { a: { type: "final" }, b: { on: window.more } } });';
    expect(checked(text).findings).toEqual(['unreachable-state b']);
  });

  test('a state that a step passes through counts', () => {
    const text = `createMachine({ initial: 'a', on: { NEXT: '.b' }, states: {
      a: { entry: raise({ type: 'NEXT' }), on: window.more }, b: {}, c: {} } });`;
    expect(checked(text, 'AG !c')).toMatchObject({ findings: [], verdicts: ['undecided'] });
  });

  test('a transition that is left out still shuts out those after it', () => {
    expect(checked({ 'main.ts': chart('{ on: { GO: [{ target: far }, "b"] } }') }, 'AG !b').verdicts).toEqual([
      'undecided',
    ]);
  });

  test('a state that is named but out of sight is reached', () => {
    const text = 'createMachine({ initial: "a", states: { ...window.more, a: { on: { GO: "b" } } } });';
    expect(checked(text, 'AG !b').verdicts).toEqual(['fails']);
  });

  test('an action that is out of sight is a stated assumption', () => {
    const { findings, notices } = checked({ 'main.ts': chart('{ entry: [far, "provided"], on: { GO: "b" } }') });
    expect(findings).toEqual(['unreachable-state c']);
    expect(notices).toMatch(/taken to raise no event: far \(.*:2\), provided/);
  });
});
