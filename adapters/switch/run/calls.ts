import type { Node } from 'ts-morph';
import { is } from '../../typescript/index.js';
import { codeIn, type FunctionNode, functionName, isAccess, lastName, ownCode, perNode } from '../code/nodes.js';
import { finiteValues, isBoolean, propertiesOf } from '../code/types.js';
import { isWritten, MUTATORS, useOf } from '../code/usage.js';
import { effectsIn, isStatement } from '../shape/subject.js';
import { bind } from './assignment.js';
import { evaluate } from './expressions.js';
import { fulfil } from './promises.js';
import { calleesOf, mentionsOf, touches } from './reach.js';
import type { Context, Run } from './run.js';
import { Inconclusive, Limit } from './signals.js';
import { holdsState } from './state.js';
import { executeAll, statementsOf } from './statements.js';
import { callUnread, isAction } from './unread.js';
import { Closure, Known, Opaque, Thing, UNDEFINED, type Value } from './values.js';
import { THIS } from './variables.js';
import { blur } from './writes.js';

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

/** The context of a new call, with the parameters bound. */
export function enter(
  { node, scope: outer, self, boundArguments = [] }: Closure,
  given: readonly Value[],
  at: Context,
) {
  const { run } = at;
  const args = [...boundArguments, ...given];
  const scope = run.make('scope', is(node, 'ArrowFunction') || !self ? [] : [[THIS, self]]);
  if (!is(node, 'ArrowFunction') && !self) scope.cells.set(THIS, run.unknown(THIS));
  scope.parent = outer;
  const inner: Context = { run, scope, activation: { tries: at.activation.tries } };
  for (const [index, parameter] of parametersOf(node).entries()) {
    bind(parameter, parameter.isRestParameter() ? run.list(args.slice(index)) : (args[index] ?? UNDEFINED), inner);
  }
  return inner;
}

export const parametersOf = perNode((fn: FunctionNode) => fn.getParameters().filter((one) => one.getName() !== THIS));

