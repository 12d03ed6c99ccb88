import { once } from '../automaton/lazy.js';
import type { Step } from '../automaton/step.js';
import { type Path, PathTree } from './path-tree.js';
import type { StateSpace } from './state-space.js';

/** A path from a start. */
export interface Route {
  space: StateSpace;
  path: Path;
  /** Whether every such path rests on how an unknown turns out. */
  assumed: boolean;
}

/** Shortest paths in one state space, and among them those that no unknown stands in the way of. */
export class Routes {
  private readonly trees = once(() => {
    const { space } = this;
    const { starts } = space.parts;
    const nodes = (some: typeof starts) => some.map(({ node }) => node);
    const certain = new PathTree(
      space.graph,
      nodes(starts.filter(({ step }) => !step.doubt)),
      (edge) => !space.step(edge).doubt,
    );
    return space.hasDoubts() ? [certain, new PathTree(space.graph, nodes(starts))] : [certain];
  });

  constructor(readonly space: StateSpace) {}

  toState(test: (state: number) => boolean): Route | undefined {
    for (const [index, tree] of this.trees().entries()) {
      const state = tree.nearest(test);
      if (state !== undefined) return { space: this.space, path: tree.pathTo(state)!, assumed: index > 0 };
    }
    return undefined;
  }

  /** The route ends with the step, which may be a start. */
  toStep(test: (step: Step) => boolean): { route: Route; step: Step } | undefined {
    const { space } = this;
    const start = space.parts.starts.find(({ step }) => test(step));
    if (start)
      return {
        route: { space, path: { start: start.node, edges: [] }, assumed: !!start.step.doubt },
        step: start.step,
      };
    return this.toEdge((edge) => test(space.step(edge)));
  }

  /** The route ends with the edge. */
  toEdge(test: (edge: number) => boolean): { route: Route; step: Step } | undefined {
    const { space } = this;
    const { offsets } = space.graph;
    const edgeFrom = (state: number) => {
      for (let edge = offsets[state]!; edge < offsets[state + 1]!; edge++) if (test(edge)) return edge;
      return undefined;
    };
    const before = this.toState((state) => edgeFrom(state) !== undefined);
    if (!before) return undefined;
    const { path, assumed } = before;
    const edge = edgeFrom(path.edges.length ? space.graph.targets[path.edges.at(-1)!]! : path.start)!;
    const step = space.step(edge);
    return {
      route: { space, path: { ...path, edges: [...path.edges, edge] }, assumed: assumed || !!step.doubt },
      step,
    };
  }
}
