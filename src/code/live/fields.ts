// Which fields of the context a function depends on, found by following it with everything unknown.
import { Unknown } from '../../automaton/unknown.js';
import { type Fields, reachable, restOf } from './containers.js';
import { readingsOf } from './dependent.js';
import { Effects, logging } from './effects.js';
import { type Finish, follow, type Paths } from './follow.js';
import { asGiveUp, Signal } from './interpreter/signals.js';
import { derive, isSymbolic, outside } from './interpreter/symbolic.js';
import { release } from './interpreter/transfer.js';
import { withTraps } from './traps.js';
import { joinUpdates, toUpdate } from './updates.js';

/** Each field's unknown has the field's name for its origin. */
class Field extends Unknown {}

function followBlindly<T>(fn: object, context: Fields, finish: Finish<T>): Paths<T> | undefined {
  const anything = outside('an argument');
  const others = ['event', 'input', 'self', 'system', 'spawn', 'enqueue', 'check'].map((key) => [key, anything]);
  const args = { ...Object.fromEntries(others), context };
  const call = { fn, args, params: anything, effects: new Effects(), isPositional: false };
  try {
    return withTraps(() => logging(call.effects, () => follow(call, finish)));
  } catch (signal) {
    if (!(signal instanceof Signal)) asGiveUp(signal);
    return undefined;
  }
}

const blindContext = (fields: readonly string[]) => Object.fromEntries(fields.map((name) => [name, new Field(name)]));

function fieldsIn(values: readonly unknown[]): Set<string> {
  const readings = readingsOf([...reachable(values)].filter(isSymbolic));
  return new Set(readings.flatMap(({ unknown }) => (unknown instanceof Field ? [unknown.origin] : [])));
}

/**
 * Which of the context's `fields` a function's result, or what it spawns or enqueues, may depend on, whatever its
 * arguments. It reads the function's source and takes milliseconds: ask only when the answer is needed.
 */
export function fieldsRead(fn: object, fields: readonly string[]): ReadonlySet<string> {
  const paths = followBlindly(fn, blindContext(fields), (run, value) => release(run, value, 'memory'));
  return paths ? fieldsIn([...paths.results, ...paths.used]) : new Set(fields);
}

/** Likewise for a function-style assign: each field that it may change, with the fields that the new value depends on. */
export function fieldFlow(fn: object, fields: readonly string[]): ReadonlyMap<string, ReadonlySet<string>> {
  const context = blindContext(fields);
  const paths = followBlindly(fn, context, toUpdate);
  if (!paths) return new Map(fields.map((field) => [field, new Set(fields)]));
  const update = joinUpdates(paths.results, context, derive(paths.decisions));
  return new Map(Object.keys(update).map((field) => [field, fieldsIn([update[field], restOf(update)])]));
}
