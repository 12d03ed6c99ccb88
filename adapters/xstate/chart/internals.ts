// The parts of XState 5 that kripkit relies on, some of them marked @internal there. Tested on 5.19 and the newest 5.x.

export type StateValue = string | { [key: string]: StateValue };

export interface Implementations {
  readonly actions?: Readonly<Record<string, unknown>> | undefined;
  readonly guards?: Readonly<Record<string, unknown>> | undefined;
  readonly actors?: Readonly<Record<string, unknown>> | undefined;
  readonly delays?: Readonly<Record<string, unknown>> | undefined;
}

export interface Machine {
  readonly id: string;
  readonly config: { readonly context?: unknown };
  readonly implementations: Implementations;
  readonly root: StateNode;
  getStateNodeById(id: string): StateNode;
  resolveState(config: { value: StateValue }): Snapshot;
  getInitialSnapshot(scope: object): Snapshot;
  transition(snapshot: Snapshot, event: object, scope: object): Snapshot;
}

export interface StateNode {
  readonly id: string;
  readonly key: string;
  readonly path: readonly string[];
  readonly type: 'atomic' | 'compound' | 'parallel' | 'final' | 'history';
  readonly config: {
    readonly id?: string;
    readonly target?: unknown;
    readonly route?: unknown;
    readonly on?: object;
    readonly after?: object;
    readonly invoke?: unknown;
  };
  readonly states: Readonly<Record<string, StateNode>>;
  readonly tags: readonly string[];
  readonly meta: unknown;
  readonly transitions: Map<string, TransitionDefinition[]>;
  readonly initial: { target: StateNode[]; actions: unknown[] };
  readonly invoke: InvokeDefinition[];
  always?: TransitionDefinition[] | undefined;
  entry: unknown[];
  exit: unknown[];
  output: unknown;
}

export interface TransitionDefinition {
  readonly eventType: string;
  readonly target: readonly StateNode[] | undefined;
  readonly delay?: number | string;
  readonly reenter?: boolean;
  guard: unknown;
  actions: unknown[];
}

export interface InvokeDefinition {
  readonly id: string;
  readonly src: string;
  readonly systemId?: string | undefined;
  readonly input?: unknown;
  readonly onDone?: unknown;
  readonly onError?: unknown;
  readonly onSnapshot?: unknown;
}

export interface Snapshot {
  readonly status: 'active' | 'done' | 'error' | 'stopped';
  readonly error?: unknown;
  readonly value: StateValue;
  readonly _nodes: readonly StateNode[];
  readonly historyValue: Readonly<Record<string, readonly StateNode[]>>;
  readonly matches: unknown;
  readonly hasTag: unknown;
}

/** What `assign`, `raise` and the other action creators return. Each has the fields that it was made with. */
export interface BuiltInAction {
  readonly type: string;
  readonly resolve: unknown;
  readonly [field: string]: unknown;
}

/** What `and`, `or`, `not` and `stateIn` return. */
interface BuiltInGuard {
  readonly check: (snapshot: object, args: object, guard: object) => boolean;
  readonly guards?: readonly unknown[];
  readonly stateValue?: StateValue;
}

export type LogicKind = 'machine' | 'promise' | 'callback' | 'observable' | 'reducer';

export function isMachine(value: unknown): value is Machine {
  const machine = value as Partial<Machine> | null | undefined;
  // A wrapper such as `{ ...machine, transition }` has the root but not this method, and is a logic of its own.
  return typeof machine?.getStateNodeById === 'function' && machine.root?.transitions instanceof Map;
}

/** The major version of XState that made a machine object. Undefined for anything else. */
export function versionOf(value: unknown): 4 | 5 | 6 | undefined {
  if (typeof value !== 'object' || value === null) return undefined;
  if (!('transition' in value && 'config' in value && 'getStateNodeById' in value)) return undefined;
  if ('withConfig' in value) return 4;
  if (!isMachine(value)) return 6;
  // Version 6 has no lists of actions: entry is a function.
  return Array.isArray(value.root.entry) && 'implementations' in value ? 5 : 6;
}

/** A machine with the same states and no context, whose nodes may be changed without touching the user's. */
export function withoutContext(machine: Machine): Machine {
  return machineLike(machine, { ...machine.config, context: undefined }, machine.implementations);
}

