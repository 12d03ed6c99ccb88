import type { Node } from 'ts-morph';
import { is } from '../../../src/code/project/index.js';
import { codeIn, type FunctionNode, isAccess, isLoop, lastName, ownCode, perNode } from '../code/nodes.js';
import { finiteValues, isBoolean, propertiesOf } from '../code/types.js';
import { isWritten, MUTATORS, useOf } from '../code/usage.js';
import { effectsIn, isStatement } from '../shape/subject.js';
import { attempt, follow, isAsync, parametersOf } from './calls.js';
import { calleesOf, mentionsOf, touches } from './reach.js';
import type { Context, Run } from './run.js';
import { holdsState } from './state.js';
import { callUnread, isAction } from './unread.js';
import { Closure, isThing, Known, Opaque, partsOf, Thing, type Value } from './values.js';
import { THIS } from './variables.js';
import { blur } from './writes.js';

const throwsItself = perNode(
  (fn: FunctionNode) => !isAsync(fn) && ownCode(fn).some((node) => is(node, 'ThrowStatement')),
);

const changesObjects = perNode((fn: FunctionNode) =>
  codeIn(fn).some((node) => isAccess(node) && (isWritten(node) || MUTATORS.has(lastName(node)))),
);

const resultOf = perNode((fn: FunctionNode) => {
  const type = fn.getReturnType();
  return { isNever: type.isNever(), values: finiteValues(type), properties: propertiesOf([type], fn) };
});

const hasLoop = perNode((fn: FunctionNode) => codeIn(fn).some(isLoop));

const callsIn = perNode((fn: FunctionNode) =>
  codeIn(fn)
    .filter((node) => is(node, 'CallExpression'))
    .map(lastName),
);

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
  return switchesOnState || calleesOf(node, run.world).some((fn) => callsIn(fn).some((name) => actionNames.has(name)));
}

function holdsCode(value: Value): boolean {
  const found = new Set([value]);
  for (const one of found) if (!(one instanceof Thing && one.field)) for (const part of partsOf(one)) found.add(part);
  return [...found].some((one) => one instanceof Closure);
}

/** Whether a helper has to do with the machine. One from another file does only if it is handed the machine's data. */
function isInvolved(callee: Closure, args: readonly Value[], site: Node, run: Run): boolean {
  const { node } = callee;
  const isOwn = run.world.subject.files.has(node.getSourceFile());
  const isShared = (arg: Value) =>
    isOwn ? touches(arg, run) : arg instanceof Thing && !!arg.field && changesObjects(node);
  return touches(callee, run) || args.some(isShared) || (!isStatement(site) && yieldsState(node, args, run));
}

/** The result of a helper that leaves the machine alone, if no unknown has a say in it. */
function tryOut(callee: Closure, args: readonly Value[], site: Node, at: Context): Value | undefined {
  if (isAsync(callee.node) || args.some((arg) => holdsCode(arg) && touches(arg, at.run))) return undefined;
  const result = attempt(at, () => follow(callee, args, site, at));
  // An object with methods that another file makes is a collaborator, whose calls are actions.
  const isForeign = result && !at.run.world.subject.files.has(callee.node.getSourceFile()) && holdsCode(result);
  return result instanceof Opaque || isForeign ? undefined : result;
}

/** Calls a named function: it is followed if it has to do with the machine, and otherwise summed up by its name. */
export function callHelper(callee: Closure, args: readonly Value[], site: Node, at: Context): Value {
  const { run } = at;
  const { node } = callee;
  const name = lastName(site);
  const isUsed = !isStatement(site);
  // Where there are too many paths, a helper that only answers a question is not worth its own.
  const isCostly = run.choices.mostNamed < Number.POSITIVE_INFINITY || hasLoop(node);
  if (isUsed && isCostly && onlyReads(node, run) && !args.some(holdsCode) && !hidesActions(callee, args, run)) {
    return tryOut(callee, args, site, at) ?? callUnread(site, [callee], at, { isFresh: true });
  }
  if (isInvolved(callee, args, site, run)) {
    run.world.followed.add(name);
    return follow(callee, args, site, at);
  }
  if (hidesActions(callee, args, run)) {
    if (isAction(site, run)) run.act(name, site);
    return follow(callee, args, site, at);
  }
  const isGuard = throwsItself(node) && (args.some((arg) => arg instanceof Known) || resultOf(node).isNever);
  const result = isUsed || isGuard ? tryOut(callee, args, site, at) : undefined;
  if (result) {
    if (isGuard && effectsIn(node).length === 0) run.world.followed.add(name);
    else if (isAction(site, run)) run.act(name, site);
    return result;
  }
  const changed = changesObjects(node) ? args.filter((arg) => isThing(arg, 'object')) : [];
  for (const arg of changed) if (!arg.frozen && !arg.field) blur(arg, site, at);
  return callUnread(site, [callee, ...args], at, { throws: throwsItself(node) });
}
