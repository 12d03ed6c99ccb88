// Formulas read straight from their definitions, and every small formula, to judge the tools by.
import fc from 'fast-check';
import { exploreModel } from '../../../src/engines/explicit/exploration.js';
import { settingsFor } from '../../../src/engines/settings.js';
import { Budget } from '../../../src/explore/budget.js';
import { modelOfValue } from '../../../src/load/values.js';
import { childrenOf } from '../../../src/logic/formula.js';
import { parse } from '../../../src/logic/parse.js';

/** `next[i]` lists the successors of state i, and `labels[i]` what is true there. A run starts at 0. */
export const structures = (most, props, branching = 2) =>
  fc.integer({ min: 1, max: most }).chain((size) =>
    fc.record({
      next: fc.array(fc.uniqueArray(fc.nat(size - 1), { minLength: 1, maxLength: branching }), {
        minLength: size,
        maxLength: size,
      }),
      labels: fc.array(fc.subarray(props), { minLength: size, maxLength: size }),
    }),
  );

export const kripkeOf = ({ next, labels }, props) => ({
  kind: 'kripke',
  initial: ['s0'],
  props,
  states: Object.fromEntries(labels.map((own, state) => [`s${state}`, own])),
  transitions: next.flatMap((targets, state) => targets.map((target) => [`s${state}`, `s${target}`])),
});

export function reachable({ next }) {
  const seen = new Set([0]);
  for (const state of seen) for (const target of next[state]) seen.add(target);
  return [...seen];
}

/** The value in each state of a CTL formula, or of an LTL formula where no state branches. */
export function truth(formula, structure, quantifier = 'E') {
  const { next, labels } = structure;
  if (formula.kind === 'A' || formula.kind === 'E') return truth(formula.operand, structure, formula.kind);
  const [a, b] = childrenOf(formula).map((child) => truth(child, structure));
  const later = (values, state) => next[state][quantifier === 'A' ? 'every' : 'some']((target) => values[target]);
  const fixpoint = (first, step) =>
    next.reduce(
      (values) => next.map((_, state) => step(state, later(values, state))),
      next.map(() => first),
    );
  const each = (value) => next.map((_, state) => value(state));
  return {
    constant: () => each(() => formula.value),
    name: () => each((state) => labels[state].includes(formula.name)),
    not: () => each((state) => !a[state]),
    and: () => each((state) => a[state] && b[state]),
    or: () => each((state) => a[state] || b[state]),
    implies: () => each((state) => !a[state] || b[state]),
    iff: () => each((state) => a[state] === b[state]),
    X: () => each((state) => later(a, state)),
    F: () => fixpoint(false, (state, then) => a[state] || then),
    G: () => fixpoint(true, (state, then) => a[state] && then),
    U: () => fixpoint(false, (state, then) => b[state] || (a[state] && then)),
    W: () => fixpoint(true, (state, then) => b[state] || (a[state] && then)),
    R: () => fixpoint(true, (state, then) => b[state] && (a[state] || then)),
  }[formula.kind]();
}

export const holdsIn = (text, structure) => truth(parse(text), structure)[0];

const UNARY = /^(!|[AE]?[XFG])$/;

export function written(operator, left, right) {
  if (UNARY.test(operator)) return `${operator} (${left})`;
  return /^[AE]/.test(operator)
    ? `${operator[0]}[(${left}) ${operator[1]} (${right})]`
    : `(${left}) ${operator} (${right})`;
}

/** Every formula with at most so many distinct subformulas, smallest first. */
export function allFormulas(props, operators, most) {
  const parts = new Map(props.map((prop) => [prop, new Set([prop])]));
  for (let size = 2; size <= most; size++) {
    const smaller = [...parts];
    for (const [left, ofLeft] of smaller) {
      for (const [right, ofRight] of smaller) {
        const below = new Set([...ofLeft, ...ofRight]);
        if (below.size !== size - 1) continue;
        for (const operator of operators.filter((each) => left === right || !UNARY.test(each))) {
          const text = written(operator, left, right);
          parts.set(text, new Set([...below, text]));
        }
      }
    }
  }
  return [...parts].map(([text, { size }]) => ({ text, size, formula: parse(text) }));
}

export const formulas = (props, operators, depth) =>
  depth === 0
    ? fc.constantFrom(...props)
    : fc.oneof(
        { weight: 1, arbitrary: formulas(props, operators, 0) },
        {
          weight: 5,
          arbitrary: fc
            .tuple(
              fc.constantFrom(...operators),
              formulas(props, operators, depth - 1),
              formulas(props, operators, depth - 1),
            )
            .map((parts) => written(...parts)),
        },
      );

/** The greatest bisimulation between two structures over some propositions, as a test on pairs of states. */
export function bisimilar(one, other, props) {
  const related = one.labels.map((a) =>
    other.labels.map((b) => props.every((prop) => a.includes(prop) === b.includes(prop))),
  );
  const isMatched = (s, t) =>
    one.next[s].every((a) => other.next[t].some((b) => related[a][b])) &&
    other.next[t].every((b) => one.next[s].some((a) => related[a][b]));
  for (let changed = true; changed; ) {
    changed = false;
    for (const s of one.next.keys()) {
      for (const t of other.next.keys()) {
        if (!related[s][t] || isMatched(s, t)) continue;
        related[s][t] = false;
        changed = true;
      }
    }
  }
  return (s, t) => related[s][t];
}

export const LTL = ['!', '&', '|', '->', 'X', 'F', 'G', 'U'];
export const CTL = ['!', '&', '|', '->', 'AX', 'EX', 'AF', 'EF', 'AG', 'EG', 'AU', 'EU'];

/** A model, explored, with the checker's verdicts. Scenarios and source lines would take far longer. */
export function checked(value, options) {
  const model = modelOfValue(value, { entryFiles: () => [] });
  const settings = settingsFor({ model, options });
  const { checker, space } = exploreModel(model, settings, new Budget(settings));
  return { space, verdicts: settings.properties.map(({ formula }) => checker.verdict(checker.prepare(formula))) };
}

export const verdictsOf = (value, properties, more = {}) => checked(value, { properties, ...more }).verdicts;
