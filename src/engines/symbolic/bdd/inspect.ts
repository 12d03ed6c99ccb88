import { cached } from '../../../automaton/lazy.js';
import { type Bdd, type Nodes, ONE, ZERO } from './nodes.js';

/** The variables that are true. All others are false. */
export type BitAssignment = ReadonlySet<number>;

/** The nodes under a function, apart from the constant. */
function nodesOf(nodes: Nodes, f: Bdd): Set<Bdd> {
  const found = new Set([ONE, f & ~1]);
  for (const each of found) found.add(nodes.low(each) & ~1).add(nodes.high(each));
  found.delete(ONE);
  return found;
}

export const sizeOf = (nodes: Nodes, f: Bdd): number => nodesOf(nodes, f).size;

export const supportOf = (nodes: Nodes, f: Bdd): Set<number> =>
  new Set(Array.from(nodesOf(nodes, f), (each) => nodes.variable(each)));

/** One way to make `f` true, which must have one. */
export function pick(nodes: Nodes, f: Bdd): BitAssignment {
  const assignment = new Set<number>();
  for (let rest = f; rest > ZERO; ) {
    const isHigh = nodes.low(rest) === ZERO;
    if (isHigh) assignment.add(nodes.variable(rest));
    rest = isHigh ? nodes.high(rest) : nodes.low(rest);
  }
  return assignment;
}

export function isTrueOf(nodes: Nodes, f: Bdd, assignment: BitAssignment): boolean {
  let rest = f;
  while (rest > ZERO) rest = assignment.has(nodes.variable(rest)) ? nodes.high(rest) : nodes.low(rest);
  return rest === ONE;
}

/** The number of ways to make `f` true, over `width` variables among which are all that it reads. */
export function countOf(nodes: Nodes, f: Bdd, width: number): bigint {
  const total = 1n << BigInt(width);
  const known = new Map([[ONE, total]]);
  const count = (each: Bdd): bigint =>
    each & 1
      ? total - count(each ^ 1)
      : cached(known, each, () => (count(nodes.low(each)) + count(nodes.high(each))) >> 1n);
  return count(f);
}
