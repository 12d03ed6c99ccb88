// Follows a function, and then all that it leaves for later: timers, awaits, and the functions that it hands out.
// Each of those may or may not have run yet, so one joined path stands for every order.
import { cached } from '../../automaton/lazy.js';
import {
  type Call,
  Gap,
  type Host,
  type Interpreter,
  type Library,
  type Outcome,
  type Place,
  siteOf,
  TOP,
} from './contracts.js';
import { interpreterFor, Work } from './interpreter.js';
import { mergeOutcomes } from './join.js';
import { optionsOf } from './lattice.js';
import { enumerableKeys } from './members.js';
import { Path, UNCHANGED } from './path.js';
import { settlements } from './promises.js';
import { AWAITED, WORK } from './tasks.js';
import { resultOfUnread } from './unread.js';
import { ANY, PROTOTYPE, REFERENCE, type Ref, type Site, UNDEFINED, Unknown, unknown, type Value } from './values.js';

const MOST_WORK = 50_000;
/** A loop starts new tasks for ever. */
const MOST_TASKS_OF_A_SITE = 6;
const DEEPEST_HANDED_OUT = 2;

export interface Script extends Pick<Host, 'enter' | 'signal'> {
  /** The first arguments. Any further ones are unknown. */
  args?(path: Path, at: Call): Value[];
  /** What becomes of the function's own result. */
  use?: Call['use'];
  /** Whether a call that is not read may throw. Nothing throws while an earlier failure is being handled. */
  mayThrow?(call: Call): boolean;
  /** Whether it may return a promise. By default it may. */
  mayWait?(call: Call): boolean;
}

export class Rehearsal {
  /** Whether the function itself has returned. */
  isLater = false;
  /** Whether it has waited, or called anything that is not read. */
  hasActed = false;
  private readonly it: Interpreter;
  private readonly first: Call;
  private readonly handedOut = new Set<Ref>();
  private readonly done = new Set<string>();
  private readonly tasksBySite = new Map<Site, Set<Ref>>();

  constructor(
    { callee, library }: { callee: Ref; library: Library },
    private readonly script: Script,
  ) {
    const { enter, signal, use } = script;
    const host: Host = {
      memory: UNCHANGED,
      width: 1,
      ...(enter && { enter }),
      ...(signal && { signal }),
      unread: (call) => this.unread(call),
      writeOutside: ({ path, value }) => {
        this.handOut(path, value);
        return [path];
      },
    };
    this.it = interpreterFor(host, library, new Work(MOST_WORK));
    const node = callee.site.details.code!.node;
    this.first = {
      node,
      frame: TOP,
      path: new Path(UNCHANGED),
      callee,
      self: UNDEFINED,
      args: [],
      more: unknown(),
      use,
    };
  }

  /** Says whether the function may throw or reject. So it may, if it is too long to follow. */
  run(): { mayFail: boolean } {
    const { first } = this;
    try {
      const outcomes = this.it.call({ ...first, args: this.script.args?.(first.path, first) ?? argumentsOf(unknown) });
      this.isLater = true;
      if (outcomes.length === 0) return { mayFail: true };
      let path = joined(outcomes);
      for (let before = -1; before < this.done.size; ) {
        before = this.done.size;
        for (const task of [...path.tasks, ...this.handedOut])
          path = joined([{ path, value: UNDEFINED }, ...this.goOn(path, task)]);
      }
      const rejects = (value: Value) => settlements(path.copy(), value).some(({ outcome }) => outcome === 'rejected');
      return { mayFail: outcomes.some(({ path: own, value, throws }) => throws || rejects(own.settled(value))) };
    } catch (error) {
      if (error instanceof Gap) return { mayFail: true };
      throw error;
    }
  }

  private goOn(before: Path, task: Ref): Outcome[] {
    const siblings = cached(this.tasksBySite, task.site, () => new Set());
    if (!siblings.has(task) && siblings.size >= MOST_TASKS_OF_A_SITE) return [];
    siblings.add(task);
    this.hasActed = true;
    const isNew = (how: string) => !this.done.has(`${task.id} ${how}`) && this.done.add(`${task.id} ${how}`);
    const at = this.first;
    if (task.site.details.task !== 'promise') {
      // The second call sees what the first has changed.
      const callee = task.kind === 'task' ? before.read(task, WORK) : task;
      if (!isNew('once') && !isNew('again')) return [];
      const path = before.fork();
      return this.it.call({ ...at, path, callee, args: argumentsOf(() => noPromise(path, at)) });
    }
    const ways = settlements(before.fork(), before.read(task, AWAITED));
    const due = (['resolved', 'rejected'] as const).filter(
      (how) => ways.some(({ outcome }) => outcome === how) && isNew(how),
    );
    return ways.flatMap(({ path, outcome, value, isForeign }) => {
      if (!outcome || !due.includes(outcome)) return [];
      const throws = outcome === 'rejected';
      return this.it.resume(
        throws ? this.failing(path) : path,
        task,
        { value: isForeign ? noPromise(path, at) : value, throws },
        at,
      );
    });
  }

  private failing(path: Path): Path {
    path.effects = [{ name: 'failure', node: this.first.node, isTracked: true }];
    return path;
  }

  private unread(call: Call): Outcome[] {
    const { path, args } = call;
    this.hasActed = true;
    for (const arg of args) this.handOut(path, arg);
    const failure = path.effects.length === 0 && this.script.mayThrow?.(call) && this.failing(path.fork());
    const result = {
      path,
      value: this.script.mayWait?.(call) === false ? noPromise(path, call) : resultOfUnread(this.it, call),
    };
    return failure ? [result, { path: failure, value: unknown(), throws: true }] : [result];
  }

  private handOut(path: Path, value: Value, depth = 0): void {
    for (const atom of optionsOf(path.view(value))) {
      if (!('site' in atom)) continue;
      if (atom.kind === 'function') this.handedOut.add(atom);
      else if (atom.role === 'fresh' && depth < DEEPEST_HANDED_OUT)
        for (const key of enumerableKeys(path, atom)) this.handOut(path, path.read(atom, key), depth + 1);
    }
  }
}

/** Arguments that may be left out may be `undefined`, and taking one of those apart would throw. */
const argumentsOf = (make: () => Value) => [make(), make(), make()];

/** Anything but a promise. */
function noPromise(path: Path, at: Place): Value {
  const object = path.allocate(siteOf(at, 'object'), [[PROTOTYPE, unknown()]]);
  return new Unknown({ options: [object], open: ANY & ~REFERENCE });
}

function joined(outcomes: readonly Outcome[]): Path {
  const ends = outcomes.map(({ path }) => ({ path: Object.assign(path.copy(), { effects: [] }), value: UNDEFINED }));
  return mergeOutcomes(ends, 1)[0]!.path;
}
