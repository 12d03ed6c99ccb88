/** One byte for each node of a graph: 1 if it is in the set. Sets are never changed once they are handed on. */
export type StateSet = Uint8Array;

export const noStates = (size: number): StateSet => new Uint8Array(size);
export const allStates = (size: number): StateSet => new Uint8Array(size).fill(1);
export const isEmpty = (set: StateSet): boolean => !set.includes(1);
export const isFull = (set: StateSet): boolean => !set.includes(0);

export function statesWhere(size: number, test: (node: number) => unknown): StateSet {
  const set = new Uint8Array(size);
  for (let node = 0; node < size; node++) if (test(node)) set[node] = 1;
  return set;
}

export function complement(set: StateSet): StateSet {
  const result = new Uint8Array(set.length);
  for (let node = 0; node < set.length; node++) result[node] = set[node]! ^ 1;
  return result;
}

export function union(a: StateSet, b: StateSet): StateSet {
  const result = new Uint8Array(a.length);
  for (let node = 0; node < a.length; node++) result[node] = a[node]! | b[node]!;
  return result;
}

export function intersection(a: StateSet, b: StateSet): StateSet {
  const result = new Uint8Array(a.length);
  for (let node = 0; node < a.length; node++) result[node] = a[node]! & b[node]!;
  return result;
}

export function sameStates(a: StateSet, b: StateSet): boolean {
  return Buffer.compare(a, b) === 0;
}

export const membersOf = (set: StateSet): number[] => [...set.keys()].filter((node) => set[node]);

/** Numbers the nodes so that two have the same number if they are in the same sets. */
export function classesOf(size: number, sets: readonly StateSet[]): { classOf: Int32Array; count: number } {
  const classOf = new Int32Array(size);
  let count = 1;
  for (const set of sets) {
    const split = new Int32Array(2 * count);
    count = 0;
    for (let node = 0; node < size; node++) {
      const half = 2 * classOf[node]! + set[node]!;
      if (split[half] === 0) split[half] = ++count;
      classOf[node] = split[half]! - 1;
    }
  }
  return { classOf, count };
}
