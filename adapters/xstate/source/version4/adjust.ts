// Where XState 4 takes a step that XState 5 would not, the chart is rewritten to match, or else given a gap.

import type { Node } from 'ts-morph';
import { isWithin, regionsOf, statesOf } from '../../chart/tree.js';
import { type DraftState, type DraftTransition, handlersOf, idOf, idOfInvoke } from '../translate/draft.js';
import { placeOf, type Reading } from '../translate/reading.js';
import { Reentry } from './reentry.js';
import { domainOfDraft, targetsOf } from './structure.js';

/** Records a difference. `how` continues "XState 4". */
type Differs = (how: string, at: Node, state?: DraftState) => void;

/** An event that no state or invoke of this chart is seen to cause stays an outside event. */
function eventOf(type: string, states: readonly DraftState[]): string {
  const [, kind, id] = /^(done\.invoke|error\.platform|done\.state)\.(.+)$/.exec(type) ?? [];
  if (kind === 'done.state') return states.some((state) => idOf(state) === id) ? `xstate.${type}` : type;
  const invoke = states.flatMap((state) => state.invokes).find((one) => id !== undefined && one.id === id);
  if (!invoke) return type;
  if (invoke.logic === 'callback') invoke.logic = 'open';
  return `xstate.${kind === 'done.invoke' ? 'done' : 'error'}.actor.${id}`;
}

function checkState(state: DraftState, hasInnerFinal: boolean, differs: Differs): void {
  for (const { key, at } of state.on) {
    if (key.endsWith('.*')) differs('takes this wildcard as a plain name', at, state);
    if (key === '*' && state.after.length) differs('lets this wildcard catch the timers', at, state);
    if (key === '*' && hasInnerFinal) differs('lets this wildcard catch further done events', at);
  }
  const done = state.own.find((handler) => handler.key === 'onDone');
  const endsIndirectly = regionsOf(state).some((region) => region.type === 'parallel' || region.type === 'final');
  if (done && (endsIndirectly || state.type === 'final')) differs('has its own rule for this onDone', done.at);
  if (state.historyTargets.length) differs('mostly ignores the default of this history state', state.at);
}

/** XState 4 takes the transitions of all regions, where XState 5 lets one that leaves its region shut out the others. */
function checkConflicts(parallel: DraftState, differs: Differs): void {
  const moves = regionsOf(parallel).flatMap((region) =>
    statesOf(region).flatMap((source) =>
      [...source.on, ...source.own.filter(({ key }) => key === 'always')].flatMap(({ key, transitions }) =>
        transitions.filter((one) => !one.original).map((transition) => ({ region, source, key, transition })),
      ),
    ),
  );
  for (const { region, source, key, transition } of moves) {
    if (!transition.targets.length || !isWithin(parallel, domainOfDraft(source, transition))) continue;
    const isTwin = (other: DraftTransition) =>
      other.targets.length > 0 &&
      other.actions.length + transition.actions.length === 0 &&
      new Set([...targetsOf(other), ...targetsOf(transition)]).size === 1 &&
      !isWithin(targetsOf(other)[0]!, parallel);
    const rivals = moves.filter(
      (other) => other.region !== region && (other.key === key || [other.key, key].includes('*')),
    );
    if (!rivals.every((rival) => isTwin(rival.transition))) {
      differs('also fires the other regions', transition.at, key === 'always' ? undefined : parallel);
    }
  }
}

/** An error that the guards of its handlers all refuse stops a machine of XState 5, but not one of XState 4. */
function swallowErrors(root: DraftState, states: readonly DraftState[]): void {
  const handled = new Set(states.flatMap((state) => state.on.map((handler) => handler.key)));
  for (const state of states) {
    for (const invoke of state.invokes) {
      const key = `xstate.error.actor.${idOfInvoke(state, invoke)}`;
      if (!handled.has(key) && !invoke.handlers.some((handler) => handler.key === 'onError')) continue;
      const nothing = { at: invoke.at, guard: undefined, targets: [], actions: [], reenter: false };
      const atRoot =
        root.on.find((one) => one.key === key) ??
        (state === root ? invoke.handlers.find((one) => one.key === 'onError') : undefined);
      if (atRoot) atRoot.transitions.push(nothing);
      else root.on.push({ key, at: invoke.at, transitions: [nothing] });
    }
  }
}

export function adjustForVersion4(reading: Reading, root: DraftState): void {
  const states = statesOf(root);
  const differs: Differs = (how, at, state) =>
    reading.gap(`XState 4 ${how} at ${placeOf(at)}, which kripkit follows only in part.`, at, state);
  const hasInnerFinal = states.some((state) => state.type === 'final' && state.path.length > 1);
  for (const state of states) {
    checkState(state, hasInnerFinal, differs);
    for (const handler of state.on) handler.key = eventOf(handler.key, states);
  }
  const reentry = new Reentry();
  for (const state of states) {
    for (const handler of handlersOf(state)) {
      const scope = state.own.includes(handler) ? undefined : state;
      for (const transition of handler.transitions) {
        const difference = reentry.mend(state, handler, transition);
        if (difference) differs(difference, transition.at, scope);
      }
    }
  }
  reentry.addStandIns();
  for (const state of states) checkConflicts(state, differs);
  swallowErrors(root, states);
}
