import type { BinaryExpression, KindToNodeMappings, Node, SyntaxKind } from 'ts-morph';
import { is, morph, unwrap } from '../../../src/code/project/index.js';
import { isStaticName, literalOf } from '../code/constants.js';
import {
  contains,
  type FunctionNode,
  indexOf,
  isAccess,
  keyOf,
  lastName,
  perNode,
  quote,
  unsupported,
} from '../code/nodes.js';
import { isAssignment, operatorOf } from '../code/usage.js';
import { assignment, goesOn, placeAt } from './assignment.js';
import { isNullish, isTruthy } from './conditions.js';
import { handOut } from './escape.js';
import { callExpression, construction, superMember } from './invocation.js';
import { arrayLiteral, objectLiteral } from './literals.js';
import { readElement, readMember } from './members.js';
import { binary, calculate, typeOf, unary } from './operators.js';
import { wait } from './promises.js';
import type { Context } from './run.js';
import { Closure, FALSY, Known, Thing, UNDEFINED, type Value } from './values.js';
import { chosenAt, lookUp, readVariable, THIS } from './variables.js';
import { blur } from './writes.js';

/** What to do for each kind of node. */
export type ByKind<Result> = {
  [Name in keyof typeof SyntaxKind]?: (node: KindToNodeMappings[(typeof SyntaxKind)[Name]], at: Context) => Result;
};

/** Whether an async function is on its way back to an `await` in this node. */
export function resumesIn(node: Node | undefined, { activation }: Context): boolean {
  return !!activation.resuming && !!node && contains(node, activation.resuming.site);
}

/** Computes the value of a node, unless it was computed before the `await` that is being resumed. */
export function recall<V extends Value | undefined>(node: Node, at: Context, compute: () => V): V | Value {
  const { results, resuming } = at.activation;
  const before = resuming && !resumesIn(node, at) ? results?.get(node) : undefined;
  const value = before ?? compute();
  if (value) results?.set(node, value);
  return value;
}

/** The object of an access, or the function of a call. Undefined where `?.` cuts the chain short. */
export function operandOf(link: Node & { getExpression(): Node; hasQuestionDotToken(): boolean }, at: Context) {
  const node = link.getExpression();
  const inChain = morph().ts.isOptionalChain(node.compilerNode);
  const value = inChain ? recall(node, at, () => chainLink(unwrap(node), at)) : evaluate(node, at);
  return value && link.hasQuestionDotToken() && isAbsent(value, node, at) ? undefined : value;
}

export function isAbsent(value: Value, node: Node, at: Context): boolean {
  return !at.activation.resuming && isNullish(at.run, value, node);
}

export function accessIn(owner: Value, node: Node, at: Context): Value {
  const key = keyOf(node);
  if (key === undefined) {
    const argument = indexOf(node);
    return readElement(owner, evaluate(argument, at), node, argument, at);
  }
  if (isAccess(node) && is(node.getExpression(), 'SuperKeyword')) return superMember(key, node, at);
  const value = readMember(owner, key, node, at);
  const isOwnConstant = owner instanceof Thing && owner.field?.children.get(key)?.role === 'constant';
  const isConstant = isOwnConstant || (isStaticName(node) && !(owner instanceof Thing && owner.field));
  return isConstant && /^[A-Z]/.test(quote(node).replace(/^this\./, '')) ? chosenAt(value, node) : value;
}

function chainLink(node: Node, at: Context): Value | undefined {
  if (is(node, 'CallExpression')) return callExpression(node, at);
  const owner = isAccess(node) ? operandOf(node, at) : undefined;
  return owner && accessIn(owner, node, at);
}

function binaryExpression(node: BinaryExpression, at: Context): Value {
  const operator = operatorOf(node)!;
  if (isAssignment(operator)) return assignment(node, at);
  const [left, right] = [node.getLeft(), node.getRight()];
  if (['&&', '||', '??'].includes(operator)) {
    if (resumesIn(right, at)) return evaluate(right, at);
    const value = evaluate(left, at);
    return goesOn(operator, value, left, at) ? evaluate(right, at) : value;
  }
  const first = is(left, 'PrivateIdentifier') ? at.run.unknown(left.getText()) : evaluate(left, at);
  return binary(at.run, operator, first, evaluate(right, at), node);
}

