import type { Budget } from '../../explore/budget.js';
import type { EdgeFilter } from '../../explore/path-tree.js';
import { union } from '../../explore/state-set.js';
import { type GraphRun, type RunArena, ShortestRuns } from '../arena.js';
import { liveNodes } from './count.js';
import { StepFlow } from './flow.js';
import { Packer } from './packing.js';
import { SHARED } from './sharing.js';

/** Runs of an arena that share no step, and take at least one. Their roots must begin steps. */
export class DisjointRuns {
  readonly packer: Packer;
  private readonly usable: EdgeFilter;
  private readonly flow: StepFlow;

  constructor(
    private readonly arena: RunArena,
    usable: EdgeFilter,
    private readonly stepOf: (edge: number) => number,
    budget: Budget,
  ) {
    const live = liveNodes(arena, usable);
    this.usable = (edge) => live[arena.graph.targets[edge]!] === 1 && usable(edge);
    this.flow = new StepFlow(arena.graph, this.usable, stepOf, union(arena.ends, arena.cycles(usable).nodes));
    this.packer = new Packer(({ edges }) => edges.map(stepOf).filter((step) => step !== SHARED), budget);
  }

  /** No more runs than these can be disjoint. Where all runs are finite, and a step leads on in one way only, these are. */
  bound(roots: readonly number[], most: number): Set<number>[] {
    return this.flow.paths(this.firstEdges(roots), most);
  }

  /** As many as there can be, up to `most`, unless the packer has stopped. */
  find(roots: readonly number[], most: number): GraphRun[] {
    const paths = this.bound(roots, most);
    return this.packer.pack(
      (banned) => this.shortest(roots, (step) => !banned.has(step)),
      paths.length,
      () => paths.flatMap((steps) => this.shortest(roots, (step) => steps.has(step)) ?? []),
    );
  }

  private firstEdges(roots: readonly number[]): number[] {
    return roots.flatMap((root) => this.arena.graph.edgesFrom(root)).filter(this.usable);
  }

  private shortest(roots: readonly number[], allows: (step: number) => boolean): GraphRun | undefined {
    const { graph } = this.arena;
    const usable: EdgeFilter = (edge) =>
      this.usable(edge) && (this.stepOf(edge) === SHARED || allows(this.stepOf(edge)));
    const runs = new ShortestRuns(this.arena, usable);
    const distance = (edge: number) => runs.distance(graph.targets[edge]!);
    const [first] = this.firstEdges(roots)
      .filter((edge) => usable(edge) && Number.isFinite(distance(edge)))
      .sort((a, b) => distance(a) - distance(b));
    if (first === undefined) return undefined;
    const { edges, loop } = runs.from(graph.targets[first]!);
    return { start: graph.sourceOf(first), edges: [first, ...edges], loop: loop === null ? null : loop + 1 };
  }
}
