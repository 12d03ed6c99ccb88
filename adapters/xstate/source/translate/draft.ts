// A chart as far as its source shows it, in XState 5's terms. Its functions are stand-ins, which run nothing.

import type { Syntax } from '../../../../src/code/ir/syntax.js';
import type { StateValue } from '../../chart/internals.js';
import { lineOf } from '../../chart/tree.js';

/** The child that a state starts in while its true initial state is not known, or where XState 4 allows none. */
export const UNDECIDED_CHILD = '(initial)';

/** A condition, which goes either way unless it has a `test`. Those with one identity agree with each other. */
export interface Input {
  kind: 'input';
  name: string;
  identity: unknown;
  /** Tells it from other inputs of its name. */
  detail: string;
  test?: unknown;
  params?: unknown;
}

export type Guard =
  | Input
  /** The input stands in where the chart has states that are out of sight. */
  | { kind: 'in'; value: StateValue; input: Input }
  | { kind: 'and' | 'or' | 'not'; guards: Guard[] };

export type Action =
  /** As XState 5 takes it: a name, a function, or what a creator returns. */
  | { kind: 'plain'; action: unknown }
  /** Nothing is known of it, so the step that performs it is not explored. */
  | { kind: 'gap' }
  | { kind: 'branch'; guard: Guard; yes: Action[]; no: Action[] };

export interface Target {
  text: string;
  at: Syntax;
  /** False where the text has unknown parts. */
  exact: boolean;
  state?: DraftState | undefined;
}

export interface DraftTransition {
  at: Syntax;
  guard: Guard | undefined;
  targets: Target[];
  actions: Action[];
  reenter: boolean;
}

/** The transitions for one trigger, in order of priority. */
export interface Handler {
  /** An event type or a delay. */
  key: string;
  at: Syntax;
  transitions: DraftTransition[];
}

export interface DraftInvoke {
  at: Syntax;
  id: string | undefined;
  name: string;
  logic: unknown;
  input?: unknown;
  systemId?: unknown;
  /** Keyed `onDone`, `onError` and `onSnapshot`. */
  handlers: Handler[];
}

export interface DraftState {
  at: Syntax;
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
  output?: unknown;
  entry: Action[];
  exit: Action[];
  on: Handler[];
  after: Handler[];
  /** Keyed `always` and `onDone`. */
  own: Handler[];
  invokes: DraftInvoke[];
  route?: { guard: Guard | undefined };
}

export function addState(parent: DraftState | undefined, key: string, at: Syntax): DraftState {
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

export function allOf(guards: readonly (Guard | undefined)[]): Guard | undefined {
  const given = guards.filter((guard) => guard !== undefined);
  return given.length > 1 ? { kind: 'and', guards: given } : given[0];
}

export const negated = (guard: Guard): Guard => ({ kind: 'not', guards: [guard] });

export function branch(guard: Guard, yes: Action[], no: Action[]): Action[] {
  return yes === no || yes.length + no.length === 0 ? yes : [{ kind: 'branch', guard, yes, no }];
}
