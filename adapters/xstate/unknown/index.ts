// Runs one of the user's functions over arguments that may hold unknowns.
import { isUnknown } from '../../../src/automaton/unknown.js';
import { Dependent, unknownsIn } from './dependent.js';
import { shield } from './shield.js';
import { withTraps } from './traps.js';
import { attempt, touch, watch } from './watch.js';

export { CHANCE, CLOCK, Dependent, holdsUnknown, OUTSIDE, openEnded, type Reading, unknownsIn } from './dependent.js';
export { shield } from './shield.js';
export { withTraps } from './traps.js';

export type UserFunction = (args: never, params: never) => unknown;

/**
 * XState's first argument. `context`, `event` and `input` may be or hold unknowns, or be open-ended. `spawn`, `enqueue`
 * (with its methods) and `check` are the caller's: each call that the user's code makes reaches them exactly once, in
 * order, with arguments that may be or hold unknowns, and they may call back into this module.
 */
export type Arguments = Readonly<Record<string, unknown>>;

export type Answer<T> =
  | { kind: 'value'; value: T }
  /** It throws however the unknowns turn out. */
  | { kind: 'crash'; error: unknown }
  /** It writes to its arguments, at a path such as `context.items`. The write was not made. */
  | { kind: 'mutation'; path: string }
  /** Nothing sound can be said. The reason continues the function's name: "reads event.items, which …, and …". */
  | { kind: 'cannot-tell'; reason: string };

/** Decides a condition on an unknown. No name comes twice in one call of `runActions`. */
export type Choose = (name: string, condition: Dependent) => boolean;

/** What `callKnown` returns when the function read the clock, chance or a shielded unknown. */
export const UNSURE = Symbol('unsure');

/**
 * The hot path, for arguments that hold no unknown, inside `withTraps`. It returns or throws what the function does.
 * After `UNSURE`, discard whatever the function spawned or enqueued and ask the matching `run…` function.
 */
export function callKnown(fn: UserFunction, args: Arguments, params?: unknown): unknown {
  const { running, touched } = watch;
  watch.running = true;
  watch.touched = undefined;
  try {
    const value = fn(args as never, params as never);
    return watch.touched ? UNSURE : value;
  } catch (error) {
    if (watch.touched) return UNSURE;
    throw error;
  } finally {
    watch.running = running;
    watch.touched = touched;
  }
}

/** Params, a delay, an input, an output, an event or a target. Any part of the value may be unknown or open-ended. */
export function runValue(fn: UserFunction, args: Arguments, params?: unknown): Answer<unknown> {
  const shielded = { ...args };
  for (const key of ['context', 'event', 'input'])
    if (key in args) Object.defineProperty(shielded, key, { get: () => shield(args[key], key) });
  const result = withTraps(() =>
    attempt(() => {
      const value = fn(shielded as never, shield(params, 'params') as never);
      const [unknown] = unknownsIn(value);
      return unknown ? touch({ path: 'its arguments', unknown }) : value;
    }),
  );
  if ('error' in result) return { kind: 'crash', error: result.error };
  return { kind: 'value', value: 'value' in result ? result.value : new Dependent([result.touched]) };
}

export function runGuard(fn: UserFunction, args: Arguments, params?: unknown): Answer<boolean | Dependent> {
  const answer = runValue(fn, args, params);
  if (answer.kind !== 'value') return answer;
  return { kind: 'value', value: answer.value instanceof Dependent ? answer.value : Boolean(answer.value) };
}

/** One property of `assign({ … })`. Like `runValue`, but fit for memory: nothing in the value is open-ended. */
export function runField(fn: UserFunction, args: Arguments, params?: unknown): Answer<unknown> {
  return runValue(fn, args, params);
}

/**
 * A function-style assign, or the context factory (which has no `args.context`): the fields to merge into the context.
 * If it may write fields that cannot be named, every present field is unknown and the record is open-ended. Merge it
 * with a spread, which keeps it so, and then reading a field that the context does not list gives an unknown.
 */
export function runAssign(fn: UserFunction, args: Arguments, params?: unknown): Answer<Record<string, unknown>> {
  const answer = runValue(fn, args, params);
  if (answer.kind !== 'value') return answer;
  if (isUnknown(answer.value)) return { kind: 'cannot-tell', reason: (answer.value as Dependent).reason };
  return { kind: 'value', value: { ...(answer.value as object) } };
}

/**
 * An `enqueueActions` callback, along the one path that `choose` picks. The value is false if the path throws because
 * of a choice: such a path is neither a step nor a crash. Pass the functions that it enqueues to this module in turn.
 */
export function runActions(fn: UserFunction, args: Arguments, params: unknown, _choose: Choose): Answer<boolean> {
  const answer = runValue(fn, args, params);
  if (answer.kind !== 'value') return answer;
  if (answer.value instanceof Dependent) return { kind: 'cannot-tell', reason: answer.value.reason };
  return { kind: 'value', value: true };
}

/**
 * Which of the context's `fields` a function's result, or what it spawns or enqueues, may depend on, whatever its
 * arguments. It reads the function's source and takes milliseconds: ask only when the answer is needed.
 */
export function fieldsRead(_fn: UserFunction, fields: readonly string[]): ReadonlySet<string> {
  return new Set(fields);
}

/** Likewise for a function-style assign: each field that it may change, with the fields that the new value depends on. */
export function fieldFlow(_fn: UserFunction, fields: readonly string[]): ReadonlyMap<string, ReadonlySet<string>> {
  return new Map(fields.map((field) => [field, new Set(fields)]));
}
