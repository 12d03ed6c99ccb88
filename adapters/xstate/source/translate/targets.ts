import { KripkitError } from '../../../../src/automaton/errors.js';
import { suggest } from '../../../../src/automaton/suggest.js';
import { sourceOf } from '../../../typescript/index.js';
import {
  addState,
  allOf,
  type DraftState,
  type DraftTransition,
  type Guard,
  handlersOf,
  idOf,
  negated,
  statesOf,
  type Target,
} from './draft.js';
import type { Reading } from './reading.js';

/** The child that a state starts in while its true initial state is not known, or where XState 4 allows none. */
export const UNDECIDED_CHILD = '(initial)';

export function escaped(key: string): string {
  return key.replace(/[.\\]/g, '\\$&');
}

function keysOf(text: string): string[] {
  return text.split(/(?<!\\)\./).map((key) => key.replace(/\\(.)/g, '$1'));
}

/** Resolves targets as XState does, so that a wrong one is reported on its line and an unknown one is left out. */
class Linker {
  private readonly byId: Map<string, DraftState>;

  constructor(
    private readonly reading: Reading,
    private readonly root: DraftState,
  ) {
    this.byId = new Map(statesOf(root).map((state) => [idOf(state), state]));
  }

  link(state: DraftState): void {
    const { parent } = state;
    state.historyTargets = state.historyTargets.filter((target) => this.resolve(target, state, undefined));
    for (const handler of handlersOf(state)) {
      const scope = state.own.includes(handler) ? undefined : state;
      const isKnown = (one: DraftTransition) =>
        !one.hidden && one.targets.every((target) => this.resolve(target, state, scope));
      handler.transitions = withoutUnknown(handler.transitions, isKnown);
    }
    const initial = state.initial?.key;
    if (initial !== undefined && !this.child(state, initial, true)) {
      const name = parent ? `The state ${state.path.join('.')}` : 'The chart';
      throw new KripkitError('bad-model', `${name} starts in ${initial}, which is not one of its states.`, {
        source: sourceOf(state.at),
        hint: suggest(
          initial,
          state.children.map((child) => child.key),
          'states',
        ),
      });
    }
  }

  /** A state that is named but out of sight must exist all the same. */
  private child(parent: DraftState, key: string, exact: boolean): DraftState | undefined {
    const found = parent.children.find((child) => child.key === key);
    return (
      found ?? (parent.open && exact ? Object.assign(addState(parent, key, parent.at), { open: true }) : undefined)
    );
  }

  private descend(from: DraftState | undefined, keys: readonly string[], exact: boolean): DraftState | undefined {
    const end = keys.indexOf('');
    return (end < 0 ? keys : keys.slice(0, end)).reduce((state, key) => state && this.child(state, key, exact), from);
  }

  private resolve(target: Target, source: DraftState, scope: DraftState | undefined): boolean {
    const { reading } = this;
    const isById = target.text.startsWith('#');
    if (reading.version === 4 && !source.parent && !/^[#.]/.test(target.text)) target.text = `.${target.text}`;
    const [first = '', ...rest] = keysOf(target.text);
    if (isById) {
      const whole = this.byId.get(target.text.slice(1));
      target.state = whole ?? this.descend(this.byId.get(first.slice(1)), rest, target.exact);
      if (whole) target.text = `#${escaped(idOf(whole))}`;
    } else if (first === '') target.state = this.descend(source, rest, target.exact);
    else target.state = this.descend(source.parent, [first, ...rest], target.exact);
    if (target.state) return true;

    const mayBeHidden = reading.hidesStates || (isById && this.root.id?.includes('${'));
    if (target.exact && !mayBeHidden) throw this.missing(target, source);
    reading.unresolved('the target', target.at, scope);
    return false;
  }

  private missing({ text, at }: Target, source: DraftState): KripkitError {
    const choices = [
      ...(source.parent?.children ?? []).map((sibling) => sibling.key),
      ...source.children.map((child) => `.${child.key}`),
      ...[...this.byId.keys()].map((id) => `#${id}`),
    ];
    const from = source.parent ? source.path.join('.') : 'the root';
    return new KripkitError('bad-model', `The target ${text} names no state, as seen from ${from}.`, {
      source: sourceOf(at),
      hint: suggest(text, choices, 'targets'),
    });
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

export function linkTargets(reading: Reading, root: DraftState): void {
  const linker = new Linker(reading, root);
  for (const state of statesOf(root)) linker.link(state);
  for (const state of statesOf(root)) {
    const needsInitial = !state.initial && state.type !== 'parallel' && state.children.length > 0;
    if (!needsInitial) continue;
    if (reading.version === 5 && !state.open) {
      const name = state.parent ? `The state ${state.path.join('.')}` : 'The chart';
      throw new KripkitError('bad-model', `${name} has states, but no initial one.`, {
        source: sourceOf(state.at),
        hint: `Add initial: ${JSON.stringify(state.children[0]!.key)}.`,
      });
    }
    state.initial = { key: addState(state, UNDECIDED_CHILD, state.at).key, actions: [] };
  }
}
