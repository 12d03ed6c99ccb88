import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import * as xstate from 'xstate';
import { xstateModel } from '../../adapters/xstate/index.js';
import { reportOf } from '../../src/api/check-model.js';
import { KripkitError } from '../../src/automaton/errors.js';
import { nowhere } from '../../src/automaton/source.js';
import { explicitEngineFrom } from '../../src/engines/explicit/engine.js';
import { checkWith } from '../../src/engines/index.js';
import { settingsFor } from '../../src/engines/settings.js';
import { Slices } from '../../src/engines/slicing/slices.js';
import { Budget, SILENT } from '../../src/explore/budget.js';
import {
  actl,
  bounded,
  check,
  ctl,
  expectRealRun,
  expectSameProperties,
  findingsIn,
  ltl,
  symbolic,
} from '../support/engines.js';
import { REGION_ATOMS, randomRegions } from '../support/random-regions.js';
import { EVERYTHING, randomStatechart, samplesFor } from '../support/random-statechart.js';
import { assertVaried, LONG, runs, scaled } from '../support/runs.js';

const MIXES = {
  'regions and fields': { ties: 12 },
  'unknown guards and crashes': { ties: 10, unknowns: 30, crashes: 10 },
  'promises and children': { ties: 8, promises: 20, children: 20 },
  timers: { ties: 8, timers: 30 },
  everything: { ties: 10, timers: 12, promises: 10, children: 10, unknowns: 10, crashes: 4 },
};

const mixes = LONG ? Object.entries(MIXES) : [['everything', MIXES.everything]];

const chartModel = (machine) => xstateModel(machine, { locator: nowhere });

const { ofStates, ofSteps } = REGION_ATOMS;
const someAtoms = (atoms) => fc.subarray(atoms, { minLength: 1, maxLength: 3 });
const formula = (atoms, ...kinds) => someAtoms(atoms).chain((some) => fc.oneof(...kinds.map((kind) => kind(some, 2))));
const options = fc.record(
  {
    properties: fc.tuple(
      ...[ofStates, ofStates, ofStates, ofSteps, ofSteps].map((atoms) => formula(atoms, ctl, ltl, actl)),
    ),
    fairness: fc.oneof(
      { weight: 4, arbitrary: fc.constant([]) },
      fc.tuple(fc.constantFrom('r0.b', '!r0.a', 'event(/^E0/)')),
    ),
    mayIdle: fc.constantFrom(false, false, true),
    defaultFairness: fc.constantFrom(true, true, false),
  },
  { noNullPrototype: true },
);

/** The report on the whole model, if that is small and has all that the formulas name. */
function whole(model, given) {
  try {
    const report = check(model, { ...given, reduce: false, maxStates: LONG ? 1500 : 150 });
    return report.complete ? report : undefined;
  } catch (error) {
    if (error instanceof KripkitError && error.code === 'unknown-name') return undefined;
    throw error;
  }
}

function pastLimit(model, given, large) {
  const settings = settingsFor({ model, options: given });
  return reportOf(model, settings, checkWith(explicitEngineFrom(large), model, settings, SILENT)).report;
}

/** A reduction may mark a verdict more cautiously, or miss that it is vacuous, but never the other way round. */
function expectNoBolder(model, given, found, expected) {
  expect(found.verdict, found.formula).toBe(expected.verdict);
  expect(found.assumed || !expected.assumed, `${found.formula} is assumed`).toBe(true);
  expect(expected.vacuous || !found.vacuous, `${found.formula} is not vacuous`).toBe(true);
  if (found.verdict === 'fails') expect(found.scenarios).not.toEqual([]);
  const checked = (found.formula.includes('crashed') && model.withAllCrashes('crashed')) || model;
  for (const scenario of found.scenarios) expectRealRun(checked, given, scenario);
}

const isSliced = ({ notices }) => notices.some((notice) => notice.includes('was checked on'));
const subjects = (report, kinds) =>
  [
    ...new Set(report.findings.filter(({ kind }) => kinds.test(kind)).map(({ kind, subject }) => `${kind} ${subject}`)),
  ].sort();

describe('slices give the verdicts of the whole machine', () => {
  test.each(Object.entries(MIXES))('with %s', async (_, mix) => {
    const seen = { holds: 0, fails: 0, undecided: 0 };
    await assertVaried(
      fc.property(randomRegions(mix), options, (chart, given) => {
        const model = chartModel(chart.build());
        const expected = whole(model, given);
        for (const [index, property] of expected ? given.properties.entries() : []) {
          const report = check(model, { ...given, properties: [property], reduce: true });
          expectNoBolder(model, given, report.properties[0], expected.properties[index]);
          if (!isSliced(report)) continue;
          seen[report.properties[0].verdict]++;
          const kinds = report.complete ? /unreachable|dead-|crash/ : /unreachable|dead-transition|crash/;
          if (!mix.timers) expect(subjects(report, kinds)).toEqual(subjects(expected, kinds));
          else expect(subjects(expected, kinds)).toEqual(expect.arrayContaining(subjects(report, kinds)));
        }
      }),
      runs(40),
      () => seen.holds > scaled(10) && seen.fails > scaled(10),
    );
  });

  test('on charts of every shape', () => {
    const formulas = fc.array(formula(['s0', 's1', 'context.a == 1', 'context.b', 'final'], ctl, ltl), {
      minLength: 2,
      maxLength: 2,
    });
    fc.assert(
      fc.property(randomStatechart(EVERYTHING), formulas, (chart, properties) => {
        const [model, given] = [chartModel(chart.build(xstate)), { ...samplesFor(chart), properties }];
        const expected = whole(model, given);
        if (!expected) return;
        for (const [index, found] of check(model, { ...given, reduce: true }).properties.entries())
          expectNoBolder(model, given, found, expected.properties[index]);
      }),
      runs(20),
    );
  });
});

