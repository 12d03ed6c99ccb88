import type { Graph } from '../explore/graph.js';
import { membersOf, noStates, type StateSet, sameStates } from '../explore/state-set.js';
import { type EdgeGroups, NO_CHOICE } from './choices.js';
import type { Constraint } from './fair-cycles.js';
import type { PathOperators } from './paths.js';

/** The paths that exist however the unknowns turn out: a game in which we pick a group of edges, and they pick its edge. */
export class ForcedPaths implements PathOperators {
  constructor(
    private readonly graph: Graph,
    private readonly choices: EdgeGroups,
  ) {}

  next(goal: StateSet): StateSet {
    const result = noStates(this.graph.size);
    const left = this.choices.sizes.slice();
    this.choices.ofEdge.forEach((group, edge) => {
      if (group !== NO_CHOICE && goal[this.graph.targets[edge]!] && --left[group]! === 0)
        result[this.choices.sources[group]!] = 1;
    });
    return result;
  }

  until(hold: StateSet, goal: StateSet): StateSet {
    return this.attract(hold, goal, () => false);
  }

  globally(hold: StateSet, constraints: readonly Constraint[]): StateSet {
    const none = noStates(this.graph.size);
    for (let region = this.stayIn(hold); ; ) {
      const before = region;
      for (const meets of constraints) {
        const inside = region;
        region = this.stayIn(
          this.attract(inside, none, (node, edge) => inside[this.graph.targets[edge]!] === 1 && meets(node, edge)),
        );
      }
      if (sameStates(region, before)) return region;
    }
  }

  /** Where we can force, while in `hold`, either a node of `goal` or an edge that `wins`. */
  private attract(hold: StateSet, goal: StateSet, wins: Constraint): StateSet {
    const { ofEdge, sources, sizes } = this.choices;
    const result = goal.slice();
    const left = sizes.slice();
    const counted = new Uint8Array(ofEdge.length);
    const queue = membersOf(goal);
    const win = (edge: number) => {
      const group = ofEdge[edge]!;
      if (group === NO_CHOICE || counted[edge]) return;
      counted[edge] = 1;
      const node = sources[group]!;
      if (--left[group]! > 0 || result[node] || !hold[node]) return;
      result[node] = 1;
      queue.push(node);
    };
    ofEdge.forEach((group, edge) => {
      if (group !== NO_CHOICE && wins(sources[group]!, edge)) win(edge);
    });
    for (const node of queue) this.edgesInto(node).forEach(win);
    return result;
  }

  /** The largest part of `region` that we never have to leave. */
  private stayIn(region: StateSet): StateSet {
    const { ofEdge, sources } = this.choices;
    const groupsLeft = new Int32Array(this.graph.size);
    for (const node of sources) groupsLeft[node]!++;
    const result = region.map((inside, node) => (groupsLeft[node] ? inside : 0));
    const lost = new Uint8Array(sources.length);
    const queue = [...result.keys()].filter((node) => !result[node]);
    for (const outside of queue) {
      for (const edge of this.edgesInto(outside)) {
        const group = ofEdge[edge]!;
        if (group === NO_CHOICE || lost[group]) continue;
        lost[group] = 1;
        const node = sources[group]!;
        if (--groupsLeft[node]! > 0 || !result[node]) continue;
        result[node] = 0;
        queue.push(node);
      }
    }
    return result;
  }

  private edgesInto(node: number): Int32Array {
    const { offsets, order } = this.graph.incoming();
    return order.subarray(offsets[node], offsets[node + 1]);
  }
}