/** Another machine, made by the same copy of XState. */
export function machineLike(machine: Machine, config: object, implementations: Implementations = {}): Machine {
  const Made = machine.constructor as new (config: object, implementations: Implementations) => Machine;
  return new Made(config, implementations);
}

export function isBuiltInAction(action: unknown): action is BuiltInAction {
  return (typeof action === 'function' || (typeof action === 'object' && action !== null)) && 'resolve' in action;
}

export function isBuiltInGuard(guard: unknown): guard is BuiltInGuard {
  return typeof guard === 'function' && 'check' in guard;
}

/** The combinators carry no tag, and names do not survive minifying, so their truth tables tell them apart. */
export function connectiveOf({ check }: BuiltInGuard): 'and' | 'or' | 'not' {
  const given = (...values: boolean[]) => check({}, {}, { guards: values.map((value) => () => value) });
  if (given(false, false)) return 'not';
  return given(false, true) ? 'or' : 'and';
}

/** Logics carry no tag either, so their code shows what they are. Any other may do all that an observable may. */
export function kindOfLogic(value: unknown): LogicKind {
  if (isMachine(value)) return 'machine';
  const logic = value as {
    config?: unknown;
    start?: unknown;
    getInitialSnapshot(): object;
    transition(snapshot: object, event: object, scope: object): { status: string };
  };
  if (typeof logic.config !== 'function') return 'observable';
  // The logic of `fromTransition` only replaces its context. One that sets a status may finish.
  if (!logic.start) return /\bstatus\b/.test(String(logic.transition)) ? 'observable' : 'reducer';
  if (/\bsendBack\b/.test(String(logic.start))) return 'callback';
  try {
    const settled = logic.transition(logic.getInitialSnapshot(), { type: 'xstate.promise.resolve' }, {});
    return settled.status === 'done' ? 'promise' : 'observable';
  } catch {
    return 'observable';
  }
}

/** The logic that an invoke names or holds. */
export function logicOfInvoke(machine: Machine, node: StateNode, index: number): unknown {
  const { src } = [node.config.invoke].flat()[index] as { src: unknown };
  return typeof src === 'string' ? implementation(machine, 'actors', src) : src;
}

export function implementation(machine: Machine, kind: keyof Implementations, name: string): unknown {
  const all = machine.implementations[kind];
  return all && Object.hasOwn(all, name) ? all[name] : undefined;
}

/** An action that XState hands its snapshot, the current event and its queue of raised events. */
export function probeAction<Event>(run: (snapshot: Snapshot, event: Event, queue: Event[]) => Snapshot): unknown {
  type Extra = { internalQueue: Event[] };
  return Object.assign(() => {}, {
    resolve: (
      _scope: unknown,
      snapshot: Snapshot,
      args: { event: Event },
      _params: unknown,
      _: unknown,
      extra: Extra,
    ) => [run(snapshot, args.event, extra.internalQueue)],
  });
}

/** A guard that XState hands its snapshot and the current event. */
export function probeGuard<Event>(run: (snapshot: Snapshot, event: Event) => boolean): unknown {
  return Object.assign(() => {}, { check: (snapshot: Snapshot, args: { event: Event }) => run(snapshot, args.event) });
}

/** An actor scope that does nothing but report microsteps. */
export function probeScope<Event>(
  afterMicrostep: (snapshot: Snapshot, event: Event, wasEventless: boolean) => void,
): object {
  type Inspection = { type: string; snapshot: Snapshot; event: Event; _transitions: TransitionDefinition[] };
  const inspect = ({ type, snapshot, event, _transitions }: Inspection) => {
    if (type === '@xstate.microstep') afterMicrostep(snapshot, event, _transitions[0]?.eventType === '');
  };
  return { self: {}, system: { _sendInspectionEvent: inspect }, actionExecutor() {}, defer() {} };
}

/** Whether a transition written for `descriptor` can be taken on an event of this type. */
export function matchesDescriptor(type: string, descriptor: string): boolean {
  if (descriptor === type || descriptor === '*') return true;
  return descriptor.endsWith('.*') && `${type}.`.startsWith(descriptor.slice(0, -1));
}

export function allNodes(root: StateNode): StateNode[] {
  return [root, ...Object.values(root.states).flatMap(allNodes)];
}
