import { copyOf } from '../../../adapters/x-machine/copy.js';
import { holdsUnknown } from '../../../adapters/xstate/unknown/index.js';
import type { Automaton, State, StateTest } from '../../automaton/automaton.js';
import { once } from '../../automaton/lazy.js';
import type { InputValues, Step } from '../../automaton/step.js';
import { isUnknown } from '../../automaton/unknown.js';
import { printPath } from '../../logic/print.js';
import type { Settings } from '../settings.js';
import type { ObservedStep } from './observer.js';

const isOwnName = (key: string | symbol): key is string => typeof key === 'string' && !(key in Object.prototype);

/** What the views of one model share. */
export class Scene {
  readonly declaredInputs: ReadonlySet<string>;
  readonly labels: () => [string, StateTest][];

  constructor(
    readonly automaton: Automaton,
    readonly settings: Pick<Settings, 'events' | 'guards'>,
  ) {
    const { inputs, tags, propositions } = automaton.vocabulary();
    this.declaredInputs = new Set(automaton.inputs === 'declared' ? inputs : []);
    const tests = (kind: 'tag' | 'proposition', names: readonly string[]) =>
      names.map((name): [string, StateTest] => [name, automaton.test(kind, name)]);
    this.labels = once(() => [...tests('tag', tags), ...tests('proposition', propositions)]);
  }
}

/**
 * Shows one step to an observer, and notes what it looks at. Whatever the observer makes of a value that is not known,
 * or of an input that has none yet, is thrown away, so it need not be stopped.
 */
export class View {
  /** Whether it looked at the state after the step, and not only at the step. */
  sawState = false;
  sawActions = false;
  sawInputs = false;
  /** A declared input that it read and that the step leaves to the environment. */
  openInput: string | undefined;
  /** Why it read something unknown, if it did, as whole sentences. */
  unknown: string | undefined;

  constructor(
    private readonly scene: Scene,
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
    const event = this.step.event && copyOf(this.step.event, () => {});
    if (!event || automaton.inputs === 'declared' || Object.hasOwn(settings.events ?? {}, event.type)) return event;
    return this.withUnknownRest(
      event,
      (field) =>
        `It reads ${field} of the event ${event.type}, which has no sample. Give one under "events" or "actors".`,
    );
  }

  private context(state: State): ObservedStep['context'] {
    const { automaton, settings } = this.scene;
    if (automaton.memory) return this.guarded(automaton.memory.read(state), []) as ObservedStep['context'];
    if (settings.guards !== 'free') return {};
    return this.withUnknownRest(
      {},
      (field) => `It reads ${field} of the context, which is not tracked while guards are free.`,
    );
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

  private guarded(value: unknown, path: readonly string[]): unknown {
    if (!holdsUnknown(value)) return copyOf(value, () => {});
    if (isUnknown(value) || !(Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype)) {
      const origin = isUnknown(value) ? `is unknown: it ${value.origin}` : 'holds something unknown';
      this.unknown ??= `It reads ${printPath(path)}, which ${origin}.`;
      return undefined;
    }
    const parts = Object.entries(value as object).map(([key, part]) => [key, () => this.guarded(part, [...path, key])]);
    return lazily(Array.isArray(value) ? [] : {}, Object.fromEntries(parts));
  }

  /** An object that may have more fields than are known. */
  private withUnknownRest<T extends object>(known: T, complaint: (field: string) => string): T {
    const notice = (key: string | symbol) => {
      if (isOwnName(key) && !Object.hasOwn(known, key)) this.unknown ??= complaint(`the field ${key}`);
    };
    const watched =
      <Result>(ask: (target: T, key: string | symbol) => Result) =>
      (target: T, key: string | symbol) => {
        notice(key);
        return ask(target, key);
      };
    return new Proxy(known, {
      get: watched(Reflect.get),
      has: watched(Reflect.has),
      getOwnPropertyDescriptor: watched(Reflect.getOwnPropertyDescriptor),
      ownKeys: (target) => {
        this.unknown ??= complaint('all the fields');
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
