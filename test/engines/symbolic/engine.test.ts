import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { modelOf } from '../../support/data-models.js';
import {
  check,
  ctl,
  ctlStar,
  expectSameProperties,
  findingsIn,
  ltl,
  NETWORK_ATOMS,
  networks,
  symbolic,
} from '../../support/engines.js';
import { kripkeModels, PROPS } from '../../support/random-ctl.js';
import { runs } from '../../support/runs.js';

const optionsOver = (atoms) =>
  fc.record({
    properties: fc.tuple(ctl(atoms), ctl(atoms), ltl(atoms), ltl(atoms), ctlStar(atoms)),
    fairness: fc.array(fc.oneof(fc.constantFrom(...atoms), ctl(atoms, 1)), { maxLength: 2 }),
    mayIdle: fc.boolean(),
  });

function expectSameReport(definition, options, tuning?) {
  const model = modelOf(definition);
  const [expected, report] = [check(model, options), symbolic(model, options, tuning)];
  expectSameProperties(model, options, report, expected);
  expect([report.states, report.complete, report.notices]).toEqual([expected.states, true, []]);
  expect(findingsIn(report)).toEqual(findingsIn(expected));
  report.properties.forEach(({ formula, scenarios }, index) => {
    // One path shows all of an invariant, so both engines must find one of the same length.
    if (/^(AG|G|EF) \([^AEXFGURWYOHS]*\)$/.test(formula))
      expect(scenarios[0]?.steps.length).toBe(expected.properties[index].scenarios[0]?.steps.length);
  });
}

describe('the symbolic engine gives the report of the explicit one', () => {
  test('on random networks', () => {
    fc.assert(
      fc.property(networks, optionsOver(NETWORK_ATOMS), (definition, options) => expectSameReport(definition, options)),
      runs(60),
    );
  });

  test('on random Kripke models with two initial states', () => {
    const models = kripkeModels().map((model) => ({ ...model, initial: Object.keys(model.states).slice(0, 2) }));
    fc.assert(
      fc.property(models, optionsOver([...PROPS, 'deadlock']), (definition, options) =>
        expectSameReport(definition, options),
      ),
      runs(100),
    );
  });

  test('under strong fairness premises', () => {
    const atom = fc.constantFrom(...PROPS, ...PROPS.map((name) => `!${name}`));
    const premise = fc
      .tuple(fc.constantFrom('G F', 'F G'), atom, atom)
      .map(([often, asked, served]) => `(${often} ${asked} -> G F ${served})`);
    const property = fc
      .tuple(fc.array(premise, { minLength: 1, maxLength: 3 }), ltl(PROPS, 2), ltl(PROPS, 2))
      .map(([premises, one, other]) => `(${premises.join(' & ')}) -> ((${one}) & (${other}))`);
    fc.assert(
      fc.property(kripkeModels(), property, fc.array(atom, { maxLength: 1 }), (definition, formula, fairness) =>
        expectSameReport(definition, {
          properties: [formula, `AG E !(${formula.replace(/\b[YOH] /g, 'X ').replaceAll(' S ', ' U ')})`],
          fairness,
        }),
      ),
      runs(300),
    );
  });

  test('when garbage is collected before every operation, and variables are sifted again and again', () => {
    const tuning = { collectFrom: 0, siftFrom: 8 };
    fc.assert(
      fc.property(networks, optionsOver(NETWORK_ATOMS), (definition, options) =>
        expectSameReport(definition, options, tuning),
      ),
      runs(6),
    );
  });
});
