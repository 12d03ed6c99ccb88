import type { BinaryExpression, Node } from 'ts-morph';
import { is, unwrap } from '../../../src/code/project/index.js';
import { indexOf, isAccess, keyOf, lastName } from '../code/nodes.js';
import { operatorOf } from '../code/usage.js';
import { isAmong, isNullish, isTruthy } from './conditions.js';
import { evaluate, recall } from './expressions.js';
import { keyValue } from './literals.js';
import { readElement, readMember } from './members.js';
import { binary } from './operators.js';
import type { Context } from './run.js';
import { isThing, itemsOf, Known, Thing, UNDEFINED, type Value } from './values.js';
import { declare, readVariable, writeVariable } from './variables.js';
import { writeElement, writeMember } from './writes.js';

interface Place {
  read(): Value;
  write(value: Value): void;
}

/** Evaluates the parts of the target of an assignment, once. */
export function placeAt(target: Node, at: Context): Place {
  const node = unwrap(target);
  if (!isAccess(node)) {
    const write = (value: Value) =>
      is(node, 'Identifier') ? writeVariable(node, value, at) : destructure(node, value, at);
    return { read: () => readVariable(node, at), write };
  }
  const owner = evaluate(node.getExpression(), at);
  const key = keyOf(node);
  if (key !== undefined) {
    return { read: () => readMember(owner, key, node, at), write: (value) => writeMember(owner, key, value, node, at) };
  }
  const argument = indexOf(node);
  const index = evaluate(argument, at);
  return {
    read: () => readElement(owner, index, node, argument, at),
    write: (value) => writeElement(owner, index, value, node, at),
  };
}

function orDefault(value: Value, fallback: Node | undefined, at: Context): Value {
  const name = fallback && !(value instanceof Known) ? lastName(fallback.getParent()!.getFirstChild()!) : '';
  const isMissing = fallback && isAmong(at.run, value, [undefined], { name, node: fallback, negated: true });
  return isMissing ? evaluate(fallback, at) : value;
}

function restOfObject(source: Value, taken: readonly string[], { run }: Context): Value {
  if (!isThing(source, 'object')) return run.unknown('rest');
  const rest = run.make('object', source.cells);
  for (const key of taken) rest.cells.delete(key);
  rest.open = source.open;
  rest.isAliased = source.isAliased;
  return rest;
}

function itemAt(source: Value, index: number, isRest: boolean, node: Node, at: Context): Value {
  const items = itemsOf(source);
  if (items) return isRest ? at.run.list(items.slice(index)) : (items[index] ?? UNDEFINED);
  return isRest || source instanceof Thing
    ? at.run.unknown(lastName(node))
    : readMember(source, String(index), node, at);
}

/** `({ a: this.b } = value)` and `[a, b] = value`. */
function destructure(pattern: Node, source: Value, at: Context): void {
  const assignTo = (target: Node, value: Value) => {
    const hasDefault = is(target, 'BinaryExpression');
    placeAt(hasDefault ? target.getLeft() : target, at).write(
      orDefault(value, hasDefault ? target.getRight() : undefined, at),
    );
  };
  if (is(pattern, 'ArrayLiteralExpression')) {
    for (const [index, element] of pattern.getElements().entries()) {
      const isRest = is(element, 'SpreadElement');
      if (!is(element, 'OmittedExpression'))
        assignTo(isRest ? element.getExpression() : element, itemAt(source, index, isRest, element, at));
    }
  }
  const taken: string[] = [];
  for (const property of is(pattern, 'ObjectLiteralExpression') ? pattern.getProperties() : []) {
    if (is(property, 'SpreadAssignment')) assignTo(property.getExpression(), restOfObject(source, taken, at));
    else {
      const name = property.getNameNode();
      const key = keyValue(name, at);
      if (key instanceof Known) taken.push(String(key.value));
      const value = readElement(source, key, property, name, at);
      if (is(property, 'ShorthandPropertyAssignment'))
        assignTo(name, orDefault(value, property.getObjectAssignmentInitializer(), at));
      else if (is(property, 'PropertyAssignment')) assignTo(property.getInitializerOrThrow(), value);
    }
  }
}

/** Gives a value to a variable, a parameter or a binding, whose name may be a pattern. */
export function bind(declaration: Node & { getNameNode(): Node }, given: Value, at: Context): void {
  const hasDefault = is(declaration, 'Parameter', 'BindingElement');
  const value = orDefault(given, hasDefault ? declaration.getInitializer() : undefined, at);
  const name = declaration.getNameNode();
  if (!is(name, 'ObjectBindingPattern', 'ArrayBindingPattern')) {
    declare(declaration, value, at);
    return;
  }
  const taken: string[] = [];
  for (const [index, element] of name.getElements().entries()) {
    if (!is(element, 'BindingElement')) continue;
    const isRest = element.getDotDotDotToken() !== undefined;
    if (is(name, 'ArrayBindingPattern')) bind(element, itemAt(value, index, isRest, element, at), at);
    else if (isRest) bind(element, restOfObject(value, taken, at), at);
    else {
      const written = element.getPropertyNameNode() ?? element.getNameNode();
      const key = keyValue(written, at);
      if (key instanceof Known) taken.push(String(key.value));
      const part = readElement(value, key, element, written, at);
      bind(element, part, at);
    }
  }
}

/** Whether `&&`, `||` or `??` goes on to its right operand. */
export function goesOn(operator: string, left: Value, node: Node, { run }: Context): boolean {
  return operator === '??' ? isNullish(run, left, node) : isTruthy(run, left, node) === (operator === '&&');
}

export function assignment(node: BinaryExpression, at: Context): Value {
  const [left, right] = [node.getLeft(), node.getRight()];
  const operator = operatorOf(node)!.slice(0, -1);
  const place = placeAt(left, at);
  const before = operator ? recall(left, at, () => place.read()) : UNDEFINED;
  const isLogical = ['&&', '||', '??'].includes(operator);
  if (isLogical && !at.activation.resuming && !goesOn(operator, before, left, at)) return before;
  const given = evaluate(right, at);
  const value = operator && !isLogical ? binary(at.run, operator, before, given, node) : given;
  place.write(value);
  return value;
}
