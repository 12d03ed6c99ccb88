// Where XState 4 takes a step that XState 5 would not, the chart is rewritten to match, or else given a gap.
import type { Node } from 'ts-morph';
import {
  addState,
  allOf,
  type DraftState,
  type DraftTransition,
  type Guard,
  type Handler,
  handlersOf,
  idOf,
  lineOf,
  statesOf,
} from './draft.js';
import { placeOf, type Reading } from './reading.js';
import { escaped } from './targets.js';

/** The history state that puts a region back as it was. */
const AS_IT_WAS = '(as it was)';

const isWithin = (state: DraftState, ancestor: DraftState) => lineOf(state).includes(ancestor);
const targetsOf = (transition: DraftTransition) => transition.targets.map((target) => target.state!);
const regionsOf = (state: DraftState) =>
  state.type === 'parallel' ? state.children.filter((one) => one.type !== 'history') : [];

/** Whether leaving a state and entering it again can be noticed. */
function showsReentry({ entry, exit, after, invokes, type }: DraftState): boolean {
  return entry.length + exit.length + after.length + invokes.length > 0 || type === 'final';
}

/** The state inside which XState 5 leaves everything. */
function domainOf(source: DraftState, transition: DraftTransition): DraftState {
  const targets = targetsOf(transition);
  if (!transition.reenter && targets.every((target) => isWithin(target, source))) return source;
  const above = lineOf(source.parent);
  return (
    above.find((state) => targets.every((target) => target !== state && isWithin(target, state))) ??
    above.at(-1) ??
    source
  );
}

class Adjuster {
  private readonly states: DraftState[];

  constructor(
    private readonly reading: Reading,
    root: DraftState,
  ) {
    this.states = statesOf(root);
  }

  adjust(): void {
    for (const state of this.states) {
      this.checkState(state);
      this.checkConflicts(state);
    }
    for (const state of this.states) {
      for (const handler of state.on) handler.key = this.eventOf(handler.key);
      for (const handler of handlersOf(state)) {
        handler.transitions = handler.transitions.flatMap((one) => this.rewrite(state, handler, one));
      }
    }
  }

  private differs(how: string, at: Node, state?: DraftState): void {
    this.reading.gap(`XState 4 ${how} at ${placeOf(at)}, which kripkit follows only in part.`, at, state);
  }

  /** An event that no state or invoke of this chart is seen to cause stays an outside event. */
  private eventOf(type: string): string {
    const [, kind, id] = /^(done\.invoke|error\.platform|done\.state)\.(.+)$/.exec(type) ?? [];
    if (kind === 'done.state') return this.states.some((state) => idOf(state) === id) ? `xstate.${type}` : type;
    const invoke = this.states.flatMap((state) => state.invokes).find((one) => id !== undefined && one.id === id);
    if (!invoke) return type;
    if (invoke.logic === 'callback') invoke.logic = 'open';
    return `xstate.${kind === 'done.invoke' ? 'done' : 'error'}.actor.${id}`;
  }

  private checkState(state: DraftState): void {
    for (const { key, at } of state.on) {
      if (key.endsWith('.*')) this.differs('takes this wildcard as a plain name', at, state);
      if (key === '*' && state.after.length) this.differs('lets this wildcard catch the timers', at, state);
      if (key === '*' && this.states.some((one) => one.type === 'final' && one.path.length > 1)) {
        this.differs('lets this wildcard catch further done events', at);
      }
    }
    const done = state.own.find((handler) => handler.key === 'onDone');
    const endsIndirectly = regionsOf(state).some((region) => region.type === 'parallel' || region.type === 'final');
    if (done && (endsIndirectly || state.type === 'final')) this.differs('has its own rule for this onDone', done.at);
    if (state.historyTargets.length) this.differs('mostly ignores the default of this history state', state.at);
  }

