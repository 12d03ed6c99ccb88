import type * as Acorn from 'acorn';
import { type Builder, type Lowering, newLabel } from './builder.js';
import type { CallUse, Label, Register, Test } from './ir.js';
import { initialiseFields, propertyKey } from './lower-functions.js';
import { PARENT, THIS } from './names.js';
import { keyOf, lastName, type Primitive, type Syntax } from './syntax.js';

type CallSyntax = Acorn.CallExpression | Acorn.NewExpression;

/** For each short-circuit operator, the test of the left side under which the right side is evaluated. */
const GOES_ON: Record<string, { test: Test; expected: boolean }> = {
  '&&': { test: 'truthy', expected: true },
  '||': { test: 'truthy', expected: false },
  '??': { test: 'nullish', expected: true },
};

const CONSTANTS: Record<string, Primitive> = { undefined, NaN: Number.NaN, Infinity: Number.POSITIVE_INFINITY };

/** Whether an expression reads like a named constant: `State.Idle`, `CLOSED`, `this.OPEN`. */
function namesAConstant(b: Builder, node: Syntax): boolean {
  if (node.type === 'Identifier') return /^[A-Z]/.test(node.name) || !b.find(node.name);
  if (node.type !== 'MemberExpression' || keyOf(node) === undefined) return false;
  return /^#?[A-Z]/.test(keyOf(node)!) || namesAConstant(b, node.object);
}

export class Expressions {
  constructor(private readonly lowering: Lowering) {}

  lower(b: Builder, node: Syntax, name?: string, use: CallUse = 'value'): Register {
    switch (node.type) {
      case 'Literal':
        return node.regex ? b.intrinsic('regexp', [], node) : b.constant(node.value as Primitive, node);
      case 'Identifier':
        if (Object.hasOwn(CONSTANTS, node.name) && !b.find(node.name)) return b.constant(CONSTANTS[node.name], node);
        return this.named(b, node, b.read(node.name, node));
      case 'ThisExpression':
        return b.read(THIS, node);
      case 'TemplateLiteral':
        return this.template(b, node);
      case 'TaggedTemplateExpression': {
        const [callee, self] = this.callee(b, node.tag);
        const args = [b.intrinsic('unknown', [], node), ...node.quasi.expressions.map((one) => this.lower(b, one))];
        return b.value({ op: 'call', isNew: false, isSpread: false, use }, [callee, self, ...args], node);
      }
      case 'ArrayExpression':
        return this.array(b, node.elements, node);
      case 'ObjectExpression':
        return this.object(b, node);
      case 'FunctionExpression':
      case 'ArrowFunctionExpression':
      case 'ClassExpression':
        return this.lowering.closure(b, node, name);
      case 'MemberExpression':
        return this.named(b, node, this.member(b, node)[0]);
      case 'ChainExpression':
        return this.chain(b, node, () => this.lower(b, node.expression, undefined, use));
      case 'CallExpression':
      case 'NewExpression':
        return this.call(b, node, use, name);
      case 'UnaryExpression':
        return this.unary(b, node);
      case 'BinaryExpression': {
        const { left, operator } = node;
        const first = left.type === 'PrivateIdentifier' ? b.constant(`#${left.name}`, left) : this.lower(b, left);
        return b.value({ op: 'binary', operator }, [first, this.lower(b, node.right)], node);
      }
      case 'LogicalExpression':
        return this.shortCircuit(b, node.operator, this.lower(b, node.left), node.left, () =>
          this.lower(b, node.right, name, use),
        );
      case 'ConditionalExpression': {
        const [result, otherwise, end] = [b.register(), newLabel(), newLabel()];
        this.condition(b, node.test, true, otherwise);
        b.move(result, this.lower(b, node.consequent, name, use), node);
        b.jump(end, node);
        b.place(otherwise);
        b.move(result, this.lower(b, node.alternate, name, use), node);
        b.place(end);
        return result;
      }
      case 'SequenceExpression':
        for (const one of node.expressions.slice(0, -1)) this.lower(b, one, undefined, 'statement');
        return this.lower(b, node.expressions.at(-1)!, name, use);
      case 'AssignmentExpression':
        return this.assignment(b, node);
      case 'UpdateExpression': {
        const place = this.place(b, node.argument, node);
        const before = b.value({ op: 'unary', operator: '+' }, [place.read()], node);
        const after = b.value({ op: 'binary', operator: node.operator[0]! }, [before, b.constant(1, node)], node);
        place.write(after);
        return node.prefix ? after : before;
      }
      case 'AwaitExpression':
        return b.value({ op: 'await' }, [this.lower(b, node.argument, undefined, 'awaited')], node);
      case 'YieldExpression':
        return this.yield(b, node);
      case 'ImportExpression':
        this.lower(b, node.source);
        return b.intrinsic('unknown', [], node);
      default:
        return b.intrinsic('unknown', [], node);
    }
  }

