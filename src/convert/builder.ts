import { KripkitError } from '../automaton/errors.js';
import { IntList } from '../automaton/int-list.js';
import { cached } from '../automaton/lazy.js';
import type { Step } from '../automaton/step.js';
import { formatCount } from '../explore/budget.js';
import { GraphBuilder } from '../explore/graph.js';
import { statesWhere } from '../explore/state-set.js';
import type { Start, StateSpace } from '../explore/state-space.js';
import { type Kripke, type NodeLabel, type Scheme, STATE_LABEL, WITHIN_STEP } from './kripke.js';

const MAX_KRIPKE_NODES = 50_000_000;

/** Collects the nodes and edges of a scheme. */
export class KripkeBuilder {
  private readonly states = new IntList();
  private readonly labelOfNode = new IntList();
  private readonly labels = [STATE_LABEL];
  private readonly labelIds = new Map([[JSON.stringify(STATE_LABEL), 0]]);
  private readonly moves: Step[] = [];
  private readonly moveIds = new Map<Step, number>();
  private readonly edges = new GraphBuilder();

  constructor(
    private readonly scheme: Scheme,
    private readonly space: StateSpace,
  ) {}

  label(label: NodeLabel): number {
    return cached(this.labelIds, JSON.stringify(label), () => this.labels.push(label) - 1);
  }

  /** By default, a bare state node. */
  node(state: number, label = 0): number {
    if (this.states.length === MAX_KRIPKE_NODES) {
      throw new KripkitError(
        'too-large',
        `The scheme ${this.scheme} needs more than ${formatCount(MAX_KRIPKE_NODES)} nodes here.`,
        {
          hint: 'Set a lower --max-states, or use the scheme step.',
        },
      );
    }
    this.states.push(state);
    this.labelOfNode.push(label);
    return this.states.length - 1;
  }

  edge(from: number, to: number, begins?: Step): void {
    const move = begins ? (this.moveIds.get(begins) ?? this.addMove(begins)) : WITHIN_STEP;
    this.edges.add(from, to, move);
  }

  build(starts: readonly Start[]): Kripke {
    const { scheme, space, labels, moves } = this;
    const [states, labelOfNode] = [this.states.view(), this.labelOfNode.view()];
    const { graph, payloads } = this.edges.build(states.length);
    const { open } = space.parts;
    return {
      scheme,
      space,
      graph,
      starts,
      labels,
      moves,
      moveOfEdge: payloads,
      stateOf: (node) => states[node]!,
      labelOf: (node) => labelOfNode[node]!,
      open:
        open && statesWhere(graph.size, (node) => open[states[node]!] && labels[labelOfNode[node]!]!.phase === 'state'),
    };
  }

  private addMove(step: Step): number {
    this.moveIds.set(step, this.moves.length);
    return this.moves.push(step) - 1;
  }
}