describe('forty regions that a reset and a way out leave all at once', () => {
  const dial = (i) => ({
    initial: 'low',
    states: { low: { on: { [`UP${i}`]: 'high' } }, high: { on: { [`DOWN${i}`]: 'low' } } },
  });
  const states = Object.fromEntries([...Array(40).keys()].map((i) => [`d${i}`, dial(i)]));
  const on = { RESET: { target: 'on', reenter: true, actions: xstate.assign({ wasReset: true }) }, QUIT: 'off' };
  const machine = xstate.createMachine({
    context: { wasReset: false },
    initial: 'on',
    states: { on: { type: 'parallel', states, on }, off: { type: 'final' } },
  });
  const properties = ['AG (on.d7.high -> EF on.d7.low)', 'G !(context.wasReset & on.d7.high)', 'AF off'];
  const gist = (report) => report.properties.map(({ verdict, scenarios }) => [verdict, scenarios[0]?.steps.length]);

  test('are sliced once they prove large, and the report names what was left out', () => {
    const report = pastLimit(chartModel(machine), { properties }, 1000);
    expect(gist(report)).toEqual([
      ['holds', undefined],
      ['fails', 2],
      ['fails', 2],
    ]);
    expect(report.notices[1]).toMatch(/on 3 states, without on.d0, on.d1, .* and 28 more/);
  });

  test('are counted by the symbolic engine', () => {
    const report = symbolic(chartModel(machine), { properties });
    expect([report.states, report.notices, gist(report).slice(0, 2)]).toEqual([
      2 ** 41 + 2,
      [],
      [
        ['holds', undefined],
        ['fails', 2],
      ],
    ]);
  });
});

test('slices never take a machine for larger than it is', async () => {
  let products = 0;
  await assertVaried(
    fc.property(randomRegions({ ties: 5, timers: 25, promises: 10, crashes: 2 }), (chart) => {
      const model = chartModel(chart.build());
      const [settings, expected] = [settingsFor({ model, options: {} }), whole(model, {})];
      const fewest = expected && Slices.of(model, settings, new Budget(settings))?.fewestStates();
      if (!fewest) return;
      expect(fewest).toBeLessThanOrEqual(expected.states);
      if (fewest > 6) products++;
    }),
    runs(100),
    () => products > scaled(10),
  );
});

test('a search that stops early, or turns to slices on the way, gives the verdicts of a whole one', async () => {
  let stopped = 0;
  await assertVaried(
    fc.property(randomRegions(MIXES.everything), options, fc.boolean(), (chart, all, slices) => {
      const model = chartModel(chart.build());
      const given = { ...all, properties: all.properties.slice(2, 4), ...(!slices && { reduce: false }) };
      const expected = whole(model, given);
      if (!expected) return;
      const report = pastLimit(model, given, 6);
      for (const [index, found] of report.properties.entries())
        expectNoBolder(model, given, found, expected.properties[index]);
      if (report.notices.join().includes('every property had failed')) stopped++;
    }),
    runs(50),
    () => stopped > scaled(3),
  );
});

describe('a relation that is learned gives the report of the explicit engine', () => {
  const isLearned = ({ notices }) => !notices.some((notice) => notice.includes('explored graph'));

  test.each(mixes)('with %s', async (_, mix) => {
    let learned = 0;
    await assertVaried(
      fc.property(randomRegions(mix), options, fc.boolean(), (chart, given, collects) => {
        const model = chartModel(chart.build());
        const expected = whole(model, given);
        if (!expected || expected.states > 300) return;
        const report = symbolic(model, given, collects ? { collectFrom: 200, siftFrom: 400 } : {});
        if (!isLearned(report) || report.properties.some(({ notes }) => /may reject/.test(notes))) return;
        learned++;
        expectSameProperties(model, given, report, expected);
        expect([report.states, findingsIn(report), report.assumptions]).toEqual([
          expected.states,
          findingsIn(expected),
          expected.assumptions,
        ]);
      }),
      runs(20),
      () => learned > scaled(5),
    );
  });

  test('and the bounded engine never contradicts it', () => {
    const properties = fc.array(formula(ofSteps, ltl), { minLength: 2, maxLength: 2 });
    fc.assert(
      fc.property(randomRegions({ ...MIXES.everything, timers: 0 }), properties, (chart, properties) => {
        const model = chartModel(chart.build());
        const expected = whole(model, { properties });
        if (!expected) return;
        for (const [index, found] of bounded(model, { properties, bound: 5 }).properties.entries())
          if (found.verdict !== 'undecided') expectNoBolder(model, {}, found, expected.properties[index]);
      }),
      runs(20),
    );
  });
});
