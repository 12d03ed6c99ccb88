// Custom actions and the bodies of actors are never run. They are read, for what they write, send and throw.

import { mayTake } from '../../../../src/code/live/function-code.js';
import type { UserFunction } from '../../../../src/code/live/index.js';
import type { Request } from '../../../../src/code/live/interpret.js';
import { Crash } from '../signals.js';
import { Call } from './call.js';
import type { CallScope } from './scope.js';
import { applyWrites, noteMayThrow } from './writes.js';

/** Follows code that has effects of its own. Returns what it throws, if it does. */
export function readEffects(
  call: Call,
  changes: Partial<Request> = {},
  isCurrent = true,
): { error: unknown } | undefined {
  const { actor } = call.scope;
  const { component, system } = actor;
  return call.during(() => {
    let found = call.interpret({ ...changes, isOnlyRead: true });
    // What it sends an unknown number of times arrives like any event from outside.
    if (found.kind === 'cannot-tell' && found.mayAct)
      found = call.interpret({ ...changes, isOnlyRead: true, defers: true });
    if (found.kind === 'throws') return { error: found.error };
    if (found.kind === 'returns') {
      if (!call.spec.makesContext) noteMayThrow(call, found.result);
      const changed = applyWrites(call, found.result, isCurrent);
      for (const field of changed) system.influence.add(component.name, field, call.read);
      if (call.log.commands.length > 0) system.influence.add(component.name, undefined, call.read);
    } else if (call.spec.makesContext) system.notes.trusted.add(call.spec.culprit);
    else {
      actor.noteUnknown(call.spec.culprit, 'other', found.cause);
      if (mayTake(call.fn, 'context')) actor.forgetContext(found.cause);
    }
    return undefined;
  });
}

export function performCustomAction(
  scope: CallScope,
  fn: UserFunction,
  params: unknown,
  name: string | undefined,
): void {
  const { actor, site } = scope;
  const { acts, writes, throws, sendsThroughState } = actor.system.conducts.ofAction(fn);
  if (actor.system.guardsAreFree) {
    if (writes) actor.reconsider();
    return;
  }
  if (!acts && !writes && !throws && !sendsThroughState) return;
  const culprit = name === undefined ? 'An action' : `The action ${name}`;
  const call = new Call(scope, { culprit, to: 'nowhere', extras: actor.extras }, fn, params);
  const { assigns } = actor;
  const isDeferred = actor.phase !== 'running';
  actor.execute(() => {
    const thrown = readEffects(call, {}, actor.assigns === assigns);
    if (!thrown) return;
    const crash = thrown.error instanceof Crash ? thrown.error : new Crash(thrown.error, site, culprit);
    if (!isDeferred) throw crash;
    actor.crash(crash);
  });
}
