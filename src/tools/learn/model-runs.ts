import { once } from '../../automaton/lazy.js';
import { fairLassoFrom } from '../../check/cycle.js';
import { type Constraint, fairCycles } from '../../check/fair-cycles.js';
import { labelAt, stepAt } from '../../convert/kripke.js';
import { allStates } from '../../explore/state-set.js';
import { isPause } from '../../explore/state-space.js';
import type { Trail, TrailMove } from '../../trace/scenario.js';
import { seededRandom, unrolled } from './probes.js';
import type { View } from './samples.js';
import type { SampleGraph } from './structure.js';

/** Makes fair runs of a structure, each as a structure of its own. */
export class RunMaker {
  private readonly random = seededRandom();
  private readonly constraints: Constraint[];
  private readonly cycles = once(() =>
    fairCycles(this.structure.graph, allStates(this.structure.graph.size), this.constraints),
  );

  constructor(private readonly structure: SampleGraph) {
    this.constraints = structure.met.map((edges) => (_, edge) => edges[edge] === 1);
  }

  /** A run that begins with this path, and wanders for at least `detour` steps more. */
  continuing(path: readonly number[], detour = 0): SampleGraph {
    const { graph } = this.structure;
    const nodes = [...path];
    const edges: number[] = [];
    const take = (edge: number) => {
      edges.push(edge);
      nodes.push(graph.targets[edge]!);
    };
    const earlier = () => nodes.lastIndexOf(nodes.at(-1)!, -2);
    while (edges.length <= detour || earlier() < path.length - 1) {
      const choices = graph.edgesFrom(nodes.at(-1)!);
      take(choices[this.random(choices.length)]!);
    }
    let loop = earlier();
    const cycle = edges.slice(loop - path.length + 1);
    if (!this.constraints.every((meets) => cycle.some((edge) => meets(graph.sourceOf(edge), edge)))) {
      const fair = fairLassoFrom(graph, this.cycles(), nodes.at(-1)!, this.constraints);
      fair.prefix.forEach(take);
      loop = nodes.length - 1;
      fair.cycle.forEach(take);
    }
    return unrolled(this.structure, { nodes: nodes.slice(0, -1), loop });
  }
}

/** A scenario of a model as a run over all the atoms, if it can be followed there. */
export function runOfTrail(
  { kripke, nodeOf, structure }: View,
  { start, moves, loop }: Trail,
): SampleGraph | undefined {
  const { graph, space } = kripke;
  const isAfter = (node: number, { state, inputs = {} }: TrailMove) =>
    space.state(kripke.stateOf(node)).every((word, index) => word === state[index]) &&
    Object.entries(inputs).every(([input, value]) => (labelAt(kripke, node).inputs?.[input] ?? value) === value);
  const path = kripke.starts
    .filter(({ node }) => isAfter(node, start))
    .slice(0, 1)
    .map(({ node }) => node);
  const follow = (test: (edge: number) => boolean) => {
    const edge = graph.edgesFrom(path.at(-1)!).find(test);
    return edge !== undefined && path.push(graph.targets[edge]!);
  };
  const isFollowed =
    path.length > 0 &&
    moves.every((move) =>
      follow((edge) => stepAt(kripke, edge) === move.step && isAfter(graph.targets[edge]!, move)),
    ) &&
    (loop !== moves.length || follow((edge) => isPause(stepAt(kripke, edge)!)));
  if (!isFollowed) return undefined;
  const nodes = path.map((node) => nodeOf[node]!);
  return loop === null ? new RunMaker(structure).continuing(nodes) : unrolled(structure, { nodes, loop: loop + 1 });
}
