// What interpreted code has changed in place becomes part of the step.

import { shapeOf } from '../../../../src/automaton/shapes.js';
import { isUnknown, Unknown } from '../../../../src/automaton/unknown.js';
import type { Return } from '../../../../src/code/live/return.js';
import { MachineActor } from '../actors/machine-actor.js';
import type { Key } from '../context-slots.js';
import { ContextView } from './context-view.js';
import type { CallScope, CallSpec } from './scope.js';

const MAY_BE_WRITTEN = new Unknown('may be changed in place, through an object that is not known');

function someObjectIn(value: unknown, test: (object: object) => boolean): boolean {
  const objects = new Set([value]);
  for (const each of objects) {
    const shape = shapeOf(each);
    if (shape && test(each as object)) return true;
    for (const part of shape?.parts(each as object) ?? []) if (typeof part === 'object') objects.add(part);
  }
  return false;
}

/** Returns the actor's fields that have changed. `isCurrent` is false where an assign has replaced the context since. */
export function applyWrites(call: { scope: CallScope; view: ContextView }, result: Return, isCurrent = true): string[] {
  const { scope, view } = call;
  const { actor } = scope;
  const { run, system } = actor;
  const { blindWrites, trusted } = result.host;
  for (const name of trusted) system.notes.trusted.add(name);
  if (result.changedBuiltIn)
    run.gap = `Code in ${actor.subjectOf(scope.site)} changes ${result.changedBuiltIn}.prototype, and what follows from that was not explored.`;
  const own = isCurrent ? result.writesTo(view) : undefined;
  const changed: Key[] = [];
  if (result.applyWrites(run.mutations()) || blindWrites.size > 0) {
    const keys = [...blindWrites];
    for (const each of [run.root, ...run.children].filter((one) => one instanceof MachineActor)) {
      for (const key of each.component.fields.keys(each.store)) {
        const value = each.field(key);
        if (typeof value !== 'object' || value === null || isUnknown(value)) continue;
        const mayBeHit = someObjectIn(value, (object) => keys.some((one) => Object.hasOwn(object, one)));
        if (each.assign(key, mayBeHit ? MAY_BE_WRITTEN : value) && each === actor && !mayBeHit) changed.push(key);
      }
      each.reconsider();
    }
  }
  // A context that the code has captured may or may not still be the actor's.
  for (const other of result.recordsWritten()) {
    if (other === view || !(other instanceof ContextView)) continue;
    for (const key of result.writesTo(other)!.fields.keys()) other.actor.assign(key, MAY_BE_WRITTEN);
    other.actor.reconsider();
  }
  if (own) {
    // Until the first assign, the context is the very object that is written in the machine, and the next actor gets it.
    const { context } = actor.component.chart.machine.config;
    const isReused =
      typeof context === 'object' &&
      context !== null &&
      (actor.identity.parent || system.surroundings.isConstant(context));
    for (const key of isReused ? own.fields.keys() : []) system.surroundings.noteWrite(context!, key);
    if (own.rest) actor.forgetContext(own.rest);
    for (const [key, value] of own.fields) if (actor.assign(key, value)) changed.push(key);
    actor.reconsider();
  }
  return changed.filter((key) => typeof key === 'string');
}

/** Code that reads into an unknown is taken not to throw, and a verdict about crashes rests on that. */
export function noteMayThrow({ scope, spec }: { scope: CallScope; spec: CallSpec }, { mayThrow }: Return): void {
  const { component, system } = scope.actor;
  if (mayThrow) system.notes.noteRisk(component.name, spec.culprit, mayThrow);
}
