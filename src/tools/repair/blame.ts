import type { State } from '../../automaton/automaton.js';
import type { Transition } from '../../automaton/chart.js';
import { cached } from '../../automaton/lazy.js';
import type { Model } from '../../automaton/model.js';
import type { Step } from '../../automaton/step.js';
import { IDLE, STUTTER, type StateSpace } from '../../explore/state-space.js';
import { Hierarchy } from './changes.js';

/** A changed model, and the transitions that it lacks. */
export interface ChangedModel {
  model: Model;
  space: StateSpace;
  removed: readonly Transition[];
}

/**
 * What a flaw in a changed model depends on. The flaw is in every other changed model too, unless that one removes one
 * of `removing`, keeps one of `restoring`, or differs on a label of one of `states`. Listing too much costs only time.
 */
export class Blame {
  readonly removing = new Set<string>();
  readonly restoring = new Set<string>();
  readonly states = new Set<string>();
  /** The leaves in which it needs there to be no further step. */
  readonly closed = new Set<string>();
  /** Whether it takes a step that depends on an unknown. */
  hasDoubts = false;
  private readonly hierarchy: Hierarchy;
  private readonly bySource = new Map<string, Transition[]>();
  private readonly hasWildcards: boolean;

  constructor(private readonly changed: ChangedModel) {
    const chart = changed.space.automaton.chart();
    this.hierarchy = new Hierarchy(chart);
    this.hasWildcards = [...chart.transitions, ...changed.removed].some(({ event }) => event.endsWith('*'));
    if (this.fallsThrough) for (const each of chart.transitions) cached(this.bySource, each.from, () => []).push(each);
  }

  /** In XState, a transition that is removed lets others fire, so a model can gain steps by it. */
  get fallsThrough(): boolean {
    return this.changed.model.fallsThrough === true;
  }

  /** The flaw needs this step as it is. The first step of a run has no state before it. */
  needsStep(before: State | undefined, step: Step, after: State): void {
    const { automaton } = this.changed.space;
    for (const leaf of automaton.leaves(after)) this.states.add(leaf);
    for (const { id } of step.transitions) this.removing.add(id);
    this.hasDoubts ||= step.doubt !== undefined;
    if (step === STUTTER) this.needsNoNewStep(after);
    if (step === STUTTER || step === IDLE || !this.fallsThrough) return;

    const active = this.hierarchy.around([
      ...(before ? automaton.leaves(before) : []),
      ...automaton.leaves(after),
      ...(step.visits ?? []),
      ...step.transitions.map(({ from }) => from),
    ]);
    // A transition that did not fire may still have lost a conflict, hidden a wildcard, thrown, or read an unknown.
    const isPlain = step.transitions.length > 0 && !step.fault && !step.doubt && !this.hasWildcards;
    const competes = ({ event }: Transition) => !isPlain || step.transitions.some((fired) => fired.event === event);
    this.touch(active, competes);
  }

  /** The flaw needs the state to have no step beside those it has. */
  needsNoNewStep(state: State): void {
    const leaves = this.changed.space.automaton.leaves(state);
    for (const leaf of leaves) this.closed.add(leaf);
    this.touch(this.hierarchy.around(leaves), () => true);
  }

  /** The flaw depends on all that can happen in a state. With `fewerStepsDoNotHelp`, it stays when steps go. */
  needsState(id: number, fewerStepsDoNotHelp = false): void {
    const { space } = this.changed;
    const state = space.state(id);
    this.needsNoNewStep(state);
    for (const leaf of space.automaton.leaves(state)) this.states.add(leaf);
    // A final state that loses its last step gains one: it stays put, and is no dead end.
    if (fewerStepsDoNotHelp && !this.fallsThrough && space.isRunning(id)) return;
    for (const edge of space.graph.edgesFrom(id))
      this.needsStep(state, space.step(edge), space.state(space.graph.targets[edge]!));
  }

  /** Always sound: a model that differs only where no run goes has the same runs. */
  needsEverything(): this {
    const { space, removed } = this.changed;
    const { states, transitions } = space.automaton.chart();
    if (space.isComplete) {
      for (const { node, step } of space.parts.starts) this.needsStep(undefined, step, space.state(node));
      for (let id = 0; id < space.size; id++) this.needsState(id);
    } else {
      for (const { id } of transitions) this.removing.add(id);
      for (const { id } of removed) this.restoring.add(id);
      for (const { name } of states) this.states.add(name);
    }
    return this;
  }

  private touch(active: ReadonlySet<string>, competes: (transition: Transition) => boolean): void {
    // One call of a hand-written machine may pass through several states.
    const isAnywhere = this.changed.model.infersTransitions;
    for (const { id, from } of this.changed.removed) if (isAnywhere || active.has(from)) this.restoring.add(id);
    for (const state of active)
      for (const each of this.bySource.get(state) ?? []) if (competes(each)) this.removing.add(each.id);
  }
}
