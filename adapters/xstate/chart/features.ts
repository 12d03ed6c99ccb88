// XState 5 has changed within the range that kripkit supports. Real actors of the user's copy show which way it goes.
import { unwatched } from '../../../src/code/live/watch.js';
import { type Machine, machineLike } from './internals.js';

export interface Features {
  /** `system.getAll`, `ref.select` and `ref.systemId`. */
  readonly getAll: boolean;
  readonly select: boolean;
  readonly systemId: boolean;
  /** Whether stopping a child frees the system ids of its own children at once. */
  readonly freesDescendants: boolean;
}

interface RealActor {
  readonly system: object;
  start(): void;
  stop(): void;
  send(event: object): void;
  subscribe(observer: object): void;
  getSnapshot(): { status: string };
}

const NEWEST: Features = { getAll: true, select: true, systemId: true, freesDescendants: true };

/** A machine does not lead to its copy's `createActor`, but it makes an actor for each invoke. */
function actorClassOf(like: Machine): new (logic: Machine, options: object) => RealActor {
  const system = { _bookId: () => 'x', _sendInspectionEvent() {} };
  const parent = machineLike(like, { invoke: { id: 'child', src: machineLike(like, {}) } });
  const snapshot = parent.getInitialSnapshot({ self: { system }, system, actionExecutor() {}, defer() {} });
  return Object(snapshot).children.child.constructor;
}

function tryOut(like: Machine): Features {
  const child = machineLike(like, { invoke: { systemId: 'id', src: machineLike(like, {}) } });
  const a = { invoke: { src: child }, on: { AGAIN: { target: 'a', reenter: true } } };
  const actor = new (actorClassOf(like))(machineLike(like, { initial: 'a', states: { a } }), { systemId: 'root' });
  actor.subscribe({ error() {} });
  actor.start();
  actor.send({ type: 'AGAIN' });
  const freesDescendants =
    Object(actor.getSnapshot()).status === 'active' && Object(actor.system).get('id') !== undefined;
  actor.stop();
  return {
    getAll: 'getAll' in actor.system,
    select: 'select' in actor,
    systemId: 'systemId' in actor,
    freesDescendants,
  };
}

const known = new WeakMap<object, Features>();

/** Asked only by a machine that comes to one of them. */
export function featuresOf(machine: Machine): Features {
  if (!known.has(machine.constructor)) {
    try {
      known.set(
        machine.constructor,
        unwatched(() => tryOut(machine)),
      );
    } catch {
      known.set(machine.constructor, NEWEST);
    }
  }
  return known.get(machine.constructor)!;
}
