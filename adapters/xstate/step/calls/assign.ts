import { KripkitError, messageOf } from '../../../../src/automaton/errors.js';
import { isUnknown, Unknown } from '../../../../src/automaton/unknown.js';
import { mayTake, mentions } from '../../../../src/code/live/function-code.js';
import { enumerableKeys, hostFunction, restOf, type UserFunction } from '../../../../src/code/live/index.js';
import type { Update } from '../../../../src/code/live/return.js';
import { within } from '../../chart/names.js';
import { spawn } from '../actors/spawn.js';
import { Crash } from '../signals.js';
import { Call, resolve } from './call.js';
import type { CallScope, CallSpec } from './scope.js';

interface SpawnOptions {
  id?: unknown;
  systemId?: unknown;
  input?: unknown;
  syncSnapshot?: unknown;
}

export const maySpawn = (written: unknown): boolean => mentions(written, 'spawn');

function extrasOf(scope: CallScope): { self: unknown; system: unknown; spawn: unknown } {
  const { actor } = scope;
  const spawnNow = (src: unknown, options?: SpawnOptions) => {
    const rest = isUnknown(options) ? options : options && restOf(options);
    const {
      id = rest,
      systemId,
      input = rest,
      syncSnapshot,
    } = isUnknown(options) ? ({} as SpawnOptions) : (options ?? {});
    const spec = { culprit: 'The input of a spawned actor', to: 'behaviour' } as const;
    const resolved = typeof src === 'string' ? resolve(scope, spec, input) : input;
    const child = spawn(scope, { src, id, key: id, systemId, input: () => resolved, syncSnapshot });
    actor.defer(() => child.start());
    return child.ref;
  };
  return { ...actor.extras, spawn: hostFunction('request', actor.run.guarded(spawnNow)) };
}

/** The fields that a function-style assign, or the context factory, returns. */
function assignFrom(scope: CallScope, fn: UserFunction, params: unknown, spec: CallSpec): void {
  const { actor } = scope;
  const call = new Call(scope, spec, fn, params);
  const { fields, rest } = call.result() as Update;
  if (rest) actor.forgetContext(rest);
  for (const [key, value] of fields) {
    if (actor.assign(key, value) && typeof key === 'string')
      actor.system.influence.add(actor.component.name, key, call.read);
  }
}

export function performAssign(scope: CallScope, assignment: unknown, params: unknown, name: string | undefined): void {
  const { actor, site } = scope;
  const culprit = name === undefined ? 'An assign' : `The action ${name}`;
  const extrasFor = (written: unknown) =>
    typeof written === 'function' && mayTake(written, 'spawn') ? extrasOf(scope) : actor.extras;
  const isSkipped = (written: unknown) => actor.system.guardsAreFree && !maySpawn(written);
  actor.reconsider();
  actor.assigns++;
  if (typeof assignment === 'function') {
    const spec = { culprit, to: 'fields', gives: 'update', extras: extrasFor(assignment) } as const;
    if (!isSkipped(assignment)) assignFrom(scope, assignment as UserFunction, params, spec);
    return;
  }
  if (typeof assignment !== 'object' || assignment === null)
    throw new Crash(new Error('it has nothing to assign'), site, culprit);
  const rest = isUnknown(assignment) ? assignment : restOf(assignment);
  // Every assigner sees the context as it was before any of them.
  const updates: [string, unknown][] = [];
  for (const field of isUnknown(assignment) ? [] : Object.keys(assignment)) {
    const written =
      actor.system.surroundings.varying.at(assignment, field) ?? (assignment as Record<string, unknown>)[field];
    const spec = { culprit, to: { field }, extras: extrasFor(written) };
    if (!isSkipped(written)) updates.push([field, resolve(scope, spec, written, params)]);
  }
  if (rest) actor.forgetContext(rest);
  for (const [field, value] of updates) actor.assign(field, value);
}

/** Whether an object has methods or getters that a copy of its fields would lack. */
function inherits(value: object): boolean {
  const prototype = Object.getPrototypeOf(value);
  // The last prototype is `Object.prototype`, of whichever realm.
  if (prototype === null || Object.getPrototypeOf(prototype) === null) return false;
  return Reflect.ownKeys(prototype).some((key) => key !== 'constructor') || inherits(prototype);
}

/** XState uses a context that is not a function as it is, with its methods, until the first assign copies it. */
function adoptContext({ actor, site }: CallScope, context: Record<PropertyKey, unknown>): void {
  const { labels, guardsAreFree, surroundings } = actor.system;
  const copies = new Map<unknown, object>();
  for (const key of guardsAreFree ? [] : enumerableKeys(context)) {
    try {
      const isIgnored = typeof key === 'string' && actor.component.fields.whyUnknown(key) !== undefined;
      const varies = surroundings.varying.at(context, key);
      actor.assign(key, isIgnored ? undefined : (varies ?? labels.copyOf(context[key], copies)));
    } catch (cause) {
      if (cause instanceof KripkitError) throw cause;
      const field = within(actor.component.name, String(key));
      throw new KripkitError('bad-model', `Reading context.${field} throws: ${messageOf(cause)}`, {
        source: site.locate(),
        hint: 'If a part of it has a getter that throws, list the field under the option "ignore".',
        cause,
      });
    }
  }
  const whole = surroundings.varying.at(context);
  if (whole) actor.forgetContext(whole);
  if (inherits(context)) actor.forgetContext(new Unknown('belongs to a context that is not a plain object'));
}

export function makeContext(scope: CallScope, input: unknown): void {
  const { actor } = scope;
  const { context } = actor.component.chart.machine.config;
  if (typeof context !== 'function') adoptContext(scope, Object(context));
  else if (!actor.system.guardsAreFree || maySpawn(context)) {
    assignFrom(scope, context as UserFunction, undefined, {
      culprit: 'The function that makes the context',
      to: 'fields',
      gives: 'update',
      makesContext: true,
      extras: { input, spawn: extrasOf(scope).spawn, self: actor.ref },
    });
  }
}
