import type { State } from '../../automaton/automaton.js';
import { KripkitError, messageOf } from '../../automaton/errors.js';
import { toJsonObject } from '../../automaton/json-value.js';
import { cached } from '../../automaton/lazy.js';
import { copyOf } from '../../automaton/shapes.js';
import { showValue } from '../../automaton/show-value.js';
import type { InputValues, Step } from '../../automaton/step.js';
import { ValueTable } from '../../automaton/values.js';
import type { Budget } from '../../explore/budget.js';
import type { ObservedStep, Observer } from './observer.js';
import { type ObservedModel, StepView } from './view.js';

/** All the memories of one observer, printed, may be this long. It stops one that swells before each step gets slow. */
const MOST_CHARACTERS = 16_000_000;
const CALLS_REPEATED = 64;
const VALUATIONS_BETWEEN_POLLS = 1024;

export const KEEPS_GROWING = "The observer's memory keeps growing. Keep only what it needs, and cap its counters.";

/** What an observer remembers, or why it cannot go on. */
export type ObserverMemory =
  { id: number; value: unknown; isBad: boolean; gap?: undefined } | { id: number; gap: string };

/** A step, narrowed to the input values that the observer read, with the memory after it. */
export interface ObserverMove {
  step: Step;
  memory: ObserverMemory;
}

export const showMemory = (value: unknown): string => showValue(toJsonObject({ value }).value);

/** Runs an observer's code on copies, so that it can change neither the model nor the memories already found. */
export class ObserverRunner {
  readonly memories: ObserverMemory[] = [];
  sawBad = false;
  sawActions = false;
  private readonly values = new ValueTable(true);
  private readonly known = new Map<number | string, ObserverMemory>();
  /** By step and then by memory, where the observer looked at the step alone. */
  private readonly outcomes = new Map<Step, Map<number, ObserverMove[]>>();
  private readonly narrowed = new Map<Step, Map<string, Step>>();
  private characters = 0;
  private calls = 0;

  constructor(
    readonly name: string,
    private readonly observer: Observer,
    private readonly scene: ObservedModel,
  ) {}

  start(step: Step, state: State): ObserverMemory {
    const { initial } = this.observer;
    if (typeof initial !== 'function') return this.remember(initial);
    const view = new StepView(this.scene, step, step.when[0] ?? {}, () => state);
    const memory = this.call(
      view,
      () => initial(view.shown()),
      () => 'at the start',
    );
    const input = view.openInput;
    return input === undefined
      ? memory
      : this.stop(`It reads the input ${input} at the start, where no input has a value.`);
  }

  after(
    before: ObserverMemory & { gap?: undefined },
    step: Step,
    stateAfter: () => State,
    budget: Budget,
  ): ObserverMove[] {
    const byMemory = cached(this.outcomes, step, () => new Map());
    if (byMemory.has(before.id)) return byMemory.get(before.id);
    const outcomes: ObserverMove[] = [];
    const valuations = [...step.when];
    let sawState = false;
    for (const [tried, values] of valuations.entries()) {
      // Each input that it reads doubles the list.
      const stopped = (tried + 1) % VALUATIONS_BETWEEN_POLLS === 0 && budget.stop();
      if (stopped) return [...outcomes, { step, memory: this.stop(`The search was cut short: ${stopped}.`) }];
      const view = new StepView(this.scene, step, values, stateAfter);
      const memory = this.call(
        view,
        () => this.advance(before.value, view.shown()),
        () =>
          `on ${step.event ? `the event ${step.event.type}` : 'a step'} with the memory ${showMemory(before.value)}`,
      );
      sawState ||= view.sawState;
      this.sawActions ||= view.sawActions;
      const input = view.openInput;
      if (input !== undefined) valuations.push({ ...values, [input]: false }, { ...values, [input]: true });
      else outcomes.push({ step: view.sawInputs ? this.narrow(step, values) : step, memory });
      if (!view.sawInputs) break;
    }
    if (!sawState) byMemory.set(before.id, outcomes);
    return outcomes;
  }

  private advance(memory: unknown, step: ObservedStep): unknown {
    const next = this.observer.step(this.copy(memory), step);
    if (next === undefined && memory !== undefined)
      throw this.misuse('returned nothing from step', 'Return the new memory, or the old one if nothing changes.');
    return next;
  }

  private call(view: StepView, code: () => unknown, when: () => string): ObserverMemory {
    const isVoid = () => view.unknown !== undefined || view.openInput !== undefined;
    try {
      // Copying the result reads whatever parts of the step it holds.
      const value = this.copy(code());
      if (!isVoid()) {
        const memory = this.remember(value);
        if (this.calls++ >= CALLS_REPEATED || this.remember(this.copy(code())) === memory) return memory;
        throw this.misuse(`gave two answers ${when()}`, 'It may use only its memory and the step.');
      }
    } catch (error) {
      if (!isVoid()) throw this.blame(error, when());
    }
    return this.stop(view.unknown ?? '');
  }

  private remember(value: unknown): ObserverMemory {
    if (this.characters > MOST_CHARACTERS) return this.stop(KEEPS_GROWING);
    let key: number;
    try {
      key = this.values.intern(value);
    } catch (error) {
      if (error instanceof KripkitError && error.code === 'too-large') return this.stop(KEEPS_GROWING);
      throw error;
    }
    return cached(this.known, key, () => {
      this.characters += typeof value === 'number' ? 0 : showMemory(value).length;
      return this.add({ id: this.memories.length, value, isBad: this.isBad(value) });
    });
  }

  private isBad(value: unknown): boolean {
    let answer: unknown;
    try {
      answer = this.observer.bad(this.copy(value));
    } catch (error) {
      throw this.blame(error, `in bad, with the memory ${showMemory(value)}`);
    }
    if (typeof answer !== 'boolean')
      throw this.misuse(`returned ${showMemory(answer)} from bad`, 'It must return true or false.');
    this.sawBad ||= answer;
    return answer;
  }

  private stop(gap: string): ObserverMemory {
    return cached(this.known, gap, () => this.add({ id: this.memories.length, gap }));
  }

  private add(memory: ObserverMemory): ObserverMemory {
    this.memories.push(memory);
    return memory;
  }

  private narrow(step: Step, values: InputValues): Step {
    const variants = cached(this.narrowed, step, () => new Map<string, Step>());
    return cached(variants, JSON.stringify(values), () => ({ ...step, when: [values] }));
  }

  private copy(memory: unknown): unknown {
    return copyOf(memory, (opaque) => {
      throw this.misuse(
        `keeps an object in its memory that cannot be copied: ${showMemory(opaque)}`,
        'Use plain data: objects, arrays, Map and Set. Its functions cannot be async.',
      );
    });
  }

  private blame(error: unknown, when: string): KripkitError {
    if (error instanceof KripkitError) return error;
    return new KripkitError('bad-option', `The observer "${this.name}" threw ${when}: ${messageOf(error)}`, {
      hint: 'To fail the property, return a memory for which bad is true.',
      cause: error,
    });
  }

  private misuse(what: string, hint: string): KripkitError {
    return new KripkitError('bad-option', `The observer "${this.name}" ${what}.`, { hint });
  }
}
