import type * as Ast from 'acorn';
import type { Fields } from '../containers.js';
import { callMethod, callValue, construct } from './calls.js';
import { makeFunction } from './functions.js';
import { collect, itemsOf, type List, unknownList } from './iteration.js';
import { copyProperties, getProperty, openUp } from './objects.js';
import { binary, coerce, isNullish, not, typeOf } from './operators.js';
import { merged } from './paths.js';
import { bind, keyOf, memberOf, placeOf } from './patterns.js';
import type { Run } from './run.js';
import type { Scope } from './scope.js';
import { Signal, unsupported } from './signals.js';
import { textOf } from './source.js';
import { isSymbolic, outside } from './symbolic.js';
import { deleteProperty } from './writes.js';

/** Leaves an optional chain. */
const SHORT_CIRCUIT = new Signal();

export function evaluate(run: Run, scope: Scope, node: Ast.Expression): unknown {
  run.tick();
  const value = (inner: Ast.Expression) => evaluate(run, scope, inner);
  switch (node.type) {
    case 'Literal':
      return node.regex ? run.heap.make(new RegExp(node.regex.pattern, node.regex.flags)) : node.value;
    case 'Identifier':
      return scope.read(run, node.name);
    case 'ThisExpression':
      // What a missing receiver turns into depends on strict mode, which the text does not show.
      return scope.read(run, 'this') ?? unsupported('"this"');
    case 'TemplateLiteral':
      return node.expressions.reduce<unknown>(
        (text, part, index) =>
          coerce(run, [text, value(part)], (a, b) => `${a}${b}${node.quasis[index + 1]!.value.cooked}`),
        node.quasis[0]!.value.cooked,
      );
    case 'ArrayExpression':
      return evaluateList(run, scope, node.elements);
    case 'ObjectExpression':
      return evaluateObject(run, scope, node);
    case 'FunctionExpression':
    case 'ArrowFunctionExpression':
      return makeFunction(run, scope, node);
    case 'SequenceExpression':
      return node.expressions.map(value).at(-1);
    case 'UnaryExpression':
      return evaluateUnary(run, scope, node);
    case 'UpdateExpression':
      return evaluateUpdate(run, scope, node);
    case 'BinaryExpression':
      if (node.left.type === 'PrivateIdentifier') return unsupported('a private field');
      return binary(run, node.operator, value(node.left), value(node.right));
    case 'LogicalExpression':
      return logical(run, node.operator, value(node.left), node.left, () => value(node.right));
    case 'ConditionalExpression':
      return branch(run, value(node.test), node.test, (truth) => value(truth ? node.consequent : node.alternate));
    case 'AssignmentExpression':
      return evaluateAssignment(run, scope, node);
    case 'MemberExpression': {
      const object = receiverOf(run, scope, node);
      return getProperty(run, object, keyOf(run, scope, node.property, node.computed));
    }
    case 'ChainExpression':
      return merged(run, 'if-lossless', () => {
        try {
          return value(node.expression);
        } catch (signal) {
          if (signal === SHORT_CIRCUIT) return undefined;
          throw signal;
        }
      });
    case 'CallExpression':
      return evaluateCall(run, scope, node);
    case 'NewExpression':
      return construct(run, value(node.callee), evaluateList(run, scope, node.arguments), node.callee);
    default:
      return unsupported(`"${textOf(node).slice(0, 30)}"`);
  }
}

function branch(run: Run, test: unknown, place: Ast.Node, go: (truth: boolean) => unknown): unknown {
  const truth = run.truthOf(test);
  return truth === undefined ? merged(run, 'if-lossless', () => go(run.decide(test, place))) : go(truth);
}

function logical(run: Run, operator: Ast.LogicalOperator, left: unknown, place: Ast.Node, right: () => unknown) {
  const test = operator === '??' ? isNullish(run, left) : left;
  return branch(run, test, place, (truth) => (truth === (operator === '||') ? left : right()));
}

function evaluateList(run: Run, scope: Scope, nodes: readonly (Ast.Expression | Ast.SpreadElement | null)[]): List {
  const list: unknown[] = [];
  let isOpen = false;
  for (const node of nodes) {
    if (!node) list.length++;
    else if (node.type !== 'SpreadElement') list.push(evaluate(run, scope, node));
    else {
      const items = collect(run, itemsOf(run, evaluate(run, scope, node.argument)));
      isOpen ||= isSymbolic(items);
      for (const item of isSymbolic(items) ? [items] : items) list.push(item);
    }
  }
  return isOpen ? unknownList(run, list) : run.heap.make(list);
}

