import { domainOf, lineOf } from '../../chart/tree.js';
import type { DraftState, DraftTransition } from '../translate/draft.js';

export const targetsOf = (transition: DraftTransition) => transition.targets.map((target) => target.state!);

/** The state inside which XState 5 leaves everything. */
export function domainOfDraft(source: DraftState, transition: DraftTransition): DraftState {
  return domainOf(source, targetsOf(transition), transition.reenter) ?? lineOf(source).at(-1)!;
}