  /** XState 4 takes the transitions of all regions, where XState 5 lets one that leaves its region shut out the others. */
  private checkConflicts(parallel: DraftState): void {
    const moves = regionsOf(parallel).flatMap((region) =>
      statesOf(region).flatMap((source) =>
        [...source.on, ...source.own.filter(({ key }) => key === 'always')].flatMap((handler) =>
          handler.transitions.map((transition) => ({ region, source, key: handler.key, transition })),
        ),
      ),
    );
    const leaving = moves.filter(
      ({ source, transition }) => transition.targets.length > 0 && isWithin(parallel, domainOf(source, transition)),
    );
    for (const one of leaving) {
      const isTwin = (other: DraftTransition) =>
        other.targets.length > 0 &&
        other.actions.length + one.transition.actions.length === 0 &&
        targetsOf(other).every(
          (target) => !isWithin(target, parallel) && targetsOf(one.transition).every((own) => own === target),
        );
      const meets = (key: string) => key === one.key || [key, one.key].includes('*');
      if (moves.some((other) => other.region !== one.region && meets(other.key) && !isTwin(other.transition))) {
        this.differs('also fires the other regions', one.transition.at, one.key === 'always' ? undefined : parallel);
      }
    }
  }

  private rewrite(source: DraftState, handler: Handler, transition: DraftTransition): DraftTransition[] {
    const targets = targetsOf(transition);
    if (!targets.length) return [transition];
    const differs = (how: string) =>
      this.differs(how, transition.at, source.own.includes(handler) ? undefined : source);
    const isRelated = (state: DraftState) => isWithin(state, source) || isWithin(source, state);
    if (targets.some((target) => target.type === 'history' && isRelated(target.parent!))) {
      differs('remembers the present state in this history');
    }
    const kept = this.keepRegions(source, transition, differs);
    if (transition.reenter) return [kept];

    // An internal transition does not enter again a state that is already active.
    const domain = domainOf(source, transition);
    const onTheWay = targets.flatMap((target) => [...lineOf(target), ...statesOf(target)]);
    const again = onTheWay.filter(
      (state) => state !== domain && isWithin(state, domain) && isRelated(state) && showsReentry(state),
    );
    if (!again.length) return [kept];
    const [target] = targets;
    if (
      targets.length > 1 ||
      target!.children.length ||
      again.some((state) => state !== target) ||
      kept !== transition
    ) {
      differs('does not enter the active states again');
      return [kept];
    }
    const isThere: Guard = { kind: 'in', value: `#${idOf(target!)}` };
    return [{ ...transition, guard: allOf([isThere, transition.guard]), targets: [] }, transition];
  }

  /** XState 4 leaves alone the regions that a transition does not name, where XState 5 resets them. */
  private keepRegions(
    source: DraftState,
    transition: DraftTransition,
    differs: (how: string) => void,
  ): DraftTransition {
    const targets = targetsOf(transition);
    const domain = domainOf(source, transition);
    const around = [...new Set(targets.flatMap((target) => lineOf(target.parent)))].filter((state) =>
      isWithin(state, domain),
    );
    const isUnnamed = (region: DraftState) =>
      !targets.some(
        (target) => isWithin(target, region) || (target.type === 'history' && target.parent === region.parent),
      );
    const unnamed = around.flatMap(regionsOf).filter(isUnnamed);
    const active = unnamed.filter((region) => isWithin(source, region.parent!));
    const perhapsActive = unnamed.filter((region) => !active.includes(region) && isWithin(region, source));
    const crosses = around.some((state) => state.type === 'parallel' && isWithin(source, state));
    const entered = [...around.filter((state) => state !== domain), ...targets.flatMap(statesOf)];
    const isNoticed = [...[...active, ...perhapsActive].flatMap(statesOf), ...(crosses ? entered : [])].some(
      showsReentry,
    );
    if (isNoticed || perhapsActive.some((region) => region.children.length)) differs('leaves the other regions alone');
    const restored = active.filter((region) => region.children.length).map((region) => this.historyOf(region));
    if (!restored.length) return transition;
    const more = restored.map((state) => ({ text: `#${escaped(idOf(state))}`, at: transition.at, exact: true, state }));
    return { ...transition, targets: [...transition.targets, ...more] };
  }

  private historyOf(region: DraftState): DraftState {
    const made = region.children.find((child) => child.key === AS_IT_WAS);
    return made ?? Object.assign(addState(region, AS_IT_WAS, region.at), { type: 'history', history: 'deep' });
  }
}

export function adjustForVersion4(reading: Reading, root: DraftState): void {
  new Adjuster(reading, root).adjust();
}
