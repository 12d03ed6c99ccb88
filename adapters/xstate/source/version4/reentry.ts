// XState 5 leaves and enters again everything below a transition's domain. XState 4 touches only what changes.
import { isWithin, lineOf, regionsOf, statesOf } from '../../chart/tree.js';
import {
  AS_IT_WAS,
  addState,
  allOf,
  type DraftState,
  type DraftTransition,
  type Handler,
  idOf,
  idOfInvoke,
  negated,
  type Target,
} from '../translate/draft.js';
import { escaped } from '../translate/targets.js';
import { domainOfDraft, targetsOf } from './structure.js';

/** Whether leaving a state and entering it again can be noticed. */
function showsReentry({ entry, exit, after, invokes, type }: DraftState): boolean {
  return entry.length + exit.length + after.length + invokes.length > 0 || type === 'final';
}

function targetFor(state: DraftState, { at }: DraftTransition): Target {
  return { text: `#${escaped(idOf(state))}`, at, exact: true, state };
}

function historyOf(region: DraftState): DraftState {
  const made = region.children.find((child) => child.key === AS_IT_WAS);
  return made ?? Object.assign(addState(region, AS_IT_WAS, region.at), { type: 'history', history: 'deep' });
}

/** The type of the event that a handler waits for, as XState 5 names it. `always` has none. */
function eventOf(state: DraftState, handler: Handler): string | undefined {
  const { key } = handler;
  if (state.on.includes(handler)) return key;
  if (state.after.includes(handler)) return `xstate.after.${key}.${idOf(state)}`;
  const invoke = state.invokes.find(({ handlers }) => handlers.includes(handler));
  if (!invoke) return key === 'onDone' ? `xstate.done.state.${idOf(state)}` : undefined;
  return `xstate.${key === 'onDone' ? 'done' : 'error'}.actor.${idOfInvoke(state, invoke)}`;
}

/** The states from just below `source` down to where entering `target` ends, if that is one line. */
function chainTo(source: DraftState, target: DraftState): DraftState[] | undefined {
  let end = target;
  for (let next: DraftState | undefined = end; next; next = end.children.find(({ key }) => key === end.initial?.key))
    end = next;
  const isPlain = end.type !== 'history' && end.children.every((region) => !region.children.length);
  return isPlain
    ? lineOf(end)
        .reverse()
        .slice(source.path.length + 1)
    : undefined;
}

/** The regions beside the targets, which XState 5 would reset. */
function unnamedRegions(source: DraftState, transition: DraftTransition): DraftState[] {
  const targets = targetsOf(transition);
  const domain = domainOfDraft(source, transition);
  const isNamed = (region: DraftState) =>
    targets.some(
      (target) => isWithin(target, region) || (target.type === 'history' && target.parent === region.parent),
    );
  return [...new Set(targets.flatMap((target) => lineOf(target.parent)))]
    .filter((state) => isWithin(state, domain))
    .flatMap(regionsOf)
    .filter((region) => !isNamed(region) && (isWithin(source, region.parent!) || isWithin(region, source)));
}

export class Reentry {
  private readonly standIns: { state: DraftState; key: string; transition: DraftTransition }[] = [];

  /** Makes a transition do in XState 5 what it does in 4. Returns how the two still differ, if they do. */
  mend(source: DraftState, handler: Handler, transition: DraftTransition): string | undefined {
    const targets = targetsOf(transition);
    const isRelated = (state: DraftState) => isWithin(state, source) || isWithin(source, state);
    if (!targets.length) return undefined;
    const isInternal = !transition.reenter;
    this.keepInRegion(source, transition);
    const domain = domainOfDraft(source, transition);
    const unnamed = unnamedRegions(source, transition);
    const crosses = lineOf(source).some(
      (state) =>
        isWithin(state, domain) &&
        regionsOf(state).some((region) => targets.some((target) => isWithin(target, region))),
    );
    const again = targets
      .flatMap((target) => [...lineOf(target), ...statesOf(target)])
      .filter((state) => state !== domain && isWithin(state, domain) && (crosses || (isInternal && isRelated(state))))
      .some(showsReentry);
    if (isInternal && (again || unnamed.length) && this.pushDown(source, handler, transition)) return undefined;

    const deep = unnamed.filter((region) => region.children.length);
    const active = deep.filter((region) => isWithin(source, region.parent!));
    transition.targets.push(...active.map((region) => targetFor(historyOf(region), transition)));
    if (targets.some((target) => target.type === 'history' && isRelated(target.parent!))) {
      return 'remembers the present state in this history';
    }
    if (active.length < deep.length || unnamed.flatMap(statesOf).some(showsReentry))
      return 'leaves the other regions alone';
    return again ? 'does not enter the active states again' : undefined;
  }

  /** Stand-ins are added last, so that each is worked out from the chart as written. */
  addStandIns(): void {
    for (const { state, key, transition } of this.standIns) {
      const handler = state.on.find((one) => one.key === key);
      if (handler) handler.transitions.push(transition);
      else state.on.push({ key, at: transition.at, transitions: [transition] });
    }
  }

  /** A region that enters itself again would take its siblings with it, so it only performs its own actions. */
  private keepInRegion(source: DraftState, transition: DraftTransition): void {
    const staysInside = transition.reenter && targetsOf(transition).every((target) => isWithin(target, source));
    if (!staysInside || source.parent?.type !== 'parallel' || source.after.length + source.invokes.length > 0) return;
    transition.reenter = false;
    transition.actions = [...source.exit, ...transition.actions, ...source.entry];
  }

  /** Gives each state on the way to the target a transition that goes only the rest of the way. */
  private pushDown(source: DraftState, handler: Handler, original: DraftTransition): boolean {
    const [target, ...others] = targetsOf(original);
    const chain = others.length || !isWithin(target!, source) ? undefined : chainTo(source, target!);
    const key = eventOf(source, handler);
    if (!chain?.length || key === undefined || key === '*') return false;
    const rivalsIn = (state: DraftState, wanted: string) =>
      state.on.find((one) => one.key === wanted)?.transitions ?? [];
    const beside = chain
      .flatMap((state) => regionsOf(state.parent!).filter((region) => region !== state))
      .flatMap(statesOf);
    if (
      beside.some((state) => rivalsIn(state, key).length) ||
      [...beside, ...chain].some((state) => rivalsIn(state, '*').length)
    ) {
      return false;
    }
    const rivals = handler.transitions.slice(0, handler.transitions.indexOf(original));
    for (const [index, state] of chain.entries()) {
      rivals.push(...rivalsIn(state, key));
      if (rivals.some((rival) => !rival.guard)) break;
      const next = index < chain.indexOf(target!) ? target : chain[index + 1];
      if (next && state.type === 'parallel') continue;
      const transition: DraftTransition = {
        ...original,
        original,
        guard: allOf([...rivals.map((rival) => negated(rival.guard!)), original.guard]),
        targets: next ? [targetFor(next, original)] : [],
        // With no target and no action, it would not count as firing.
        actions: [...original.actions, { kind: 'effect' }],
      };
      this.standIns.push({ state, key, transition });
    }
    return true;
  }
}
