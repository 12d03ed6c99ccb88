// What a call does depends on who wrote the callee: the function at hand, our caller, the language, or someone else.
import type { Node } from 'acorn';
import { isPrimitive, kindOf } from '../containers.js';
import { isEffect } from '../effects.js';
import { sourceRead } from '../traps.js';
import { callBuiltin, callUnknownMethod } from './builtins.js';
import { isClosure } from './closure.js';
import { interpret } from './functions.js';
import type { List } from './iteration.js';
import { builtinName, isStandardMethod } from './library.js';
import { areKnown, type Key } from './objects.js';
import { merged } from './paths.js';
import type { Run } from './run.js';
import { IRREVERSIBLE, Signal, Thrown, Unseen, unsupported } from './signals.js';
import { textOf } from './source.js';
import { derive, isSymbolic, outside, Symbolic } from './symbolic.js';
import { release } from './transfer.js';
import { callUnknown } from './unknown-calls.js';

export type Callable = (...args: unknown[]) => unknown;

/** The most steps that one call of a helper may take. A library that needs more is not worth following. */
const HELPER_FUEL = 20_000;

export const asValues = (args: List): unknown[] => (isSymbolic(args) ? [args] : args);

export function callMethod(run: Run, fn: unknown, receiver: unknown, key: Key, args: List, place: Node): unknown {
  const self = run.resolve(receiver);
  if (self === console) return undefined;
  if (!isSymbolic(self) || !isSymbolic(fn)) return callValue(run, fn, self, args, place);
  if (key === 'send') throw new Unseen('sends to an actor that is not known');
  const isStandard = typeof key === 'string' && isStandardMethod(key) && !mayHideCode(run);
  return isStandard ? callUnknownMethod(run, self, key, args) : callUnknown(run, [self, key], args);
}

/** Whether an unknown may be, or have as a method, code that the path has seen. */
export function mayHideCode(run: Run): boolean {
  return [...run.heap.escaped].some((object) => isEffect(object) || (run.heap.owns(object) && !kindOf(object)));
}

export function callValue(run: Run, callee: unknown, self: unknown, args: List, place?: Node): unknown {
  const fn = run.resolve(callee);
  if (isSymbolic(fn)) return callUnknown(run, [fn, self], args);
  if (typeof fn !== 'function') throw new Thrown(new TypeError(`${nameOf(place)} is not a function`));
  if (isClosure(fn)) return merged(run, 'if-lossless', () => interpret(run, fn, self, args));
  if (isEffect(fn)) return perform(run, fn, self, args);
  const reading = sourceRead(fn);
  if (reading) {
    const value = new Symbolic([reading]);
    for (const buffer of asValues(args)) if (!isPrimitive(buffer)) run.heap.blur(buffer as object, value);
    return value;
  }
  const name = builtinName(fn);
  return name ? callBuiltin(run, name, fn as Callable, self, args) : callHelper(run, fn as Callable, self, args, place);
}

export function construct(run: Run, callee: unknown, args: List, place: Node): unknown {
  const fn = run.resolve(callee);
  if (isSymbolic(fn)) return callUnknown(run, [fn], args);
  if (typeof fn !== 'function') throw new Thrown(new TypeError(`${nameOf(place)} is not a constructor`));
  if (isClosure(fn)) unsupported('a constructor of its own');
  const build: Callable = (...values) => Reflect.construct(fn, values);
  const name = builtinName(fn);
  if (name) return callBuiltin(run, `new ${name}`, build, undefined, args);
  const result = callForReal(run, build, undefined, args, (cause) =>
    callUnknown(run, [cause ?? whyNot(run, args, place)], args),
  );
  return isSymbolic(result) ? derive([result], { truthy: true }) : result;
}

const nameOf = (place: Node | undefined) => (place ? textOf(place).replace(/^0, ?[\w$]+\./, '') : 'a callback');

/** The unknowns that a call was given, or else the call itself, to blame for its result. */
function whyNot(run: Run, inputs: List, place: Node | undefined): Symbolic {
  const unknowns = [...run.heap.contents(asValues(inputs))].filter(isSymbolic);
  return unknowns.length > 0 ? derive(unknowns) : outside(`${nameOf(place)}()`);
}

function perform(run: Run, fn: object, self: unknown, args: List): unknown {
  run.job.effects.isAsked = true;
  if (run.repeating) throw new Unseen('acts an unknown number of times');
  if (run.heap.trialStart > 0) throw IRREVERSIBLE;
  if (isSymbolic(args) || (run.forked && !run.job.onePath)) throw new Unseen('spawns or sends depending on it');
  const values = args.map((value) => release(run, value, 'passing'));
  // The caller gets copies, which a later write would not reach.
  for (const object of run.heap.contents(args)) if (kindOf(object) && run.heap.owns(object)) run.heap.given.add(object);
  try {
    return run.job.effects.perform(fn, self, values);
  } catch (error) {
    throw error instanceof Signal ? error : new Thrown(error);
  }
}

function callHelper(run: Run, fn: Callable, self: unknown, args: List, place: Node | undefined): unknown {
  const giveUp = (cause?: Symbolic) => callUnknown(run, [cause ?? whyNot(run, [self, args], place), fn, self], args);
  const follow = (otherwise: () => unknown) =>
    merged(run, 'if-lossless', () => withFuel(run, () => interpret(run, fn, self, args)), otherwise);
  // Real code sees the world as it is now, but only interpreted code tells whose objects it returns.
  if (asValues(args).every(isPrimitive))
    return callForReal(run, fn, self, args, (cause) => follow(() => giveUp(cause)));
  return follow(() => callForReal(run, fn, self, args, giveUp));
}

function withFuel(run: Run, code: () => unknown): unknown {
  const reserve = Math.max(0, run.job.fuel - HELPER_FUEL);
  run.job.fuel -= reserve;
  try {
    return code();
  } finally {
    run.job.fuel += reserve;
  }
}

/** Calls real code if its inputs are known. It may change and keep them, and what it returns may be anyone's. */
function callForReal(run: Run, fn: Callable, self: unknown, args: List, otherwise: (cause?: Symbolic) => unknown) {
  const { heap } = run;
  const isWorldAsItWas = Object.keys(run.outerWrites).length === 0 && !heap.blurred.has(run.outerWrites);
  if (isSymbolic(args) || !isWorldAsItWas || !areKnown(run, [self, ...args])) return otherwise();
  const lent = [...heap.contents([fn, self, ...args])].filter((object) => heap.owns(object));
  if (lent.some((object) => heap.isOlderThanTrial(object))) {
    if (run.repeating) return otherwise();
    throw IRREVERSIBLE;
  }
  for (const object of lent) heap.shared.add(object);
  const call = () => {
    const result = Reflect.apply(fn, self, args);
    if (!isPrimitive(result) && !heap.owns(result as object)) heap.shared.add(heap.make(result as object));
    return result;
  };
  return run.really(call, (reading) => {
    const cause = new Symbolic([reading]);
    for (const object of lent) heap.blur(object, cause);
    return otherwise(cause);
  });
}
