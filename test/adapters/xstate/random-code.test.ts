import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Dice } from '../../support/dice.js';
import { runs } from '../../support/runs.js';
import { moduleOf, realRun, sourceOf } from './modules.js';
import { checked } from './source/charts.js';
import { verdicts } from './support.js';

const PRELUDE = `
let count = 0;
const shared = { v: 0 }, FIXED = { v: 1 };
const bump = (box) => { box.v = (box.v + 1) % 2; };
const same = (box) => box;
const counter = (() => { let n = 0; return { step: () => { n = 1 - n; }, get: () => n }; })();
const tell = (ref, type) => ref.send({ type });`;

// «B» is a box, «N» a number, «C» a condition, «F» a field that holds a box, and «S» a statement.
const GRAMMAR = {
  F: ['a', 'b'],
  B: `context.«F» ¦ context.«F» ¦ context.«F» ¦ context.list[0] ¦ context.list[1] ¦ shared ¦ ({ v: «N» }) ¦ ({ ...«B» })
    ¦ structuredClone(«B») ¦ same(«B») ¦ («C» ? «B» : «B») ¦ (context.list.find((box) => box.v === «N») ?? «B»)`,
  N: '0 ¦ 1 ¦ context.n ¦ context.n ¦ «B».v ¦ «B».v ¦ (1 - «N») ¦ count ¦ counter.get() ¦ FIXED.v ¦ (event.on ? 1 : 0)',
  C: '«N» === «N» ¦ «N» > 0 ¦ «B» === «B» ¦ «B» !== «B» ¦ context.list.includes(«B») ¦ !(«C») ¦ («C» && «C») ¦ event.on',
  S: `context.n = «N»; ¦ context.«F».v = «N»; ¦ bump(«B»); ¦ { const box = «B»; box.v = «N»; } ¦ context.list.reverse();
    ¦ context.list.forEach(bump); ¦ Object.assign(«B», { v: «N» }); ¦ count = «N»; ¦ counter.step(); ¦ if («C») { «S» }
    ¦ if (event.type !== 'xstate.own') tell(self, 'xstate.own'); ¦ if («C») throw new Error('no'); ¦ context.«F» = «B»;`,
  A: `assign({ n: («P») => «N» }) ¦ assign({ «F»: («P») => «B» }) ¦ assign((«P») => ({ ...context, a: «B», b: «B» }))
    ¦ assign((«P») => { const box = «B»; return { a: box, list: [box, «B»] }; }) ¦ («P») => { «S» } ¦ («P») => { «S» «S» }
    ¦ enqueueActions(({ context, event, self, enqueue }) => { if («C») enqueue(() => { «S» }); })`,
  P: ['{ context, event, self }'],
  T: "{ target: '«G»', actions: [«A»] } ¦ { target: '«G»', actions: [«A», «A»] } ¦ { target: '«G»', guard: («P») => «C» }",
  G: ['p', 'q', 'r'],
};

function machineText(dice: Dice): string {
  const expand = (text: string, depth: number): string =>
    text.replace(/«(.)»/g, (_, hole) => {
      const all = typeof GRAMMAR[hole] === 'string' ? GRAMMAR[hole].split(/\s+¦\s+/) : GRAMMAR[hole];
      return expand(dice.pick(depth > 4 ? all.slice(0, 2) : all), depth + 1);
    });
  const state = "{ on: { X: [«T», «T»], Y: «T», 'xstate.own': '«G»' } }";
  return `${PRELUDE}
const machine = createMachine({
  context: () => ({ n: 0, a: { v: 0 }, b: { v: 0 }, list: [{ v: 0 }, { v: 0 }] }),
  initial: 'p',
  states: ${expand(`{\n p: ${state},\n q: ${state},\n r: ${state} }`, 0)},
});`;
}

/** Formulas that real runs refute. */
function refuted(load: () => unknown, dice: Dice): string[] {
  const event = () => ({ type: dice.pick(['X', 'Y']), on: dice.percent(50) });
  const seen = Array.from({ length: 20 }, () => realRun(load(), Array.from({ length: 10 }, event))).flat();
  const formulas = seen.map(({ value, status, n }) =>
    status === 'error' ? 'AG !crashed' : `AG !(${value} & context.n == ${n})`,
  );
  return [...new Set(formulas)];
}

test.each([
  ['run', (_, load, formulas) => verdicts(load(), formulas)],
  ['read from source', (text, _, formulas) => checked(sourceOf(text), ...formulas).verdicts],
])('nothing that a real actor does is ruled out of a machine with random code that is %s', (_, judge) => {
  const property = fc.property(fc.noShrink(fc.noBias(fc.integer())), (seed) => {
    const dice = new Dice(seed);
    const text = machineText(dice);
    const load = moduleOf(text);
    const formulas = refuted(load, dice);
    const found = judge(text, load, formulas);
    // Only a pass on crashes may be assumed: code is taken not to throw because of an unknown.
    const passes = formulas.filter((formula, i) => (formula === 'AG !crashed' ? /^holds$/ : /^holds/).test(found[i]));
    expect(passes, text).toEqual([]);
  });
  fc.assert(property, runs(30));
});
