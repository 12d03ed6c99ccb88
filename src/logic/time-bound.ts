import { isFuture, isQuantified } from './classify.js';
import { type Formula, subformulas, TRUE, type Within } from './formula.js';

/** `G (trigger -> F<=… response)`. With no trigger, the time counts from the start of the run. */
export interface BoundedResponse {
  trigger: Formula | undefined;
  response: Formula;
  milliseconds: number;
}

export const BOUNDED_FORMS = 'A time bound goes in one of the forms G (a -> F<=30s b) and F<=30s b.';

export const timeBoundsIn = (formula: Formula): Within[] =>
  subformulas(formula).filter((part) => part.kind === 'within');

const withoutA = (formula: Formula) => (formula.kind === 'A' ? formula.operand : formula);

const isAboutOneStep = (formula: Formula) =>
  subformulas(formula).every(
    (part) => !isFuture(part) && !isQuantified(part) && part.kind !== 'Mx' && part.kind !== 'mx',
  );

/** What a formula with a time bound asks, if it has a form that can be checked. */
export function boundedResponseOf(formula: Formula): BoundedResponse | undefined {
  const top = withoutA(formula);
  const body = top.kind === 'G' ? top.operand : undefined;
  const [trigger, claim] = body?.kind === 'implies' ? [body.left, body.right] : [body && TRUE, body ?? top];
  const bound = withoutA(claim);
  if (bound.kind !== 'within' || !isAboutOneStep(bound.operand) || !isAboutOneStep(trigger ?? TRUE)) return undefined;
  return { trigger, response: bound.operand, milliseconds: bound.milliseconds };
}
