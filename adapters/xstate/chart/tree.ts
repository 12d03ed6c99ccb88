// The algebra of a tree of states: for a machine's nodes, a plain config and a chart read from source alike.
import type { StateValue } from './internals.js';
import { keysInPath } from './names.js';

export interface TreeState<Self> {
  readonly key: string;
  readonly type?: string | undefined;
  readonly parent: Self | undefined;
  readonly children: readonly Self[];
}

type Typed = Pick<TreeState<never>, 'type'>;

export const isParallel = (state: Typed | undefined): boolean => state?.type === 'parallel';
export const isHistory = (state: Typed): boolean => state.type === 'history';

export function isWithin<S extends TreeState<S>>(state: S | undefined, ancestor: S): boolean {
  while (state && state !== ancestor) state = state.parent;
  return state === ancestor;
}

/** Innermost first, up to but not including `limit`. */
export function ancestorsOf<S extends TreeState<S>>(state: S, limit?: S): S[] {
  const ancestors: S[] = [];
  for (let each = state === limit ? undefined : state.parent; each && each !== limit; each = each.parent)
    ancestors.push(each);
  return ancestors;
}

/** The state and its ancestors, innermost first. */
export const lineOf = <S extends TreeState<S>>(state: S | undefined): S[] =>
  state ? [state, ...ancestorsOf(state)] : [];

/** The state and its descendants, in document order. */
export const statesOf = <S extends TreeState<S>>(state: S): S[] => [state, ...descendantsOf(state)];

export const descendantsOf = <S extends TreeState<S>>(state: S): S[] => state.children.flatMap(statesOf);

export const regionsOf = <S extends TreeState<S>>(state: S): S[] =>
  isParallel(state) ? state.children.filter((child) => !isHistory(child)) : [];

export const childOf = <S extends TreeState<S>>(parent: S, key: string): S | undefined =>
  parent.children.find((child) => child.key === key);

/** Whether two states lie in different regions of a parallel state. */
export function areOrthogonal<S extends TreeState<S>>(one: S, other: S): boolean {
  if (isWithin(one, other) || isWithin(other, one)) return false;
  return isParallel(ancestorsOf(one).find((ancestor) => isWithin(other, ancestor)));
}

export function mayBeActiveTogether<S extends TreeState<S>>(one: S, other: S): boolean {
  return isWithin(one, other) || isWithin(other, one) || areOrthogonal(one, other);
}

/** The state that a transition of XState 5 stays within. Undefined where even the root is left. */
export function domainOf<S extends TreeState<S>>(source: S, targets: readonly S[], reenters: boolean): S | undefined {
  if (!reenters && targets.every((target) => isWithin(target, source))) return source;
  const common = ancestorsOf(source).find((ancestor) => targets.every((target) => isWithin(target.parent, ancestor)));
  return common ?? (reenters ? undefined : lineOf(source).at(-1));
}

/** The state that a target names, or else the part of its text that names nothing. */
export type TargetLookup<S> =
  | { readonly kind: 'found'; readonly state: S }
  | { readonly kind: 'no-such-id'; readonly id: string }
  | { readonly kind: 'no-such-child'; readonly parent: S; readonly key: string }
  | { readonly kind: 'sibling-of-root' };

/** Resolves `sibling.child`, `.child` or `#id.child`, written on `source`. */
export function resolveTarget<S extends TreeState<S>>(
  text: string,
  source: S,
  byId: ReadonlyMap<string, S>,
  child: (parent: S, key: string) => S | undefined = childOf,
): TargetLookup<S> {
  const [first = '', ...keys] = keysInPath(text);
  let state: S | undefined = source;
  if (first.startsWith('#')) {
    state = byId.get(first.slice(1));
    if (!state) return { kind: 'no-such-id', id: first.slice(1) };
  } else if (first !== '') {
    state = source.parent;
    if (!state) return { kind: 'sibling-of-root' };
    keys.unshift(first);
  }
  for (const key of keys) {
    if (key === '') break;
    const parent: S = state;
    state = child(parent, key);
    if (!state) return { kind: 'no-such-child', parent, key };
  }
  return { kind: 'found', state };
}

/** The states that must be active for `parent` to match a state value. Undefined if it names one that does not exist. */
export function statesIn<S extends TreeState<S>>(parent: S, value: StateValue): S[] | undefined {
  const wanted =
    typeof value === 'string'
      ? keysInPath(value).reduceRight<StateValue>((below, key) => ({ [key]: below }), {})
      : value;
  const found = Object.entries(wanted).map(([key, below]) => {
    const child = childOf(parent, key);
    const inner = child && (below === undefined ? [] : statesIn(child, below));
    return inner && [child, ...inner];
  });
  return found.includes(undefined) ? undefined : (found.flat() as S[]);
}
