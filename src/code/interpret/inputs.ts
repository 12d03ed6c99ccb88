// The condition of a path, as a disjunction of answers to named questions. It may be weakened, and never strengthened.
import { ANY_INPUTS, type InputValues } from '../../automaton/step.js';

export type Condition = readonly InputValues[];

const MOST_TERMS = 24;
const LONGEST_TERM = 24;

export function withAnswer(condition: Condition, name: string, answer: boolean): Condition {
  return condition.map((term) => (Object.keys(term).length < LONGEST_TERM ? { ...term, [name]: answer } : term));
}

export const mentions = (condition: Condition, name: string): boolean =>
  condition.some((term) => Object.hasOwn(term, name));

/** The answers that all the terms share. */
export function commonAnswers(terms: Condition): Condition {
  const shared = Object.entries(terms[0]!).filter(([name, answer]) => terms.every((term) => term[name] === answer));
  return shared.length === 0 ? ANY_INPUTS : [Object.fromEntries(shared)];
}

/** `wider` if it takes in `term`, or `term` without the one answer in which the two differ. */
function absorb(wider: InputValues, term: InputValues): InputValues | undefined {
  const differing = Object.keys(wider).filter((name) => term[name] !== wider[name]);
  if (differing.length === 0) return wider;
  if (differing.length > 1 || term[differing[0]!] !== !wider[differing[0]!]) return undefined;
  return Object.fromEntries(Object.entries(term).filter(([name]) => name !== differing[0]));
}

export function either(a: Condition, b: Condition): Condition {
  if (a === b) return a;
  const terms = [...a];
  for (const open = [...b]; open.length > 0; ) {
    let term: InputValues | undefined = open.pop()!;
    for (let i = 0; term && i < terms.length; i++) {
      const other = terms[i]!;
      const simpler = absorb(other, term);
      if (simpler) {
        if (simpler !== other) open.push(simpler);
        term = undefined;
        continue;
      }
      const replacement = absorb(term, other);
      if (!replacement) continue;
      terms.splice(i--, 1);
      if (replacement !== term) open.push(replacement);
    }
    if (term) terms.push(term);
  }
  if (terms.some((term) => Object.keys(term).length === 0)) return ANY_INPUTS;
  return terms.length > MOST_TERMS ? commonAnswers(terms) : terms;
}
