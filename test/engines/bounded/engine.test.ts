import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { modelOf } from '../../support/data-models.js';
import {
  actl,
  bounded,
  check,
  expectRealRun,
  findingsIn,
  ltl,
  NETWORK_ATOMS,
  networks,
} from '../../support/engines.js';
import { kripkeModels, PROPS } from '../../support/random-ctl.js';
import { assertVaried, runs, scaled } from '../../support/runs.js';

const BOUND = 7;

const optionsOver = (atoms) =>
  fc.record({
    properties: fc.tuple(
      ltl(atoms),
      ltl(atoms, 3, false),
      actl(atoms, 2),
      fc.constantFrom(...atoms).map((atom) => `G !${atom}`),
    ),
    fairness: fc.oneof(fc.constant([]), fc.array(fc.constantFrom(...atoms), { maxLength: 2 })),
    mayIdle: fc.boolean(),
  });

function expectAgreement(definition, options, tally) {
  const model = modelOf(definition);
  const [expected, report] = [check(model, options), bounded(model, { ...options, bound: BOUND })];
  expect([report.states, findingsIn(report)]).toEqual([expected.states, findingsIn(expected)]);
  report.properties.forEach(({ formula, verdict, vacuous, scenarios }, index) => {
    const truth = expected.properties[index];
    tally[verdict]++;
    expect(['undecided', truth.verdict]).toContain(verdict);
    if (vacuous) expect(truth.vacuous).toBe(true);
    expect(scenarios.length > 0).toBe(verdict === 'fails');
    for (const scenario of scenarios) expectRealRun(model, options, scenario);
    const [shortest] = truth.scenarios;
    if (truth.verdict !== 'fails' || /[AYOHS]/.test(formula) || options.fairness.length > 0) return;
    // A counterexample that only stays put has one step more than its scenario shows, and X may need some too.
    if (shortest.steps.length + 1 + formula.split('X').length <= BOUND) expect(verdict).toBe('fails');
    if (index === 3 && verdict === 'fails') expect(scenarios[0].steps.length).toBe(shortest.steps.length);
  });
}

describe('the bounded engine never contradicts the explicit one, and misses no short counterexample', () => {
  const agreesOn = async (models, atoms, count) => {
    const tally = { holds: 0, fails: 0, undecided: 0 };
    await assertVaried(
      fc.property(models, optionsOver(atoms), (definition, options) => expectAgreement(definition, options, tally)),
      runs(count),
      () => Math.min(tally.holds, tally.fails) > scaled(count / 4),
    );
  };

  test('on random networks', () => agreesOn(networks, NETWORK_ATOMS, 30));
  test('on random Kripke models', () => agreesOn(kripkeModels(), [...PROPS, 'deadlock'], 80));
});
