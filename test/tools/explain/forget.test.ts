import fc from 'fast-check';
import { expect, test } from 'vitest';
import { forget } from '../../../src/index.js';
import { parse } from '../../../src/logic/parse.js';
import { runs } from '../../support/runs.js';
import { bisimilar, CTL, formulas, structures, truth } from '../learn/naive.js';

/** The structure with q made true in each possible set of states. */
const withEveryQ = ({ next, labels }) =>
  Array.from({ length: 2 ** next.length }, (_, bits) => ({
    next,
    labels: labels.map((own, state) => ((bits >> state) & 1 ? [...own, 'q'] : own)),
  }));

/** A bisimilar structure with several copies of each state, so that q can differ among them. */
function copies({ next, labels }, count) {
  const copy = (state) => Array.from({ length: count }, (_, index) => state * count + index);
  return {
    next: next.flatMap((targets) => copy(0).map(() => targets.flatMap(copy))),
    labels: labels.flatMap((own) => copy(0).map(() => own)),
  };
}

/** A bisimilar structure that is a tree for its first steps, with each branch there `width` times. */
function unravelled(structure, depth, width) {
  const [next, labels] = [[], []];
  const grow = (state, level) => {
    const node = labels.push(structure.labels[state]) - 1;
    next[node] = structure.next[state].flatMap((target) =>
      level < depth ? Array.from({ length: width }, () => grow(target, level + 1)) : [-1 - target],
    );
    return node;
  };
  grow(0, 0);
  const tail = labels.length;
  return {
    next: [
      ...next.map((targets) => targets.map((target) => (target < 0 ? tail - 1 - target : target))),
      ...structure.next.map((targets) => targets.map((target) => tail + target)),
    ],
    labels: [...labels, ...structure.labels],
  };
}

const canHold = (formula, structure) => withEveryQ(structure).some((each) => truth(formula, each)[0]);

test.each([
  ['(p -> q) & (q -> r)', '!p | r'],
  ['AG (p -> q) & AG (q -> r)', 'AG (!p | r)'],
  ['EX (q & p) & EX (!q & r) & AX (q -> s)', 'EX (p & s) & EX r'],
  ['AG (q -> p) & EF q', 'EF p'],
  ['q & AX !q & AX AX q', 'true'],
  ['AG q & EX !q', 'false'],
  ['A[p U q] & EG r', 'EG r'],
])('forgetting q from %s gives exactly %s', (text, formula) => {
  expect(forget(text, ['q'])).toEqual({ formula, exact: true });
});

test('what is exact, and every consequence, follows from the formula', () => {
  const samples = fc.sample(structures(3, ['p', 'q']), 40);
  const property = fc.property(formulas(['p', 'q'], [...CTL, '<->', 'AW', 'ER'], 3), (text) => {
    fc.pre(text.includes('q'));
    const result = forget(text, ['q']);
    const [original, weaker] = [text, result.exact ? result.formula : result.consequence].map(parse);
    expect(`${result.formula} ${result.consequence}`).not.toContain('q');
    for (const sample of samples) expect(!truth(original, sample)[0] || truth(weaker, sample)[0]).toBe(true);
  });
  fc.assert(property, runs(60));
});

test('where an exact result holds, some bisimilar structure satisfies the formula', () => {
  const samples = fc.sample(structures(2, ['p']), 6);
  const literals = ['p', '!p', 'q', '!q', 'p <-> q'];
  const property = fc.property(
    formulas(literals, ['|', 'AX', 'EX', 'AG', 'EF', 'EG', 'AU'], 1),
    formulas(literals, ['&', 'AX', 'EX', 'AG', 'EF', 'AF', 'EU'], 1),
    (one, other) => {
      const text = `(${one}) & (${other})`;
      fc.pre(text.includes('q'));
      const result = forget(text, ['q']);
      fc.pre(result.exact);
      for (const sample of samples.filter((each) => truth(parse(result.formula), each)[0])) {
        expect([sample, copies(sample, 2), unravelled(sample, 1, 2)].some((each) => canHold(parse(text), each))).toBe(
          true,
        );
      }
    },
  );
  fc.assert(property, runs(25));
});

test('"p at every second step" is not CTL, so it is given only for small models', () => {
  const text = 'q & AG (q -> p & AX !q) & AG (!q -> AX q)';
  const result = forget(text, ['q']);
  expect(result).toMatchObject({ exact: false, upToStates: 3 });
  const samples = fc.sample(structures(3, ['p']), 300);
  const models = samples.filter((sample) => canHold(parse(text), sample));
  expect(models.length).toBeGreaterThan(0);
  for (const sample of samples) {
    const isTrue = truth(parse(result.formula), sample)[0];
    if (models.some((model) => bisimilar(model, sample, ['p'])(0, 0))) expect(isTrue).toBe(true);
    if (isTrue) expect(truth(parse('p & AX AX p & AX AX AX AX p'), sample)[0]).toBe(true);
  }
});

test.each([
  ['G (p -> F q)', 'q', /only from plain CTL/],
  ['AG p', 'q', /no atom q/],
  [`${'p <-> '.repeat(40)}q`, 'q', /more than 20000 parts/],
])('refuses %s', (text, atom, message) => {
  expect(() => forget(text, [atom])).toThrow(message);
});
