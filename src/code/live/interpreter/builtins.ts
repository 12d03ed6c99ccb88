// A builtin really runs if it cannot see an unknown, or only moves it. Otherwise its result is unknown.
import { isObject, kindOf, partsOf } from '../containers.js';
import { asValues, type Callable, callValue, mayHideCode } from './calls.js';
import { isClosure } from './closure.js';
import type { List } from './iteration.js';
import {
  ARRAY_MOVERS,
  CALLBACKS,
  type CallbackUse,
  CREATORS,
  MAP_MOVERS,
  MEASURES,
  methodOf,
  mutates,
} from './library.js';
import { MODELS, NO_MODEL } from './models.js';
import { areKnown, unknownFrom } from './objects.js';
import { merged, repeated } from './paths.js';
import type { Run } from './run.js';
import { asGiveUp, Signal } from './signals.js';
import { derive, isSymbolic, Symbolic } from './symbolic.js';
import { callUnknown } from './unknown-calls.js';
import { mayChange, writeToUnknown } from './writes.js';

/** Stops a builtin whose callback gave it something that it must not see. */
class Stopped extends Signal {
  constructor(readonly cause: unknown) {
    super();
  }
}

export function callBuiltin(run: Run, name: string, fn: Callable, receiver: unknown, list: List): unknown {
  const self = name.includes('#') ? run.resolve(receiver) : undefined;
  const method = methodOf(name);
  const args = isSymbolic(list) ? list : list.map((value) => run.resolve(value));
  const model = MODELS.get(name);
  const modelled = model ? model(run, self, args) : NO_MODEL;
  if (modelled !== NO_MODEL) return modelled;
  if (isSymbolic(self)) return callUnknownMethod(run, self, method, args);

  const isStateful = self instanceof RegExp && (self.global || self.sticky) && run.heap.owns(self);
  const changes = isObject(self) && (mutates(method) || isStateful);
  const stop = (...causes: unknown[]) => {
    const result = unknownResult(run, name, [self, ...causes], args);
    if (changes && mayChange(run, self, asValues(args), true)) run.heap.blur(self, result);
    return result;
  };
  if (isSymbolic(args) || !canRun(run, name, self, args)) return stop();
  if (changes && !mayChange(run, self, args)) return stop();
  const call = () => {
    try {
      const values = bridge(run, name, self, args);
      const result = run.really(
        () => Reflect.apply(fn, self, values),
        (reading) => stop(new Symbolic([reading])),
      );
      return adopt(run, name, self, result);
    } catch (signal) {
      if (signal instanceof Stopped) return stop(signal.cause);
      throw signal;
    }
  };
  return CALLBACKS.get(method)?.use === 'truth' ? merged(run, 'always', call) : call();
}

function canRun(run: Run, name: string, self: unknown, args: unknown[]): boolean {
  const method = methodOf(name);
  const position = CALLBACKS.get(method)?.position ?? -1;
  if (isSymbolic(args[position])) return false;
  const data = args.filter((value, index) => index !== position || typeof value !== 'function');
  const shape = kindOf(self);
  if (name.startsWith('Array#') && shape === 'array') {
    if (method === 'concat') return !args.some(isSymbolic);
    if (
      /sort/i.test(method) &&
      typeof args[0] === 'function' &&
      !partsOf(self).some((part) => isSymbolic(run.resolve(part)))
    )
      return true;
    if (ARRAY_MOVERS.has(method)) return areKnown(run, data.slice(0, ARRAY_MOVERS.get(method)));
  }
  if (name.startsWith('Map#') && shape === 'map' && MAP_MOVERS.has(method)) {
    const keys = [...(self as Map<unknown, unknown>).keys()];
    if (areKnown(run, [...keys, ...data.slice(0, MAP_MOVERS.get(method))])) return true;
  }
  const isEmpty = shape !== undefined && shape !== 'record' && partsOf(self).length === 0;
  if (isEmpty && /^(includes|indexOf|has|get)$/.test(method)) return areKnown(run, data.slice(1));
  return areKnown(run, [self, ...data]);
}

/** The arguments, with a real function in place of the callback that leads back into the interpreter. */
function bridge(run: Run, name: string, self: unknown, args: unknown[]): unknown[] {
  const method = methodOf(name);
  const { position = -1, use = 'known' } = CALLBACKS.get(method) ?? {};
  const callback = args[position];
  if (typeof callback !== 'function') return args;
  return args.with(position, function (this: unknown, ...values: unknown[]) {
    const result = run.resolve(asOurs(() => merged(run, 'always', () => callValue(run, callback, this, values))));
    const current = [self, args[0]].map((value) => run.resolve(value));
    if (current.some(isSymbolic) || !canRun(run, name, self, args)) throw new Stopped([result, ...current]);
    return useResult(run, method, use, result);
  });
}

/** An error of the interpreter must not come out of the builtin looking like the user's. */
function asOurs(code: () => unknown): unknown {
  try {
    return code();
  } catch (thrown) {
    throw thrown instanceof Signal ? thrown : asGiveUp(thrown);
  }
}

function useResult(run: Run, method: string, use: CallbackUse, result: unknown): unknown {
  if (use === 'value') return result;
  if (use === 'truth') return run.decide(result);
  if (method === 'filter' && run.truthOf(result) !== undefined) return run.truthOf(result);
  if (method === 'flatMap' ? isSymbolic(result) : !areKnown(run, [result])) throw new Stopped(result);
  return result;
}

/** Records the objects that a builtin has made as the path's own. */
function adopt(run: Run, name: string, self: unknown, result: unknown): unknown {
  const { heap } = run;
  const method = methodOf(name);
  if (!isObject(result) || isSymbolic(result) || !(CREATORS.has(method) || name.startsWith('new '))) return result;
  if ('next' in result && !kindOf(result) && isObject(self)) heap.iterated.set(result, self);
  return heap.make(result);
}

/** A standard method of an unknown, which is taken to be a string, a number, an array or the like. */
export function callUnknownMethod(run: Run, self: Symbolic, method: string, args: List): Symbolic {
  const result = unknownResult(run, method, [self], args);
  if (!mutates(method)) return result;
  writeToUnknown(run, self, asValues(args), (object) => method in object);
  return /^(sort|reverse|fill|add|set)$/.test(method) ? derive([result], { fresh: self.traits.fresh }) : result;
}

function unknownResult(run: Run, name: string, inputs: readonly unknown[], args: List): Symbolic {
  const method = methodOf(name);
  const all = [...inputs, ...asValues(args)];
  const position = CALLBACKS.get(method)?.position ?? -1;
  const callback = isSymbolic(args) ? args : run.resolve(args[position]);
  const data = all.filter((value) => value !== callback || isSymbolic(value));
  // Closures among the data may be called as `toString` or `toJSON`, and an unknown callback may be any closure.
  const mayCallAnything = (isSymbolic(callback) && mayHideCode(run)) || [...run.heap.contents(data)].some(isClosure);
  if (mayCallAnything) return callUnknown(run, inputs, args);
  if (!MEASURES.has(method) || typeof callback === 'function') run.heap.escape(data);
  let cause = run.heap.derive(all);
  if (typeof callback === 'function') {
    const given = cause;
    cause = repeated(run, given, () => callValue(run, callback, derive([given]), derive([given])));
  }
  const isNew = name.startsWith('new ');
  return unknownFrom(run, [cause], {
    fresh: isNew || CREATORS.has(method) || MEASURES.has(method),
    truthy: isNew || undefined,
  });
}
