import { isUnknown, type Unknown } from '../../../../src/automaton/unknown.js';
import type { HostFunction } from '../../../../src/code/live/host-functions.js';
import { OUTSIDE } from '../../../../src/code/live/index.js';
import type { Invoke } from '../../chart/rules.js';
import { version4Of } from '../../chart/version4.js';
import type { CallScope } from '../calls/scope.js';
import { Crash } from '../signals.js';
import type { Actor } from './actor.js';
import { ActorRef } from './refs.js';

const SENT_OUTSIDE = 'Events sent to a parent or another actor outside the machine have no effect on it.';

/** One of `candidates`, or none. */
function guess({ actor }: CallScope, candidates: readonly Actor[], unknown: Unknown, what: string): Actor | undefined {
  if (candidates.length === 0) return undefined;
  actor.noteUnknown(what, 'other', unknown);
  return candidates[actor.run.choose(candidates.length + 1) - 1];
}

/** The child with this id, or one whose id is unknown and may be this. */
function childCalled(scope: CallScope, id: string): Actor | undefined {
  const children = scope.actor.childrenNear(id);
  const nameless = children.filter(({ identity }) => isUnknown(identity.id));
  const child = children.find(({ identity }) => identity.key === id);
  return child ?? guess(scope, nameless, nameless[0]?.identity.id as Unknown, 'the id of a spawned actor');
}

/** Where `sendTo` sends an event. The answer waits, since an entry action may name an actor that is invoked next. */
export function addressee(
  scope: CallScope,
  to: unknown,
  event: unknown,
  awaited: readonly Invoke[] = [],
): () => Actor | undefined {
  const { actor, site } = scope;
  const { run, system } = actor;
  const outside = () => {
    system.notes.assumptions.add(SENT_OUTSIDE);
    return undefined;
  };
  let target: Actor | undefined;
  if (!to || to === '#_internal') target = actor;
  else if (to === '#_parent') target = actor.identity.parent ? actor.parent : outside();
  else if (to instanceof ActorRef) target = run.actorAt(to) ?? (ActorRef.identityOf(to) ? undefined : outside());
  else if (isUnknown(to)) {
    const listeners = [run.root, ...run.children].filter((each) => each !== actor && each.mayReactTo(event));
    target = guess(scope, listeners, to, 'the target of sendTo') ?? outside();
  } else if (typeof to !== 'string') target = outside();
  else if (awaited.some(({ definition }) => definition.id === to)) {
    actor.afterInvoking(() => {
      target = childCalled(scope, to);
    });
  } else {
    target = childCalled(scope, to.replace(/^#_/, ''));
    // Where code was not run, or an id is unknown, the child may exist all the same.
    const { machine, parts } = actor.component.chart;
    const isInvoked = parts.some(({ invokes }) => invokes.some(({ definition }) => definition.id === to));
    // XState 4 throws to the sender of the event, and runs on.
    const isUnsure = system.isConfig && (!isInvoked || version4Of(machine) !== undefined);
    const mayExist = isUnsure || actor.childrenNear(to).some(({ identity }) => isUnknown(identity.id));
    if (!target && !mayExist)
      throw new Crash(new Error(`there is no child actor called ${to}`), site, 'The action sendTo');
  }
  return () => target;
}

export function childToStop(scope: CallScope, named: unknown): Actor | undefined {
  const { actor, site } = scope;
  if (typeof named === 'string') return childCalled(scope, named);
  if (isUnknown(named)) return guess(scope, actor.children(), named, 'the actor of stopChild');
  const child = named instanceof ActorRef ? actor.run.actorAt(named) : undefined;
  if (child && child.parent !== actor)
    throw new Crash(new Error('it is not a child of this actor'), site, 'The action stopChild');
  return child;
}

/** What becomes of `ref.send(event)` where the reference is unknown. */
export function sendToUnknown(scope: CallScope): HostFunction {
  const call = (ref: unknown, event: unknown) => {
    const target = addressee(scope, isUnknown(ref) ? ref : OUTSIDE, event)();
    if (target) scope.actor.run.outbox.push([target.ref, event]);
  };
  return { role: 'command', call, later: (_, event) => scope.actor.system.mail.release(undefined, event) };
}
