// A promise is three cells. What waits for one is a task from the start, which can go on once the promise has settled.
import { cases } from './conditions.js';
import { type Place, siteOf } from './contracts.js';
import { ifPresent, openKindsOf, optionsOf, sourcesOf, valueOfType } from './lattice.js';
import type { Path } from './path.js';
import {
  Constant,
  FALSE,
  internalKey,
  PROTOTYPE,
  REFERENCE,
  Ref,
  TRUE,
  UNDEFINED,
  Unknown,
  type Value,
} from './values.js';

/** `pending`, `resolved`, `rejected`, or `THROWN` if the user's own `throw` rejected it. */
export const STATUS = internalKey('status');
/** What it was resolved with, which may be another promise, or its error. */
export const RESULT = internalKey('result');
/** Whether anything waits for it, or outside code has it. */
export const WATCHED = internalKey('watched');

const PENDING = new Constant('pending');
const RESOLVED = new Constant('resolved');
const REJECTED = new Constant('rejected');
export const THROWN = Symbol('thrown');

const promisesIn = (value: Value) =>
  optionsOf(value).filter((atom): atom is Ref => atom instanceof Ref && atom.kind === 'promise');

export function newPromise(path: Path, at: Place): Ref {
  return path.allocate(siteOf(at, 'promise'), [
    [STATUS, PENDING],
    [WATCHED, FALSE],
  ]);
}

export function watch(path: Path, value: Value, seen = new Set<Ref>()): void {
  for (const promise of promisesIn(path.view(value))) {
    if (seen.has(promise)) continue;
    seen.add(promise);
    if (path.read(promise, WATCHED) !== TRUE) path.write(promise, WATCHED, TRUE);
    watch(path, path.read(promise, RESULT), seen);
  }
}

/** Resolves or rejects a promise, unless it has been. */
export function settle(given: Path, promise: Value, value: Value, rejects: boolean): Path[] {
  return cases(given, promise).flatMap(({ path: chosen, atom: ref }) => {
    if (!(ref instanceof Ref)) return chosen;
    return cases(chosen, chosen.read(ref, STATUS)).map(({ path, atom }) => {
      if ((atom as Constant).value !== PENDING.value) return path;
      const failure = path.thrownAt ? new Constant(THROWN, path.thrownAt) : REJECTED;
      const weak = ref.role === 'summary' ? { sources: sourcesOf(promise) } : undefined;
      path.write(ref, STATUS, rejects ? failure : RESOLVED, weak);
      path.write(ref, RESULT, value, weak);
      if (!rejects && path.view(path.read(ref, WATCHED)) !== FALSE) watch(path, value);
      path.thrownAt = undefined;
      return path;
    });
  });
}

export interface Settlement {
  path: Path;
  /** Undefined while it is pending. */
  outcome: 'resolved' | 'rejected' | undefined;
  value: Value;
  /** Set where it is a promise of other code, which may settle at any time, and either way. */
  isForeign?: boolean;
}

function foreignSettlements(path: Path, value: Value): Settlement[] {
  const view = path.view(value);
  const { type, name } = view instanceof Unknown ? view : { type: undefined, name: undefined };
  const mayBePromise = openKindsOf(view) & REFERENCE && (!type || type.kinds.includes('promise'));
  if (!mayBePromise) return [{ path, outcome: 'resolved', value }];
  return [
    { path: path.copy(), outcome: 'resolved', value: valueOfType(type?.awaited(), { name }), isForeign: true },
    { path: path.copy(), outcome: 'rejected', value: valueOfType(undefined, { name: 'error' }), isForeign: true },
  ];
}

/** How awaiting a value may end now. */
export function settlements(given: Path, awaited: Value, seen: readonly Ref[] = []): Settlement[] {
  if (
    promisesIn(given.view(awaited)).length === 0 &&
    !optionsOf(given.view(awaited)).some((atom) => isThenable(given, atom))
  ) {
    return foreignSettlements(given, awaited);
  }
  return cases(given, awaited).flatMap(({ path: chosen, atom: ref }): Settlement[] => {
    if (!ref) return foreignSettlements(chosen, awaited);
    if (isThenable(chosen, ref)) return foreignSettlements(chosen, valueOfType(undefined));
    if (!(ref instanceof Ref) || ref.kind !== 'promise') return [{ path: chosen, outcome: 'resolved', value: ref }];
    if (seen.includes(ref)) return [];
    return cases(chosen, chosen.read(ref, STATUS)).flatMap(({ path, atom }): Settlement[] => {
      const { value: status, origin } = atom as Constant;
      const value = ifPresent(path.read(ref, RESULT)) ?? UNDEFINED;
      if (status === PENDING.value) return [{ path, outcome: undefined, value }];
      if (status === RESOLVED.value) return settlements(path, value, [...seen, ref]);
      path.thrownAt = status === THROWN ? origin : undefined;
      return [{ path, outcome: 'rejected', value }];
    });
  });
}

/** An object with a `then` of its own is taken for a promise of other code. */
function isThenable(path: Path, atom: Value): boolean {
  if (!(atom instanceof Ref)) return false;
  if (atom.kind === 'foreign') return true;
  const [parent] = optionsOf(path.read(atom, PROTOTYPE));
  return (
    atom.kind === 'object' &&
    (!!ifPresent(path.read(atom, 'then')) || (parent !== atom && !!parent && isThenable(path, parent)))
  );
}
