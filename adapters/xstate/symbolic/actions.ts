import { isBuiltInAction } from '../chart/internals.js';
import { actionName } from '../chart/names.js';
import { resolveAction } from '../chart/references.js';
import { maySpawn } from '../step/calls/assign.js';
import type { System } from '../step/system.js';
import { refuseComputed, refuseIf } from './accept.js';
import type { Task } from './tasks.js';

/** All that an action can do to a chart without memory. */
export interface ActionEffect {
  name?: string | undefined;
  raises?: { type: string };
  starts?: Task;
  stops?: Task;
  /** Whether unknown guards may answer differently afterwards. */
  unsettles?: boolean;
}

const isComputed = (value: unknown) => typeof value === 'function';

export function refuseSpawning(written: unknown): void {
  refuseIf([written, ...Object.values(Object(written))].some(maySpawn), 'it spawns actors');
}

export function effectOfAction(system: System, action: unknown, tasks: readonly Task[]): ActionEffect {
  const { guardsAreFree } = system;
  const { machine } = system.root.chart;
  const { reference, resolved } = resolveAction(machine, action);
  const name = actionName(action);
  refuseIf(
    !action || (reference === undefined && typeof action !== 'function' && !isBuiltInAction(action)),
    'an action is missing',
  );
  refuseComputed(system, Object(action).params, 'params');
  if (!isBuiltInAction(resolved)) {
    const conduct = typeof resolved === 'function' ? system.conducts.ofAction(resolved) : undefined;
    refuseIf(
      !guardsAreFree && (conduct?.acts || conduct?.sendsThroughState || conduct?.throws),
      'a custom action may send or throw, and its guards are not free',
    );
    return { name, unsettles: !resolved || conduct?.writes === true };
  }

  const { type, event, delay, value, assignment } = resolved;
  const timer = tasks.find(({ source }) => source === (type === 'xstate.cancel' ? resolved.sendId : resolved.id));
  if (timer) return { name, ...(type === 'xstate.cancel' ? { stops: timer } : { starts: timer }) };
  if (type === 'xstate.assign') {
    refuseIf(!guardsAreFree, 'it has a context, and its guards are not free');
    refuseIf(Object(assignment) !== assignment, 'an assign has nothing to assign');
    refuseSpawning(assignment);
    return { name, unsettles: true };
  }
  refuseIf(!['xstate.raise', 'xstate.log', 'xstate.emit'].includes(type), `it uses ${type.replace('xstate.', '')}`);
  if (type !== 'xstate.raise') {
    refuseComputed(system, event ?? value, 'what it logs or emits');
    return { name };
  }
  refuseIf(delay !== undefined, 'it raises delayed events');
  refuseIf(typeof Object(event).type !== 'string' || isComputed(event), 'it computes the events that it raises');
  refuseIf(/^\*$|^xstate\./.test(Object(event).type), `it raises ${Object(event).type}`);
  return { name, raises: event as { type: string } };
}
