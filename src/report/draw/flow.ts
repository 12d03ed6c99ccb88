import { cached } from '../../automaton/lazy.js';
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
  const successors = new Map<Box, Box[]>();
  for (const [tail, head] of siblings) cached(successors, tail, () => []).push(head);

  // A depth-first search finishes the head of an arrow before its tail, unless the arrow closes a cycle.
  const [seen, finished] = [new Set<Box>(), new Map<Box, number>()];
  const stack = [...all.filter(({ role }) => role === 'start'), ...all].reverse();
  for (let box = stack.at(-1); box; box = stack.at(-1)) {
    if (seen.has(box)) {
      stack.pop();
      if (!finished.has(box)) finished.set(box, finished.size);
      continue;
    }
    seen.add(box);
    for (const next of successors.get(box)?.toReversed() ?? []) if (!seen.has(next)) stack.push(next);
  }
  const goesBack = ([tail, head]: [Box, Box]) => finished.get(head)! > finished.get(tail)!;
  return new Set(arrows.filter((_, index) => goesBack(siblings[index]!)));
}
