// Values on their way into the interpreter, and out of it.
import { isUnknown } from '../../../automaton/unknown.js';
import { holdsUnknown, isObject, kindOf, mapParts, restOf } from '../containers.js';
import { pathTo } from '../dependent.js';
import { isClosure } from './closure.js';
import type { Run } from './run.js';
import { derive, isSymbolic, Symbolic } from './symbolic.js';

/** The value that each copy was made from. */
export const originals = new WeakMap<object, object>();

/** A copy of an argument with a `Symbolic` of its own at each unknown place. Known parts are not copied. */
export function symbolise(value: unknown, path: string, ancestors = new Map<object, object>()): unknown {
  if (isUnknown(value)) {
    const optional = ancestors.size === 1 && path.startsWith('context');
    return new Symbolic([{ path, unknown: value }], { argument: true, optional });
  }
  if (!isObject(value) || !holdsUnknown(value)) return value;
  if (ancestors.has(value)) return ancestors.get(value);
  const copy = mapParts(
    value,
    (part, key) => symbolise(part, pathTo(path, key), ancestors),
    (empty) => ancestors.set(value, empty),
  );
  ancestors.delete(value);
  originals.set(copy, value);
  return copy;
}

/** With `memory`, the value is to be kept in the context, so open-ended objects and closures become unknowns. */
export function release(run: Run, root: unknown, use: 'memory' | 'passing'): unknown {
  const copies = new Map<object, object>();
  const copy = (operand: unknown): unknown => {
    const value = run.resolve(operand);
    if (use === 'memory' && isClosure(value)) return derive([...run.job.used]);
    if (!isObject(value) || !kindOf(value)) return value;
    if (use === 'memory' && restOf(value)) return run.heap.derive([restOf(value), value], { truthy: true });
    if (copies.has(value)) return copies.get(value);
    const isOurs = (part: object) => run.heap.owns(part) && !run.heap.shared.has(part);
    const changes = (part: object) => isSymbolic(part) || isClosure(part) || isOurs(part);
    if (![...run.heap.contents([value])].some(changes)) return value;
    return mapParts(value, copy, (empty) => copies.set(value, empty));
  };
  return copy(root);
}
