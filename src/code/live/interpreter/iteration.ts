import { isRecord, kindOf, partsOf } from '../containers.js';
import { areKnown, hasKnownKeys, unknownFrom } from './objects.js';
import type { Run } from './run.js';
import { IRREVERSIBLE, unsupported } from './signals.js';
import { derive, isSymbolic, type Symbolic } from './symbolic.js';

/** Yields the items that are known to come. Returns an unknown if any number of others may follow. */
export type Items = Generator<unknown, Symbolic | undefined>;

/** The arguments of a call or the elements of an array: a list, or an unknown if its length is not known. */
export type List = unknown[] | Symbolic;

export function* itemsOf(run: Run, operand: unknown): Items {
  const { heap } = run;
  const value = run.resolve(operand);
  if (isSymbolic(value)) return unknownItems(run, value);
  if (kindOf(value) === 'array') {
    for (const item of value as unknown[]) {
      yield item;
      if (isSymbolic(run.resolve(value))) return unknownItems(run, value);
    }
    return undefined;
  }
  const source = heap.iterated.get(value as object) ?? value;
  const before = [...partsOf(source)];
  const items = drain(run, value);
  if (isSymbolic(items)) return items;
  for (const item of items) {
    yield item;
    const now = partsOf(run.resolve(source));
    if (now.length !== before.length || now.some((part, index) => !Object.is(part, before[index])))
      return unknownItems(run, source);
  }
  return undefined;
}

function drain(run: Run, value: unknown): List {
  const { heap } = run;
  if (value instanceof Set || value instanceof Map) {
    // Unknown members may be equal to others, and so be fewer than they look.
    if (!areKnown(run, [...value.keys()])) return unknownItems(run, value);
  } else if (isRecord(value) && !areKnown(run, [value])) unsupported('an iterator of its own');
  const isIterator = typeof value === 'object' && value !== null && 'next' in value;
  if (isIterator && heap.isOlderThanTrial(value)) throw IRREVERSIBLE;
  const items = run.really(() => {
    const all: unknown[] = [];
    for (const item of value as Iterable<unknown>) {
      run.tick();
      all.push(item);
    }
    return all;
  }) as List;
  // A loop may leave an iterator half used.
  if (isIterator) heap.blurred.set(value, heap.derive([items]));
  return items;
}

function unknownItems(run: Run, source: unknown): Symbolic {
  run.heap.escape([source]);
  return unknownFrom(run, [source]);
}

/** The keys that `for … in` visits. */
export function* keysOf(run: Run, operand: unknown): Items {
  const value = run.resolve(operand);
  if (!hasKnownKeys(value)) return run.heap.derive([value]);
  const keys: string[] = [];
  for (const key in value as object) keys.push(key);
  for (const key of keys) {
    const now = run.resolve(value);
    if (isSymbolic(now)) return derive([now]);
    if (key in Object(value)) yield key;
  }
  return undefined;
}

/** The items that are left. */
export function collect(run: Run, items: Items): List {
  const list: unknown[] = [];
  for (let step = items.next(); ; step = items.next()) {
    run.tick();
    if (step.done) return step.value ? unknownList(run, [step.value, ...list]) : run.heap.make(list);
    list.push(step.value);
  }
}

/** A new array of unknown length that may hold `parts`. */
export function unknownList(run: Run, parts: readonly unknown[]): Symbolic {
  run.heap.escape(parts);
  return run.heap.derive(parts, { fresh: true, truthy: true });
}
