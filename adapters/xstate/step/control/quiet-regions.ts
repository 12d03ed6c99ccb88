import type { Node } from '../../chart/nodes.js';
import type { Statechart } from '../../chart/statechart.js';
import { isParallel, lineOf, statesOf } from '../../chart/tree.js';

const known = new WeakMap<Node, boolean>();

function isQuiet({ parts }: Statechart, region: Node): boolean {
  const doesNothing = ({ index, histories, alwaysOwner }: Node) =>
    parts[index]!.exit.length + parts[index]!.invokes.length + histories.length === 0 && !alwaysOwner;
  if (!known.has(region))
    known.set(
      region,
      statesOf(region).every(doesNothing) && lineOf(region).every(({ histories }) => histories.length === 0),
    );
  return known.get(region)!;
}

/**
 * The outermost parallel region around a state that is left in the same way whichever state it is in: nothing runs, stops
 * or is remembered. A step that leaves all such regions, as a reset does, need not depend on any of them.
 */
export function quietRegionOf(chart: Statechart, node: Node): Node | undefined {
  let outermost: Node | undefined;
  for (let each: Node | undefined = node; each; each = each.parent)
    if (isParallel(each.parent) && isQuiet(chart, each)) outermost = each;
  return outermost;
}
