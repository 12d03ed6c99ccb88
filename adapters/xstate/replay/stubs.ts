import { allNodes, isBuiltInAction, isBuiltInGuard, isMachine, type Machine } from '../chart/internals.js';
import { inlineName } from '../chart/names.js';

export interface LiveSnapshot {
  status: string;
  error?: unknown;
  context?: Record<string, unknown>;
  _nodes?: readonly { path: readonly string[]; states: object }[];
}

interface Scope {
  actionExecutor(action: { type: string; exec?: () => void }): void;
}

interface MachineLogic {
  getInitialSnapshot(scope: Scope, input: unknown): LiveSnapshot;
  transition(snapshot: LiveSnapshot, event: object, scope: Scope): LiveSnapshot;
  provide(implementations: object): Machine;
}

/** What the stubs tell the replay, and ask of it. */
export interface Director {
  performed(action: string): void;
  /** Names for `assign` and its like, which XState performs without telling anyone the name. */
  builtInActions: Set<string>;
  /** Which way the scenario says that an unknown guard goes, if it says. */
  outcomeOf(guard: string): boolean | undefined;
  /** Every guard that the scenario names. */
  guards: readonly string[];
}

export const SETTLE = 'kripkit.settle';

/** Stands for any actor that is not a machine. It does nothing until it is told how to end. */
const SILENT_ACTOR = {
  getInitialSnapshot: (_scope: unknown, input: unknown) => ({ status: 'active', input }),
  transition: (snapshot: object, event: { type: string; ending?: object }) =>
    event.type === SETTLE ? { ...snapshot, ...event.ending } : snapshot,
  getPersistedSnapshot: (snapshot: object) => snapshot,
};

type Guard = (...args: unknown[]) => boolean;

/** A copy in which the guards that the scenario names go the way that it says. */
function withDirectedGuards(machine: Machine, director: Director): Machine {
  if (director.guards.length === 0) return machine;
  const directed =
    (name: string, own: Guard | undefined): Guard =>
    (...args) =>
      director.outcomeOf(name) ?? own?.(...args) ?? false;
  const isPlain = (guard: unknown): guard is Guard => typeof guard === 'function' && !isBuiltInGuard(guard);
  const written = machine.implementations.guards ?? {};
  const named = director.guards.filter((name) => !Object.hasOwn(written, name) || isPlain(written[name]));
  const guards = Object.fromEntries(named.map((name) => [name, directed(name, written[name] as Guard | undefined)]));
  const copy = (machine as unknown as MachineLogic).provide({ guards });
  for (const node of allNodes(copy.root)) {
    for (const transition of [...[...node.transitions.values()].flat(), ...(node.always ?? [])]) {
      if (isPlain(transition.guard)) transition.guard = directed(inlineName(transition.guard), transition.guard);
    }
  }
  return copy;
}

/** The logic to run in place of `logic`: a machine that only names its custom actions, or a silent actor. */
export function stubOf(logic: unknown, director: Director): object {
  if (!isMachine(logic)) return SILENT_ACTOR;
  const machine = withDirectedGuards(logic, director) as unknown as MachineLogic;
  for (const [name, action] of Object.entries(logic.implementations.actions ?? {})) {
    if (isBuiltInAction(action)) director.builtInActions.add(name);
  }
  const muted = (scope: Scope): Scope => ({
    ...scope,
    actionExecutor(action) {
      if (!action.type.startsWith('xstate.'))
        scope.actionExecutor({ ...action, exec: () => director.performed(action.type) });
      else if (action.type !== 'xstate.log') scope.actionExecutor(action);
    },
  });
  return Object.assign(Object.create(machine), {
    getInitialSnapshot: (scope: Scope, input: unknown) => machine.getInitialSnapshot(muted(scope), input),
    transition: (snapshot: LiveSnapshot, event: object, scope: Scope) =>
      machine.transition(snapshot, event, muted(scope)),
  });
}
