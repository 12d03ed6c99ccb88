// Lowers ESTree to the instructions of `ir.ts`, one function at a time and only when it is first called.
import type * as Acorn from 'acorn';
import { type Builder, codeOf, type Lowering, newLabel } from './builder.js';
import type { FunctionCode, Register } from './ir.js';
import { Expressions } from './lower-expressions.js';
import { Functions, propertyKey } from './lower-functions.js';
import { Statements } from './lower-statements.js';
import { type ClassSyntax, type FunctionSyntax, lastName, type Syntax } from './syntax.js';

function destructureObject(b: Builder, pattern: Acorn.ObjectPattern, object: Register): void {
  const taken: Register[] = [];
  const hasRest = pattern.properties.at(-1)?.type === 'RestElement';
  for (const part of pattern.properties) {
    if (part.type === 'RestElement') {
      const rest = b.value({ op: 'object', isArray: false }, [], part);
      b.intrinsic('spread', [rest, object, ...taken], part);
      assign(b, part.argument, rest);
    } else {
      const [key, computed] = propertyKey(lowering, b, part);
      if (hasRest) taken.push(computed[0] ?? b.constant(key, part));
      assign(b, part.value, b.value({ op: 'get', key }, [object, ...computed], part), part);
    }
  }
}

function destructureArray(b: Builder, pattern: Acorn.ArrayPattern, source: Register): void {
  const list = b.intrinsic('iterable', [source], pattern);
  for (const [i, part] of pattern.elements.entries()) {
    if (part?.type === 'RestElement')
      assign(b, part.argument, b.intrinsic('restOf', [list, b.constant(i, part)], part));
    else if (part) assign(b, part, b.value({ op: 'get', key: String(i) }, [list], part), part);
  }
}

function assign(b: Builder, target: Syntax, value: Register, node = target): void {
  if (target.type === 'Identifier') b.write(target.name, value, node);
  else if (target.type === 'MemberExpression') expressions.place(b, target, node).write(value);
  else if (target.type === 'ObjectPattern') destructureObject(b, target, value);
  else if (target.type === 'ArrayPattern') destructureArray(b, target, value);
  else if (target.type === 'AssignmentPattern') {
    const [result, given] = [b.value({ op: 'move' }, [value], target), newLabel()];
    b.emit({ op: 'branch', test: 'undefined', expected: true, target: given }, [result], target);
    b.move(result, expressions.lower(b, target.right, lastName(target.left)), target);
    b.place(given);
    assign(b, target.left, result, node);
  }
}

const lowering: Lowering = {
  expression: (b, node, name) => expressions.lower(b, node, name),
  assign,
  statements: (b, nodes) => statements.block(b, nodes),
  closure: (b, node, name) => functions.closure(b, node as FunctionSyntax | ClassSyntax, name),
};
const expressions = new Expressions(lowering);
const statements = new Statements(lowering, expressions);
const functions = new Functions(lowering, (b, body) => statements.result(b, body, body));

/** A function whose free names are all outer names. */
export function lowerFunction(syntax: FunctionSyntax, name?: string): FunctionCode {
  return codeOf(functions.blueprint(syntax, name));
}

const wrapper = (node: Syntax, lower: (b: Builder) => void): FunctionCode =>
  codeOf({ node, syntax: undefined, name: undefined, owner: undefined, uses: [], lower });

/** A function with no parameters that gives the value of an expression. */
export function lowerExpression(node: Syntax): FunctionCode {
  return wrapper(node, (b) => b.emit({ op: 'return' }, [expressions.lower(b, node)], node));
}

/** A statement at the top of a module. The names that it declares are outer names. */
export function lowerTopLevel(node: Syntax): FunctionCode {
  return wrapper(node, (b) => {
    if (node.type === 'FunctionDeclaration') b.write(node.id!.name, lowering.closure(b, node), node);
    else statements.lower(b, node);
  });
}
