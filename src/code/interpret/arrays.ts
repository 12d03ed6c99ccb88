// An array is an object with a length. Once that is unknown, its items are whatever it has under any key.
import { type Place, siteOf } from './contracts.js';
import { another, ifPresent, join, joinAll, listed, mayBeAbsent } from './lattice.js';
import type { Path } from './path.js';
import {
  ABSENT,
  Constant,
  computed,
  type Key,
  NUMBER,
  REST,
  type Ref,
  UNDEFINED,
  unknown,
  type Value,
} from './values.js';

export const isIndex = (key: Key): boolean => typeof key === 'string' && /^\d+$/.test(key);

export function lengthOf(path: Path, array: Ref): number | undefined {
  const length = path.view(path.read(array, 'length'));
  return length instanceof Constant && typeof length.value === 'number' ? length.value : undefined;
}

/** The item at an index that is known to be inside the array. */
export function itemAt(path: Path, array: Ref, index: number): Value {
  const own = path.read(array, String(index));
  const present = ifPresent(own);
  if (present === own) return own;
  return another(joinAll([present, ifPresent(path.read(array, REST))]) ?? UNDEFINED);
}

/** The items, if their number is known. */
export function itemsOf(path: Path, array: Ref): Value[] | undefined {
  const length = lengthOf(path, array);
  return length === undefined ? undefined : Array.from({ length }, (_, i) => itemAt(path, array, i));
}

/** Any one of the items. Undefined if it can have none. */
export function anyItemOf(path: Path, array: Ref): Value | undefined {
  const keys = path.keys(array).filter((key) => key === REST || isIndex(key));
  const any = joinAll(keys.map((key) => ifPresent(path.view(path.read(array, key)))));
  return any && another(any);
}

/** The items as the arguments of a call: those that are surely there, and what any others are. */
export function argumentsIn(path: Path, array: Ref): { args: Value[]; more: Value | undefined } {
  const items = itemsOf(path, array);
  if (items) return { args: items, more: undefined };
  const args: Value[] = [];
  while (!mayBeAbsent(path.view(path.read(array, String(args.length)))))
    args.push(path.read(array, String(args.length)));
  return { args, more: anyItemOf(path, array) };
}

export function newArray(path: Path, at: Place, items: readonly Value[], more?: Value): Ref {
  const cells = items.map((item, i) => [String(i), item] as const);
  const length = more ? unknown(NUMBER, { name: 'length' }) : new Constant(items.length);
  return path.allocate(siteOf(at, 'array'), [...cells, ['length', length], ...(more ? [[REST, more] as const] : [])]);
}

export function setItems(path: Path, array: Ref, items: readonly Value[]): void {
  const before = lengthOf(path, array) ?? 0;
  for (let i = 0; i < Math.max(before, items.length); i++) {
    const item = items[i] ?? ABSENT;
    if (path.read(array, String(i)) !== item) path.write(array, String(i), item);
  }
  if (before !== items.length) path.write(array, 'length', computed(items.length));
}

/** The few lengths that an array may have, as after `[...(flag ? [a] : [])]`. */
function lengthsOf(path: Path, array: Ref): number[] | undefined {
  const atoms = path.read(array, REST) === ABSENT ? listed(path.view(path.read(array, 'length'))) : undefined;
  const lengths = atoms?.map((atom) => (atom instanceof Constant ? atom.value : undefined));
  return lengths?.every((length) => typeof length === 'number') ? lengths : undefined;
}

function appendAtOneOf(path: Path, array: Ref, lengths: readonly number[], item: Value): void {
  for (const index of lengths) {
    const earlier = ifPresent(path.view(path.read(array, String(index))));
    const isBeyond = lengths.some((length) => length < index);
    path.write(array, String(index), joinAll([earlier, path.view(item), isBeyond ? ABSENT : undefined])!);
  }
  path.write(array, 'length', joinAll(lengths.map((length) => computed(length + 1)))!);
}

/** Adds items at the end, or anywhere if the length is not known. */
export function append(path: Path, array: Ref, items: readonly Value[]): void {
  const length = array.role === 'summary' ? undefined : lengthOf(path, array);
  const lengths = length === undefined && array.role !== 'summary' ? lengthsOf(path, array) : undefined;
  if (lengths) {
    for (const [count, item] of items.entries())
      appendAtOneOf(
        path,
        array,
        lengths.map((one) => one + count),
        item,
      );
    return;
  }
  if (length === undefined) {
    grow(path, array, joinAll(items.map((item) => path.view(item))));
    return;
  }
  for (const [i, item] of items.entries()) path.write(array, String(length + i), item);
  if (items.length > 0) path.write(array, 'length', computed(length + items.length));
}

/** Any number of such items are added after those that there are. */
export function grow(path: Path, array: Ref, item: Value | undefined): void {
  if (!item) return;
  const rest = ifPresent(path.read(array, REST));
  path.write(array, REST, rest ? join(path.view(rest), item) : item);
  path.write(array, 'length', unknown(NUMBER, { name: 'length' }));
}

/** Forgets the order and the number of the items, which may now include `added`. */
export function shuffle(path: Path, array: Ref, added?: Value): void {
  const any = joinAll([anyItemOf(path, array), added && path.view(added)]);
  for (const key of path.keys(array).filter(isIndex)) path.write(array, key, ABSENT);
  grow(path, array, any);
}
