import type {
  ArrowFunction,
  ConstructorDeclaration,
  FunctionDeclaration,
  FunctionExpression,
  GetAccessorDeclaration,
  MethodDeclaration,
  Node,
  SetAccessorDeclaration,
} from 'ts-morph';
import { KripkitError } from '../../../src/automaton/errors.js';
import {
  type Declared,
  declarationOf,
  is,
  morph,
  sourceOf,
  spelling,
  unwrap,
} from '../../../src/code/project/index.js';

export type FunctionNode =
  | ArrowFunction
  | ConstructorDeclaration
  | FunctionDeclaration
  | FunctionExpression
  | GetAccessorDeclaration
  | MethodDeclaration
  | SetAccessorDeclaration;

const LONGEST_QUOTE = 60;

/** Computes `derive` once for each node. */
export function perNode<N extends object, T>(derive: (node: N) => T): (node: N) => T {
  const known = new WeakMap<N, T>();
  return (node) => {
    if (!known.has(node)) known.set(node, derive(node));
    return known.get(node) as T;
  };
}

let numbered = 0;
export const idOf = perNode<Node, number>(() => ++numbered);

export const isVar = perNode((declaration: Node): boolean => {
  const { ts } = morph();
  return (
    is(declaration, 'VariableDeclaration') &&
    !(ts.getCombinedNodeFlags(declaration.compilerNode) & ts.NodeFlags.BlockScoped)
  );
});

/** The declaration that stands for a variable. A `var` may have several, in different blocks. */
export const variableOf = perNode((declaration: Node): Node => {
  const first = isVar(declaration) ? declaration.getSymbol()?.getValueDeclaration() : undefined;
  return first?.getSourceFile() === declaration.getSourceFile() ? first : declaration;
});

export const resolve = perNode((identifier: Node): Declared | undefined => {
  const found = declarationOf(identifier);
  return is(found, 'VariableDeclaration') ? variableOf(found) : found;
});

/** The declaration of an identifier, if it is in the project. */
export function declared(node: Node): Node | undefined {
  const found = is(node, 'Identifier') ? resolve(node) : undefined;
  return found && 'compilerNode' in found ? found : undefined;
}

export function isFunction(node: unknown): node is FunctionNode {
  return (
    is(node, 'ArrowFunction', 'FunctionExpression', 'FunctionDeclaration', 'MethodDeclaration') ||
    is(node, 'Constructor', 'GetAccessor', 'SetAccessor')
  );
}

export function isAccess(node: unknown) {
  return is(node, 'PropertyAccessExpression', 'ElementAccessExpression');
}

export function startsAtThis(node: Node): boolean {
  return isAccess(node) ? startsAtThis(unwrap(node.getExpression())) : is(node, 'ThisKeyword');
}

export function isLoop(node: unknown) {
  return is(node, 'WhileStatement', 'DoStatement', 'ForStatement', 'ForOfStatement', 'ForInStatement');
}

/** The expression between the brackets of `owner[index]`. */
export function indexOf(access: Node): Node {
  return access.getLastChildOrThrow((child) => !is(child, 'CloseBracketToken'));
}

export function isJavaScript(node: Node): boolean {
  return /\.[cm]?jsx?$/.test(node.getSourceFile().getFilePath());
}

/** Whether a member is `private` or `protected`. */
export function isHidden({ compilerNode }: Node): boolean {
  const { ts } = morph();
  return (ts.getCombinedModifierFlags(compilerNode as never) & ts.ModifierFlags.NonPublicAccessibilityModifier) !== 0;
}

export const enclosingFunction = perNode((node: Node) => node.getFirstAncestor(isFunction));

export function contains(outer: Node, inner: Node): boolean {
  return outer.getSourceFile() === inner.getSourceFile() && outer.containsRange(inner.getPos(), inner.getEnd());
}

/** The node and all that is in it, apart from types. */
export const codeIn = perNode((node: Node): Node[] => {
  const { ts } = morph();
  const found = [node];
  node.forEachDescendant((inner, traversal) => {
    const isType = ts.isTypeNode(inner.compilerNode) && !is(inner, 'ExpressionWithTypeArguments');
    if (isType || is(inner, 'InterfaceDeclaration', 'TypeAliasDeclaration', 'ImportDeclaration')) traversal.skip();
    else found.push(inner);
  });
  return found;
});

/** What a function itself runs, without the functions inside it. */
export const ownCode = perNode((fn: Node) => codeIn(fn).filter((node) => enclosingFunction(node) === fn));

