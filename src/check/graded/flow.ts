import { IntList } from '../../automaton/int-list.js';
import { type Graph, GraphBuilder } from '../../explore/graph.js';
import type { EdgeFilter } from '../../explore/path-tree.js';
import type { StateSet } from '../../explore/state-set.js';
import { SHARED } from './sharing.js';

const UNLIMITED = 2 ** 30;
const FROM_SOURCE = -1;

/**
 * A flow network in which each step of the automaton carries one unit (Ford and Fulkerson 1956). Its vertices are the
 * nodes of the graph, and then an entrance and an exit for each step. Arcs 2n and 2n + 1 are each other's reverse.
 */
export class StepFlow {
  private readonly network: Graph;
  private readonly arcAt: Int32Array;
  private readonly heads = new IntList();
  private readonly room = new IntList();
  private readonly arrival: Int32Array;
  private readonly seen: Int32Array;
  private round = 0;

  constructor(
    private readonly graph: Graph,
    usable: EdgeFilter,
    private readonly stepOf: (edge: number) => number,
    private readonly sinks: StateSet,
  ) {
    const arcs = new GraphBuilder();
    const join = (from: number, to: number, room: number) => {
      arcs.add(from, to, this.heads.length);
      arcs.add(to, from, this.heads.length + 1);
      for (const head of [to, from]) this.heads.push(head);
      for (const each of [room, 0]) this.room.push(each);
    };
    let steps = 0;
    for (let node = 0; node < graph.size; node++) {
      for (const edge of graph.edgesFrom(node).filter(usable)) {
        const step = stepOf(edge);
        join(node, step === SHARED ? graph.targets[edge]! : this.entrance(step), UNLIMITED);
        if (step !== SHARED) join(this.entrance(step) + 1, graph.targets[edge]!, UNLIMITED);
        steps = Math.max(steps, step + 1);
      }
    }
    for (let step = 0; step < steps; step++) join(this.entrance(step), this.entrance(step) + 1, 1);
    ({ graph: this.network, payloads: this.arcAt } = arcs.build(this.entrance(steps)));
    this.arrival = new Int32Array(this.network.size);
    this.seen = new Int32Array(this.network.size);
  }

  /** As many paths as possible, up to `most`, that begin with one of `firstEdges` and end in a sink. Each is given by its steps. */
  paths(firstEdges: readonly number[], most: number): Set<number>[] {
    const sources = [...new Set(firstEdges.map((edge) => this.entrance(this.stepOf(edge))))];
    const used: number[] = [];
    const origins: number[] = [];
    while (origins.length < most) {
      let vertex = this.nearestSink(sources);
      if (vertex === undefined) break;
      for (let arc = this.arrival[vertex]!; arc !== FROM_SOURCE; arc = this.arrival[vertex]!) {
        this.send(arc);
        used.push(arc);
        vertex = this.heads.items[arc ^ 1]!;
      }
      origins.push(vertex);
    }
    const paths = origins.map((origin) => this.takePath(origin));
    // Whatever is left goes round in circles.
    for (const arc of used) while (this.carries(arc & ~1)) this.send(arc | 1);
    return paths;
  }

  private nearestSink(sources: readonly number[]): number | undefined {
    const { network, seen, arrival } = this;
    const queue: number[] = [];
    const reach = (vertex: number, arc: number) => {
      if (seen[vertex] === this.round) return;
      seen[vertex] = this.round;
      arrival[vertex] = arc;
      queue.push(vertex);
    };
    this.round++;
    for (const source of sources) reach(source, FROM_SOURCE);
    for (const vertex of queue) {
      if (this.sinks[vertex]) return vertex;
      for (let slot = network.offsets[vertex]!; slot < network.offsets[vertex + 1]!; slot++)
        if (this.room.items[this.arcAt[slot]!]! > 0) reach(network.targets[slot]!, this.arcAt[slot]!);
    }
    return undefined;
  }

  /** Follows one unit to its sink, and takes it out of the network. */
  private takePath(origin: number): Set<number> {
    const steps = new Set<number>();
    for (let vertex = origin; !this.sinks[vertex]; ) {
      if (vertex >= this.graph.size) steps.add((vertex - this.graph.size) >> 1);
      const arcs = this.arcAt.subarray(this.network.offsets[vertex], this.network.offsets[vertex + 1]);
      const arc = arcs.find((each) => each % 2 === 0 && this.carries(each))!;
      this.send(arc ^ 1);
      vertex = this.heads.items[arc]!;
    }
    return steps;
  }

  private entrance(step: number): number {
    return this.graph.size + 2 * step;
  }

  private carries(arc: number): boolean {
    return this.room.items[arc ^ 1]! > 0;
  }

  private send(arc: number): void {
    this.room.items[arc]!--;
    this.room.items[arc ^ 1]!++;
  }
}
