// Interprets one call of one of the user's functions, over arguments that may hold unknowns.

import type { InputValues } from '../../automaton/step.js';
import { isUnknown } from '../../automaton/unknown.js';
import * as I from '../interpret/index.js';
import { messageOfTypeError } from '../interpret/members.js';
import { WORK } from '../interpret/tasks.js';
import { textOf } from '../ir/syntax.js';
import { Dependent } from './dependent.js';
import { driverOf } from './function-code.js';
import { CannotFollow, type HostCall, LiveHost } from './host.js';
import type { CallLog, HostFunction } from './host-functions.js';
import type { Surroundings } from './outer/surroundings.js';
import { Return } from './return.js';
import { codeOfStandIn } from './stand-ins.js';
import { importerFor } from './to-value.js';
import { withTraps } from './traps.js';
import { unwatched } from './watch.js';

/** The work that one call may take, over all its paths. */
const MOST_WORK = 400_000;
/** From source, a call leads on into the whole project, and nothing can be run to spare following it. */
const MOST_WORK_IN_SOURCE = 8_000;
/** The functions from source that have taken more, and would again. */
const tooMuch = new WeakSet<object>();
const MOST_REQUESTS = 400;
const MOST_TASKS = 50;
/** How many paths are kept apart for the sake of precision, and how many where each is a step of its own. */
const [WIDTH, EVERY_PATH] = [4, 256];

/** Decides a condition on an unknown. No name comes twice in one call. */
export type Choose = (name: string, condition: Dependent) => boolean;

export interface Request {
  readonly fn: object;
  /** By what the code's readings call them. The keys of the one called '' stand by themselves. */
  readonly args: readonly (readonly [name: string, value: unknown])[];
  readonly surroundings: Surroundings;
  readonly log: CallLog;
  /** Picks among the paths that differ in the calls that they make to kripkit. */
  readonly choose: Choose;
  /** Set where `choose` picks among all the paths, and none are joined. */
  readonly keepsPathsApart?: boolean;
  /** Set for code with effects of its own, none of which may be run. */
  readonly isOnlyRead?: boolean;
  /** Set where its calls to kripkit are all taken for ones that may come later. */
  readonly defers?: boolean;
  /** Set where a `throw` that only some unknowns lead to is one more way for it to go. */
  readonly mayPickThrow?: boolean;
  readonly sendToUnknown?: HostFunction;
  /** The text of a function that is called instead, with `later`, the function and the arguments. */
  readonly driver?: string | undefined;
}

export type Interpretation =
  | { readonly kind: 'returns'; readonly result: Return }
  /** It throws however the unknowns turn out. */
  | { readonly kind: 'throws'; readonly error: unknown }
  /** `why` continues the function's name. `mayAct` is false if it is only too much to follow. */
  | { readonly kind: 'cannot-tell'; readonly why: string; readonly cause: Dependent; readonly mayAct: boolean };

export function interpret(request: Request): Interpretation {
  const importer = importerFor(request.surroundings, request.fn);
  const outer = importer.touched;
  importer.touched = new Set();
  importer.openRecords = new Set();
  const answers = new Map<string, boolean>();
  try {
    for (;;) {
      const { log, keepsPathsApart, sendToUnknown, isOnlyRead = false } = request;
      const host = new LiveHost({
        importer,
        log,
        isOnlyRead,
        sendToUnknown,
        width: keepsPathsApart ? EVERY_PATH : WIDTH,
      });
      const found = withTraps(() => unwatched(() => attemptWith(host, request, answers)));
      if (found) return found;
    }
  } finally {
    importer.touched = outer;
  }
}

/** All the outcomes of the call, with what it leaves for later folded in. */
export function outcomesOf(
  host: LiveHost,
  { fn, args, surroundings, driver, defers }: Pick<Request, 'fn' | 'args' | 'surroundings' | 'driver' | 'defers'>,
  frame = I.TOP,
): I.Outcome[] {
  const importer = importerFor(surroundings, fn);
  const it = I.interpreterFor(host, importer.library, new I.Work(codeOfStandIn(fn) ? MOST_WORK_IN_SOURCE : MOST_WORK));
  const own = importer.valueOf(fn, '');
  const later = I.native((call) => host.deferred(() => it.call({ ...call, callee: call.args[0]!, args: [] })));
  const values = args.map(([name, value]) => importer.valueOf(value, name));
  const callee = driver ? driverOf(driver, importer.library) : own;
  const { node } =
    (own instanceof I.Ref && own.site.details.code) || driverOf('() => {}', importer.library).site.details.code!;
  const call = {
    node,
    frame,
    path: new I.Path(host.memory),
    callee,
    self: I.UNDEFINED,
    args: driver ? [later, own, ...values] : values,
  };
  const outcomes = defers ? host.deferred(() => it.call(call)) : it.call(call);
  return outcomes.map((outcome) => ({
    ...outcome,
    path: host.deferred(() => withTasks(host, it, { ...call, path: outcome.path })),
  }));
}

