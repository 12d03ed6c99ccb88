import type { StateSet } from '../../explore/state-set.js';

/** Numbers the nodes so that two have the same number if they are in the same sets. */
export function classesOf(size: number, sets: readonly StateSet[]): Int32Array {
  const classes = new Int32Array(size);
  let count = 1;
  for (const set of sets) {
    const split = new Int32Array(2 * count);
    count = 0;
    for (let node = 0; node < size; node++) {
      const half = 2 * classes[node]! + set[node]!;
      if (split[half] === 0) split[half] = ++count;
      classes[node] = split[half]! - 1;
    }
  }
  return classes;
}
