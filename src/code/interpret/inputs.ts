// The condition of a path, as a disjunction of answers to named questions. It may be weakened, and never strengthened.
import { ANY_INPUTS, type InputValues } from '../../automaton/step.js';

export type Condition = readonly InputValues[];

const MOST_TERMS = 8;
const LONGEST_TERM = 12;

function sizeOf(term: InputValues): number {
  let size = 0;
  for (const _ in term) size++;
  return size;
}

/** A condition that is long already stays as it is, unless the answer `isTracked`. */
export function withAnswer(condition: Condition, name: string, answer: boolean, isTracked = false): Condition {
  return condition.map((term) => (isTracked || sizeOf(term) < LONGEST_TERM ? { ...term, [name]: answer } : term));
}

export const mentions = (condition: Condition, name: string): boolean =>
  condition.some((term) => Object.hasOwn(term, name));

/** The answers that all the terms share. */
export function commonAnswers(terms: Condition): Condition {
  if (terms.length === 1) return terms;
  const shared = Object.entries(terms[0]!).filter(([name, answer]) => terms.every((term) => term[name] === answer));
  return shared.length === 0 ? ANY_INPUTS : [Object.fromEntries(shared)];
}

/** `wider` if it takes in `term`, or `term` without the one answer in which the two differ. */
function absorb(wider: InputValues, term: InputValues): InputValues | undefined {
  let differing: string | undefined;
  for (const name in wider) {
    if (term[name] === wider[name]) continue;
    if (differing !== undefined || term[name] !== !wider[name]) return undefined;
    differing = name;
  }
  if (differing === undefined) return wider;
  const { [differing]: _, ...rest } = term;
  return rest;
}

export function either(a: Condition, b: Condition): Condition {
  if (a === b) return a;
  if (a === ANY_INPUTS || b === ANY_INPUTS) return ANY_INPUTS;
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
  if (terms.some((term) => sizeOf(term) === 0)) return ANY_INPUTS;
  return terms.length > MOST_TERMS ? commonAnswers(terms) : terms;
}
