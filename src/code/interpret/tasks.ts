// Work that waits for a later call is an object: a timer's handle is its task, and clearing it is a write.
import type { Path } from './path.js';
import { internalKey, type Key, type Ref, type Site, TRUE, type Value } from './values.js';

/** Whether the task is still to come. */
export const LIVE = internalKey('live');
/** The function that a timer or a callback calls. */
export const WORK = internalKey('work');
/** The `this` of a callback, or the array of a timer's arguments. */
export const GIVEN = internalKey('given');
/** What an `await` waits for. */
export const AWAITED = internalKey('awaited');

export function startTask(path: Path, site: Site, cells: Iterable<readonly [Key, Value]>): Ref {
  const task = path.allocate(site, [...cells, [LIVE, TRUE]]);
  path.tasks = [...path.tasks, task];
  return task;
}
