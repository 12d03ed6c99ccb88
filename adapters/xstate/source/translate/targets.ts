import { childOf, resolveTarget, statesOf } from '../../chart/tree.js';
import { addState, type DraftState, handlersOf, idOf, type Target, UNDECIDED_CHILD } from './draft.js';
import type { Reading } from './reading.js';

export function escaped(key: string): string {
  return key.replace(/[.\\]/g, '\\$&');
}

/** Resolves targets as XState does, so that one which is unknown can be left out. */
class Linker {
  private readonly byId: Map<string, DraftState>;

  constructor(
    private readonly reading: Reading,
    private readonly root: DraftState,
  ) {
    this.byId = new Map(statesOf(root).map((state) => [idOf(state), state]));
  }

  link(state: DraftState): void {
    state.historyTargets = state.historyTargets.filter((target) => {
      if (this.resolve(target, state)) return true;
      this.reading.unresolved('the target', target.at, this.root);
      return false;
    });
    for (const transition of handlersOf(state).flatMap(({ transitions }) => transitions)) {
      const unknown = transition.targets.find((target) => !this.resolve(target, state));
      if (unknown)
        Object.assign(transition, { targets: [], actions: this.reading.unfollowed('the target', unknown.at) });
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

  /** A target that is plainly wrong stays in the config, to be refused there like any other. */
  private resolve(target: Target, source: DraftState): boolean {
    const { reading } = this;
    const isById = target.text.startsWith('#');
    if (reading.version === 4 && !source.parent && !/^[#.]/.test(target.text)) target.text = `.${target.text}`;
    const whole = isById ? this.byId.get(target.text.slice(1)) : undefined;
    if (whole) target.text = `#${escaped(idOf(whole))}`;
    const found = resolveTarget(target.text, source, this.byId, (parent, key) => this.child(parent, key, target.exact));
    target.state = whole ?? (found.kind === 'found' ? found.state : undefined);
    if (target.state) return true;

    const mayBeHidden = reading.hidesStates || (isById && this.root.id?.includes('${'));
    return target.exact && !mayBeHidden;
  }
}

export function linkTargets(reading: Reading, root: DraftState): void {
  const linker = new Linker(reading, root);
  for (const state of statesOf(root)) linker.link(state);
  for (const state of statesOf(root)) {
    const needsInitial = !state.initial && state.type !== 'parallel' && state.children.length > 0;
    if (needsInitial && (reading.version === 4 || state.open)) {
      state.initial = { key: addState(state, UNDECIDED_CHILD, state.at).key, actions: [] };
    }
  }
}
