import { KripkitError } from '../automaton/errors.js';
import { cached } from '../automaton/lazy.js';
import { ANY_INPUTS, type InputValues } from '../automaton/step.js';
import { type Formula, not } from './formula.js';
import { printArgument, printName } from './print.js';

export const MAX_TERMS = 4096;
/** Contradictions may cancel most of a product, so it is given some room before it is refused unseen. */
const MAX_PAIRS = 16 * MAX_TERMS;

/** A disjunctive normal form: true when the inputs agree with any one of its terms. */
export type Dnf = readonly InputValues[];

function tooLarge(): KripkitError {
  return new KripkitError('too-large', `A guard has more than ${MAX_TERMS} terms in disjunctive normal form.`, {
    hint: 'Give a part of the condition an input of its own.',
  });
}

function distinct(terms: Dnf): Dnf {
  if (terms.length < 2) return terms;
  const keyOf = (term: InputValues) => JSON.stringify(Object.entries(term).sort(([a], [b]) => (a < b ? -1 : 1)));
  const unique = [...new Map(terms.map((term) => [keyOf(term), term])).values()];
  if (unique.length > MAX_TERMS) throw tooLarge();
  return unique;
}

function contradict(one: InputValues, other: InputValues): boolean {
  return Object.keys(one).some((input) => other[input] === !one[input]);
}

export function conjoin(left: Dnf, right: Dnf): Dnf {
  if (left === ANY_INPUTS || right === ANY_INPUTS) return left === ANY_INPUTS ? right : left;
  if (left.length * right.length > MAX_PAIRS) throw tooLarge();
  return distinct(left.flatMap((a) => right.filter((b) => !contradict(a, b)).map((b) => ({ ...a, ...b }))));
}

function disjoin(left: Dnf, right: Dnf): Dnf {
  return left === ANY_INPUTS || right === ANY_INPUTS ? ANY_INPUTS : distinct([...left, ...right]);
}

/**
 * Multiplies a Boolean formula out, dropping contradictory and repeated terms. `meaning` is asked about
 * every part that is not a connective, and answers with the name of an input or with a truth value.
 */
export function toDnf(formula: Formula, meaning: (atom: Formula) => string | boolean): Dnf {
  // `<->` asks for both sides twice, which would take exponential time in a chain.
  const [whereTrue, whereFalse] = [new Map<Formula, Dnf>(), new Map<Formula, Dnf>()];
  const where = (part: Formula, value: boolean): Dnf =>
    cached(value ? whereTrue : whereFalse, part, () => expand(part, value));

  function expand(part: Formula, value: boolean): Dnf {
    if (part.kind === 'not') return where(part.operand, !value);
    if (part.kind === 'and' || part.kind === 'or' || part.kind === 'implies') {
      const combine = (part.kind === 'and') === value ? conjoin : disjoin;
      return combine(where(part.kind === 'implies' ? not(part.left) : part.left, value), where(part.right, value));
    }
    if (part.kind === 'iff') {
      const when = (left: boolean) => conjoin(where(part.left, left), where(part.right, left === value));
      return disjoin(when(true), when(false));
    }
    const atom = part.kind === 'constant' ? part.value : meaning(part);
    if (typeof atom === 'string') return [{ [atom]: value }];
    return atom === value ? ANY_INPUTS : [];
  }

  return where(formula, true);
}

/** As a guard that parses back to the same terms. */
export function printDnf(dnf: Dnf): string {
  const literal = ([input, value]: [string, boolean]) =>
    (value ? '' : '!') + (printName(input) === input ? input : `input(${printArgument(input)})`);
  return dnf.map((term) => Object.entries(term).map(literal).join(' & ') || 'true').join(' | ') || 'false';
}