function unaryExpression(node: Node & { getOperand(): Node }, at: Context): Value {
  const operator = operatorOf(node)!;
  if (operator !== '++' && operator !== '--')
    return unary(at.run, operator, evaluate(node.getOperand(), at), operator === '!' ? node.getOperand() : node);
  const place = placeAt(node.getOperand(), at);
  const before = place.read();
  const after = calculate(at.run, [before], node, (value: number) => (operator === '++' ? ++value : --value));
  place.write(after);
  return is(node, 'PrefixUnaryExpression') ? after : before;
}

/** Markup, a class or a tagged template: the functions in it are handed out, and its value is unknown. */
export function unread(node: Node, at: Context): Value {
  const visit = (inner: Node): void => {
    const isCode = is(inner, 'JsxExpression', 'JsxSpreadAttribute', 'TemplateSpan');
    const expression = isCode ? inner.getExpression() : undefined;
    if (expression) handOut(evaluate(expression, at), at.run);
    else if (is(inner, 'MethodDeclaration', 'Constructor', 'ArrowFunction'))
      handOut(new Closure(inner, at.scope, at.run.unknown(THIS)), at.run);
    else inner.forEachChild(visit);
  };
  node.forEachChild(visit);
  return at.run.unknown(lastName(node));
}

const closure = (node: FunctionNode, at: Context) => new Closure(node, at.scope);
const link = (node: Node, at: Context) => chainLink(node, at) ?? UNDEFINED;
const self = (_node: Node, at: Context) => lookUp(at.scope, THIS) ?? at.run.unknown(THIS);
const foreign = (node: Node, at: Context) => at.run.unknown(quote(node), { not: FALSY, awaited: true });

const EXPRESSIONS: ByKind<Value> = {
  Identifier: (node, at) => readVariable(node, at),
  ThisKeyword: self,
  SuperKeyword: self,
  PropertyAccessExpression: link,
  ElementAccessExpression: link,
  CallExpression: link,
  NewExpression: (node, at) => construction(node, at),
  BinaryExpression: binaryExpression,
  PrefixUnaryExpression: unaryExpression,
  PostfixUnaryExpression: unaryExpression,
  ArrowFunction: closure,
  FunctionExpression: closure,
  ObjectLiteralExpression: (node, at) => objectLiteral(node, at),
  ArrayLiteralExpression: (node, at) => arrayLiteral(node, at),
  AwaitExpression: (node, at) => wait(node, () => evaluate(node.getExpression(), at), at),
  TypeOfExpression: (node, at) => typeOf(at.run, evaluate(node.getExpression(), at), node),
  VoidExpression: (node, at) => evaluate(node.getExpression(), at) && UNDEFINED,
  ConditionalExpression(node, at) {
    const [condition, yes, no] = [node.getCondition(), node.getWhenTrue(), node.getWhenFalse()];
    const resumed = [yes, no].find((branch) => resumesIn(branch, at));
    return evaluate(resumed ?? (isTruthy(at.run, evaluate(condition, at), condition) ? yes : no), at);
  },
  TemplateExpression(node, at) {
    const spans = node.getTemplateSpans();
    const values = spans.map((span) => evaluate(span.getExpression(), at));
    const join = (...parts: string[]) => spans.map((span, i) => parts[i] + span.getLiteral().getLiteralText()).join('');
    return calculate(at.run, values, node, (...parts: string[]) => node.getHead().getLiteralText() + join(...parts));
  },
  DeleteExpression(node, at) {
    const target = unwrap(node.getExpression());
    const owner = isAccess(target) ? operandOf(target, at) : undefined;
    if (owner instanceof Thing && !owner.field) blur(owner, node, at);
    else if (owner) placeAt(target, at).write(UNDEFINED);
    return new Known(true);
  },
  RegularExpressionLiteral: foreign,
  MetaProperty: (node, at) => at.run.unknown(quote(node)),
  ImportKeyword: (_node, at) => at.run.unknown('import'),
  TaggedTemplateExpression: unread,
  ClassExpression: unread,
  JsxElement: unread,
  JsxSelfClosingElement: unread,
  JsxFragment: unread,
};

const evaluatorOf = perNode((given: Node): ((at: Context) => Value) => {
  const node = unwrap(given);
  const literal = literalOf(node);
  if (literal) return () => new Known(literal.value, node);
  const handler = EXPRESSIONS[node.getKindName() as 'Identifier'] as ((node: Node, at: Context) => Value) | undefined;
  if (handler) return (at) => handler(node, at);
  throw unsupported(node, `${quote(node)} cannot be read, and may change the state.`);
});

export function evaluate(node: Node, at: Context): Value {
  return at.activation.results ? recall(node, at, () => evaluatorOf(node)(at)) : evaluatorOf(node)(at);
}
