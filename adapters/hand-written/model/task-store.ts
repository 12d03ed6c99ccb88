import { cached } from '../../../src/automaton/lazy.js';
import { Fingerprint } from '../run/fingerprint.js';
import type { Run } from '../run/run.js';
import { MANY, type Task } from '../run/tasks.js';
import type { Subject } from '../shape/subject.js';
import type { Sealer } from './sealer.js';

/** So many lists are kept exactly, each with at most so many different timers and promises. The rest are pooled. */
const MOST_LISTS = 256;
const MOST_DIFFERENT = 6;
/** A machine that has cost much gives up exact lists, if it has more than these. */
const FEW_LISTS = 16;

/** A task that is sealed, with its fingerprint and a number that all its equals have. */
export interface Waiting extends Task {
  print: string;
  id: number;
}

/** Whether a step that is not its own may change a task, through the handle of a timer. */
function isAttached({ print, lost }: Waiting): boolean {
  return lost === true || /handle\d/.test(print);
}

/**
 * Numbers the lists of tasks that wait in states. Where there are too many lists, a pool stands in: the tasks that may
 * be waiting, each any number of times or not at all. Nothing leaves a pool, and each control state has one that grows.
 */
export class TaskStore {
  private readonly lists: (readonly Waiting[])[] = [[]];
  private readonly listIds = new Map([['', 0]]);
  private readonly taskIds = new Map<string, number>();
  private readonly parts = new Map<string, [number, number]>();
  private readonly unions = new Map<string, number>();
  private readonly exact = new Set([0]);
  private readonly pools = new Set<number>();
  private readonly latestPools = new Map<number, number>();

  constructor(private readonly subject: Subject) {}

  list(id: number): readonly Waiting[] {
    return this.lists[id]!;
  }

  isPool(id: number): boolean {
    return this.pools.has(id);
  }

  get hasPools(): boolean {
    return this.latestPools.size > 0;
  }

  /** The part of a list that the step of a task, or of an outside event, may change; and the rest. */
  partition(id: number, own?: Waiting): [involved: number, rest: number] {
    return cached(this.parts, `${id} ${own?.id}`, () => {
      if (this.isPool(id)) return [this.pool(own ? [own] : []), id];
      const isInvolved = (task: Waiting) => task.id === own?.id || isAttached(task);
      return [
        this.intern(this.list(id).filter(isInvolved)),
        this.intern(this.list(id).filter((task) => !isInvolved(task))),
      ];
    });
  }

  /** Two lists as one, for a state whose control word is `control`. */
  union(added: number, rest: number, control: number, isStrained: boolean): number {
    return cached(this.unions, `${added} ${rest} ${control} ${isStrained}`, () => {
      const tasks = [...this.list(added), ...this.list(rest)];
      const id = this.isPool(rest) ? undefined : this.intern(tasks);
      const mustPool = isStrained && this.exact.size > FEW_LISTS && tasks.length > 0;
      if (id !== undefined && !mustPool && this.staysExact(id)) return id;
      const pool = this.pool([...this.list(this.latestPools.get(control) ?? 0), ...tasks]);
      this.latestPools.set(control, pool);
      return pool;
    });
  }

  private staysExact(id: number): boolean {
    const isShort = this.list(id).filter(({ kind }) => kind !== 'callback').length <= MOST_DIFFERENT;
    if (isShort && this.exact.size < MOST_LISTS) this.exact.add(id);
    return this.exact.has(id);
  }

  private pool(tasks: readonly Waiting[]): number {
    const loosened = tasks.map((task) =>
      task.handle || task.lost ? this.numbered({ ...task, handle: undefined, lost: undefined }) : task,
    );
    const id = this.numberOf(new Map(loosened.map((task) => [task.id, { ...task, count: 1 }])), 'pool ');
    this.pools.add(id);
    return id;
  }

  private numbered(task: Task): Waiting {
    const print = new Fingerprint().task(task);
    return { ...task, print, id: cached(this.taskIds, print, () => this.taskIds.size) };
  }

  save(run: Run, sealer: Sealer): number {
    const bodies: Pick<Task, 'work' | 'values'>[] = [];
    const seal = (value: Task['work']) => sealer.seal(value, false);
    // Sealing one task may hand out a function, which adds another.
    for (let i = 0; i < run.tasks.length; i++) {
      const { work, values } = run.tasks[i]!;
      bodies.push({ work: seal(work), values: values.map(seal) });
    }
    return this.intern(
      run.tasks.map((task, i) =>
        this.numbered({ ...task, ...bodies[i], handle: task.handle && sealer.handles.get(task.handle) }),
      ),
    );
  }

  private intern(tasks: readonly Waiting[]): number {
    const alike = new Map<number, Waiting>();
    for (const task of tasks) {
      const total = task.count + (alike.get(task.id)?.count ?? 0);
      const count = task.kind === 'callback' ? 1 : total > this.subject.countedCopies ? MANY : total;
      alike.set(task.id, { ...task, count });
    }
    return this.numberOf(alike, '');
  }

  private numberOf(tasks: ReadonlyMap<number, Waiting>, prefix: string): number {
    const list = [...tasks.values()].sort((a, b) => a.id - b.id);
    const key = prefix + list.map(({ id, count }) => `${id}*${count}`).join();
    return cached(this.listIds, key, () => this.lists.push(list) - 1);
  }
}
