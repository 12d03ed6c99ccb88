// What a guard or an action that is written in a machine stands for.
import {
  connectiveOf,
  implementation,
  isBuiltInAction,
  isBuiltInGuard,
  type Machine,
  type StateValue,
} from './internals.js';
import { referenceName } from './names.js';

export type ResolvedGuard =
  | { readonly kind: 'and' | 'or' | 'not'; readonly parts: readonly unknown[] }
  | { readonly kind: 'in'; readonly value: StateValue | undefined }
  /** A name that is implemented by another name. */
  | { readonly kind: 'alias'; readonly parts: readonly [unknown] }
  /** `test` is undefined where there is no implementation. */
  | { readonly kind: 'leaf'; readonly test: ((args: object, params?: unknown) => unknown) | undefined };

/** Looks a guard up, one level deep. Without a machine, a name is a leaf. */
export function resolveGuard(machine: Machine | undefined, guard: unknown): ResolvedGuard {
  const name = referenceName(guard);
  const resolved = name === undefined ? guard : machine && implementation(machine, 'guards', name);
  if (isBuiltInGuard(resolved)) {
    const { guards, stateValue } = resolved;
    return guards ? { kind: connectiveOf(resolved), parts: guards } : { kind: 'in', value: stateValue };
  }
  if (typeof resolved === 'function') return { kind: 'leaf', test: resolved as () => unknown };
  return resolved && resolved !== guard ? { kind: 'alias', parts: [resolved] } : { kind: 'leaf', test: undefined };
}

/** Some guards and all that they are made of, outermost first. */
export function partsOfGuards(machine: Machine, guards: Iterable<unknown>): Map<unknown, ResolvedGuard> {
  const parts = new Set(guards);
  const found = new Map<unknown, ResolvedGuard>();
  for (const part of parts) {
    const resolved = resolveGuard(machine, part);
    found.set(part, resolved);
    if ('parts' in resolved) for (const inner of resolved.parts) parts.add(inner);
  }
  return found;
}

export function describeGuard(guard: unknown, nameOf: (guard: unknown) => string, nested = false): string {
  const resolved = resolveGuard(undefined, guard);
  if (resolved.kind === 'leaf' || resolved.kind === 'alias') return nameOf(guard);
  if (resolved.kind === 'in') {
    const { value } = resolved;
    return `stateIn(${typeof value === 'string' ? value : JSON.stringify(value)})`;
  }
  const parts = resolved.parts.map((part) => describeGuard(part, nameOf, true));
  if (resolved.kind === 'not') return /^[\w$.]+$|^[(!]/.test(parts[0]!) ? `!${parts[0]}` : `!(${parts[0]})`;
  const joined = parts.join(resolved.kind === 'and' ? ' & ' : ' | ');
  return nested ? `(${joined})` : joined;
}

/** `reference` is set where the action is given by name. `resolved` is undefined if that has no implementation. */
export function resolveAction(machine: Machine, action: unknown): { reference: string | undefined; resolved: unknown } {
  const reference = isBuiltInAction(action) ? undefined : referenceName(action);
  return { reference, resolved: reference === undefined ? action : implementation(machine, 'actions', reference) };
}
