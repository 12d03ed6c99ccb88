import type { Transition } from '../../src/automaton/chart.js';
import type { Fault } from '../../src/automaton/facts.js';
import type { Locate } from '../../src/automaton/source.js';
import { ANY_INPUTS, type Step, type StepEvent } from '../../src/automaton/step.js';
import type { FunctionPath } from './apply.js';

/** One transition tried on one event. It gives the same step for the same outcome. */
export class Attempt {
  private readonly steps = new Map<string, Step>();

  constructor(
    readonly transition: Transition,
    readonly event: StepEvent,
    readonly target: number,
    /** Tells it from the other attempts out of its state. */
    private readonly trigger: string,
    private readonly locateFunction: Locate,
  ) {}

  /** `exhaustive` says whether every path through the function is a step. */
  step(path: FunctionPath, exhaustive: boolean): Step {
    const { choices } = path;
    const actions = path.kind === 'applies' ? path.outputs : [];
    const fault = this.faultOf(path);
    const key =
      actions.length || fault || choices ? JSON.stringify([actions, fault, choices, choices && exhaustive]) : '';
    let step = this.steps.get(key);
    if (!step) {
      step = {
        event: this.event,
        when: choices ? [choices] : ANY_INPUTS,
        actions,
        transitions: [this.transition],
        doubt: choices && { trigger: this.trigger, exhaustive },
        fault,
      };
      this.steps.set(key, step);
    }
    return step;
  }

  private faultOf(path: FunctionPath): Fault | undefined {
    const { from: subject, event: name } = this.transition;
    const place = { subject, culprit: `The function ${name}`, locate: this.locateFunction };
    if (path.kind === 'throws') return { kind: 'crash', cause: 'throw', thrown: path.message, ...place };
    const mutates = path.kind === 'only-mutates' || (path.kind === 'applies' && path.mutates);
    return mutates ? { kind: 'mutated-context', ...place } : undefined;
  }
}
