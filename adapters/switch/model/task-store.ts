import { cached } from '../../../src/automaton/lazy.js';
import { Fingerprint } from '../run/fingerprint.js';
import type { Run } from '../run/run.js';
import { Limit } from '../run/signals.js';
import { MANY, type Task } from '../run/tasks.js';
import type { Sealer } from './sealer.js';

const MOST_CALLBACKS = 64;

/** Numbers the lists of tasks that wait in states. */
export class TaskStore {
  private readonly lists: (readonly Task[])[] = [[]];
  private readonly ids = new Map([['', 0]]);
  /** The fingerprints of the tasks that are sealed and mention no timer, and so need no sealing again. */
  private readonly prints = new WeakMap<Task, string>();

  list(id: number): readonly Task[] {
    return this.lists[id]!;
  }

  save(run: Run, sealer: Sealer): number {
    const sealed = this.sealAll(run, sealer);
    const { countedCopies, mostWaiting } = run.world.subject;
    const alike = new Map<string, Task>();
    for (const task of sealed) {
      const print = this.prints.get(task) ?? new Fingerprint().task(task);
      const total = task.count + (alike.get(print)?.count ?? 0);
      const count = task.kind === 'callback' ? 1 : total > countedCopies ? MANY : total;
      alike.set(print, count === task.count ? task : { ...task, count });
    }
    const entries = [...alike].sort(([a], [b]) => (a < b ? -1 : 1));
    const waiting = entries.filter(([, { kind }]) => kind !== 'callback').length;
    if (waiting > mostWaiting || entries.length - waiting > MOST_CALLBACKS) {
      const what =
        waiting > mostWaiting ? `${mostWaiting} different timers and promises` : `${MOST_CALLBACKS} callbacks`;
      throw new Limit(run.tasks.at(-1)!.site, `may leave more than ${what} waiting at once`);
    }
    return cached(this.ids, entries.map(([print, { count }]) => `${count}*${print}`).join(), () => {
      for (const [print, task] of entries) if (!/timer\d/.test(print)) this.prints.set(task, print);
      return this.lists.push(entries.map(([, task]) => task)) - 1;
    });
  }

  private sealAll(run: Run, sealer: Sealer): Task[] {
    const bodies: Pick<Task, 'work' | 'values'>[] = [];
    // Sealing one task may hand out a function, which adds another.
    for (let i = 0; i < run.tasks.length; i++) {
      const task = run.tasks[i]!;
      const seal = (value: Task['work']) => sealer.seal(value, false);
      bodies.push(this.prints.has(task) ? task : { work: seal(task.work), values: task.values.map(seal) });
    }
    return run.tasks.map((task, i) =>
      bodies[i] === task ? task : { ...task, ...bodies[i], handle: task.handle && sealer.handles.get(task.handle) },
    );
  }
}
