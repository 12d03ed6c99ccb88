import type { CallExpression, ClassDeclaration, NewExpression, Node } from 'ts-morph';
import { is, unwrap } from '../../../src/code/project/index.js';
import { contains, functionName, isAccess, keyOf, lastName } from '../code/nodes.js';
import { libraryCall, libraryMethod } from '../library/index.js';
import { call, enter, runBody } from './calls.js';
import { settled } from './conditions.js';
import { handOut } from './escape.js';
import { accessIn, evaluate, isAbsent, operandOf } from './expressions.js';
import { callHelper } from './helpers.js';
import { valuesOfList } from './literals.js';
import { classMember, deliver, typeError } from './members.js';
import type { Context } from './run.js';
import { callUnread } from './unread.js';
import { Closure, Known, UNDEFINED, type Value } from './values.js';
import { lookUp, THIS } from './variables.js';
import { store } from './writes.js';

/** Stands for the arguments after a spread of unknown length. */
const UNKNOWN_ARGUMENTS = 8;

function argumentsOf(node: CallExpression | NewExpression, at: Context): Value[] {
  const { values, complete } = valuesOfList(node.getArguments(), at);
  return complete
    ? values
    : [...values, ...Array.from({ length: UNKNOWN_ARGUMENTS }, () => at.run.unknown('argument', { isRest: true }))];
}

/** How far up the machine's lineage the class around a node is. */
function depthOf(node: Node, { run }: Context): number {
  return run.world.subject.lineage.findIndex((one) => contains(one, node));
}

export function superMember(key: string, node: Node, at: Context): Value {
  const { world } = at.run;
  const member = classMember(world, key, 'read', depthOf(node, at) + 1);
  return member ? deliver(member, world.root, node, at) : at.run.unknown(key);
}

function initialiseFields(declaration: ClassDeclaration, at: Context): void {
  const { root, subject } = at.run.world;
  const parameters = declaration.getConstructors()[0]?.getParameters() ?? [];
  for (const parameter of parameters.filter((one) => one.isParameterProperty())) {
    store(root, parameter.getName(), lookUp(at.scope, parameter) ?? UNDEFINED, parameter, at);
  }
  const inner = { ...at, scope: at.run.make('scope', [[THIS, root]]) };
  for (const property of declaration.getProperties().filter((one) => !one.isStatic())) {
    const [key, initializer] = [keyOf(property) ?? '', property.getInitializer()];
    // A field that the class never assigns, or promises to be set, is given its value from outside.
    const startsEmpty =
      subject.root.children.get(key)?.changes && !property.hasExclamationToken() && !root.cells.has(key);
    if (initializer || startsEmpty)
      store(root, key, initializer ? evaluate(initializer, inner) : UNDEFINED, property, at);
  }
}

/** Builds the machine's own instance, from the class at `depth` of its lineage upwards. */
export function construct(depth: number, args: readonly Value[], at: Context): void {
  const { subject, root } = at.run.world;
  const declaration = subject.lineage[depth];
  const [maker] = declaration?.getConstructors() ?? [];
  if (!declaration) for (const arg of args) handOut(arg, at.run);
  else if (maker) {
    const inner = enter(new Closure(maker, undefined, root), args, maker, at);
    if (!declaration.getExtends()) initialiseFields(declaration, inner);
    runBody(maker, inner);
  } else {
    construct(depth + 1, args, at);
    initialiseFields(declaration, at);
  }
}

function superCall(node: CallExpression, at: Context): Value {
  const depth = depthOf(node, at);
  construct(depth + 1, argumentsOf(node, at), at);
  initialiseFields(at.run.world.subject.lineage[depth]!, at);
  return UNDEFINED;
}

export function invoke(given: Value, args: readonly Value[], site: Node, at: Context): Value {
  const callee = settled(at.run, given);
  if (callee instanceof Known) throw typeError(at.run);
  if (!(callee instanceof Closure))
    return libraryCall(callee, args, site, at) ?? callUnread(site, [callee, ...args], at);
  if (!at.run.world.subject.files.has(callee.node.getSourceFile())) {
    return libraryCall(callee, args, site, at) ?? callHelper(callee, args, site, at);
  }
  if (functionName(callee.node) === lastName(site)) return callHelper(callee, args, site, at);
  // A function that is called by another name was passed in or looked up, and is a part of the machine.
  return call(callee, args, site, at);
}

/** Undefined where `?.` cuts the chain short. */
export function callExpression(node: CallExpression, at: Context): Value | undefined {
  const target = unwrap(node.getExpression());
  if (is(target, 'SuperKeyword')) return superCall(node, at);
  if (!isAccess(target)) {
    const callee = operandOf(node, at);
    return callee && invoke(callee, argumentsOf(node, at), node, at);
  }
  const owner = operandOf(target, at);
  if (!owner) return undefined;
  const method = libraryMethod(settled(at.run, owner), keyOf(target) ?? '', at.run);
  if (method) return method(argumentsOf(node, at), node, at);
  const callee = accessIn(owner, target, at);
  if (node.hasQuestionDotToken() && isAbsent(callee, target, at)) return undefined;
  return invoke(callee, argumentsOf(node, at), node, at);
}

export function construction(node: NewExpression, at: Context): Value {
  const callee = evaluate(node.getExpression(), at);
  const args = argumentsOf(node, at);
  return libraryCall(callee, args, node, at) ?? callUnread(node, [callee, ...args], at);
}
