import { KripkitError, messageOf } from '../../../../src/automaton/errors.js';
import { isUnknown, Unknown } from '../../../../src/automaton/unknown.js';
import {
  type Arguments,
  enumerableKeys,
  restOf,
  runAssign,
  runField,
  runValue,
  type UserFunction,
} from '../../../../src/code/live/index.js';
import { within } from '../../chart/names.js';
import { spawn } from '../actors/spawn.js';
import { Crash } from '../signals.js';
import { Call, resolve } from './call.js';
import { asIs } from './guards.js';
import type { CallScope, CallSpec } from './scope.js';
import { endTrial } from './trial.js';

interface SpawnOptions {
  id?: unknown;
  systemId?: unknown;
  input?: unknown;
  syncSnapshot?: unknown;
}

export const maySpawn = (written: unknown): boolean =>
  typeof written === 'function' && /\bspawn\b/.test(String(written));

function extrasOf(scope: CallScope, trial: boolean): Arguments {
  const { actor } = scope;
  if (trial) return { self: actor.ref, system: actor.system.registry, spawn: endTrial };
  const spawnNow = (src: unknown, options?: SpawnOptions) => {
    const { id, systemId, input, syncSnapshot } = isUnknown(options)
      ? { input: options, id: options }
      : (options ?? {});
    const spec = {
      culprit: 'The input of a spawned actor',
      to: 'behaviour',
      run: runValue,
      fallback: asIs,
    } as const;
    const resolved = typeof src === 'string' ? resolve(scope, spec, input) : input;
    const child = spawn(scope, { src, id, key: id, systemId, input: () => resolved, syncSnapshot });
    actor.defer(() => child.start());
    return child.ref;
  };
  return { ...actor.extras, spawn: actor.run.guarded(spawnNow) };
}

/** The fields that a function-style assign, or the context factory, returns. */
function assignFrom(scope: CallScope, fn: UserFunction, params: unknown, spec: CallSpec<unknown>): void {
  const { actor } = scope;
  const call = new Call(scope, spec, fn, params);
  const update = call.result() as Record<string, unknown> | Unknown | undefined;
  if (isUnknown(update)) actor.forgetContext(update);
  const copy = isUnknown(update) ? {} : { ...update };
  for (const key of Reflect.ownKeys(copy)) {
    const changed = actor.assign(key, copy[key as string]);
    if (changed && call.read && typeof key === 'string')
      actor.system.influence.add(actor.component.name, key, call.read);
  }
}

export function performAssign(scope: CallScope, assignment: unknown, params: unknown, name: string | undefined): void {
  const { actor, site } = scope;
  const culprit = name === undefined ? 'An assign' : `The action ${name}`;
  const extras = (trial: boolean) => extrasOf(scope, trial);
  const isSkipped = (written: unknown) => actor.system.guardsAreFree && !maySpawn(written);
  actor.reconsider();
  if (typeof assignment === 'function') {
    const spec = { culprit, to: 'fields', run: runAssign, extras, fallback: asIs } as const;
    if (!isSkipped(assignment)) assignFrom(scope, assignment as UserFunction, params, spec);
    return;
  }
  if (typeof assignment !== 'object' || assignment === null)
    throw new Crash(new Error('it has nothing to assign'), site, culprit);
  const rest = isUnknown(assignment) ? assignment : restOf(assignment);
  // Every assigner sees the context as it was before any of them.
  const updates: [string, unknown][] = [];
  for (const field of isUnknown(assignment) ? [] : Object.keys(assignment)) {
    const written = (assignment as Record<string, unknown>)[field];
    const spec = { culprit, to: { field }, run: runField, extras, fallback: asIs };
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
  const { labels, guardsAreFree } = actor.system;
  const copies = new Map<unknown, object>();
  for (const key of guardsAreFree ? [] : enumerableKeys(context)) {
    try {
      const isIgnored = typeof key === 'string' && actor.component.fields.whyUnknown(key) !== undefined;
      actor.assign(key, isIgnored ? undefined : labels.copyOf(context[key], copies));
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
      run: (fn, { spawn, self }) => runAssign(fn, { input, spawn, self }),
      // It runs once for each actor, so there is nothing to gain from a trial.
      withoutTrial: true,
      extras: (trial) => extrasOf(scope, trial),
      fallback: asIs,
    });
  }
}