/** Runs a function as a part of the step. */
export function follow(callee: Closure, args: readonly Value[], site: Node, at: Context): Value {
  const { run } = at;
  const { node } = callee;
  if ('isGenerator' in node && node.isGenerator()) throw new Limit(node, 'is a generator, which is not read');
  if (run.depth >= DEEPEST_CALL) throw new Limit(site, `nests calls more than ${DEEPEST_CALL} deep`);
  run.depth++;
  try {
    if (!isAsync(node)) return runBody(node, enter(callee, args, at));
    const promise = run.make('promise');
    fulfil(run, promise, () => {
      const inner = enter(callee, args, at);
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
    if (signal instanceof Inconclusive || signal instanceof Limit) return undefined;
    throw signal;
  } finally {
    run.trials--;
    Object.assign(run, { trialSerial, returned });
  }
}

const throwsItself = perNode(
  (fn: FunctionNode) => !isAsync(fn) && ownCode(fn).some((node) => is(node, 'ThrowStatement')),
);

const changesObjects = perNode((fn: FunctionNode) =>
  codeIn(fn).some((node) => isAccess(node) && (isWritten(node) || MUTATORS.has(lastName(node)))),
);

const resultOf = perNode((fn: FunctionNode) => {
  const type = fn.getReturnType();
  return { values: finiteValues(type), properties: propertiesOf([type], fn) };
});

const isQuiet = perNode(
  (fn: FunctionNode) =>
    !throwsItself(fn) &&
    effectsIn(fn).length === 0 &&
    !changesObjects(fn) &&
    !mentionsOf(fn).some(({ written }) => written),
);

/** Whether a function gives a Boolean, changes nothing, and calls no function that it may have been given. */
function onlyReads(fn: FunctionNode, { world }: Run): boolean {
  const callsField = (one: FunctionNode) =>
    mentionsOf(one).some(
      ({ start, keys }) => world.subject.root.children.get(start === THIS ? keys[0]! : start)?.role === 'reference',
    );
  return isBoolean(resultOf(fn).values) && calleesOf(fn, world).every((one) => isQuiet(one) && !callsField(one));
}

/** Whether a helper works out a state, so that summing up its result as unknown would lose the machine. */
function yieldsState(fn: FunctionNode, args: readonly Value[], run: Run): boolean {
  const { domain, subject } = run.world;
  const { values, properties } = resultOf(fn);
  if (isBoolean(values) && !isBoolean(domain.members)) return false;
  const isState = values?.some(({ value }) => value !== undefined && value !== null && domain.has(value));
  const isData = ![...properties.values()].some(({ types }) =>
    types.some((type) => type.getCallSignatures().length > 0),
  );
  const holdsIt = isData && subject.statePath.some(({ key }) => typeof key === 'string' && properties.has(key));
  return isState || holdsIt || args.some((arg) => holdsState(arg, run));
}

/** Whether a helper that tracks nothing itself must still be run, for the sake of the actions in it. */
function hidesActions({ node }: Closure, args: readonly Value[], run: Run): boolean {
  const { files, actionNames } = run.world.subject;
  if (!files.has(node.getSourceFile())) return false;
  const switchesOnState = parametersOf(node).some((one, i) => args[i] === run.state && useOf(one).compared.length > 0);
  return (
    switchesOnState ||
    calleesOf(node, run.world).some((fn) => effectsIn(fn).some((call) => actionNames.has(lastName(call))))
  );
}

/** Calls a named function: it is followed if it has to do with the machine, and otherwise summed up by its name. */
export function callHelper(callee: Closure, args: readonly Value[], site: Node, at: Context): Value {
  const { run } = at;
  const { node } = callee;
  const name = lastName(site);
  const isOwn = run.world.subject.files.has(node.getSourceFile());
  const isGiven = (arg: Value) =>
    isOwn ? touches(arg, run) : arg instanceof Thing && !!arg.field && changesObjects(node);
  const isUsed = !isStatement(site);
  // Where there are too many paths, a helper that only answers a question is not worth its own.
  const isQuestion =
    isUsed &&
    run.choices.mostNamed < Number.POSITIVE_INFINITY &&
    onlyReads(node, run) &&
    !args.some((arg) => arg instanceof Closure);
  if (isQuestion) return attempt(at, () => follow(callee, args, site, at)) ?? callUnread(site, [callee], at);
  if (touches(callee, run) || args.some(isGiven) || (isUsed && yieldsState(node, args, run))) {
    run.world.followed.add(name);
    return follow(callee, args, site, at);
  }
  const isGuard = throwsItself(node) && (args.some((arg) => arg instanceof Known) || node.getReturnType().isNever());
  if (hidesActions(callee, args, run)) {
    if (isAction(site, run)) run.act(name, site);
    return follow(callee, args, site, at);
  }
  const mayTry =
    (isUsed || isGuard) && !isAsync(node) && !args.some((arg) => arg instanceof Closure && touches(arg, run));
  const result = mayTry ? attempt(at, () => follow(callee, args, site, at)) : undefined;
  if (result && !(result instanceof Opaque)) {
    const isAssertion = isGuard && effectsIn(node).length === 0;
    if (isAssertion) run.world.followed.add(name);
    else if (isAction(site, run)) run.act(name, site);
    return result;
  }
  const changed = changesObjects(node) ? args.filter((arg) => arg instanceof Thing) : [];
  for (const arg of changed) if (!arg.frozen && !arg.field && arg.kind === 'object') blur(arg, site, at);
  return callUnread(site, [callee, ...args], at, { throws: throwsItself(node) });
}

/** Calls a function that was given to a timer, a promise or a library. */
export function call(callee: Value, args: readonly Value[], site: Node, at: Context): Value {
  const { run } = at;
  const name = callee instanceof Closure ? functionName(callee.node) : (callee as Opaque).name;
  if (name !== undefined && run.world.subject.actionNames.has(name)) run.act(name, site);
  if (callee instanceof Closure) return follow(callee, args, site, at);
  return run.unknown(name ?? lastName(site));
}
