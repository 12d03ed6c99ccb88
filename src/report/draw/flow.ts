import { stronglyConnected } from '../../check/components.js';
import { GraphBuilder } from '../../explore/graph.js';
import { allStates } from '../../explore/state-set.js';
import { type Arrow, type Box, type Diagram, everyBox } from './diagram.js';

/**
 * The arrows that point back towards the start. Graphviz breaks cycles where it likes, and with nested boxes
 * that puts the initial state anywhere. Told which arrows go up, it draws from the start downwards.
 */
export function backwardArrows({ boxes, arrows }: Diagram): Set<Arrow> {
  const all = everyBox(boxes);
  const paths = new Map(boxes.map((box) => [box, [box]]));
  for (const box of all) for (const child of box.children) paths.set(child, [...paths.get(box)!, child]);

  // An arrow counts as joining the two siblings that hold its ends.
  const siblings = arrows.map(({ from, to }): [Box, Box] => {
    const [tail, head] = [paths.get(from)!, paths.get(to)!];
    const depth = tail.findIndex((box, index) => box !== head[index]);
    return depth < 0 ? [from, to] : [tail[depth]!, head[depth]!];
  });
  const indexes = new Map(all.map((box, index) => [box, index]));
  const ends = siblings.map((pair) => pair.map((box) => indexes.get(box)!) as [number, number]);
  const builder = new GraphBuilder();
  for (const [tail, head] of ends) builder.add(tail, head, 0);
  const { graph } = builder.build(all.length);

  const order = new Map<number, number>();
  for (const first of [...all.filter(({ role }) => role === 'start'), ...all]) {
    const queue = [indexes.get(first)!];
    for (const node of queue) {
      if (order.has(node)) continue;
      order.set(node, order.size);
      for (const next of graph.successors(node)) queue.push(next);
    }
  }
  // Only an arrow on a cycle has to go up.
  const { of } = stronglyConnected(graph, allStates(all.length));
  const goesBack = ([tail, head]: [number, number]) => of[tail] === of[head] && order.get(head)! < order.get(tail)!;
  return new Set(arrows.filter((_, index) => goesBack(ends[index]!)));
}
