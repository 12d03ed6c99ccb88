// Writes reach only objects that the path itself made. Any other target is blurred, or is the context.
import { setField } from '../../../automaton/shapes.js';
import { type Fields, isPrimitive, isRecord, kindOf, restOf } from '../containers.js';
import { areKnown, type Key, unknownFrom } from './objects.js';
import type { Run } from './run.js';
import { IRREVERSIBLE, Mutation, Thrown, unsupported } from './signals.js';
import { isSymbolic, type Symbolic } from './symbolic.js';

/** A write to something that may be any escaped object for which `fits` holds. */
export function writeToUnknown(run: Run, target: Symbolic, values: readonly unknown[], fits = (_: object) => true) {
  const cause = run.heap.derive([target, ...values]);
  run.job.used.add(cause);
  for (const object of target.traits.fresh ? [] : [...run.heap.contents([...run.heap.escaped])]) {
    if (isSymbolic(object) || typeof object === 'function' || !fits(object)) continue;
    const path = run.job.placeInContext(object);
    if (path) throw new Mutation(path, false);
    run.heap.blur(object, cause);
  }
  run.heap.escape(values);
  run.forgetParts();
  run.mayThrow(cause);
}

/**
 * Whether `target` may really be changed. If not, it is blurred instead. A change that is not `journalled` cannot be
 * undone, so it is never made to an object from before the present trial.
 */
export function mayChange(run: Run, target: object, values: readonly unknown[], journalled = false): boolean {
  const { heap } = run;
  if (heap.joined.has(target)) unsupported('a write to one of several objects');
  const isPrivate = heap.owns(target) && !heap.shared.has(target) && !heap.given.has(target);
  if (isPrivate && (journalled || !heap.isOlderThanTrial(target))) return true;
  if (isPrivate && !run.repeating) throw IRREVERSIBLE;
  const path = isPrivate ? undefined : run.job.placeInContext(target);
  if (path) throw new Mutation(path, !run.forked && !run.tentative);
  if (!heap.owns(target)) heap.set(run.outerWrites, 'an object', true);
  heap.escape(values);
  heap.blur(target, heap.derive(values));
  return false;
}

export function setProperty(run: Run, operand: unknown, key: Key, value: unknown): void {
  const target = targetOf(run, operand, key, value);
  if (!target || !mayChange(run, target, [key, value], isRecord(target) || isSymbolic(key))) return;
  if (isSymbolic(key)) lose(run, target, key, value);
  else if (isRecord(target)) run.heap.set(target, key, value);
  else if (kindOf(target) === 'array' && isArraySlot(run, key, value))
    run.really(() => setField(target, key, run.resolve(value)));
  else lose(run, target, key, value);
}

export function deleteProperty(run: Run, operand: unknown, key: Key): unknown {
  const target = targetOf(run, operand, key, undefined);
  if (target && mayChange(run, target, [key], isSymbolic(key))) {
    // The key now counts among the unlisted ones, of which something may have been decided.
    if (restOf(target)) run.forgetParts();
    if (!isSymbolic(key)) return run.really(() => delete (target as Fields)[key]);
    lose(run, target, key, undefined);
  }
  return run.heap.derive([operand, key]);
}

/** The object that is written to, or nothing if that is unknown and the write has been allowed for. */
function targetOf(run: Run, operand: unknown, key: Key, value: unknown): object | undefined {
  const target = run.resolve(operand);
  if (isSymbolic(target)) return void writeToUnknown(run, target, [key, value]);
  if (target === null || target === undefined) throw new Thrown(new TypeError(`Cannot set properties of ${target}`));
  return isPrimitive(target) || key === '__proto__' ? unsupported('an unusual assignment') : target;
}

function isArraySlot(run: Run, key: string | symbol, value: unknown): boolean {
  return key === 'length' ? areKnown(run, [value]) : typeof key === 'string' && /^\d+$/.test(key);
}

function lose(run: Run, target: object, key: Key, value: unknown): void {
  run.heap.escape([value]);
  run.heap.blur(target, unknownFrom(run, [key, value]));
}
