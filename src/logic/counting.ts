// Comparisons of counts, such as `count(client.critical) <= 1`: on one state, and as a condition on all states.
import type { CountRange, State, StateTest } from '../automaton/automaton.js';
import { all, any, type Condition, negated } from '../automaton/condition.js';
import { cached } from '../automaton/lazy.js';
import { type Atom, type Comparison, type Formula, operandsOf, type Term } from './formula.js';

export type CountTerm = Extract<Term, { kind: 'count' }>;
/** The parser lets it hold only counts and numbers. `counts` exists only in the type, to tell it from other comparisons. */
export type CountAtom = Extract<Atom, { kind: 'compare' }> & { readonly counts: true };
type Operator = Extract<Term, { kind: 'arithmetic' }>['operator'];

export const isCountAtom = (formula: Formula): formula is CountAtom =>
  formula.kind === 'compare' && countsOf(formula).length > 0;

export const countsOf = (atom: Atom): CountTerm[] => operandsOf(atom).filter((term) => term.kind === 'count');

/** The states that a count adds up. */
export const countedStates = ({ pattern }: CountTerm, states: Iterable<string>): string[] =>
  [...states].filter((name) => (typeof pattern === 'string' ? name === pattern : pattern.test(name)));

const ANY_NUMBER: CountRange = [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY];

function calculate(operator: Operator, [a, b]: CountRange, [c, d]: CountRange): CountRange {
  if (operator === '+') return [a + c, b + d];
  if (operator === '-') return [a - d, b - c];
  if (operator === '%') return a === b && c === d ? [a % c, a % c] : ANY_NUMBER;
  // Zero times a count with no upper bound is zero.
  const corners = [a * c, a * d, b * c, b * d].map((product) => product || 0);
  return [Math.min(...corners), Math.max(...corners)];
}

/** Undefined where it depends on which numbers of the ranges are meant. */
function compare(operator: Comparison, left: CountRange, right: CountRange): boolean | undefined {
  const [[a, b], [c, d]] = [left, right];
  if (Number.isNaN(a) || Number.isNaN(c)) return operator === '!=';
  if (operator === '>' || operator === '>=') return compare(operator === '>' ? '<' : '<=', right, left);
  if (operator === '<') return b < c ? true : a >= d ? false : undefined;
  if (operator === '<=') return b <= c ? true : a > d ? false : undefined;
  const equal = b < c || d < a ? false : a === b && c === d ? true : undefined;
  return equal === undefined ? undefined : equal === (operator === '==');
}

type RangeIn = (state: State) => CountRange;

export const oneIf =
  (isActive: StateTest): RangeIn =>
  (state) =>
    isActive(state) ? [1, 1] : [0, 0];

/** `rangesOf` gives a reader for each state that a count adds up. */
export function countTest(
  atom: CountAtom,
  rangesOf: (count: CountTerm) => RangeIn[],
): (state: State) => boolean | undefined {
  const compile = (term: Term): RangeIn => {
    if (term.kind === 'arithmetic') {
      const [left, right] = [compile(term.left), compile(term.right)];
      return (state) => calculate(term.operator, left(state), right(state));
    }
    const parts = term.kind === 'count' ? rangesOf(term) : [];
    const constant = term.kind === 'literal' ? Number(term.value) : 0;
    return (state) => parts.reduce<CountRange>((sum, part) => calculate('+', sum, part(state)), [constant, constant]);
  };
  const [left, right] = [compile(atom.left), compile(atom.right)];
  return (state) => compare(atom.operator, left(state), right(state));
}

/** Each value that a term can have, with where it has it. */
type Cases = Map<number, Condition>;

function combine(left: Cases, right: Cases, apply: (a: CountRange, b: CountRange) => number): Cases {
  const ways = new Map<number, Condition[]>();
  for (const [a, whereA] of left)
    for (const [b, whereB] of right) cached(ways, apply([a, a], [b, b]), () => []).push(all([whereA, whereB]));
  return new Map(Array.from(ways, ([value, each]) => [value, any(each)]));
}

/** `activeOf` gives, for each state that a count adds up, where it is active. */
export function countCondition(atom: CountAtom, activeOf: (count: CountTerm) => Condition[]): Condition {
  const arithmetic = (operator: Operator, left: Cases, right: Cases) =>
    combine(left, right, (a, b) => calculate(operator, a, b)[0]);
  const casesOf = (term: Term): Cases => {
    if (term.kind === 'arithmetic') return arithmetic(term.operator, casesOf(term.left), casesOf(term.right));
    const constant: Cases = new Map([[term.kind === 'literal' ? Number(term.value) : 0, true]]);
    return (term.kind === 'count' ? activeOf(term) : [])
      .map((active): Cases => new Map([[0, negated(active)]]).set(1, active))
      .reduce((sum, one) => arithmetic('+', sum, one), constant);
  };
  return (
    combine(casesOf(atom.left), casesOf(atom.right), (a, b) => Number(compare(atom.operator, a, b))).get(1) ?? false
  );
}
