import type { BinaryExpression, Node, PrefixUnaryExpression } from 'ts-morph';
import { ARITHMETIC, is, LONGEST_STRING, morph, ORDERS } from '../../../../src/code/project/index.js';
import { type Frame, isAbsent, primitive, truthOf, unknown, type Value } from './value.js';

/** The text of a string whose unknown parts are plain names, which stand for themselves. */
export function patternOf(value: Value): string | undefined {
  if (value.kind === 'primitive') return String(value.value);
  if (value.kind !== 'unknown') return undefined;
  const isName = is(value.node, 'Identifier', 'PropertyAccessExpression') && /^[\w$.]+$/.test(value.node.getText());
  return value.pattern ?? (isName ? `\${${value.node.getText().replaceAll('.', ' ')}}` : undefined);
}

export function joined(node: Node, parts: readonly Value[]): Value {
  const texts = parts.map(patternOf);
  const pattern = texts.join('');
  if (texts.includes(undefined) || pattern.length > LONGEST_STRING) return unknown(node);
  return parts.every((part) => part.kind === 'primitive')
    ? primitive(node, pattern)
    : { kind: 'unknown', node, pattern };
}

export function choose(
  condition: Node,
  test: Value,
  frame: Frame | undefined,
  yes: () => Value,
  no: () => Value,
): Value {
  const truth = truthOf(test);
  if (truth !== undefined) return truth ? yes() : no();
  return { kind: 'choice', node: condition, frame, yes: yes(), no: no() };
}

export function unary(node: PrefixUnaryExpression, operand: Value): Value {
  const { SyntaxKind } = morph();
  const truth = truthOf(operand);
  if (node.getOperatorToken() === SyntaxKind.ExclamationToken && truth !== undefined) return primitive(node, !truth);
  const isNegated = node.getOperatorToken() === SyntaxKind.MinusToken;
  const number = operand.kind === 'primitive' ? operand.value : undefined;
  return isNegated && typeof number === 'number' ? primitive(node, -number) : unknown(node);
}

export function binary(node: BinaryExpression, frame: Frame | undefined, evaluate: (operand: Node) => Value): Value {
  const operator = node.getOperatorToken().getText();
  const left = evaluate(node.getLeft());
  const evaluateRight = () => evaluate(node.getRight());
  const isOpen = truthOf(left) === undefined;
  if (operator === '&&') {
    return choose(node.getLeft(), left, frame, evaluateRight, () => (isOpen ? primitive(node, undefined) : left));
  }
  if (operator === '||' || (operator === '??' && isOpen))
    return choose(node.getLeft(), left, frame, () => left, evaluateRight);
  if (operator === '??') return isAbsent(left) ? evaluateRight() : left;

  const right = evaluateRight();
  const isText = (value: Value) => value.kind === 'primitive' && typeof value.value === 'string';
  if (operator === '+' && (isText(left) || isText(right))) return joined(node, [left, right]);
  if (left.kind !== 'primitive' || right.kind !== 'primitive') return unknown(node);
  const [a, b] = [left.value, right.value];
  if (operator === '===' || operator === '!==') return primitive(node, (a === b) === (operator === '==='));
  const calculate = ARITHMETIC.get(operator) ?? ORDERS.get(operator);
  return calculate && typeof a === 'number' && typeof b === 'number' ? primitive(node, calculate(a, b)) : unknown(node);
}