/** What a timer or an `await` does later may have happened by the time of any step that follows. */
function withTasks(host: LiveHost, it: I.Interpreter, at: I.Call): I.Path {
  let { path } = at;
  const done = new Set<I.Site>();
  for (let task = path.tasks[0]; task; task = path.tasks.find(({ site }) => !done.has(site))) {
    if (done.add(task.site).size > MOST_TASKS) throw new I.Gap('too-much-work', at.node);
    const [before, waiting] = [path, task];
    const work = I.ifPresent(before.read(waiting, WORK));
    const after = work
      ? host.callLater(it, { ...at, path: before.fork() }, [work])
      : [false, true]
          .flatMap((throws) => it.resume(before.fork(), waiting, { value: I.unknown(), throws }, at))
          .map((each) => each.path);
    path = I.mergeOutcomes(
      [before, ...after].map((each) => ({ path: each, value: I.UNDEFINED })),
      1,
    )[0]!.path;
  }
  return path;
}

/** Undefined if a request has been answered, and the code is to be followed again. */
function attemptWith(host: LiveHost, request: Request, answers: Map<string, boolean>): Interpretation | undefined {
  const { log } = request;
  const cannotTell = (why: string, mayAct: boolean) =>
    ({ kind: 'cannot-tell', why, mayAct, cause: host.dependent(undefined) }) as const;
  if (tooMuch.has(request.fn)) return cannotTell('is too much to follow', false);
  let outcomes: I.Outcome[];
  try {
    outcomes = outcomesOf(host, request);
  } catch (error) {
    if (error instanceof CannotFollow) return cannotTell(error.why, true);
    if (error instanceof I.Gap && codeOfStandIn(request.fn)) tooMuch.add(request.fn);
    // An exotic value or a full stack may break the interpreter, which is then no worse than code that it cannot follow.
    if (error instanceof I.Gap || error instanceof TypeError || error instanceof RangeError)
      return cannotTell('is too much to follow', false);
    throw error;
  }
  const requestsOf = ({ effects }: I.Path) => (effects as HostCall[]).filter(({ target }) => target.role === 'request');
  const isCurrent = ({ path }: I.Outcome) =>
    requestsOf(path).length >= log.answers.length && path.when.some((term) => agrees(term, answers));
  const all = outcomes.filter(isCurrent);
  const ends = all.filter(({ throws }) => !throws);
  const waiting: I.Outcome[] = host.waiting.map((path) => ({ path, value: I.UNDEFINED })).filter(isCurrent);
  const ways = [...(request.keepsPathsApart ? ends : I.mergeOutcomes(ends, 1)), ...waiting];
  const throwing = all.filter(
    ({ throws, path }) =>
      throws && (ways.length === 0 || (request.mayPickThrow && path.thrownAt?.type === 'ThrowStatement')),
  );
  ways.push(...throwing.slice(0, 1));
  if (ways.length === 0) return cannotTell('may never return', false);

  const way = pick(ways, answers, (name, path) => request.choose(name, host.dependent(sourcesOfForks(path))));
  const exporter = host.exporter(way.path);
  const perform = ({ target, values }: HostCall) => {
    const args = values.map((value) => exporter.real(value));
    return () => target.call(...args);
  };
  if (waiting.includes(way)) {
    if (log.answers.length >= MOST_REQUESTS) return cannotTell('acts an unknown number of times', true);
    const last = way.path.effects.at(-1) as HostCall;
    log.answer(perform(last), last.node);
    return undefined;
  }
  log.commands = (way.path.effects as HostCall[]).filter(({ target }) => target.role === 'command').map(perform);
  if (way.throws) return { kind: 'throws', error: thrownBy(host, way) };
  const throwsAt = all.find(({ throws }) => throws)?.path;
  const mayThrow = throwsAt
    ? host.dependent(sourcesOfForks(throwsAt))
    : host.mayThrowAt && new Dependent([host.mayThrowAt]);
  return { kind: 'returns', result: new Return(host, way, exporter, mayThrow) };
}

const agrees = (term: InputValues, answers: ReadonlyMap<string, boolean>) =>
  Object.entries(term).every(([name, answer]) => (answers.get(name) ?? answer) === answer);

function sourcesOfForks(path: I.Path): readonly I.Slot[] | undefined {
  let sources: readonly I.Slot[] | undefined;
  for (let fork = path.decisions; fork; fork = fork.before) sources = I.unionOfSources(fork.sources, sources);
  return sources;
}

/** Asks about the conditions that tell some ways apart, in the order of the code, until one is left. */
function pick(
  all: readonly I.Outcome[],
  answers: Map<string, boolean>,
  ask: (name: string, path: I.Path) => boolean,
): I.Outcome {
  const termsOf = ({ path }: I.Outcome) => path.when.filter((term) => agrees(term, answers));
  let ways = all;
  for (let unnamed = 1; ways.length > 1; ) {
    const terms = ways.flatMap(termsOf);
    const isOpen = (name: string) => !answers.has(name) && terms.some((term) => term[name] !== terms[0]![name]);
    const name = terms.flatMap(Object.keys).find(isOpen);
    if (name === undefined)
      ways = ask(`some condition${unnamed++ > 1 ? ` #${unnamed - 1}` : ''}`, ways[0]!.path)
        ? ways.slice(0, 1)
        : ways.slice(1);
    else {
      answers.set(name, ask(name, ways.find((way) => termsOf(way).some((term) => name in term))!.path));
      ways = ways.filter((way) => termsOf(way).length > 0);
    }
  }
  return ways[0]!;
}

function thrownBy(host: LiveHost, { path, value }: I.Outcome): unknown {
  const thrown = host.exporter(path).real(value);
  if (!isUnknown(thrown)) return thrown;
  const message = messageOfTypeError(value);
  return message
    ? new TypeError(message)
    : new Error(path.thrownAt ? `an error, at ${textOf(path.thrownAt)}` : 'an error');
}
