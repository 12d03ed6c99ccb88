import { cached } from '../../../src/automaton/lazy.js';
import { Fingerprint } from '../run/fingerprint.js';
import type { Run } from '../run/run.js';
import { Limit } from '../run/signals.js';
import { MANY, type Task } from '../run/tasks.js';
import type { Subject } from '../shape/subject.js';
import type { Sealer } from './sealer.js';

const MOST_DIFFERENT = 6;
const MOST_IN_A_CROWD = 2;
const MOST_CALLBACKS = 64;

/** A task that is sealed, with its fingerprint and a number that all its equals have. */
export interface Waiting extends Task {
  print: string;
  id: number;
}

/** Whether a step that is not its own may change a task, through the handle of a timer. */
function isAttached({ print, lost }: Waiting): boolean {
  return lost === true || /handle\d/.test(print);
}

/** Numbers the lists of tasks that wait in states. */
export class TaskStore {
  private readonly lists: (readonly Waiting[])[] = [[]];
  private readonly listIds = new Map([['', 0]]);
  private readonly taskIds = new Map<string, number>();
  private readonly parts = new Map<string, [number, number]>();
  private readonly limits = new Map<string, Limit>();
  private readonly unions = new Map<string, number | Limit>();

  constructor(private readonly subject: Subject) {}

  list(id: number): readonly Waiting[] {
    return this.lists[id]!;
  }

  /** The part of a list that the step of a task, or of an outside event, may change; and the rest. */
  partition(id: number, own?: Waiting): [involved: number, rest: number] {
    return cached(this.parts, `${id} ${own?.id}`, () => {
      const isInvolved = (task: Waiting) => task.id === own?.id || isAttached(task);
      return [
        this.intern(this.list(id).filter(isInvolved)),
        this.intern(this.list(id).filter((task) => !isInvolved(task))),
      ];
    });
  }

  /** Two lists as one, unless that is too long. */
  union(added: number, rest: number): number | Limit {
    return cached(this.unions, `${added} ${rest}`, () => {
      const id = this.intern([...this.list(added), ...this.list(rest)]);
      const excess = this.list(added).findLast(({ kind }) => this.isOverLimit(this.list(id), kind));
      if (!excess) return id;
      const cause = `may leave more ${excess.kind}s waiting at once than are explored`;
      return cached(this.limits, excess.kind, () => new Limit(excess.site, cause));
    });
  }

  private isOverLimit(tasks: readonly Task[], kind: Task['kind']): boolean {
    const alike = tasks.filter((task) => task.kind === kind);
    if (kind === 'promise' && this.subject.isCrowded)
      return alike.reduce((sum, { count }) => sum + count, 0) > MOST_IN_A_CROWD;
    return alike.length > (kind === 'callback' ? MOST_CALLBACKS : MOST_DIFFERENT);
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
      run.tasks.map((task, i) => {
        const sealed = { ...task, ...bodies[i], handle: task.handle && sealer.handles.get(task.handle) };
        const print = new Fingerprint().task(sealed);
        return { ...sealed, print, id: cached(this.taskIds, print, () => this.taskIds.size) };
      }),
    );
  }

  private intern(tasks: readonly Waiting[]): number {
    const alike = new Map<number, Waiting>();
    for (const task of tasks) {
      const total = task.count + (alike.get(task.id)?.count ?? 0);
      const count = task.kind === 'callback' ? 1 : total > this.subject.countedCopies ? MANY : total;
      alike.set(task.id, { ...task, count });
    }
    const list = [...alike.values()].sort((a, b) => a.id - b.id);
    return cached(this.listIds, list.map(({ id, count }) => `${id}*${count}`).join(), () => this.lists.push(list) - 1);
  }
}
