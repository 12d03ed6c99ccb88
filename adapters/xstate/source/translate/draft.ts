// A chart as far as its source shows it, in XState 5's terms and with no code left in it.

import type { Node } from 'ts-morph';
import type { StateValue } from '../../chart/internals.js';
import { lineOf } from '../../chart/tree.js';

/** The child that a state starts in while its true initial state is not known, or where XState 4 allows none. */
export const UNDECIDED_CHILD = '(initial)';
/** The history state that puts a region back as it was. */
export const AS_IT_WAS = '(as it was)';

/** A condition that goes either way. Those with one identity agree with each other. */
export interface Input {
  kind: 'input';
  name: string;
  identity: unknown;
  /** Tells it from other inputs of its name. */
  detail: string;
}

export type Guard =
  | Input
  /** The input stands in where the chart has states that are out of sight. */
  | { kind: 'in'; value: StateValue; input: Input }
  | { kind: 'and' | 'or' | 'not'; guards: Guard[] };

/** Milliseconds, or the name of a delay of unknown length. */
export type Delay = number | string;

export type Action =
  | { kind: 'effect'; name?: string | undefined }
  | { kind: 'assign' }
  | { kind: 'raise'; event: string; delay?: Delay | undefined; id?: string | undefined }
  | { kind: 'cancel' | 'stop'; id: string }
  | { kind: 'branch'; guard: Guard; yes: Action[]; no: Action[] };

export interface Target {
  text: string;
  at: Node;
  /** False where the text has unknown parts. */
  exact: boolean;
  state?: DraftState | undefined;
}

export interface DraftTransition {
  at: Node;
  guard: Guard | undefined;
  targets: Target[];
  actions: Action[];
  reenter: boolean;
  /** It may fire, but nothing is known of what it does. */
  hidden?: boolean;
  /** The written transition that it stands in for, on a state further in. */
  original?: DraftTransition;
}

/** The transitions for one trigger, in order of priority. */
export interface Handler {
  /** An event type or a delay. */
  key: string;
  at: Node;
  transitions: DraftTransition[];
}

export interface DraftInvoke {
  at: Node;
  id: string | undefined;
  name: string;
  /** An `open` actor may finish or fail, but nothing says that it will. */
  logic: 'promise' | 'callback' | 'open';
  /** Keyed `onDone`, `onError` and `onSnapshot`. */
  handlers: Handler[];
}

export interface DraftState {
  at: Node;
  key: string;
  path: readonly string[];
  parent: DraftState | undefined;
  id?: string | undefined;
  type?: string | undefined;
  history?: string | undefined;
  historyTargets: Target[];
  children: DraftState[];
  /** Whether it may have children that are out of sight. */
  open: boolean;
  initial?: { key: string; actions: Action[] } | undefined;
  tags: string[];
  entry: Action[];
  exit: Action[];
  on: Handler[];
  after: Handler[];
  /** Keyed `always` and `onDone`. */
  own: Handler[];
  invokes: DraftInvoke[];
  route?: { guard: Guard | undefined };
}

export function addState(parent: DraftState | undefined, key: string, at: Node): DraftState {
  const state: DraftState = {
    at,
    key,
    path: parent ? [...parent.path, key] : [],
    parent,
    historyTargets: [],
    children: [],
    open: false,
    tags: [],
    entry: [],
    exit: [],
    on: [],
    after: [],
    own: [],
    invokes: [],
  };
  parent?.children.push(state);
  return state;
}

export function handlersOf(state: DraftState): Handler[] {
  return [...state.on, ...state.after, ...state.own, ...state.invokes.flatMap((invoke) => invoke.handlers)];
}

export function idOf(state: DraftState): string {
  return state.id ?? [lineOf(state).at(-1)!.id ?? '(machine)', ...state.path].join('.');
}

export function idOfInvoke(state: DraftState, invoke: DraftInvoke): string {
  return invoke.id ?? `${state.invokes.indexOf(invoke)}.${idOf(state)}`;
}

export function allOf(guards: readonly (Guard | undefined)[]): Guard | undefined {
  const given = guards.filter((guard) => guard !== undefined);
  return given.length > 1 ? { kind: 'and', guards: given } : given[0];
}

export const negated = (guard: Guard): Guard => ({ kind: 'not', guards: [guard] });

export function branch(guard: Guard, yes: Action[], no: Action[]): Action[] {
  return yes === no || yes.length + no.length === 0 ? yes : [{ kind: 'branch', guard, yes, no }];
}
