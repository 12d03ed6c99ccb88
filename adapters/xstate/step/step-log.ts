import type { Transition } from '../../../src/automaton/chart.js';
import type { Fault, Remark } from '../../../src/automaton/facts.js';
import { setField } from '../../../src/automaton/shapes.js';
import type { ActorChange } from '../../../src/automaton/waits.js';

const SHOWN_OF_ENDLESS_STEP = 12;

/** What has happened so far in a step. */
export class StepLog {
  actions: string[] = [];
  entryActions = 0;
  transitions: Transition[] = [];
  readonly visits: string[] = [];
  readonly inputs: Record<string, boolean> = {};
  settles: string[] = [];
  endedTimers: string[] = [];
  readonly actors: Partial<Record<ActorChange, string[]>> = {};
  readonly remarks: Remark[] = [];
  fault: Fault | undefined;

  private distinct: Set<Transition> | undefined;

  /** The transitions, each once. */
  get fired(): ReadonlySet<Transition> {
    this.distinct ??= new Set(this.transitions);
    return this.distinct;
  }

  addVisit(state: string): void {
    if (state !== '' && !this.visits.includes(state)) this.visits.push(state);
  }

  addAction(name: string, isEntry: boolean): void {
    this.actions.push(name);
    this.entryActions = isEntry ? this.entryActions + 1 : 0;
  }

  addActor(change: ActorChange, names: readonly string[]): void {
    if (names.length > 0) this.actors[change] = [...(this.actors[change] ?? []), ...names];
  }

  addTransition(transition: Transition): void {
    this.transitions.push(transition);
    this.distinct?.add(transition);
    this.entryActions = 0;
  }

  /** For a step that never ends: keeps its beginning, and whatever else it does once. */
  shorten(): void {
    const isShown = <T>(item: T, index: number, all: readonly T[]) =>
      index < SHOWN_OF_ENDLESS_STEP || all.indexOf(item) === index;
    this.transitions = this.transitions.filter(isShown);
    this.actions = this.actions.filter(isShown);
    this.entryActions = 0;
  }

  /** A guard may be asked again after an assign. The step shows its first answer. */
  addInput(name: string, value: boolean): void {
    if (!Object.hasOwn(this.inputs, name)) setField(this.inputs, name, value);
  }
}
