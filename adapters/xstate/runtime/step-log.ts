import type { Transition } from '../../../src/automaton/chart.js';
import { setField } from '../../../src/automaton/shapes.js';
import type { Fault } from '../../../src/automaton/step.js';

/** What has happened so far in a step. */
export class StepLog {
  readonly actions: string[] = [];
  entryActions = 0;
  readonly transitions: Transition[] = [];
  readonly fired = new Set<Transition>();
  readonly visits = new Set<string>();
  readonly inputs: Record<string, boolean> = {};
  settles: string[] = [];
  fault: Fault | undefined;

  addAction(name: string, isEntry: boolean): void {
    this.actions.push(name);
    this.entryActions = isEntry ? this.entryActions + 1 : 0;
  }

  addTransition(transition: Transition): void {
    this.transitions.push(transition);
    this.fired.add(transition);
    this.entryActions = 0;
  }

  /** A guard may be asked again after an assign. The step shows its first answer. */
  addInput(name: string, value: boolean): void {
    if (!Object.hasOwn(this.inputs, name)) setField(this.inputs, name, value);
  }
}
