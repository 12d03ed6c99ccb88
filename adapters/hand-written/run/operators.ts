import type { Node } from 'ts-morph';
import { ARITHMETIC, LONGEST_STRING, ORDERS } from '../../../src/code/project/index.js';
import { quote } from '../code/nodes.js';
import type { Primitive } from '../code/types.js';
import { areEqual, holds, isAmong, isTruthy, remembered, settled, split } from './conditions.js';
import { classMember } from './members.js';
import type { Run } from './run.js';
import { Closure, Known, NULLISH, Opaque, Thing, type Value } from './values.js';

const MOST_TRIED = 8;

/** Applies a function of primitives. The result is unknown unless all the operands are known. */
export function calculate(
  run: Run,
  operands: readonly Value[],
  node: Node,
  apply: (...values: never[]) => unknown,
): Value {
  const values = operands.map((operand) => settled(run, operand));
  if (values.every((value) => value instanceof Known)) {
    try {
      const result = apply(...(values.map(({ value }) => value) as never[]));
      const isUsable = typeof result === 'string' ? result.length <= LONGEST_STRING : Object(result) !== result;
      if (isUsable) return new Known(result as Primitive, undefined, typeof result !== 'boolean');
    } catch {
      // Such as a bigint added to a number.
    }
  }
  return remembered(run, quote(node), values, () => run.unknown(quote(node), { awaited: true }));
}

function compare(run: Run, operator: string, a: Value, b: Value, node: Node): boolean {
  const order = ORDERS.get(operator)! as (a: Primitive, b: Primitive) => boolean;
  const question = { name: quote(node), node };
  if (a instanceof Known && b instanceof Known) return order(a.value, b.value);
  const [unknown, known] = a instanceof Opaque ? [a, b] : [b, a];
  const among = unknown instanceof Opaque ? run.knowledge(unknown).among : undefined;
  if (!among || !(known instanceof Known)) return holds(run, operator, [a, b], question);
  const fitting = among.filter((one) => (unknown === a ? order(one, known.value) : order(known.value, one)));
  return isAmong(run, unknown, fitting, question);
}

function equal(run: Run, operator: string, a: Value, b: Value, node: Node): boolean {
  const question = { name: quote(node), node, negated: operator.startsWith('!') };
  if (operator.length === 3) return areEqual(run, a, b, question);
  const [known, other] = a instanceof Known ? [a, b] : [b, a];
  if (known instanceof Known) {
    // biome-ignore lint/suspicious/noDoubleEquals: this is the user's `==`
    const isAlike = (value: Primitive) => value == known.value;
    if (other instanceof Known) return isAlike(other.value);
    if (NULLISH.includes(known.value)) return isAmong(run, other, NULLISH, question);
    const among = other instanceof Opaque ? run.knowledge(other).among : undefined;
    if (among) return isAmong(run, other, among.filter(isAlike), question);
    run.world.assumptions.add('An unknown that == or != compares with a constant has the type of that constant.');
  }
  return areEqual(run, a, b, question);
}

export function hasKey(run: Run, key: Value, owner: Value, node: Node): boolean {
  if (key instanceof Known && owner instanceof Thing && owner.kind === 'object') {
    const name = String(key.value);
    const cell = owner.cells.get(name);
    // A record has a cell for each tracked field, whether the object has the key or not.
    const isStandIn = owner.field && (cell instanceof Opaque || (cell instanceof Known && cell.value === undefined));
    if (cell ? !isStandIn : owner === run.world.root && classMember(run.world, name, 'read')) return true;
    if (!owner.open && !(name in Object.prototype)) return false;
  }
  return holds(run, 'in', [key, owner], { name: quote(node), node });
}

/** An unknown that is one of a few numbers is tried as each, so that a sum of it stays known. */
function eachNumber(run: Run, value: Value, node: Node): Value {
  const among = value instanceof Opaque ? run.knowledge(value).among : undefined;
  const isFew = among && among.length <= MOST_TRIED && among.every((one) => typeof one === 'number');
  return isFew ? split(run, value as Opaque, among, node) : value;
}

/** Any binary operator that evaluates both of its operands. */
export function binary(run: Run, operator: string, left: Value, right: Value, node: Node): Value {
  const [a, b] = [settled(run, left), settled(run, right)];
  const arithmetic = ARITHMETIC.get(operator);
  if (arithmetic) return calculate(run, [eachNumber(run, a, node), eachNumber(run, b, node)], node, arithmetic);
  if (operator === ',') return right;
  if (operator === 'in') return new Known(hasKey(run, a, b, node));
  if (ORDERS.has(operator)) return new Known(compare(run, operator, a, b, node));
  if (operator !== 'instanceof') return new Known(equal(run, operator, a, b, node) !== operator.startsWith('!'));
  return new Known(!(a instanceof Known) && holds(run, operator, [a, b], { name: quote(node), node }));
}

export function unary(run: Run, operator: string, operand: Value, node: Node): Value {
  if (operator === '!') return new Known(!isTruthy(run, operand, node));
  return calculate(run, [operand], node, (a: number) => (operator === '-' ? -a : operator === '~' ? ~a : +a));
}

export function typeOf(run: Run, operand: Value, node: Node): Value {
  if (operand instanceof Closure) return new Known('function');
  // A symbol is read as a string in brackets.
  if (operand instanceof Known && /^\[.*\]$/.test(String(operand.value)))
    return run.unknown(quote(node), { among: ['string', 'symbol'] });
  const isObject = operand instanceof Thing && operand.kind !== 'timer';
  return isObject ? new Known('object') : calculate(run, [operand], node, (value) => typeof value);
}
