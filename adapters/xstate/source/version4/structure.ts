import { type DraftState, type DraftTransition, lineOf } from '../translate/draft.js';

export const isWithin = (state: DraftState, ancestor: DraftState) => lineOf(state).includes(ancestor);

export const targetsOf = (transition: DraftTransition) => transition.targets.map((target) => target.state!);

export const regionsOf = (state: DraftState) =>
  state.type === 'parallel' ? state.children.filter((one) => one.type !== 'history') : [];

/** The state inside which XState 5 leaves everything. */
export function domainOf(source: DraftState, transition: DraftTransition): DraftState {
  const targets = targetsOf(transition);
  if (!transition.reenter && targets.every((target) => isWithin(target, source))) return source;
  const above = lineOf(source.parent);
  const holdsTargets = (state: DraftState) => targets.every((target) => target !== state && isWithin(target, state));
  return above.find(holdsTargets) ?? above.at(-1) ?? source;
}
