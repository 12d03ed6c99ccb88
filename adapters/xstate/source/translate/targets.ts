import { childOf, resolveTarget, statesOf } from '../../chart/tree.js';
import {
  addState,
  allOf,
  type DraftState,
  type DraftTransition,
  type Guard,
  handlersOf,
  idOf,
  negated,
  type Target,
  UNDECIDED_CHILD,
} from './draft.js';
import type { Reading } from './reading.js';

export function escaped(key: string): string {
  return key.replace(/[.\\]/g, '\\$&');
}

/** Resolves targets as XState does, so that one which is unknown can be left out. */
class Linker {
  isFaulty = false;
  private readonly byId: Map<string, DraftState>;

  constructor(
    private readonly reading: Reading,
    private readonly root: DraftState,
  ) {
    this.byId = new Map(statesOf(root).map((state) => [idOf(state), state]));
  }

  link(state: DraftState): void {
    state.historyTargets = state.historyTargets.filter((target) => this.resolve(target, state, undefined));
    for (const handler of handlersOf(state)) {
      const scope = state.own.includes(handler) ? undefined : state;
      const isKnown = (one: DraftTransition) =>
        !one.hidden && one.targets.every((target) => this.resolve(target, state, scope));
      handler.transitions = withoutUnknown(handler.transitions, isKnown);
    }
    if (state.initial) this.child(state, state.initial.key, true);
  }

  /** A state that is named but out of sight must exist all the same. */
  private child(parent: DraftState, key: string, exact: boolean): DraftState | undefined {
    const found = childOf(parent, key);
    return (
      found ?? (parent.open && exact ? Object.assign(addState(parent, key, parent.at), { open: true }) : undefined)
    );
  }

  private resolve(target: Target, source: DraftState, scope: DraftState | undefined): boolean {
    const { reading } = this;
    const isById = target.text.startsWith('#');
    if (reading.version === 4 && !source.parent && !/^[#.]/.test(target.text)) target.text = `.${target.text}`;
    const whole = isById ? this.byId.get(target.text.slice(1)) : undefined;
    if (whole) target.text = `#${escaped(idOf(whole))}`;
    const found = resolveTarget(target.text, source, this.byId, (parent, key) => this.child(parent, key, target.exact));
    target.state = whole ?? (found.kind === 'found' ? found.state : undefined);
    if (target.state) return true;

    const mayBeHidden = reading.hidesStates || (isById && this.root.id?.includes('${'));
    if (target.exact && !mayBeHidden) {
      this.isFaulty = true;
      return true;
    }
    reading.unresolved('the target', target.at, scope);
    return false;
  }
}

/** A transition that is left out still keeps those after it from firing. */
function withoutUnknown(transitions: readonly DraftTransition[], isKnown: (one: DraftTransition) => boolean) {
  const kept: DraftTransition[] = [];
  const refused: Guard[] = [];
  for (const one of transitions) {
    if (isKnown(one)) kept.push({ ...one, guard: allOf([...refused, one.guard]) });
    else if (one.guard) refused.push(negated(one.guard));
    else break;
  }
  return kept;
}

/** False if a target is plainly wrong. It stays in the config, to be refused there like any other. */
export function linkTargets(reading: Reading, root: DraftState): boolean {
  const linker = new Linker(reading, root);
  for (const state of statesOf(root)) linker.link(state);
  for (const state of statesOf(root)) {
    const needsInitial = !state.initial && state.type !== 'parallel' && state.children.length > 0;
    if (needsInitial && (reading.version === 4 || state.open)) {
      state.initial = { key: addState(state, UNDECIDED_CHILD, state.at).key, actions: [] };
    }
  }
  return !linker.isFaulty;
}
