import { implementation, isBuiltInAction, type Machine } from '../internals.js';
import { actionName, referenceName } from '../names.js';
import { refuseIf } from './accept.js';

/** All that an action can do to a chart without memory. */
export interface Deed {
  name: string | undefined;
  raises?: { type: string };
  /** Whether unknown guards may answer differently afterwards. */
  unsettles: boolean;
}

const isComputed = (value: unknown) => typeof value === 'function';
const maySpawn = (written: unknown) => isComputed(written) && /\bspawn\b/.test(String(written));

/** The user's functions are never run here, so none may be one that could throw. */
export function refuseComputedParams(reference: unknown): void {
  refuseIf(typeof reference === 'object' && isComputed(Object(reference).params), 'it computes params');
}

export function refuseSpawning(written: unknown): void {
  refuseIf([written, ...Object.values(Object(written))].some(maySpawn), 'it spawns actors');
}

export function deedOf(machine: Machine, action: unknown, guardsAreFree: boolean): Deed {
  const reference = isBuiltInAction(action) ? undefined : referenceName(action);
  const resolved = reference === undefined ? action : implementation(machine, 'actions', reference);
  const name = actionName(action);
  refuseIf(
    !action || (reference === undefined && typeof action !== 'function' && !isBuiltInAction(action)),
    'an action is missing',
  );
  refuseComputedParams(reference === undefined ? undefined : action);
  if (!isBuiltInAction(resolved)) return { name, unsettles: !resolved };

  const { type, event, delay, value, assignment } = resolved;
  if (type === 'xstate.assign') {
    refuseIf(!guardsAreFree, 'it has a context, and its guards are not free');
    refuseIf(Object(assignment) !== assignment, 'an assign has nothing to assign');
    refuseSpawning(assignment);
    return { name, unsettles: true };
  }
  refuseIf(!['xstate.raise', 'xstate.log', 'xstate.emit'].includes(type), `it uses ${type.replace('xstate.', '')}`);
  if (type !== 'xstate.raise') {
    refuseIf(isComputed(event) || isComputed(value), 'it computes what it logs or emits');
    return { name, unsettles: false };
  }
  refuseIf(delay !== undefined, 'it has timers');
  refuseIf(typeof Object(event).type !== 'string' || isComputed(event), 'it computes the events that it raises');
  refuseIf(/^\*$|^xstate\./.test(Object(event).type), `it raises ${Object(event).type}`);
  return { name, raises: event as { type: string }, unsettles: false };
}
