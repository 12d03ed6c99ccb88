import type { Node } from 'ts-morph';
import { lastName } from '../code/nodes.js';
import { handOut, matters } from '../run/escape.js';
import type { Context } from '../run/run.js';
import { consume, schedule } from '../run/tasks.js';
import { isAction } from '../run/unread.js';
import { FALSY, Opaque, UNDEFINED, type Value } from '../run/values.js';

export function startTimer([work, ...rest]: readonly Value[], site: Node, { run }: Context): Value {
  const name = lastName(site);
  if (isAction(site, run)) run.act(name, site);
  if (!work || !matters(work, run)) {
    for (const arg of rest) handOut(arg, run);
    return run.unknown(name, { not: FALSY });
  }
  const handle = run.make('timer');
  const values = /^set(Timeout|Interval)$/.test(name)
    ? rest.slice(1)
    : name.startsWith('request')
      ? [run.unknown('time')]
      : rest;
  schedule(run, { kind: name === 'setInterval' ? 'interval' : 'timer', site, work, values, handle });
  return handle;
}

export function cancelTimer(handle: Value, site: Node, { run }: Context): Value {
  const suspects = run.tasks.filter((task) => (handle instanceof Opaque ? task.lost : task.handle === handle));
  const task = suspects[handle instanceof Opaque ? run.choose(suspects.length + 1) : 0];
  if (task) consume(run, task);
  if (isAction(site, run)) run.act(lastName(site), site);
  return UNDEFINED;
}
