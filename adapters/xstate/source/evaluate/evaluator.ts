import type { CallExpression, Node, ObjectLiteralExpression } from 'ts-morph';
import { KripkitError } from '../../../../src/automaton/errors.js';
import { is, spelling, unwrap } from '../../../../src/code/project/index.js';
import { callArrayMethod, callGlobal, itemsOf, ObjectBuilder, spreadItems } from './collections.js';
import { enter, resultOf } from './functions.js';
import { callXState, callXStateMethod, exportOfXState, MODEL_EVENTS, presumedMachine } from './library.js';
import { declaredValue, exportedBy, variableValue } from './names.js';
import { binary, choose, joined, unary } from './operators.js';
import {
  type ArrayValue,
  CALLER,
  type Frame,
  keyOf,
  type Member,
  member,
  optionsOf,
  primitive,
  unknown,
  type Value,
} from './value.js';

/** Past these limits an expression is unknown: code may recurse, or double a list again and again. */
const MAX_DEPTH = 150;
const MAX_RECURSION = 8;
const MAX_STEPS = 200_000;
const MAX_ITEMS = 10_000;
const MAX_OPTIONS = 64;

/** Works out what expressions are, as far as that can be done without running them. */
export class Evaluator {
  /** The values of variables outside any call that is being followed. */
  readonly variables = new Map<Node, Value>();
  private readonly calls: Node[] = [];
  private depth = 0;
  private steps = 0;

  /** Gives the next chart a budget of its own. */
  renew(): void {
    this.steps = 0;
  }

  evaluate(expression: Node, frame?: Frame): Value {
    const node = unwrap(expression);
    const value = this.limited(node, () => this.compute(node, frame));
    return value.kind === 'choice' && optionsOf(value).length > MAX_OPTIONS ? unknown(node) : value;
  }

  member(at: Node, expression: Node, frame: Frame | undefined): Member {
    return member(at, () => this.evaluate(expression, frame));
  }

  key(name: Node, frame: Frame | undefined): Value {
    return is(name, 'ComputedPropertyName')
      ? this.evaluate(name.getExpression(), frame)
      : primitive(name, spelling(name));
  }

  items(nodes: readonly Node[], frame: Frame | undefined): ArrayValue['items'] {
    return nodes.flatMap((node) =>
      is(node, 'SpreadElement')
        ? spreadItems(this.evaluate(node.getExpression(), frame), node)
        : [this.member(node, node, frame)],
    );
  }

  property(owner: Value, key: string | undefined, at: Node): Value {
    if (owner.kind === 'unknown') return unknown(at, owner.origin);
    if (key === undefined) return unknown(at);
    switch (owner.kind) {
      case 'object':
        if (owner.holes.length) return unknown(at);
        return owner.members.get(key)?.value() ?? primitive(at, undefined);
      case 'array': {
        const items = itemsOf(owner);
        if (items && key === 'length') return primitive(at, items.length);
        return items && /^-?\d+$/.test(key) ? (items[Number(key)]?.value() ?? primitive(at, undefined)) : unknown(at);
      }
      case 'choice':
        return { ...owner, yes: this.property(owner.yes, key, at), no: this.property(owner.no, key, at) };
      case 'module':
        return this.limited(at, () => declaredValue(this, exportedBy(owner.node, key), at));
      case 'builtin':
        if (owner.of === 'xstate' && !owner.name) return exportOfXState(at, key);
        return { ...owner, node: at, name: `${owner.name}.${key}` };
      case 'machine':
        return key === 'config' ? owner.config.value() : unknown(at);
      case 'built':
        return owner.creator === 'createModel' && key === 'events' ? { ...owner, creator: MODEL_EVENTS } : unknown(at);
      case 'setup':
        return exportOfXState(at, key);
      default:
        return unknown(at);
    }
  }

  apply = (callee: Value, args: readonly Member[], at: Node): Value => {
    if (callee.kind === 'builtin') return (callee.of === 'xstate' ? callXState : callGlobal)(callee.name, args, at);
    if (callee.kind !== 'function') return unknown(at, callee.kind === 'unknown' ? callee.origin : undefined);
    if (this.calls.filter((node) => node === callee.node).length >= MAX_RECURSION) return unknown(at);
    this.calls.push(callee.node);
    try {
      return this.limited(at, () => resultOf(this, enter(callee, args)));
    } finally {
      this.calls.pop();
    }
  };