/** The outermost of the parentheses and casts around an expression. */
export function wrapped(node: Node): Node {
  const parent = node.getParent();
  return parent && parent !== unwrap(parent) && unwrap(parent) === unwrap(node) ? wrapped(parent) : node;
}

/** Whether an identifier stands for a variable, and is not the name in a declaration or of a property. */
export function isReference(node: Node): boolean {
  if (!is(node, 'Identifier')) return false;
  const parent = node.getParent()!;
  const { name, propertyName, label } = parent.compilerNode as {
    name?: unknown;
    propertyName?: unknown;
    label?: unknown;
  };
  return is(parent, 'ShorthandPropertyAssignment') || ![name, propertyName, label].includes(node.compilerNode);
}

/** A symbol in a constant outside every function is read as the string `[NAME]`, as a computed member spells it. */
export function symbolMadeBy(call: Node): string | undefined {
  const isSymbol =
    is(call, 'CallExpression') && call.getExpression().getText() === 'Symbol' && !enclosingFunction(call);
  const holder = isSymbol ? wrapped(call).getParent() : undefined;
  if (is(holder, 'VariableDeclaration')) return `[${holder.getName()}]`;
  return is(holder, 'PropertyAssignment', 'PropertyDeclaration') ? `[${holder.getName()} ${idOf(holder)}]` : undefined;
}

function symbolNamedBy(name: Node): string | undefined {
  const declaration = declared(name);
  const initializer = is(declaration, 'VariableDeclaration') ? declaration.getInitializer() : undefined;
  return initializer && symbolMadeBy(unwrap(initializer));
}

/** The key that a member access or a declaration spells out. */
export const keyOf = perNode((node: Node): string | undefined => {
  if (is(node, 'ElementAccessExpression')) {
    const argument = unwrap(node.getArgumentExpressionOrThrow());
    return is(argument, 'Identifier') ? symbolNamedBy(argument) : spelling(argument);
  }
  if (is(node, 'BindingElement')) return spelling(node.getPropertyNameNode() ?? node.getNameNode());
  const name = 'getNameNode' in node ? (node as { getNameNode(): Node | undefined }).getNameNode() : undefined;
  return is(name, 'ComputedPropertyName') ? symbolNamedBy(name.getExpression()) : spelling(name);
});

/** A name as formulas spell it: a `#private` one loses its mark, and a symbol its brackets. */
export function plain(name: string): string {
  return name.replace(/^#|^\[(.*)\]$/, '$1');
}

export const quote = perNode((node: Node): string => {
  const text = node.getText().replace(/\s+/g, ' ');
  return text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE - 1)}…` : text;
});

/** The last identifier of a call or a property, and the text of anything else. */
export const lastName = perNode((node: Node): string => {
  const inner = unwrap(node);
  if (is(inner, 'CallExpression', 'NewExpression', 'AwaitExpression')) return lastName(inner.getExpression());
  return plain((isAccess(inner) ? keyOf(inner) : undefined) ?? quote(inner));
});

/** A function's own name, or that of the variable or property that it is written into. */
export const functionName = perNode((fn: Node): string | undefined => {
  const holder = wrapped(fn).getParent();
  const held = is(holder, 'VariableDeclaration', 'PropertyDeclaration', 'PropertyAssignment');
  const name = (held ? keyOf(holder) : undefined) ?? keyOf(fn);
  return name === undefined ? undefined : plain(name);
});

/** The function that a declaration names for good, if it does. */
export const functionOf = perNode((declaration: Node): FunctionNode | undefined => {
  if (isFunction(declaration)) return declaration.getBody() ? declaration : undefined;
  const holds = is(declaration, 'VariableDeclaration', 'PropertyDeclaration', 'PropertyAssignment');
  const initializer = holds ? declaration.getInitializer() : undefined;
  const value = initializer && unwrap(initializer);
  return isFunction(value) ? value : undefined;
});

/** The expressions that a function returns. */
export function resultsOf(fn: FunctionNode): Node[] {
  const body = fn.getBody();
  if (body && !is(body, 'Block')) return [body];
  return ownCode(fn).flatMap((node) => (is(node, 'ReturnStatement') ? (node.getExpression() ?? []) : []));
}

export const placeOf = perNode((node: Node): string => {
  const { file, line } = sourceOf(node);
  return `${file}:${line}`;
});

export function unsupported(node: Node, message: string, hint?: string): KripkitError {
  return new KripkitError('unsupported', message, { source: sourceOf(node), hint });
}
