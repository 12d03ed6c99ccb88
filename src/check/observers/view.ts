import type { Automaton, State, StateTest } from '../../automaton/automaton.js';
import { cached, once } from '../../automaton/lazy.js';
import type { Environment } from '../../automaton/model.js';
import { copyOf } from '../../automaton/shapes.js';
import type { InputValues, Step } from '../../automaton/step.js';
import { isUnknown } from '../../automaton/unknown.js';
import { holdsUnknown } from '../../code/live/index.js';
import type { StateSpace } from '../../explore/state-space.js';
import type { ObservedStep } from './observer.js';

/** Not one that the language or `JSON.stringify` asks of every object. */
const isFieldName = (key: string | symbol): key is string =>
  typeof key === 'string' && key !== 'toJSON' && !(key in Object.prototype);

/** What the views of one model share. */
export class ObservedModel {
  readonly automaton: Automaton;
  readonly declaredInputs: ReadonlySet<string>;
  readonly labels: () => [string, StateTest][];
  private readonly fields = new Map<string, boolean>();

  constructor(
    private readonly space: StateSpace,
    readonly settings: Pick<Environment, 'events' | 'guards'>,
  ) {
    const { automaton } = space;
    const { inputs, tags, propositions } = automaton.vocabulary();
    const tests = (kind: 'tag' | 'proposition', names: readonly string[]) =>
      names.map((name): [string, StateTest] => [name, automaton.test(kind, name)]);
    this.automaton = automaton;
    this.declaredInputs = new Set(automaton.inputs === 'declared' ? inputs : []);
    this.labels = once(() => [...tests('tag', tags), ...tests('proposition', propositions)]);
  }

  /** Whether any state has this field in its memory. */
  hasField(name: string): boolean {
    const { memory } = this.automaton;
    return cached(this.fields, name, () => !!memory && this.space.some((state) => name in memory.read(state)));
  }
}

/**
 * Shows one step to an observer, and notes what it looks at. Whatever the observer makes of a value that is not known,
 * or of an input that has none yet, is thrown away, so it need not be stopped.
 */
export class StepView {
  /** Whether it looked at the state after the step, and not only at the step. */
  sawState = false;
  sawActions = false;
  sawInputs = false;
  /** A declared input that it read and that the step leaves to the environment. */
  openInput: string | undefined;
  /** Why it read something unknown, if it did, as whole sentences. */
  unknown: string | undefined;

  constructor(
    private readonly scene: ObservedModel,
    private readonly step: Step,
    private readonly values: InputValues,
    private readonly stateAfter: () => State,
  ) {}

  shown(): ObservedStep {
    const { automaton, labels } = this.scene;
    const state = () => {
      this.sawState = true;
      return this.stateAfter();
    };
    const parts = {
      event: () => this.event(),
      inputs: () => this.inputs(),
      actions: () => {
        this.sawActions = true;
        return [...this.step.actions];
      },
      state: () => [...automaton.leaves(state())],
      labels: () => labels().flatMap(([name, test]) => (test(state()) ? [name] : [])),
      context: () => this.context(state()),
    };
    return lazily({}, parts) as ObservedStep;
  }

  private event(): ObservedStep['event'] {
    const { automaton, settings } = this.scene;
    if (!this.step.event) return undefined;
    const { type } = this.step.event;
    const event = this.guarded(this.step.event, 'event') as NonNullable<ObservedStep['event']>;
    if (automaton.inputs === 'declared' || Object.hasOwn(settings.events ?? {}, type)) return event;
    const what = (field?: string) => (field === undefined ? 'all the fields' : `the field ${field}`);
    return this.watched(
      event,
      (field) =>
        `It reads ${what(field)} of the event ${type}, which has no sample. Give one under "events" or "actors".`,
    );
  }

  private context(state: State): ObservedStep['context'] {
    const { scene } = this;
    const { memory } = scene.automaton;
    const context = this.guarded(memory?.read(state) ?? {}, 'context') as ObservedStep['context'];
    return this.watched(context, (field) => {
      if (!memory && scene.settings.guards === 'free')
        return 'It reads the context, which is not tracked while guards are free.';
      return field === undefined || scene.hasField(field)
        ? undefined
        : `It reads context.${field}, which is in no state.`;
    });
  }

  private inputs(): ObservedStep['inputs'] {
    this.sawInputs = true;
    const open = [...this.scene.declaredInputs].filter((input) => !Object.hasOwn(this.values, input));
    const ask = (input: string) => () => {
      this.openInput ??= input;
      return false;
    };
    return lazily({ ...this.values }, Object.fromEntries(open.map((input) => [input, ask(input)])));
  }

  private guarded(value: unknown, name: string): unknown {
    if (!holdsUnknown(value)) return copyOf(value, () => {});
    if (isUnknown(value) || !(Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype)) {
      this.unknown ??= `It reads ${name}, which ${isUnknown(value) ? 'is' : 'holds something'} unknown in some states.`;
      return undefined;
    }
    const parts = Object.entries(value as object).map(([key, part]) => [
      key,
      () => this.guarded(part, `${name}.${key}`),
    ]);
    return lazily(Array.isArray(value) ? [] : {}, Object.fromEntries(parts));
  }

  /** `complaint` says why the absence of a field, or with none given the list of fields, cannot be trusted. */
  private watched<T extends object>(known: T, complaint: (field?: string) => string | undefined): T {
    const noticing =
      <Result>(ask: (target: T, key: string | symbol) => Result) =>
      (target: T, key: string | symbol) => {
        if (isFieldName(key) && !Object.hasOwn(known, key)) this.unknown ??= complaint(key);
        return ask(target, key);
      };
    return new Proxy(known, {
      get: noticing(Reflect.get),
      has: noticing(Reflect.has),
      getOwnPropertyDescriptor: noticing(Reflect.getOwnPropertyDescriptor),
      ownKeys: (target) => {
        this.unknown ??= complaint();
        return Reflect.ownKeys(target);
      },
    });
  }
}

function lazily<T extends object>(target: T, parts: Record<string, () => unknown>): T {
  for (const [key, make] of Object.entries(parts))
    Object.defineProperty(target, key, { get: once(make), enumerable: true });
  return target;
}
