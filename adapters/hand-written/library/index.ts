import type { Node } from 'ts-morph';
import { is } from '../../../src/code/project/index.js';
import { lastName } from '../code/nodes.js';
import { CANCELLERS, TIMERS } from '../code/usage.js';
import { invoke } from '../run/invocation.js';
import { calculate } from '../run/operators.js';
import { chain } from '../run/promises.js';
import type { Context, Run } from '../run/run.js';
import { Limit } from '../run/signals.js';
import { Closure, isThing, itemsOf, Known, Opaque, Thing, UNDEFINED, type Value } from '../run/values.js';
import { collectionMethod } from './collections.js';
import { GLOBALS, WRAPPERS } from './globals.js';
import { cancelTimer, startTimer } from './timers.js';
import { matchMethod, patternCall } from './ts-pattern.js';

/** What a function of the language or of a well-known package does. Undefined if this use of it is not known. */
export type Builtin<Result = Value | undefined> = (args: readonly Value[], site: Node, at: Context) => Result;

const TEXT_METHOD =
  /^(char(Code)?At|(start|end)sWith|includes|indexOf|slice|substring|trim|to(Lower|Upper)Case|toString)$/;

function functionMethod(fn: Closure, name: string): Builtin<Value> | undefined {
  const withSelf = (self: Value | undefined, args?: readonly Value[]) =>
    new Closure(fn.node, fn.scope, fn.boundArguments ? fn.self : self, args && [...(fn.boundArguments ?? []), ...args]);
  if (name === 'bind') return ([self, ...args]) => withSelf(self, args);
  if (name === 'call') return ([self, ...args], site, at) => invoke(withSelf(self, []), args, site, at);
  if (name !== 'apply') return undefined;
  return ([self, list], site, at) => {
    const args = list ? (itemsOf(list) ?? fn.node.getParameters().map((one) => at.run.unknown(one.getName()))) : [];
    return invoke(withSelf(self, []), args, site, at);
  };
}

/** A method of a promise, a collection, a string, a function or a `match`. */
export function libraryMethod(owner: Value, name: string, run: Run): Builtin<Value> | undefined {
  const mayBePromise = owner instanceof Opaque || isThing(owner, 'promise');
  if (mayBePromise && ['then', 'catch', 'finally'].includes(name))
    return (args, site, at) => chain(owner, args, site, at);
  if (owner instanceof Closure) return functionMethod(owner, name);
  if (isThing(owner, 'match')) return matchMethod(owner, name);
  if (isThing(owner, 'timer') && name === 'refresh') {
    return (_args, site) => {
      throw new Limit(site, 'refreshes a timer, which is not read');
    };
  }
  if (isThing(owner, 'timer') && ['ref', 'unref'].includes(name)) return () => owner;
  if (owner instanceof Known && owner.value !== null && owner.value !== undefined && TEXT_METHOD.test(name)) {
    return (args, site) => calculate(run, args, site, (...values) => Object(owner.value)[name](...values));
  }
  return owner instanceof Opaque || (owner instanceof Thing && owner.isCollection)
    ? collectionMethod(owner, name)
    : undefined;
}

/** A call or a `new` of something from outside the machine's own files. */
export function libraryCall(callee: Value, args: readonly Value[], site: Node, at: Context): Value | undefined {
  const name = lastName(site);
  if (is(site, 'CallExpression')) {
    if (TIMERS.test(name)) return startTimer(args, site, at);
    if (CANCELLERS.test(name)) return cancelTimer(args[0] ?? UNDEFINED, site, at);
    const wrapped = WRAPPERS.get(name)?.(args, site, at);
    if (wrapped) return wrapped;
  }
  const path = callee instanceof Opaque ? (callee.details.path ?? '') : '';
  if (path.startsWith('ts-pattern.')) return patternCall(path.slice('ts-pattern.'.length), args, site, at);
  const pure: unknown = path.startsWith('Math.') && name !== 'random' ? Reflect.get(Math, name) : undefined;
  if (typeof pure === 'function') return calculate(at.run, args, site, pure as () => number);
  return GLOBALS.get(path)?.(args, site, at);
}
