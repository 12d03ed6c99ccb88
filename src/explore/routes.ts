import type { Shown } from '../automaton/facts.js';
import { cached, once } from '../automaton/lazy.js';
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

  /** A route with these events, and these states after them. An event that is no step in this graph is passed over. */
  along(run: Shown['run']): Route | undefined {
    const { space } = this;
    const { offsets, targets } = space.graph;
    let routes = space.parts.starts.map(({ node, step }) => ({
      at: node,
      start: node,
      edges: [] as number[],
      assumed: !!step.doubt,
    }));
    for (const { event, state } of run) {
      const isThere = (node: number) => space.automaton.leaves(space.state(node)).includes(state);
      const moved = routes.flatMap((route) =>
        Array.from({ length: offsets[route.at + 1]! - offsets[route.at]! }, (_, i) => offsets[route.at]! + i)
          .filter((edge) => space.step(edge).event?.type === event && isThere(targets[edge]!))
          .map((edge) => ({
            ...route,
            at: targets[edge]!,
            edges: [...route.edges, edge],
            assumed: route.assumed || !!space.step(edge).doubt,
          })),
      );
      const next = moved.length > 0 ? moved : routes.filter(({ at }) => isThere(at));
      const best = new Map<number, (typeof routes)[number]>();
      for (const route of next.sort((a, b) => Number(a.assumed) - Number(b.assumed)))
        cached(best, route.at, () => route);
      routes = [...best.values()];
    }
    return routes[0] && { space, path: { start: routes[0].start, edges: routes[0].edges }, assumed: routes[0].assumed };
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