  /** Goes on if the condition is `expected`, and otherwise to `target`. */
  condition(b: Builder, node: Syntax, expected: boolean, target: Label, loop?: Label): void {
    if (node.type === 'UnaryExpression' && node.operator === '!') {
      this.condition(b, node.argument, !expected, target, loop);
    } else if (node.type === 'LogicalExpression' && node.operator !== '??') {
      const needsBoth = (node.operator === '&&') === expected;
      const settled = newLabel();
      this.condition(b, node.left, needsBoth ? expected : !expected, needsBoth ? target : settled, loop);
      this.condition(b, node.right, expected, target, loop);
      b.place(settled);
    } else b.emit({ op: 'branch', test: 'truthy', expected, target, loop }, [this.lower(b, node)], node);
  }

  /** A variable or a property, with its object and key evaluated once. */
  place(b: Builder, target: Syntax, node: Syntax): { read(): Register; write(value: Register): void } {
    if (target.type !== 'MemberExpression') {
      return { read: () => this.lower(b, target), write: (value) => this.lowering.assign(b, target, value, node) };
    }
    const object = target.object.type === 'Super' ? b.read(THIS, target) : this.lower(b, target.object);
    const [key, computed] = propertyKey(this.lowering, b, target);
    return {
      read: () => b.value({ op: 'get', key }, [object, ...computed], target),
      write: (value) => b.emit({ op: 'set', key }, [object, value, ...computed], node),
    };
  }

  private named(b: Builder, node: Syntax, value: Register): Register {
    return namesAConstant(b, node) ? b.value({ op: 'name', name: lastName(node) }, [value], node) : value;
  }

  private template(b: Builder, node: Acorn.TemplateLiteral): Register {
    const texts = node.quasis.map(({ value }) => value.cooked ?? '');
    if (texts.length === 1) return b.constant(texts[0], node);
    const parts = node.expressions.flatMap((one, i) => [this.lower(b, one), b.constant(texts[i + 1], node)]);
    return b.intrinsic('template', [b.constant(texts[0], node), ...parts], node);
  }

  private array(b: Builder, elements: readonly (Syntax | null)[], node: Syntax): Register {
    const array = b.value({ op: 'object', isArray: true }, [], node);
    for (const element of elements) {
      b.scoped(() => {
        if (element?.type === 'SpreadElement') {
          const items = b.intrinsic('iterable', [this.lower(b, element.argument)], element);
          b.intrinsic('appendAll', [array, items], element);
        } else {
          const item = element ? this.lower(b, element) : b.constant(undefined, node);
          b.intrinsic('append', [array, item], element ?? node);
        }
      });
    }
    return array;
  }

  private object(b: Builder, node: Acorn.ObjectExpression): Register {
    const object = b.value({ op: 'object', isArray: false }, [], node);
    for (const property of node.properties) {
      b.scoped(() => {
        if (property.type === 'SpreadElement') {
          b.intrinsic('spread', [object, this.lower(b, property.argument)], property);
          return;
        }
        const [key, computed] = propertyKey(this.lowering, b, property);
        const as = property.kind === 'init' ? 'value' : property.kind;
        b.emit({ op: 'define', key, as }, [object, this.lower(b, property.value, key), ...computed], property);
      });
    }
    return object;
  }

  /** The value of a member, and the `this` of a call to it. */
  private member(b: Builder, node: Acorn.MemberExpression): [Register, Register] {
    const isSuper = node.object.type === 'Super';
    const object = isSuper ? this.superObject(b, node) : this.lower(b, node.object);
    this.optional(b, node, object, node.object);
    const [key, computed] = propertyKey(this.lowering, b, node);
    return [b.value({ op: 'get', key }, [object, ...computed], node), isSuper ? b.read(THIS, node) : object];
  }

  private superObject(b: Builder, node: Syntax): Register {
    const parent = b.read(PARENT, node);
    return b.isStatic ? parent : b.value({ op: 'get', key: 'prototype' }, [parent], node);
  }

  private optional(b: Builder, link: Syntax, value: Register, node: Syntax): void {
    if (!('optional' in link) || !link.optional || !b.chainExit) return;
    b.emit({ op: 'branch', test: 'nullish', expected: false, target: b.chainExit }, [value], node);
  }

  private chain(b: Builder, node: Syntax, lower: () => Register): Register {
    const [result, outer, exit] = [b.constant(undefined, node), b.chainExit, newLabel()];
    b.chainExit = exit;
    b.move(result, lower(), node);
    b.place(exit);
    b.chainExit = outer;
    return result;
  }

