import type { Node } from 'ts-morph';
import { is, spelling, unwrap } from '../../../src/code/project/index.js';
import { constantOf } from '../code/constants.js';
import { enclosingFunction, functionName, isAccess, isFunction, lastName, perNode, wrapped } from '../code/nodes.js';
import { operatorOf } from '../code/usage.js';
import { isChaining } from '../shape/subject.js';
import type { Run } from './run.js';
import { Inconclusive } from './signals.js';
import type { Thing, Value } from './values.js';

export type Outcome = 'resolved' | 'rejected';

/** Work that waits for a later step. */
export interface Task {
  /** A `timer` and a `promise` happen once. An `interval` goes on, and a `callback` may be called or not, for ever. */
  kind: 'timer' | 'interval' | 'promise' | 'callback';
  site: Node;
  /** The function to call, or the reaction to a promise. */
  work: Value;
  /** The arguments of a timer, or the value of a promise that has settled. */
  values: readonly Value[];
  /** Absent while a promise may go either way. */
  outcome?: Outcome | undefined;
  handle?: Thing | undefined;
  /** Whether the handle of a timer has gone where it is not followed. */
  lost?: boolean | undefined;
  /** How many of it wait. `MANY` stands for any number above those that are counted. */
  count: number;
}

export const MANY = 1000;

export function schedule(run: Run, task: Pick<Task, 'kind' | 'site' | 'work'> & Partial<Task>): void {
  if (run.trials > 0) throw new Inconclusive();
  if (task.kind === 'callback' && run.tasks.some(({ kind, work }) => kind === 'callback' && work === task.work)) return;
  run.tasks = [...run.tasks, { values: [], count: 1, ...task }];
  if (task.kind !== 'callback') run.affect(task.site);
}

/** Takes one copy of a task off the list. */
export function consume(run: Run, task: Task): void {
  if (run.trials > 0) throw new Inconclusive();
  const count = task.count === MANY ? [MANY, run.world.subject.countedCopies][run.choose(2)]! : task.count - 1;
  run.tasks = run.tasks.flatMap((one) => (one !== task ? one : count > 0 ? { ...task, count } : []));
  run.settles.add(nameOf(task));
}

/** The name of the nearest function around a node that has one. */
function ownerOf(node: Node): string {
  const fn = enclosingFunction(node);
  if (is(fn, 'Constructor')) return 'constructor';
  return fn ? (functionName(fn) ?? ownerOf(fn)) : 'module';
}

const callbackName = perNode((fn: Node): string => {
  const parent = wrapped(fn).getParent();
  const own = functionName(fn);
  if (own !== undefined) return own;
  if (is(parent, 'BinaryExpression') && operatorOf(parent) === '=') return lastName(parent.getLeft());
  if (!is(parent, 'CallExpression', 'NewExpression')) return `${ownerOf(fn)}.callback`;
  const [first] = parent.getArguments();
  const topic = is(first, 'StringLiteral') ? spelling(first) : first && constantOf(first)?.name;
  return topic === undefined ? `${lastName(parent)}.callback` : `on.${topic}`;
});

/** The call whose promise an `await`, a `then` or a `catch` waits for. */
export const awaitedName = perNode((site: Node): string => {
  const node = unwrap(site);
  if (is(node, 'AwaitExpression', 'ForOfStatement')) return awaitedName(node.getExpression());
  const callee = is(node, 'CallExpression') && isChaining(node) ? unwrap(node.getExpression()) : undefined;
  if (isAccess(callee)) return awaitedName(callee.getExpression());
  return /^[\p{L}\d_$]+$/u.test(lastName(node)) ? lastName(node) : ownerOf(node);
});

function timerName(site: Node): string {
  return `${ownerOf(site)}.${lastName(site).replace(/^set(Timeout|Interval)$/, (_, kind: string) => kind.toLowerCase())}`;
}

/** The type of a task's event. */
export function eventOf({ kind, site }: Task, outcome?: Outcome): string {
  if (kind === 'callback') return callbackName(site);
  return kind === 'promise' ? `${awaitedName(site)}.${outcome}` : timerName(site);
}

/** The event in plain words. */
export function labelOf(task: Task, outcome?: Outcome): string | undefined {
  const { kind, site } = task;
  if (kind === 'promise') return `${awaitedName(site)} ${outcome === 'resolved' ? 'resolves' : 'rejects'}`;
  const delay = is(site, 'CallExpression') ? site.getArguments()[1] : undefined;
  const ms =
    delay && !isFunction(delay) && /^set(Timeout|Interval)$/.test(lastName(site))
      ? constantOf(delay)?.value
      : undefined;
  return typeof ms === 'number' ? `${kind === 'interval' ? 'every' : 'after'} ${ms} ms` : undefined;
}

const waitingName = perNode((site: Node) => {
  const what = is(site, 'CallExpression') && !isChaining(site) ? timerName(site) : awaitedName(site);
  const end = is(site, 'CallExpression') ? site.getExpression().getEnd() : site.getStart();
  const { line, column } = site.getSourceFile().getLineAndColumnAtPos(end);
  return `${what} (${line}:${column})`;
});

/** What fairness knows a timer or a promise by. */
export function nameOf({ site }: Task): string {
  return waitingName(site);
}
