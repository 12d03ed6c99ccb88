import { cached } from '../../automaton/lazy.js';
import { isPropositional, isQuantified } from '../../logic/classify.js';
import { childrenOf, type Formula, not, subformulas } from '../../logic/formula.js';
import { exposeTop } from '../../logic/normal-form.js';
import { print } from '../../logic/print.js';
import { unsupportedPart } from '../structural/supported.js';
import { Tableau } from '../structural/tableau.js';

/** The first part of a formula that speaks of all runs, once negations have been moved inwards. */
export function universalPart(formula: Formula): Formula | undefined {
  for (const part of new Tableau(formula).quantified) {
    const found = part.kind === 'E' ? universalPart(part.operand) : part;
    if (found) return found;
  }
  return undefined;
}

/** Whether some runs can refute a state formula, so that a bounded search applies: it is LTL, ACTL, or a mix of them. */
export const hasRunsAsCounterexamples = (formula: Formula): boolean =>
  !unsupportedPart(formula) && !universalPart(not(formula));

/** The quantified parts of a path formula, by their text, that a run never needs at more than one position. */
export function neededOnce(path: Formula): Set<string> {
  const uses = new Map<string, { count: number }>();
  const visit = (formula: Formula, repeats: boolean): void => {
    if (isPropositional(formula) || !subformulas(formula).some(isQuantified)) return;
    const top = exposeTop(formula);
    if (isQuantified(top)) cached(uses, print(top), () => ({ count: 0 })).count += repeats ? 2 : 1;
    else if (top.kind === 'not') for (const child of childrenOf(top.operand)) visit(not(child), true);
    else {
      const once = { and: [0, 1], or: [0, 1], X: [0], F: [0], U: [1], W: [1], R: [0] }[top.kind as string] ?? [];
      for (const [index, child] of childrenOf(top).entries()) visit(child, repeats || !once.includes(index));
    }
  };
  visit(path, false);
  return new Set([...uses].flatMap(([text, { count }]) => (count === 1 ? [text] : [])));
}
