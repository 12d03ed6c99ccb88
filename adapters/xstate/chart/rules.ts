import type { Transition } from '../../../src/automaton/chart.js';
import type { ConfigPath, Locate } from '../../../src/automaton/source.js';
import {
  type InvokeDefinition,
  isMachine,
  kindOfLogic,
  type LogicKind,
  type StateNode,
  type TransitionDefinition,
} from './internals.js';
import { delayInWords } from './names.js';
import type { Node } from './nodes.js';

/** Where a guard, action or other function is written. */
export interface ChartSite {
  readonly node: Node;
  readonly locate: Locate;
}

export interface Invoke extends ChartSite {
  readonly definition: InvokeDefinition;
  /** Undefined if it has no implementation. */
  readonly logic: unknown;
  readonly name: string;
}

/** One of XState's transitions, with the guard and actions that the user gave it. */
export interface Rule {
  readonly definition: TransitionDefinition;
  /** Undefined where it only blocks a parent's transition, as `X: undefined` does. */
  readonly transition: Transition | undefined;
  readonly guard: unknown;
  readonly actions: readonly unknown[];
  readonly site: ChartSite;
}

export const ROUTE = 'xstate.route';

export const INVOKE_EVENTS = [
  { key: 'onDone', prefix: 'xstate.done.actor.', verb: 'is done' },
  { key: 'onError', prefix: 'xstate.error.actor.', verb: 'fails' },
  { key: 'onSnapshot', prefix: 'xstate.snapshot.', verb: 'changes' },
] as const;

/** With no implementation, the transitions that wait for an actor are all there is to go by. */
export function kindOfInvoke({ logic, definition }: Invoke): LogicKind {
  if (logic) return kindOfLogic(logic);
  if (definition.onSnapshot) return 'observable';
  return definition.onDone || definition.onError ? 'promise' : 'callback';
}

/** What an invoked actor is called in formulas and scenarios: its own id, or else the name of its logic. */
export function invokeName({ id, src }: InvokeDefinition, node: StateNode, logic: unknown): string {
  if (!/^\d+\./.test(id) || !id.endsWith(`.${node.id}`)) return id;
  if (!src.startsWith('xstate.invoke.')) return src;
  return isMachine(logic) && logic.id !== '(machine)' ? logic.id : `${node.path.at(-1) ?? 'root'}_actor`;
}

/** Where a transition is written, and its trigger in plain words if the event is one of XState's own. */
export function originOf(
  definition: TransitionDefinition,
  index: number,
  node: Node,
  nodeOf: (definition: StateNode) => Node,
  actorNames: readonly string[],
): { path: ConfigPath; label?: string } {
  const { eventType, delay, target } = definition;
  const { id, invoke, config, key: state } = node.definition;
  const at = (...keys: ConfigPath) => [...node.path, ...keys, index];
  if (eventType === '') return { path: at('always'), label: 'always' };
  if (delay !== undefined) return { path: at('after', String(delay)), label: `after ${delayInWords(delay)}` };
  for (const [position, each] of invoke.entries()) {
    const event = INVOKE_EVENTS.find(({ key, prefix }) => each[key] && eventType === prefix + each.id);
    if (event) return { path: at('invoke', position, event.key), label: `${actorNames[position]} ${event.verb}` };
  }
  if (Object.hasOwn(config.on ?? {}, eventType)) return { path: at('on', eventType) };
  if (eventType === `xstate.done.state.${id}`) return { path: at('onDone'), label: `${state} is done` };
  const route = target![0]!;
  return { path: [...nodeOf(route).path, 'route'], label: `route to #${route.id}` };
}

/** Takes a transition out of a copy of the machine, as if it had never been written. */
export function deleteRule({ definition, site }: Rule): void {
  const node = site.node.definition;
  const { eventType } = definition;
  const rest = (eventType === '' ? node.always : node.transitions.get(eventType))!.filter(
    (each) => each !== definition,
  );
  if (eventType === '') node.always = rest;
  else if (rest.length > 0) node.transitions.set(eventType, rest);
  else {
    node.transitions.delete(eventType);
    if (definition.delay !== undefined) node.entry = node.entry.filter((action) => Object(action).id !== eventType);
  }
}
