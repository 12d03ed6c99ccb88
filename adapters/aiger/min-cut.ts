const NOWHERE = -1;

/**
 * The fewest nodes that part the sources from the ends, as close to the sources as can be. By Menger's theorem they
 * are as many as there are paths that share no node, and these are found one by one (Ford and Fulkerson).
 */
export function minimumCut(
  sources: readonly number[],
  successors: (node: number) => readonly number[],
  isEnd: (node: number) => boolean,
): number[] {
  // A node is split in two: 2n is its way in, and 2n + 1 its way out. One path may lead from the first to the second.
  /** For each node that a path uses: the node before it. */
  const before = new Map<number, number>();
  /** For each half that the search has reached: where from. */
  const reached = new Map<number, number>();

  const onward = (half: number): number[] => {
    const node = half >> 1;
    const from = before.get(node);
    if (half & 1) return [...(from === undefined ? [] : [half - 1]), ...successors(node).map((next) => 2 * next)];
    return from === undefined ? [half + 1] : from === NOWHERE ? [] : [2 * from + 1];
  };

  const augment = (end: number) => {
    for (let half = end; half !== NOWHERE; half = reached.get(half)!) {
      const previous = reached.get(half)!;
      if (half & 1) continue;
      if (previous === half + 1) before.delete(half >> 1);
      else before.set(half >> 1, previous >> 1);
    }
  };

  /** What a search that fails has reached leads to no end, now or later, so it stays marked. */
  const search = (source: number) => {
    const queue = [2 * source];
    reached.set(2 * source, NOWHERE);
    for (const half of queue) {
      if (half & 1 && isEnd(half >> 1)) {
        augment(half);
        for (const each of queue) reached.delete(each);
        return true;
      }
      for (const next of onward(half)) {
        if (reached.has(next)) continue;
        reached.set(next, half);
        queue.push(next);
      }
    }
    return false;
  };

  for (const source of sources) while (!reached.has(2 * source) && search(source));
  return [...before.keys()].filter((node) => reached.has(2 * node) && !reached.has(2 * node + 1));
}
