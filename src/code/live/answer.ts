// A function is first run for real, behind views that stop it at the first unknown. Only then is it interpreted.
import { type Fields, holdsUnknown } from './containers.js';
import type { Reading } from './dependent.js';
import { Effects, effect, logging } from './effects.js';
import { argumentList, type Call, DATA, type Finish, follow, type Paths } from './follow.js';
import { closureOf } from './interpreter/closure.js';
import type { Oracle } from './interpreter/run.js';
import { asGiveUp, Mutation, Unseen } from './interpreter/signals.js';
import { sourceOf, textOf } from './interpreter/source.js';
import { derive, Symbolic } from './interpreter/symbolic.js';
import { refuseViews, shield } from './shield.js';
import { withTraps } from './traps.js';
import { type Attempt, attempt, catchingRejections, unwatched } from './watch.js';

export type Answer<T> =
  | { kind: 'value'; value: T }
  /** It throws however the unknowns turn out. */
  | { kind: 'crash'; error: unknown }
  /** It writes to the context, at a path such as `context.items`. The write was not made. */
  | { kind: 'mutation'; path: string }
  /** Nothing sound can be said. The reason continues the function's name: "reads event.items, which …, and …". */
  | { kind: 'cannot-tell'; reason: string /** Set where the trouble is a write to the context. */; mayMutate?: true };

/** What one kind of function makes of what is found out about it. */
export interface Role<T, PerPath = T> {
  /** It read no unknown. */
  exact(value: unknown): T;
  finish: Finish<PerPath>;
  /** Covers the results of all paths. There is at least one, unless an oracle picked the path. */
  join(results: PerPath[], cause: Symbolic): T;
  /** It read an unknown and cannot be followed. Absent if nothing sound can be said then. */
  anything?(cause: Symbolic): T;
  oracle?: Oracle;
  isPositional?: boolean;
}

export function answer<T, P>(fn: object, given: Readonly<Fields>, params: unknown, role: Role<T, P>): Answer<T> {
  const effects = new Effects();
  const args = { ...given };
  for (const key of ['spawn', 'enqueue', 'check'])
    if (typeof args[key] === 'function') args[key] = effect(args[key] as () => unknown);
  const call = { fn, args, params, effects, isPositional: role.isPositional ?? false };
  const work = (): Answer<T> => {
    const result = runShielded(call, role);
    if ('value' in result) return { kind: 'value', value: result.value as T };
    if ('error' in result) return { kind: 'crash', error: result.error };
    return unwatched(() => interpretAll(call, role, result.touched));
  };
  return withTraps(() => logging(effects, work));
}

function runShielded<T, P>(call: Call, role: Role<T, P>): Attempt {
  const { fn, args, params } = call;
  const shielded = { ...args };
  for (const key of DATA) {
    if (!holdsUnknown(args[key])) continue;
    let view: unknown;
    Object.defineProperty(shielded, key, { get: () => (view ??= shield(args[key], key)) });
  }
  const run = () =>
    attempt(() => {
      const list = argumentList(call, shielded, shield(params, 'params'));
      const value = Reflect.apply(fn as () => unknown, undefined, list);
      refuseViews(value);
      return role.exact(value);
    });
  const mayStop = DATA.some((key) => holdsUnknown(args[key])) || holdsUnknown(params);
  return mayStop ? catchingRejections(run) : run();
}

function interpretAll<T, P>(call: Call, role: Role<T, P>, touched: Reading): Answer<T> {
  const first = new Symbolic([touched]);
  const cannotTell = (why: string) => ({ kind: 'cannot-tell', reason: `${first.reason}, and ${why}` }) as const;
  let paths: Paths<P>;
  try {
    paths = follow(call, role.finish, role.oracle);
  } catch (signal) {
    if (signal instanceof Mutation)
      return signal.certain
        ? { kind: 'mutation', path: signal.path }
        : { ...cannotTell(`may write to ${signal.path}`), mayMutate: true };
    if (signal instanceof Unseen) return cannotTell(signal.why);
    const { why } = asGiveUp(signal);
    return role.anything && !mayAct(call) ? { kind: 'value', value: role.anything(first) } : cannotTell(why);
  }
  const { results, thrown, decisions } = paths;
  if (results.length > 0 || (role.oracle && decisions.length > 0))
    return { kind: 'value', value: role.join(results, decisions.length > 0 ? derive(decisions) : first) };
  return thrown.length > 0 ? { kind: 'crash', error: thrown[0] } : cannotTell('may never return');
}

function mayAct({ fn, effects }: Call): boolean {
  const closure = closureOf(fn);
  return effects.isAsked || /\bspawn\b|\.send\(/.test(closure ? textOf(closure.node) : sourceOf(fn));
}
