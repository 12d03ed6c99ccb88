// Follows a function through the interpreter, along every path or along one.
import { once } from '../../automaton/lazy.js';
import { shapeOf } from '../../automaton/shapes.js';
import type { Fields } from './containers.js';
import { pathTo } from './dependent.js';
import type { Effects } from './effects.js';
import { interpret } from './interpreter/functions.js';
import { eachPath } from './interpreter/paths.js';
import { type Job, type Oracle, Run } from './interpreter/run.js';
import { REDUNDANT, Thrown } from './interpreter/signals.js';
import { isSymbolic, type Symbolic } from './interpreter/symbolic.js';
import { symbolise } from './interpreter/transfer.js';

/** The steps of the interpreter that one call may take, over all its paths. */
const FUEL = 400_000;

/** The arguments that may hold unknowns, beside the params. */
export const DATA = ['context', 'event', 'input'] as const;

export interface Call {
  fn: object;
  args: Readonly<Fields>;
  params: unknown;
  effects: Effects;
  /** The function takes the context and the event, as in an X-machine, and not XState's two arguments. */
  isPositional: boolean;
}

export function argumentList({ isPositional }: Call, args: Fields, params: unknown): unknown[] {
  return isPositional ? [args.context, args.event] : [args, params];
}

export interface Paths<T> {
  /** What `finish` made of each path that returns. */
  results: T[];
  thrown: unknown[];
  /** The conditions that chose among the paths. */
  decisions: Symbolic[];
  used: ReadonlySet<Symbolic>;
}

/** Turns what a path returns into a result. `context` is the interpreter's copy of the argument. */
export type Finish<T> = (run: Run, value: unknown, context: unknown) => T;

/** Throws `GiveUp` or `Mutation` if the function cannot be followed. With an oracle, only its path is taken. */
export function follow<T>(call: Call, finish: Finish<T>, oracle?: Oracle): Paths<T> {
  const { fn, args, params, effects } = call;
  const first = { ...args };
  for (const key of DATA) if (key in args) first[key] = symbolise(args[key], key);
  effects.isInterpreted = true;
  const second = symbolise(params, 'params');
  const places = once(() => placesIn(first.context));
  const job: Job = {
    effects,
    placeInContext: (object) => places().get(object),
    onePath: oracle !== undefined,
    fuel: FUEL,
    used: new Set(),
  };
  const paths: Paths<T> = { results: [], thrown: [], decisions: [], used: job.used };
  const take = (next: Oracle) => {
    const run = new Run(job, next);
    effects.position = 0;
    try {
      paths.results.push(
        finish(
          run,
          interpret(run, fn, undefined, argumentList(call, run.heap.make({ ...first }), second)),
          first.context,
        ),
      );
    } catch (signal) {
      if (signal instanceof Thrown) paths.thrown.push(printable(run.resolve(signal.value)));
      else if (signal !== REDUNDANT) throw signal;
    }
    paths.decisions.push(...run.decisions);
  };
  if (oracle) take(oracle);
  else eachPath(take);
  return paths;
}

function printable(thrown: unknown): unknown {
  return isSymbolic(thrown) ? new Error(`an error that ${thrown.origin}`) : thrown;
}

/** Instances of plain classes count too, since memory compares them by content. */
function placesIn(context: unknown): Map<unknown, string> {
  const places = new Map<unknown, string>(shapeOf(context) ? [[context, 'context']] : []);
  for (const [value, path] of places) {
    const isKeyed = !(value instanceof Map || value instanceof Set);
    const { parts, paired } = shapeOf(value)!;
    const all = parts(value as object);
    all.forEach((part, index) => {
      const key = paired ? (all[index - 1] as PropertyKey) : index;
      if (shapeOf(part) && !places.has(part)) places.set(part, isKeyed ? pathTo(path, key) : path);
    });
  }
  return places;
}
