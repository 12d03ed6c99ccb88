import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { judged, statesOf } from '../../support/judged.js';
import { holdsOnLasso, holdsOnScenario, lassosFrom, ltlFormulas, scenarioAtoms } from '../../support/naive-ltl.js';
import { graphOfKripke, kripkeModels, PROPS } from '../../support/random-ctl.js';
import { assertVaried, runs } from '../../support/runs.js';

const hasIn = (model) => (state, atom) => model.states[state].includes(atom.name);
const isFair = (model, fairness, cycle) =>
  fairness.every((atom) => cycle.some((state) => model.states[state].includes(atom)));
const fairLassos = (model, fairness, prefix, more) =>
  [...lassosFrom(prefix, graphOfKripke(model).next, more)].filter(({ letters, loop }) =>
    isFair(model, fairness, letters.slice(loop)),
  );

/** A pass has no short counterexample, and each scenario of a failure is a fair run that breaks the formula. */
function expectRight(model, formula, fairness, options = {}) {
  const { verdict, scenarios } = judged(model, formula, { fairness, ...options });
  const breaks = ({ letters, loop }) => !holdsOnLasso(formula, letters, loop, hasIn(model));
  if (verdict === 'undecided') expect(fairLassos(model, fairness, ['s0'], 5)).toEqual([]);
  if (verdict === 'holds') expect(fairLassos(model, fairness, ['s0'], 4).find(breaks)).toBeUndefined();
  expect(scenarios.length > 0).toBe(verdict === 'fails');
  for (const scenario of scenarios) {
    const states = statesOf(scenario);
    expect(states[0]).toBe('s0');
    for (let i = 1; i < states.length; i++) expect(model.transitions).toContainEqual([states[i - 1], states[i]]);
    if (scenario.loop === null) {
      expect(fairLassos(model, fairness, states, 3).every(breaks)).toBe(true);
      continue;
    }
    expect(states[scenario.loop]).toBe(states.at(-1));
    expect(isFair(model, fairness, states.slice(scenario.loop))).toBe(true);
    expect(holdsOnScenario(formula, scenario, scenarioAtoms(model.states))).toBe(false);
  }
  return verdict;
}

describe('LTL', () => {
  const fairness = fc.subarray(PROPS, { maxLength: 2 });

  it('agrees with the definitions, past operators and fairness included', async () => {
    const seen = new Set();
    await assertVaried(
      fc.property(
        kripkeModels(5),
        ltlFormulas(),
        fairness,
        fc.constantFrom(1, 3),
        (model, formula, fair, scenarios) => {
          seen.add(expectRight(model, formula, fair, { scenarios }));
        },
      ),
      runs(600),
      () => seen.size === 3,
    );
  });

  it('is exact on a model with one run, for deep formulas', () => {
    const words = fc.tuple(fc.array(fc.subarray(PROPS), { minLength: 1, maxLength: 6 }), fc.nat());
    fc.assert(
      fc.property(words, ltlFormulas({ depth: 5 }), ([labels, back], formula) => {
        const names = labels.map((_, i) => `s${i}`);
        const loop = back % names.length;
        const model = {
          kind: 'kripke',
          initial: ['s0'],
          props: PROPS,
          states: Object.fromEntries(names.map((name, i) => [name, labels[i]])),
          transitions: names.map((name, i) => [name, names[i + 1] ?? names[loop]]),
        };
        expect(judged(model, formula).verdict).toBe(
          holdsOnLasso(formula, names, loop, hasIn(model)) ? 'holds' : 'fails',
        );
      }),
      runs(500),
    );
  });

  it('agrees with the definitions under fairness premises', () => {
    const literal = fc.constantFrom('p', 'q', 'r', '!p', '!q', '!r');
    const shape = fc.constantFrom(
      'G F a -> G F b',
      'F G a -> G F b',
      'G (G F a -> F b)',
      'G (G a -> F b)',
      'G F a',
      'F G a',
    );
    const premise = fc
      .tuple(shape, literal, literal)
      .map(([text, a, b]) => `(${text.replace('a', a).replace('b', b)})`);
    const premises = fc.array(premise, { minLength: 1, maxLength: 3 });
    fc.assert(
      fc.property(kripkeModels(5), premises, ltlFormulas({ depth: 2 }), (model, given, formula) => {
        expectRight(model, `(${given.join(' & ')}) -> (${formula})`, []);
      }),
      runs(300),
    );
  });
});
