import { expect, test } from 'vitest';
import { boundedCounterexample } from '../../../src/engines/bounded/counterexample.js';
import { loadSolver } from '../../../src/engines/bounded/solver.js';
import { exploreModel } from '../../../src/engines/explicit/exploration.js';
import { settingsFor } from '../../../src/engines/settings.js';
import { Budget } from '../../../src/explore/budget.js';
import { parse } from '../../../src/logic/parse.js';
import { modelOf } from '../../support/data-models.js';

const newSolver = await loadSolver();
const model = modelOf({
  kind: 'kripke',
  initial: ['a'],
  states: { a: [], b: [], c: [] },
  transitions: [
    ['a', 'b'],
    ['a', 'c'],
    ['c', 'a'],
  ],
});

function pathsAgainst(text, bound = 4) {
  const settings = settingsFor({ model, options: {} });
  const budget = new Budget(settings);
  const { checker, space } = exploreModel(model, settings, budget);
  const formula = checker.prepare(parse(text));
  const labelling = checker.labelling(formula);
  const nameOf = (node) => space.automaton.leaves(space.state(node))[0];
  return boundedCounterexample(newSolver, labelling, formula, { bound, budget })
    ?.map(({ start, edges }) =>
      [start, ...edges.map((edge) => labelling.kripke.graph.targets[edge])].map(nameOf).join(''),
    )
    .sort();
}

test('gives every path of a counterexample as edges of the Kripke structure', () => {
  expect(pathsAgainst('F b')).toEqual(['aca']);
  expect(pathsAgainst('AX b | AX c')).toEqual(['a', 'ab', 'ac']);
});

test('gives none past the bound, or where no run can refute the formula', () => {
  expect(pathsAgainst('F b', 1)).toBeUndefined();
  expect(pathsAgainst('EG b')).toBeUndefined();
});
