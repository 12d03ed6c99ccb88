import type { ArrayLiteralExpression, Node, ObjectLiteralExpression } from 'ts-morph';
import { is } from '../../../src/code/project/index.js';
import { isFunction, keyOf, lastName, perNode } from '../code/nodes.js';
import { alternatives, finiteValues, propertiesOf } from '../code/types.js';
import { attempt } from './calls.js';
import { settled } from './conditions.js';
import { handOut } from './escape.js';
import { evaluate } from './expressions.js';
import { readMember, setterKey } from './members.js';
import type { Context } from './run.js';
import { Closure, itemsOf, Known, Thing, UNDEFINED, type Value } from './values.js';

/** The properties that the type of an expression has, or undefined if it may have any. */
const declaredKeys = perNode((node: Node) => {
  const type = node.getType();
  const isVague = alternatives(type).some(
    (one) =>
      one.isAny() || one.isUnknown() || one.isTypeParameter() || one.getStringIndexType() || one.getText() === 'object',
  );
  return isVague ? undefined : propertiesOf([type], node);
});

/** Copies the properties of `source`, the value of `node`, over those that are listed in `keys`. */
export function copyProperties(
  given: Value,
  node: Node,
  keys: readonly string[],
  at: Context,
  put: (key: string, value: Value) => void,
): boolean {
  const source = settled(at.run, given);
  if (source instanceof Known) return true;
  const isObject = source instanceof Thing && source.kind === 'object';
  const listed = isObject ? [...source.cells.keys()].filter((key) => typeof key === 'string') : [];
  for (const key of listed) put(key, readMember(source, key, node, at));
  if (isObject && !source.open) return true;
  const properties = declaredKeys(node);
  for (const key of keys.filter((one) => !listed.includes(one) && (properties?.has(one) ?? true))) {
    const property = properties?.get(key);
    const among = property?.required ? finiteValues(...property.types)?.map(({ value }) => value) : undefined;
    put(key, at.run.unknown(key, { among }));
  }
  return false;
}

/** In a constant, one part that cannot be worked out leaves the others known. */
function part(node: Node, at: Context): Value {
  if (at.run.trials === 0) return evaluate(node, at);
  return attempt(at, () => evaluate(node, at)) ?? at.run.unknown(lastName(node));
}

/** The key of a property or a binding, which may be computed. */
export function keyValue(name: Node, at: Context): Value {
  if (is(name, 'ComputedPropertyName')) return settled(at.run, evaluate(name.getExpression(), at));
  return new Known(keyOf(name.getParent()!));
}

export function objectLiteral(node: ObjectLiteralExpression, at: Context): Value {
  const { run } = at;
  const made = run.make('object');
  const put = (key: string, value: Value) => void made.cells.set(key, value);
  const keys = () => [...made.cells.keys()] as string[];
  for (const property of node.getProperties()) {
    if (is(property, 'SpreadAssignment')) {
      const source = property.getExpression();
      if (!copyProperties(evaluate(source, at), source, keys(), at, put)) made.open = true;
      continue;
    }
    const key = keyValue(property.getNameNode(), at);
    const expression = is(property, 'PropertyAssignment') ? property.getInitializerOrThrow() : property.getNameNode();
    const value = isFunction(property) ? new Closure(property, at.scope) : part(expression, at);
    if (key instanceof Known)
      put(is(property, 'SetAccessor') ? setterKey(String(key.value)) : String(key.value), value);
    else {
      for (const one of [made, value]) handOut(one, run);
      for (const other of keys()) put(other, run.unknown(other));
      made.open = true;
    }
  }
  return made;
}

/** The values of a list of elements or arguments. It is cut short at a spread of unknown length. */
export function valuesOfList(nodes: readonly Node[], at: Context): { values: Value[]; complete: boolean } {
  const values: Value[] = [];
  let complete = true;
  for (const node of nodes) {
    const isSpread = is(node, 'SpreadElement');
    const value = is(node, 'OmittedExpression') ? UNDEFINED : part(isSpread ? node.getExpression() : node, at);
    const items = isSpread ? itemsOf(value) : [value];
    if (items && complete) values.push(...items);
    else handOut(value, at.run);
    complete &&= items !== undefined;
  }
  return { values, complete };
}

export function arrayLiteral(node: ArrayLiteralExpression, at: Context): Value {
  const { values, complete } = valuesOfList(node.getElements(), at);
  const made = at.run.list(values);
  if (complete) return made;
  handOut(made, at.run);
  return Object.assign(at.run.list([]), { open: true });
}
