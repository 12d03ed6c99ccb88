// Writes reach only objects that the path itself made. Any other target is blurred, or is the context.
import { define, type Fields, isPrimitive, isRecord, shapeOf } from '../containers.js';
import { areKnown, type Key, unknownFrom } from './objects.js';
import type { Run } from './run.js';
import { IRREVERSIBLE, Mutation, unsupported } from './signals.js';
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
  change(run, operand, key, value, (target, known) => {
    if (isRecord(target)) run.heap.set(target, known, value);
    else run.really(() => define(target, known, run.resolve(value)));
  });
}

export function deleteProperty(run: Run, operand: unknown, key: Key): unknown {
  const made = change(
    run,
    operand,
    key,
    undefined,
    (target, known) => run.really(() => delete (target as Fields)[known]),
    false,
  );
  return made || run.heap.derive([operand, key]);
}

function change(
  run: Run,
  operand: unknown,
  key: Key,
  value: unknown,
  make: (target: object, key: string | symbol) => void,
  isAssignment = true,
): boolean {
  const target = run.resolve(operand);
  if (isSymbolic(target)) {
    writeToUnknown(run, target, [key, value]);
    return false;
  }
  if (target === null || target === undefined)
    run.really(() => define(target as never, isSymbolic(key) ? '…' : key, 0));
  if (isPrimitive(target) || key === '__proto__') unsupported('an unusual assignment');
  const object = target as object;
  const shape = shapeOf(object);
  if (!mayChange(run, object, [key, value], isSymbolic(key) || (shape === 'record' && isAssignment))) return false;
  const isIndex = typeof key === 'string' && /^\d+$/.test(key);
  if (
    !isSymbolic(key) &&
    (shape === 'record' || (shape === 'array' && (isIndex || (key === 'length' && areKnown(run, [value])))))
  ) {
    make(object, key);
    return true;
  }
  run.heap.escape([value]);
  run.heap.blur(object, unknownFrom(run, [key, value]));
  return false;
}
