import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadSolver } from '../../../src/engines/bounded/solver.js';
import { Budget } from '../../../src/explore/budget.js';
import { GraphBuilder } from '../../../src/explore/graph.js';
import { learn } from '../../../src/index.js';
import { searchBySize } from '../../../src/tools/learn/by-size.js';
import { operatorsOf } from '../../../src/tools/learn/operators.js';
import { sideBySide } from '../../../src/tools/learn/structure.js';
import { nodeTask } from '../../../src/tools/learn/task.js';
import { sizeOf, toFormula } from '../../../src/tools/learn/term.js';
import { runs } from '../../support/runs.js';
import {
  allFormulas,
  bisimilar,
  CTL,
  holdsIn,
  kripkeOf,
  LTL,
  reachable,
  structures,
  truth,
  verdictsOf,
} from './naive.js';

const PROPS = ['p', 'q'];
const sides = (samples, most) =>
  fc.record({
    good: fc.array(samples, { minLength: 1, maxLength: most }),
    bad: fc.array(samples, { minLength: 1, maxLength: most }),
  });
const separates = ({ good, bad }, holds) => good.every(holds) && !bad.some(holds);
const hasTwins = ({ good, bad }) => good.some((one) => bad.some((other) => bisimilar(one, other, PROPS)(0, 0)));
const asModels = ({ good, bad }) => ({
  good: good.map((each) => kripkeOf(each, PROPS)),
  bad: bad.map((each) => kripkeOf(each, PROPS)),
});

function scenarioOf(lasso) {
  const states = reachable(lasso);
  const loop = states.indexOf(lasso.next[states.at(-1)][0]);
  const [start, ...steps] = [...states, states[loop]].map((state) => ({ state: lasso.labels[state] }));
  return { start, steps, loop };
}

function expectSmallest(lesson, samples, small, most) {
  expect(lesson.outcome === 'none' && lesson.inseparable.length > 0).toBe(hasTwins(samples));
  const best = small.find(({ formula }) => separates(samples, (each) => truth(formula, each)[0]));
  if (best) expect(lesson).toMatchObject({ smallest: true, formulas: [{ size: best.size }] });
  for (const { formula, size } of lesson.formulas) {
    expect(separates(samples, (each) => holdsIn(formula, each))).toBe(true);
    if (!best) expect(size).toBeGreaterThan(most);
  }
}

test('on lassos, no smaller LTL formula separates', async () => {
  const small = allFormulas(PROPS, LTL, 4);
  const showsBoth = ({ good, bad }) =>
    PROPS.every((prop) =>
      [...good, ...bad].some((each) => reachable(each).some((state) => each.labels[state].includes(prop))),
    );
  const property = fc.asyncProperty(sides(structures(5, PROPS, 1), 3).filter(showsBoth), async (samples) => {
    const lesson = await learn(
      { good: samples.good.map(scenarioOf), bad: samples.bad.map(scenarioOf) },
      { maxSize: 6 },
    );
    expectSmallest(lesson, samples, small, 4);
  });
  await fc.assert(property, runs(60));
});

test('on models, no smaller CTL formula separates', async () => {
  const small = allFormulas(PROPS, CTL, 4);
  const property = fc.asyncProperty(sides(structures(4, PROPS), 2), async (samples) => {
    expectSmallest(await learn(asModels(samples), { logic: 'ctl', maxSize: 5 }), samples, small, 4);
  });
  await fc.assert(property, runs(40));
});

test.each([
  ['ltl', ['!', '|', '<->', 'X', 'G', 'U'], []],
  ['ctl', CTL, ['p | q']],
  ['ltl', LTL, ['p | q']],
])('on models, no smaller %s formula over %j separates under the fairness %j', async (logic, operators, fairness) => {
  const small = allFormulas(PROPS, operators, 3);
  const properties = small.map(({ text }) => text);
  const verdicts = (model, list) => verdictsOf(model, list, { fairness });
  const property = fc.asyncProperty(sides(structures(4, PROPS), 2).map(asModels), async (models) => {
    const all = [...models.good, ...models.bad];
    fc.pre(all.every((model) => verdicts(model, ['true'])[0] === 'holds'));
    const table = new Map(all.map((model) => [model, verdicts(model, properties)]));
    const best = small.find((_, index) => separates(models, (model) => table.get(model)[index] === 'holds'));
    const { formulas } = await learn(models, { logic, operators, fairness, maxSize: 3 });
    expect(formulas[0]?.size).toBe(best?.size);
    for (const { formula } of formulas)
      expect(separates(models, (model) => verdicts(model, [formula])[0] === 'holds')).toBe(true);
  });
  await fc.assert(property, runs(12));
});

function arenaOf({ good, bad }) {
  const parts = [...good, ...bad].map(({ next, labels }) => {
    const edges = new GraphBuilder();
    for (const [state, targets] of next.entries()) for (const target of targets) edges.add(state, target, 0);
    const atoms = PROPS.map((prop) => Uint8Array.from(labels, (own) => +own.includes(prop)));
    return { graph: edges.build(next.length).graph, atoms, met: [] };
  });
  const { structure, firstNodes } = sideBySide(parts);
  return {
    ...structure,
    good: firstNodes.slice(0, good.length),
    bad: firstNodes.slice(good.length).map((node) => [node]),
  };
}

test.each([
  ['ltl', LTL, 1],
  ['ltl', ['!', '<->', 'X', 'W', 'R'], 1],
  ['ctl', CTL, 2],
  ['ctl', ['!', '&', 'AW', 'EW', 'AR', 'ER', 'EX'], 3],
])('the SAT encoding and enumeration find the same sizes in %s over %j', async (logic, names, branching) => {
  const search = {
    operators: operatorsOf(logic, names),
    newSolver: await loadSolver(),
    budget: new Budget({ maxStates: 1, timeout: 600 }),
  };
  const atoms = PROPS.map((name) => ({ kind: 'name', name }));
  const property = fc.property(sides(structures(5, PROPS, branching), 6), (samples) => {
    fc.pre(!hasTwins(samples));
    const [bySat, byEnumeration] = [0, Number.POSITIVE_INFINITY].map(
      (mostEnumerated) =>
        searchBySize(nodeTask(arenaOf(samples), logic, false, search), { count: 1, maxSize: 5 }, search, mostEnumerated)
          .terms,
    );
    expect(bySat.map(sizeOf)).toEqual(byEnumeration.map(sizeOf));
    for (const term of bySat) expect(separates(samples, (each) => truth(toFormula(term, atoms), each)[0])).toBe(true);
  });
  fc.assert(property, runs(20));
});
