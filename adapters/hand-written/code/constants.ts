import type { Node } from 'ts-morph';
import { is, morph, spelling, unwrap } from '../../../src/code/project/index.js';
import { declared, enclosingFunction, isAccess, keyOf, perNode, plain, symbolMadeBy } from './nodes.js';
import type { Constant } from './types.js';

export const literalOf = perNode((node: Node): Constant | undefined => {
  if (is(node, 'StringLiteral', 'NoSubstitutionTemplateLiteral')) return { value: node.getLiteralText(), node };
  if (is(node, 'NumericLiteral', 'TrueKeyword', 'FalseKeyword')) return { value: node.getLiteralValue(), node };
  if (is(node, 'BigIntLiteral')) return { value: BigInt(node.getLiteralText().slice(0, -1)), node };
  if (is(node, 'NullKeyword')) return { value: null, node };
  if (is(node, 'Identifier') && spelling(node) === 'undefined') return { value: undefined, node };
  if (symbolMadeBy(node)) return { value: symbolMadeBy(node), node };
  if (!is(node, 'PrefixUnaryExpression') || node.getOperatorToken() !== morph().SyntaxKind.MinusToken) return undefined;
  const operand = literalOf(node.getOperand())?.value;
  return typeof operand === 'number' ? { value: -operand, node } : undefined;
});

export function isConst(declaration: Node): boolean {
  const { ts } = morph();
  return (ts.getCombinedNodeFlags(declaration.compilerNode) & ts.NodeFlags.Const) !== 0;
}

/** Whether an expression is a name, or a chain of names, that starts outside every function. */
export const isStaticName = perNode((node: Node): boolean => {
  const inner = unwrap(node);
  if (isAccess(inner)) return keyOf(inner) !== undefined && isStaticName(inner.getExpression());
  const declaration = declared(inner);
  return declaration !== undefined && enclosingFunction(declaration) === undefined;
});

/** The declaration of the constant that an expression names. */
function constantNamedBy(node: Node): Node | undefined {
  const symbol = isAccess(node) ? node.getSymbol() : undefined;
  const declaration = declared(node) ?? (symbol?.getAliasedSymbol() ?? symbol)?.getDeclarations()[0];
  if (is(declaration, 'VariableDeclaration')) return isConst(declaration) ? declaration : undefined;
  if (is(declaration, 'PropertyDeclaration')) {
    return declaration.isReadonly() || declaration.isStatic() ? declaration : undefined;
  }
  const isMember = is(declaration, 'PropertyAssignment') && isStaticName(node) && /^[A-Z]/.test(node.getText());
  return isMember || is(declaration, 'EnumMember') ? declaration : undefined;
}

/** The value and name of an enum member, or of a declaration that holds a constant. */
function constantIn(declaration: Node, depth = 0): Constant | undefined {
  const name = plain(keyOf(declaration) ?? '');
  if (is(declaration, 'EnumMember')) {
    const value = declaration.getValue();
    return value === undefined ? undefined : { value, name, node: declaration };
  }
  const holds = is(declaration, 'VariableDeclaration', 'PropertyDeclaration', 'PropertyAssignment');
  const initializer = holds && depth < 8 ? declaration.getInitializer() : undefined;
  const inner = initializer && constantOf(initializer, depth + 1);
  if (!inner || inner.name !== undefined) return inner;
  // `const initial = 'idle'` and `const next = 'idle'` say what the value is for, and not what it is called.
  const isRole = /^(initial|default)/i.test(name) || (enclosingFunction(declaration) && /^[a-z]/.test(name));
  return isRole ? inner : { value: inner.value, name, node: declaration };
}

/** The value of a literal, an enum member or a named constant. */
export function constantOf(node: Node, depth = 0): Constant | undefined {
  const inner = unwrap(node);
  const literal = literalOf(inner);
  const declaration = literal ? undefined : constantNamedBy(inner);
  return declaration ? constantIn(declaration, depth) : literal;
}

/** The members of the enum or the object of constants that a constant is from. */
export function siblingsOf({ node }: Constant): Constant[] {
  if (!is(node, 'EnumMember', 'PropertyAssignment')) return [];
  return node
    .getParent()
    .forEachChildAsArray()
    .flatMap((member) => constantIn(member) ?? []);
}