  private callee(b: Builder, node: Syntax): [Register, Register] {
    if (node.type === 'Super') return [b.read(PARENT, node), b.read(THIS, node)];
    if (node.type !== 'MemberExpression') return [this.lower(b, node), b.constant(undefined, node)];
    const isChained = /^(then|catch|finally)$/.test(keyOf(node) ?? '') && node.object.type === 'CallExpression';
    if (!isChained) return this.member(b, node);
    const promise = this.lower(b, node.object, undefined, 'awaited');
    this.optional(b, node, promise, node.object);
    return [b.value({ op: 'get', key: keyOf(node) }, [promise], node), promise];
  }

  private call(b: Builder, node: CallSyntax, use: CallUse, name: string | undefined): Register {
    const [callee, self] = this.callee(b, node.callee);
    this.optional(b, node, callee, node.callee);
    const isSpread = node.arguments.some(({ type }) => type === 'SpreadElement');
    // In `const save = useCallback(() => …)` the name belongs to the function that is wrapped.
    const wraps = /^(useCallback|useEvent\w*|useEffectEvent|action|flow|memo|forwardRef|debounce|throttle)$/;
    const inner = wraps.test(lastName(node)) ? name : undefined;
    const args = isSpread
      ? [this.array(b, node.arguments, node)]
      : node.arguments.map((argument) => this.lower(b, argument, inner));
    const isNew = node.type === 'NewExpression';
    const result = b.value({ op: 'call', isNew, isSpread, use, name }, [callee, self, ...args], node);
    if (node.callee.type === 'Super') initialiseFields(b, node);
    return result;
  }

  private unary(b: Builder, node: Acorn.UnaryExpression): Register {
    const { operator, argument } = node;
    if (operator === 'void') {
      this.lower(b, argument, undefined, 'statement');
      return b.constant(undefined, node);
    }
    if (operator === '-' && argument.type === 'Literal' && typeof argument.value === 'number') {
      return b.constant(-argument.value, node);
    }
    if (operator !== 'delete') return b.value({ op: 'unary', operator }, [this.lower(b, argument)], node);
    const target = argument.type === 'ChainExpression' ? argument.expression : argument;
    if (target.type !== 'MemberExpression') return b.intrinsic('unknown', [], node);
    return this.chain(b, node, () => {
      const object = this.lower(b, target.object);
      this.optional(b, target, object, target.object);
      const [key, [computed]] = propertyKey(this.lowering, b, target);
      return b.intrinsic('delete', [object, computed ?? b.constant(key, target)], node);
    });
  }

  private shortCircuit(b: Builder, operator: string, left: Register, node: Syntax, right: () => Register): Register {
    const [result, end] = [b.value({ op: 'move' }, [left], node), newLabel()];
    b.emit({ op: 'branch', ...GOES_ON[operator]!, target: end }, [result], node);
    b.move(result, right(), node);
    b.place(end);
    return result;
  }

  private assignment(b: Builder, node: Acorn.AssignmentExpression): Register {
    const place = this.place(b, node.left, node);
    const operator = node.operator.slice(0, -1);
    const name = node.left.type === 'Identifier' ? node.left.name : keyOf(node.left);
    const store = (value: Register) => {
      place.write(value);
      return value;
    };
    const right = () => this.lower(b, node.right, name);
    if (operator in GOES_ON) return this.shortCircuit(b, operator, place.read(), node.left, () => store(right()));
    return store(operator ? b.value({ op: 'binary', operator }, [place.read(), right()], node) : right());
  }

  private yield(b: Builder, node: Acorn.YieldExpression): Register {
    const value = node.argument ? this.lower(b, node.argument, undefined, 'awaited') : b.constant(undefined, node);
    if (!node.delegate) return b.value({ op: 'yield' }, [value], node);
    // `yield*` hands each item on, and each answer back, until the inner generator is done.
    const [head, repeat, end] = [newLabel(), newLabel(), newLabel()];
    const call = (callee: Register, self: Register, argument: Register) =>
      b.value({ op: 'call', isNew: false, isSpread: false, use: 'value' }, [callee, self, argument], node);
    const inner = call(b.read('%iterator', node), value, value);
    const [answer, result] = [b.constant(undefined, node), b.register()];
    b.place(head);
    const step = call(b.value({ op: 'get', key: 'next' }, [inner], node), inner, answer);
    b.emit({ op: 'get', key: 'value' }, [step], node, result);
    const isDone = b.value({ op: 'get', key: 'done' }, [step], node);
    b.emit({ op: 'branch', test: 'truthy', expected: false, target: end, loop: repeat }, [isDone], node);
    b.emit({ op: 'yield' }, [result], node, answer);
    b.place(repeat);
    b.emit({ op: 'repeat', target: head, hasTest: true }, [], node);
    b.place(end);
    return result;
  }
}
