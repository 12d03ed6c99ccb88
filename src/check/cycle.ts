import type { Graph } from '../explore/graph.js';
import { type EdgeFilter, PathTree } from '../explore/path-tree.js';
import { ANY_EDGE, type Constraint, type FairCycles } from './fair-cycles.js';

/** A short cycle through `start`, which must lie on a fair one, that meets every constraint. */
export function fairCycleThrough(
  graph: Graph,
  { componentOf }: FairCycles,
  start: number,
  constraints: readonly Constraint[],
  usable?: EdgeFilter,
): number[] {
  const staysInside: EdgeFilter = (edge) =>
    componentOf[graph.targets[edge]!] === componentOf[start] && (!usable || usable(edge));
  const cycle: number[] = [];
  const end = () => (cycle.length ? graph.targets[cycle.at(-1)!]! : start);
  const walkTo = (meets: Constraint) => {
    const tree = new PathTree(graph, [end()], staysInside);
    const edgesThatMeet = (node: number) =>
      graph.edgesFrom(node).filter((edge) => staysInside(edge) && meets(node, edge));
    const node = tree.nearest((each) => edgesThatMeet(each).length)!;
    for (const edge of tree.pathTo(node)!.edges) cycle.push(edge);
    const edges = edgesThatMeet(node);
    cycle.push(edges.find((edge) => graph.targets[edge] === start) ?? edges[0]!);
  };
  const closes: Constraint = (_, edge) => graph.targets[edge] === start;
  const isMet = (meets: Constraint) => cycle.some((edge) => meets(graph.sourceOf(edge), edge));

  // The shortest cycle is often fair as it stands.
  walkTo(closes);
  if (constraints.every(isMet)) return cycle;
  cycle.length = 0;
  for (const meets of [...constraints, ANY_EDGE]) if (!isMet(meets)) walkTo(meets);
  if (end() !== start) walkTo(closes);
  return cycle;
}

/** The shortest way from a node to a fair cycle, and a way round that cycle. A fair run must start at the node. */
export function fairLassoFrom(
  graph: Graph,
  cycles: FairCycles,
  start: number,
  constraints: readonly Constraint[],
): { prefix: number[]; cycle: number[] } {
  const tree = new PathTree(graph, [start]);
  const entry = tree.nearest((node) => cycles.nodes[node])!;
  return { prefix: tree.pathTo(entry)!.edges, cycle: fairCycleThrough(graph, cycles, entry, constraints) };
}