function evaluateObject(run: Run, scope: Scope, node: Ast.ObjectExpression): Fields {
  const record: Fields = run.heap.make({});
  for (const part of node.properties) {
    if (part.type === 'SpreadElement') {
      copyProperties(run, record, evaluate(run, scope, part.argument));
      continue;
    }
    const key = keyOf(run, scope, part.key, part.computed);
    if (part.kind !== 'init') unsupported('a getter or a setter');
    if (key === '__proto__' && !part.computed && !part.shorthand) unsupported('"__proto__"');
    const value = merged(run, 'always', () => evaluate(run, scope, part.value));
    if (isSymbolic(key)) {
      run.heap.escape([value]);
      openUp(run, record, run.heap.derive([key, value]));
    } else run.heap.set(record, key, value);
  }
  return record;
}

function evaluateUnary(run: Run, scope: Scope, { operator, argument }: Ast.UnaryExpression): unknown {
  if (operator === 'delete') {
    if (argument.type !== 'MemberExpression') return unsupported('an unusual "delete"');
    return deleteProperty(run, ...memberOf(run, scope, argument));
  }
  if (operator === 'typeof' && argument.type === 'Identifier') return typeOf(run, scope.read(run, argument.name, true));
  const operand = evaluate(run, scope, argument);
  if (operator === 'void') return undefined;
  if (operator === 'typeof') return typeOf(run, operand);
  if (operator === '!') return not(run, operand);
  return coerce(run, [operand], (number: number) =>
    operator === '-' ? -number : operator === '+' ? +number : ~number,
  );
}

/** The counters that Istanbul adds to measure coverage, such as `cov_1x2y().s[3]`. */
const COVERAGE_COUNTER = /^cov_\w+(\(\))?\.[bfs]\[/;

function evaluateUpdate(run: Run, scope: Scope, node: Ast.UpdateExpression): unknown {
  if (node.argument.type === 'MemberExpression' && COVERAGE_COUNTER.test(textOf(node.argument))) return 0;
  const place = placeOf(run, scope, node.argument);
  const before = coerce(run, [place.read()], (number: number) => -(-number));
  const after = coerce(run, [before], (number: number) => (node.operator === '++' ? ++number : --number));
  place.write(after);
  // A counter outside the machine has some other value each time.
  if (!isSymbolic(after) && isSymbolic(run.resolve(place.read()))) return outside(textOf(node.argument));
  return node.prefix ? after : before;
}

function evaluateAssignment(run: Run, scope: Scope, { operator, left, right }: Ast.AssignmentExpression): unknown {
  if (left.type === 'ObjectPattern' || left.type === 'ArrayPattern') {
    const value = evaluate(run, scope, right);
    bind(run, scope, left, value, 'assign');
    return value;
  }
  const place = placeOf(run, scope, left);
  const store = (value: unknown) => {
    place.write(value);
    return value;
  };
  const infix = operator.slice(0, -1);
  if (infix === '') return store(evaluate(run, scope, right));
  if (infix === '&&' || infix === '||' || infix === '??')
    return logical(run, infix, place.read(), left, () => store(evaluate(run, scope, right)));
  return store(binary(run, infix as Ast.BinaryOperator, place.read(), evaluate(run, scope, right)));
}

function unlessNullish(run: Run, value: unknown, isOptional: boolean, place: Ast.Node): unknown {
  if (isOptional && run.decide(isNullish(run, value), place)) throw SHORT_CIRCUIT;
  return value;
}

function receiverOf(run: Run, scope: Scope, node: Ast.MemberExpression): unknown {
  if (node.object.type === 'Super') return unsupported('"super"');
  return unlessNullish(run, evaluate(run, scope, node.object), node.optional, node);
}

function evaluateCall(run: Run, scope: Scope, node: Ast.CallExpression): unknown {
  const { callee, optional } = node;
  if (callee.type === 'Super' || callee.type === 'ChainExpression') return unsupported('an unusual call');
  if (callee.type !== 'MemberExpression') {
    const fn = unlessNullish(run, evaluate(run, scope, callee), optional, node);
    return callValue(run, fn, undefined, evaluateList(run, scope, node.arguments), callee);
  }
  const self = receiverOf(run, scope, callee);
  const key = keyOf(run, scope, callee.property, callee.computed);
  const fn = unlessNullish(run, getProperty(run, self, key), optional, node);
  return callMethod(run, fn, self, key, evaluateList(run, scope, node.arguments), callee);
}