  limited(node: Node, compute: () => Value): Value {
    if (this.depth >= MAX_DEPTH || ++this.steps > MAX_STEPS) return unknown(node);
    this.depth++;
    try {
      const value = compute();
      return value.kind === 'array' && value.items.length > MAX_ITEMS ? unknown(node) : value;
    } catch (error) {
      // An imported file that cannot be read leaves only what comes from it unknown.
      if (error instanceof KripkitError) return unknown(node);
      throw error;
    } finally {
      this.depth--;
    }
  }

  private compute(node: Node, frame: Frame | undefined): Value {
    const evaluate = (inner: Node) => this.evaluate(inner, frame);
    if (is(node, 'StringLiteral', 'NoSubstitutionTemplateLiteral', 'NumericLiteral', 'TrueKeyword', 'FalseKeyword')) {
      return primitive(node, node.getLiteralValue());
    }
    if (is(node, 'ThisKeyword')) return unknown(node, CALLER);
    if (is(node, 'NullKeyword')) return primitive(node, null);
    if (is(node, 'VoidExpression', 'OmittedExpression')) return primitive(node, undefined);
    if (is(node, 'Identifier')) return variableValue(this, node, frame);
    if (is(node, 'ObjectLiteralExpression')) return this.object(node, frame);
    if (is(node, 'ArrayLiteralExpression'))
      return { kind: 'array', node, items: this.items(node.getElements(), frame) };
    if (is(node, 'ArrowFunction', 'FunctionExpression', 'FunctionDeclaration', 'MethodDeclaration')) {
      return { kind: 'function', node, frame };
    }
    if (is(node, 'PropertyAccessExpression'))
      return this.property(evaluate(node.getExpression()), node.getName(), node);
    if (is(node, 'ElementAccessExpression')) {
      return this.property(evaluate(node.getExpression()), keyOf(evaluate(node.getArgumentExpressionOrThrow())), node);
    }
    if (is(node, 'CallExpression')) return this.call(node, frame);
    if (is(node, 'TemplateExpression')) {
      const spans = node
        .getTemplateSpans()
        .flatMap((span) => [evaluate(span.getExpression()), primitive(span, span.getLiteral().getLiteralText())]);
      return joined(node, [primitive(node, node.getHead().getLiteralText()), ...spans]);
    }
    if (is(node, 'ConditionalExpression')) {
      const test = node.getCondition();
      return choose(
        test,
        evaluate(test),
        frame,
        () => evaluate(node.getWhenTrue()),
        () => evaluate(node.getWhenFalse()),
      );
    }
    if (is(node, 'BinaryExpression')) return binary(node, frame, evaluate);
    if (is(node, 'PrefixUnaryExpression')) return unary(node, evaluate(node.getOperand()));
    return unknown(node);
  }

  private object(node: ObjectLiteralExpression, frame: Frame | undefined): Value {
    const object = new ObjectBuilder();
    for (const property of node.getProperties()) {
      if (is(property, 'SpreadAssignment')) object.spread(this.evaluate(property.getExpression(), frame), property);
      else {
        const name = property.getNameNode();
        const written = is(property, 'PropertyAssignment') ? property.getInitializerOrThrow() : property;
        const expression = is(property, 'ShorthandPropertyAssignment') ? name : written;
        object.set(
          this.key(name, frame),
          this.member(property, expression, frame),
          is(name, 'ComputedPropertyName') ? name.getExpression() : name,
        );
      }
    }
    return object.build(node);
  }

  private call(node: CallExpression, frame: Frame | undefined): Value {
    const written = unwrap(node.getExpression());
    const args = this.items(node.getArguments(), frame);
    if (args.some((one) => one.many)) return unknown(node);
    let callee: Value;
    let name = written.getText();
    if (is(written, 'PropertyAccessExpression')) {
      const owner = this.evaluate(written.getExpression(), frame);
      name = written.getName();
      if (owner.kind === 'array') return callArrayMethod(owner, name, args, node, this.apply);
      if (owner.kind === 'function' && name === 'bind' && args.length < 2) return owner;
      const made = callXStateMethod(owner, name, args, node);
      if (made) return made;
      callee = this.property(owner, name, written);
    } else callee = this.evaluate(written, frame);
    const isOutOfSight = callee.kind === 'unknown' || (callee.kind === 'builtin' && callee.of === 'global');
    return (isOutOfSight && presumedMachine(callee, name, args, node)) || this.apply(callee, args, node);
  }
}
