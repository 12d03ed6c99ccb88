// A persistent hash trie (Bagwell). A fork of a path shares it, and a join visits only what differs.

interface Keyed {
  readonly id: number;
}

class Leaf<K, V> {
  constructor(
    readonly key: K,
    readonly value: V | undefined,
  ) {}
}

export type Trie<K, V> = Leaf<K, V> | readonly Trie<K, V>[] | undefined;

/** How many entries joins have compared. That is work too, and the interpreter takes it from here. */
export const compared = { entries: 0 };

const BITS = 4;
const WIDTH = 1 << BITS;

export function lookUp<K extends Keyed, V>(trie: Trie<K, V>, key: K): V | undefined {
  let node = trie;
  for (let id = key.id; node && !(node instanceof Leaf); id >>>= BITS) node = node[id & (WIDTH - 1)];
  return node?.key === key ? node.value : undefined;
}

/** Giving a key `undefined` removes it. */
export function withEntry<K extends Keyed, V>(trie: Trie<K, V>, key: K, value: V | undefined, shift = 0): Trie<K, V> {
  if (!trie || (trie instanceof Leaf && trie.key === key))
    return value === undefined ? undefined : new Leaf(key, value);
  const children = trie instanceof Leaf ? spread(trie, shift) : trie.slice();
  const index = (key.id >>> shift) & (WIDTH - 1);
  children[index] = withEntry(children[index], key, value, shift + BITS);
  return children;
}

function spread<K extends Keyed, V>(leaf: Leaf<K, V> | undefined, shift: number): Trie<K, V>[] {
  const children = new Array<Trie<K, V>>(WIDTH).fill(undefined);
  if (leaf) children[(leaf.key.id >>> shift) & (WIDTH - 1)] = leaf;
  return children;
}

function childOf<K extends Keyed, V>(trie: Trie<K, V>, index: number, shift: number): Trie<K, V> {
  if (!(trie instanceof Leaf)) return trie?.[index];
  return ((trie.key.id >>> shift) & (WIDTH - 1)) === index ? trie : undefined;
}

/** Visits each key whose values differ, until `visit` gives true. Whether it did. */
export function someDifference<K extends Keyed, V>(
  one: Trie<K, V>,
  other: Trie<K, V>,
  visit: (key: K, inOne: V | undefined, inOther: V | undefined) => unknown,
  shift = 0,
): boolean {
  if (one === other) return false;
  if (!Array.isArray(one) && !Array.isArray(other)) {
    compared.entries++;
    const a = one as Leaf<K, V> | undefined;
    const b = other as Leaf<K, V> | undefined;
    if (a && a.key === b?.key) return a.value !== b.value && visit(a.key, a.value, b.value) === true;
    return (!!a && visit(a.key, a.value, undefined) === true) || (!!b && visit(b.key, undefined, b.value) === true);
  }
  for (let i = 0; i < WIDTH; i++) {
    const left = childOf(one, i, shift);
    const right = childOf(other, i, shift);
    if (left !== right && someDifference(left, right, visit, shift + BITS)) return true;
  }
  return false;
}

export function forEachDifference<K extends Keyed, V>(
  one: Trie<K, V>,
  other: Trie<K, V>,
  visit: (key: K, inOne: V | undefined, inOther: V | undefined) => void,
): void {
  someDifference(one, other, (key, a, b) => void visit(key, a, b));
}
