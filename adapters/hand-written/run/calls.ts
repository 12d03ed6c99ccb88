import type { Node } from 'ts-morph';
import { KripkitError } from '../../../src/automaton/errors.js';
import { is } from '../../../src/code/project/index.js';
import { type FunctionNode, functionName, lastName, perNode } from '../code/nodes.js';
import { bind } from './assignment.js';
import { handOut } from './escape.js';
import { evaluate } from './expressions.js';
import { fulfil } from './promises.js';
import { touches } from './reach.js';
import type { Context } from './run.js';
import { Inconclusive, Limit } from './signals.js';
import { executeAll, statementsOf } from './statements.js';
import { Closure, FALSY, Opaque, UNDEFINED, type Value } from './values.js';
import { THIS } from './variables.js';

const DEEPEST_CALL = 48;

export function isAsync(fn: FunctionNode): boolean {
  return 'isAsync' in fn && fn.isAsync();
}

export function runBody(fn: FunctionNode, at: Context): Value {
  const body = fn.getBody()!;
  if (is(body, 'Block')) return executeAll(statementsOf(body), at)?.value ?? UNDEFINED;
  const value = evaluate(body, at);
  at.run.returned = body;
  return value;
}

function restOf(args: readonly Value[], name: string, { run }: Context): Value {
  return args.some((arg) => arg instanceof Opaque && arg.details.isRest)
    ? run.unknown(name, { not: FALSY })
    : run.list(args);
}

/** The context of a new call, with the parameters bound. */
export function enter(
  { node, scope: outer, self, boundArguments = [] }: Closure,
  given: readonly Value[],
  site: Node,
  at: Context,
) {
  const { run } = at;
  const args = [...boundArguments, ...given];
  const scope = run.make('scope', is(node, 'ArrowFunction') || !self ? [] : [[THIS, self]]);
  if (!is(node, 'ArrowFunction') && !self) scope.cells.set(THIS, run.unknown(THIS));
  scope.parent = outer;
  const inner: Context = { run, scope, activation: { tries: at.activation.tries, caller: { callee: node, site, at } } };
  for (const [index, parameter] of parametersOf(node).entries()) {
    bind(
      parameter,
      parameter.isRestParameter() ? restOf(args.slice(index), parameter.getName(), at) : (args[index] ?? UNDEFINED),
      inner,
    );
  }
  return inner;
}

export const parametersOf = perNode((fn: FunctionNode) => fn.getParameters().filter((one) => one.getName() !== THIS));

/** Runs a function as a part of the step. */
export function follow(callee: Closure, args: readonly Value[], site: Node, at: Context): Value {
  const { run } = at;
  const { node } = callee;
  if ('isGenerator' in node && node.isGenerator()) {
    if (touches(callee, run)) throw new Limit(node, 'is a generator, which is not read');
    return run.unknown(lastName(site));
  }
  if (run.depth >= DEEPEST_CALL) throw new Limit(site, `nests calls more than ${DEEPEST_CALL} deep`);
  run.depth++;
  try {
    if (!isAsync(node)) return runBody(node, enter(callee, args, site, at));
    const promise = run.make('promise');
    fulfil(run, promise, () => {
      const inner = enter(callee, args, site, at);
      inner.activation.results = new Map();
      return runBody(node, inner);
    });
    return promise;
  } finally {
    run.depth--;
  }
}

/** Tries out code that leaves the machine alone. Gives undefined if its result depends on an unknown condition. */
export function attempt(at: Context, work: () => Value): Value | undefined {
  const { run } = at;
  const { trialSerial, returned } = run;
  run.trials++;
  run.trialSerial = run.begin().serial;
  try {
    return work();
  } catch (signal) {
    const isUnreadable = signal instanceof KripkitError && signal.code === 'unsupported';
    if (signal instanceof Inconclusive || signal instanceof Limit || isUnreadable) return undefined;
    throw signal;
  } finally {
    run.trials--;
    Object.assign(run, { trialSerial, returned });
  }
}

/** Calls a function that was given to a timer, a promise or a library. */
export function call(callee: Value, args: readonly Value[], site: Node, at: Context): Value {
  const { run } = at;
  const name = callee instanceof Closure ? functionName(callee.node) : (callee as Opaque).name;
  if (name !== undefined && run.world.subject.actionNames.has(name)) run.act(name, site);
  if (callee instanceof Closure) return follow(callee, args, site, at);
  for (const arg of args) handOut(arg, run);
  return run.unknown(name ?? lastName(site));
}
