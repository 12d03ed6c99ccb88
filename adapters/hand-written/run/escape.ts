import { keyOf } from '../code/nodes.js';
import { effectsIn } from '../shape/subject.js';
import { mentionsOf, touches } from './reach.js';
import type { Run } from './run.js';
import { schedule } from './tasks.js';
import { Closure, Opaque, partsOf, Thing, type Value } from './values.js';
import { holderOf } from './variables.js';

/** Whether a call of a function could be a step. */
export function matters(value: Value | undefined, run: Run): boolean {
  const { files, actionNames } = run.world.subject;
  if (!(value instanceof Closure)) return value instanceof Opaque && actionNames.has(value.name);
  return touches(value, run) || (files.has(value.node.getSourceFile()) && effectsIn(value.node).length > 0);
}

/** The local variables that a function assigns are unknown once it may have been called. */
function forgetWritten({ node, scope }: Closure, run: Run): void {
  for (const { start, keys, written } of mentionsOf(node)) {
    const holder = written && keys.length === 0 ? holderOf(scope, start) : undefined;
    if (!holder || holder.frozen || typeof start === 'string') continue;
    const before = holder.cells.get(start)!;
    holder.cells.set(start, run.unknown(keyOf(start) ?? ''));
    run.journal.push({ target: holder, key: start });
    handOut(before, run);
  }
}

/**
 * Gives a value to code or to a place that is not followed. From then on a function in it may be called at any time,
 * a timer in it may be cancelled by any `clearTimeout` of an unknown, and an object in it may be written to.
 */
export function handOut(value: Value, run: Run): void {
  const found = new Set([value]);
  for (const one of found) {
    if (one instanceof Closure && matters(one, run)) {
      schedule(run, { kind: 'callback', site: one.node, work: one });
      forgetWritten(one, run);
    }
    if (!(one instanceof Thing) || one.kind === 'promise' || one === run.world.root) continue;
    if (one.kind === 'timer')
      run.tasks = run.tasks.map((task) => (task.handle === one ? { ...task, lost: true } : task));
    if (
      one.kind === 'object' &&
      !one.frozen &&
      !one.field &&
      !one.isAliased &&
      run.world.subject.aliasedKeys.size > 0
    ) {
      one.isAliased = true;
      run.journal.push({ target: one });
    }
    for (const part of partsOf(one)) found.add(part);
  }
}
