import { cached } from '../automaton/lazy.js';
import { type InputValues, isIgnoredTimer, type Step } from '../automaton/step.js';
import { isPause, type StateSpace } from '../explore/state-space.js';
import { KripkeBuilder } from './builder.js';
import type { Kripke, Scheme } from './kripke.js';

/** What ssvv, full and reduced share: a node for each state, and steps spelt out as an event node and action nodes. */
export class PhaseBuilder {
  private readonly builder: KripkeBuilder;
  private readonly entryChains = new Map<string, number>();
  private readonly actionLabels = new Map<string, number>();

  constructor(
    scheme: Scheme,
    private readonly space: StateSpace,
  ) {
    this.builder = new KripkeBuilder(scheme, space);
    for (let state = 0; state < space.size; state++) this.builder.node(state);
  }

  /** Spells out each edge of the space once for each of the input values that `variants` gives it. */
  addAll(variants: (step: Step) => readonly (InputValues | undefined)[]): this {
    const { graph } = this.space;
    for (let state = 0; state < graph.size; state++) {
      for (const edge of graph.edgesFrom(state)) {
        const step = this.space.step(edge);
        if (isPause(step)) this.pause(state, step);
        else for (const inputs of variants(step)) this.add(state, step, inputs, graph.targets[edge]!);
      }
    }
    return this;
  }

  pause(state: number, step: Step): void {
    this.builder.edge(state, state, step);
  }

  add(from: number, step: Step, inputs: InputValues | undefined, to: number): void {
    const { builder } = this;
    const own = step.actions.length - (step.entryActions ?? 0);
    const entry = step.actions.slice(own);
    const arrival = entry.length
      ? cached(this.entryChains, JSON.stringify([to, entry]), () => this.chain(entry, to, to))
      : to;
    const eventNode = builder.node(
      to,
      builder.label({
        phase: 'event',
        event: step.event?.type,
        ...(isIgnoredTimer(step) && { isIgnored: true }),
        ...(inputs && { inputs }),
      }),
    );
    builder.edge(from, eventNode, step);
    builder.edge(eventNode, this.chain(step.actions.slice(0, own), to, arrival));
  }

  build(): Kripke {
    return this.builder.build(this.space.parts.starts);
  }

  /** The first of a row of action nodes that ends in the node `end`. */
  private chain(actions: readonly string[], state: number, end: number): number {
    return actions.reduceRight((next, action) => {
      const label = cached(this.actionLabels, action, () => this.builder.label({ phase: 'action', actions: [action] }));
      const node = this.builder.node(state, label);
      this.builder.edge(node, next);
      return node;
    }, end);
  }
}
