import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import fc from 'fast-check';
import { afterAll, describe, expect, test } from 'vitest';
import { assign, createMachine } from 'xstate';
import { xstateModel } from '../../../adapters/xstate/index.js';
import { exportModel } from '../../../src/api/convert.js';
import { nowhere } from '../../../src/automaton/source.js';
import { SILENT } from '../../../src/explore/budget.js';
import { charts } from '../../adapters/xstate/symbolic/charts.js';
import { modelOf } from '../../support/data-models.js';
import { check, ltl, NETWORK_ATOMS, networks, philosophers, structureOf } from '../../support/engines.js';
import { assertVaried, runs, scaled } from '../../support/runs.js';

const missing = ['spin', 'gcc'].filter(
  (program) => spawnSync(program, [program === 'spin' ? '-V' : '--version']).status !== 0,
);
if (missing.length > 0)
  console.warn(`The cross-check with SPIN is skipped: ${missing.join(' and ')} is not installed.`);

const folder = mkdtempSync(path.join(tmpdir(), 'kripkit-spin-'));
afterAll(() => rmSync(folder, { recursive: true }));
const run = (program, ...args) => execFileSync(program, args, { cwd: folder, encoding: 'utf8', timeout: 100_000 });

function compile(model, options) {
  const { text, notices } = exportModel({ model, options }, 'promela', [], SILENT);
  writeFileSync(path.join(folder, 'model.pml'), text);
  run('spin', '-a', 'model.pml');
  run('gcc', '-w', '-DNOREDUCE', '-o', 'pan', 'pan.c');
  return { text, notices };
}

/** Gives how many verdicts were compared. */
function expectSameVerdicts(model, options) {
  const { text } = compile(model, options);
  const compared = check(model, options).properties.filter(({ formula, verdict }, index) => {
    if (verdict === 'undecided' || !text.includes(`ltl property_${index + 1} `)) return false;
    const output = run('./pan', '-a', '-w16', '-m100000', '-N', `property_${index + 1}`);
    expect(output).not.toMatch(/too small/);
    expect([formula, { 0: 'holds', 1: 'fails' }[/errors: (\d+)/.exec(output)[1]]]).toEqual([formula, verdict]);
    return true;
  });
  return compared.length;
}

/** SPIN's own translator can take minutes on one until inside another. */
const suitsSpin = (formula) => formula.split(/ [URW] /).length < 3;

const chartModel = (config) => xstateModel(createMachine(config), { locator: nowhere });
const once = (count) => ({ ...runs(count), endOnFailure: true });

describe.skipIf(missing.length > 0)('SPIN gives our verdicts on exported models', () => {
  const optionsOver = (atoms) =>
    fc.record({
      properties: fc.array(ltl(atoms, 2).filter(suitsSpin), { minLength: 8, maxLength: 8 }),
      fairness: fc.array(fc.constantFrom(...atoms), { maxLength: 1 }),
      mayIdle: fc.boolean(),
    });

  test('random networks', async () => {
    let compared = 0;
    const property = fc.property(fc.noBias(networks), optionsOver(NETWORK_ATOMS), (definition, options) => {
      compared += expectSameVerdicts(modelOf(definition), options);
    });
    await assertVaried(property, once(3), () => compared > scaled(6));
  });

  test('random statecharts with free guards', async () => {
    let compared = 0;
    const property = fc.property(
      charts(true),
      optionsOver(['a', 'b', 'final', 'deadlock', 'event(/./)']),
      ({ config }, options) => {
        const model = chartModel({ ...config, on: { ...config.on, Z: { guard: 'g', actions: 'u' } } });
        fc.pre(structureOf(model, { guards: 'free' }) !== undefined);

        compared += expectSameVerdicts(model, { ...options, fairness: [], guards: 'free' });
      },
    );
    await assertVaried(property, once(2), () => compared > 0);
  });

  test('philosophers, with as many states and one for the start', () => {
    const model = modelOf(philosophers(4));
    const properties = [
      'AG !(p0.eating & p1.eating)',
      'AG !deadlock',
      'AG (p0.eating -> AF p0.thinking)',
      'G (p0.eating -> O event(left0))',
    ];
    expect(expectSameVerdicts(model, { properties })).toBe(4);
    compile(model, {});
    expect(run('./pan')).toMatch(/\b162 states, stored/);
  });

  test('a machine with a context and a timer, from its explored graph', () => {
    const model = chartModel({
      initial: 'waiting',
      context: { tries: 0 },
      states: {
        waiting: {
          after: { 100: 'done' },
          on: {
            POKE: {
              guard: ({ context }) => context.tries < 2,
              actions: assign({ tries: ({ context }) => context.tries + 1 }),
            },
            NUDGE: { actions: 'nudge' },
          },
        },
        done: {},
      },
    });
    const properties = ['F done', 'G context.tries <= 2', 'G context.tries < 2'];
    expect(check(model, { properties }).properties.map(({ verdict }) => verdict)).toEqual(['holds', 'holds', 'fails']);
    expect(expectSameVerdicts(model, { properties })).toBe(3);
    expect(expectSameVerdicts(model, { properties, defaultFairness: false })).toBe(3);
  });

  test('a guard whose parts are shared too much to be written out', () => {
    const bits = [...Array(12).keys()].map((i) => `b${i}`);
    const bit = (name) => ({
      initial: 'off',
      states: { off: {}, on: {} },
      transitions: [{ from: 'off', event: `set_${name}`, to: 'on' }],
    });
    const parity = bits.map((name) => `state(${name}.on)`).reduce((soFar, each) => `(${soFar} <-> ${each})`, 'x');
    const judge = {
      ...bit('judge'),
      inputs: ['x'],
      transitions: [{ from: 'off', event: 'judge', guard: parity, to: 'on' }],
    };
    const model = modelOf({
      kind: 'network',
      components: { ...Object.fromEntries(bits.map((name) => [name, bit(name)])), judge },
    });
    const properties = ['G (event(judge) & !state(/b.*on/) -> input(x))', 'G (event(judge) -> input(x))'];
    expect(compile(model, { properties }).text).toMatch(/^bit cond_/m);
    expect(expectSameVerdicts(model, { properties })).toBe(2);
  });

  test('names that are keywords, markup or not Latin', () => {
    const names = ['do', '*/ od /*', 'ждёт', 'a b', 'a_b', '__proto__x', '\\'];
    const model = modelOf({
      kind: 'mealy',
      name: 'end */ of comment\n#include <nothing>',
      initial: 'do',
      states: Object.fromEntries(names.map((name) => [name, {}])),
      transitions: names.slice(1).map((to, index) => ({ from: names[index], event: to, to })),
    });
    expect(
      expectSameVerdicts(model, {
        properties: { '*/': 'F state("a_b")', 'b\\': 'G !(state("a b") & X state("a_b"))' },
      }),
    ).toBe(2);
  });
});
