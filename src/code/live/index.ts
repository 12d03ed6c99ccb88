// Runs one of the user's functions over arguments that may hold unknowns.
import { type Answer, answer, type Role } from './answer.js';
import type { Dependent } from './dependent.js';
import { join } from './interpreter/join.js';
import type { Oracle } from './interpreter/run.js';
import { textOf } from './interpreter/source.js';
import { release } from './interpreter/transfer.js';
import { anyUpdate, joinUpdates, toUpdate } from './updates.js';
import { watch } from './watch.js';

export type { Answer } from './answer.js';
export { enumerableKeys, holdsUnknown, openEnded, REST, restOf, unknownsIn } from './containers.js';
export { CHANCE, Dependent, OUTSIDE, type Reading } from './dependent.js';
export { effect } from './effects.js';
export { fieldFlow, fieldsRead } from './fields.js';
export { forgetFreeVariables } from './interpreter/free-variables.js';
export { shield } from './shield.js';
export { trapForGood, withAllTraps, withTraps } from './traps.js';
export { catchingRejections } from './watch.js';

export type UserFunction = (args: never, params: never) => unknown;

/**
 * XState's first argument. `context`, `event` and `input` may be or hold unknowns, or be open-ended. `spawn`, `enqueue`
 * (with its methods) and `check` are the caller's: each call that the user's code makes reaches them exactly once, in
 * order, with arguments that may be or hold unknowns, and they may call back into this module.
 */
export type Arguments = Readonly<Record<string, unknown>>;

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

const valueRole = (use: 'memory' | 'passing'): Role<unknown> => ({
  exact: (value) => value,
  finish: (run, value) => release(run, value, use),
  join,
  anything: (cause) => cause,
});

/** Params, a delay, an input, an output, an event or a target. Any part of the value may be unknown or open-ended. */
export function runValue(fn: UserFunction, args: Arguments, params?: unknown): Answer<unknown> {
  return answer(fn, args, params, valueRole('passing'));
}

/** One property of `assign({ … })`. Like `runValue`, but fit for memory: nothing in the value is open-ended. */
export function runField(fn: UserFunction, args: Arguments, params?: unknown): Answer<unknown> {
  return answer(fn, args, params, valueRole('memory'));
}

export function runGuard(fn: UserFunction, args: Arguments, params?: unknown): Answer<boolean | Dependent> {
  return answer<boolean | Dependent, unknown>(fn, args, params, {
    exact: Boolean,
    finish: (run, value) => run.truthOf(value) ?? run.resolve(value),
    join: (results, cause) => join(results, cause) as boolean | Dependent,
    anything: (cause) => cause,
  });
}

/**
 * A function-style assign, or the context factory (which has no `args.context`): the fields to merge into the context.
 * If it may write fields that cannot be named, every present field is unknown and the record is open-ended. Merge it
 * with a spread, which keeps it so, and then reading a field that the context does not list gives an unknown.
 */
export function runAssign(fn: UserFunction, args: Arguments, params?: unknown): Answer<Record<string, unknown>> {
  return answer(fn, args, params, {
    exact: (value) => ({ ...(value as Record<string, unknown>) }),
    finish: toUpdate,
    join: (updates, cause) => joinUpdates(updates, args.context, cause),
    anything: (cause) => anyUpdate(args.context, cause),
  });
}

/**
 * An `enqueueActions` callback, along the one path that `choose` picks. The value is false if the path throws because
 * of a choice, or adds nothing to the others: such a path is neither a step nor a crash. Pass the functions that it
 * enqueues to this module in turn.
 */
export function runActions(fn: UserFunction, args: Arguments, params: unknown, choose: Choose): Answer<boolean> {
  return answer(fn, args, params, {
    exact: () => true,
    finish: () => true,
    join: (results) => results.length > 0,
    oracle: oracleOf(choose),
  });
}

/**
 * A function `(context, event) => result`, along the one path that `choose` picks. As in `runActions`, a path may have
 * no result. The result is fit for memory.
 */
export function runPath(
  fn: UserFunction,
  args: { context: unknown; event: unknown },
  choose: Choose,
): Answer<{ result: unknown } | undefined> {
  return answer<{ result: unknown } | undefined, { result: unknown }>(fn, args, undefined, {
    exact: (result) => ({ result }),
    finish: (run, value) => ({ result: release(run, value, 'memory') }),
    join: ([only]) => only,
    oracle: oracleOf(choose),
    isPositional: true,
  });
}

function oracleOf(choose: Choose): Oracle {
  const asked = new Map<string, number>();
  return (condition, place) => {
    const name = place ? textOf(place) : condition.readings[0]!.path;
    const count = (asked.get(name) ?? 0) + 1;
    asked.set(name, count);
    return choose(count === 1 ? name : `${name} #${count}`, condition);
  };
}

export { standInFor, twin } from './stand-ins.js';
export { toReal } from './to-real.js';
