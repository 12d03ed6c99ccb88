import type { Node } from 'ts-morph';
import { is, morph } from '../../../../src/code/project/index.js';
import type { Evaluator } from './evaluator.js';
import { choose } from './operators.js';
import { type Frame, type FunctionValue, type Member, primitive, unknown, type Value } from './value.js';

export function enter(callee: FunctionValue, args: readonly Member[]): Frame {
  return { owner: callee.node, args, parent: callee.frame, variables: new Map() };
}

export function bodyOf(node: Node): Node | undefined {
  return is(node, 'ArrowFunction', 'FunctionExpression', 'FunctionDeclaration', 'MethodDeclaration')
    ? node.getBody()
    : undefined;
}

export function isFunction(node: Node): boolean {
  return morph().ts.isFunctionLike(node.compilerNode);
}

export function isAsync(node: Node): boolean {
  return node.forEachChild((child) => is(child, 'AsyncKeyword')) === true;
}

/** The `return` statements of a function that lie in one of its statements. */
export function returnsIn(statement: Node): Node[] {
  if (is(statement, 'ReturnStatement')) return [statement];
  if (isFunction(statement) || is(statement, 'ExpressionStatement', 'VariableStatement')) return [];
  return statement.forEachChildAsArray().flatMap(returnsIn);
}

function run(evaluator: Evaluator, statements: readonly Node[], frame: Frame): Value {
  const index = statements.findIndex((statement) => returnsIn(statement).length > 0);
  const statement = statements[index];
  if (!statement) return primitive(frame.owner, undefined);
  const proceed = (...first: Node[]) =>
    evaluator.limited(statement, () => run(evaluator, [...first, ...statements.slice(index + 1)], frame));
  if (is(statement, 'ReturnStatement')) {
    const result = statement.getExpression();
    return result ? evaluator.evaluate(result, frame) : primitive(statement, undefined);
  }
  if (is(statement, 'Block')) return proceed(...statement.getStatements());
  if (is(statement, 'IfStatement')) {
    const test = statement.getExpression();
    const otherwise = statement.getElseStatement();
    const no = () => (otherwise ? proceed(otherwise) : proceed());
    return choose(test, evaluator.evaluate(test, frame), frame, () => proceed(statement.getThenStatement()), no);
  }
  // In a switch, a loop or a try, any return may be the one, or none.
  return returnsIn(statement).reduceRight<Value>(
    (no, node) => ({ kind: 'choice', node, frame, yes: run(evaluator, [node], frame), no }),
    proceed(),
  );
}

/** What a call returns. Its local variables are worked out only when the result needs them. */
export function resultOf(evaluator: Evaluator, frame: Frame): Value {
  const body = bodyOf(frame.owner);
  const isGenerator = frame.owner.forEachChild((child) => is(child, 'AsteriskToken'));
  if (!body || isGenerator || isAsync(frame.owner)) return unknown(frame.owner);
  return is(body, 'Block') ? run(evaluator, body.getStatements(), frame) : evaluator.evaluate(body, frame);
}
