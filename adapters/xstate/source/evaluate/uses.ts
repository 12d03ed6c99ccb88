// These searches go over the compiler's own nodes, since wrapping a whole file for ts-morph takes seconds if it is large.
import type { Node, SourceFile, ts } from 'ts-morph';
import { cached } from '../../../../src/automaton/lazy.js';
import { is, localDeclarationOf, morph } from '../../../../src/code/project/index.js';

const identifierIndexes = new WeakMap<SourceFile, Map<string, ts.Node[]>>();

function indexIdentifiers(file: SourceFile): Map<string, ts.Node[]> {
  const { ts } = morph();
  const index = new Map<string, ts.Node[]>();
  const visit = (node: ts.Node): void => {
    if (ts.isIdentifier(node)) {
      const isKey = (node.parent as { name?: unknown }).name === node && !ts.isShorthandPropertyAssignment(node.parent);
      if (!isKey) cached(index, node.text, () => []).push(node);
    }
    node.forEachChild(visit);
  };
  visit(file.compilerNode);
  return index;
}

function wrapped(node: ts.Node, scope: Node): Node {
  if (node === scope.compilerNode) return scope;
  return wrapped(node.parent, scope).forEachChild((child) => (child.compilerNode === node ? child : undefined))!;
}

/** The name or the pattern that a variable, a parameter or an import binds. */
export function boundBy(declaration: Node): Node | undefined {
  const { name } = declaration.compilerNode as { name?: ts.Node };
  return name && wrapped(name, declaration);
}

/** The identifiers in its own file that refer to a declaration. */
export function usesOf(declaration: Node, isWanted: (use: ts.Node) => boolean = () => true): Node[] {
  const name = boundBy(declaration);
  if (!is(name, 'Identifier')) return [];
  const file = declaration.getSourceFile();
  const scope = declaration.getFirstAncestor((node) => morph().ts.isFunctionLike(node.compilerNode)) ?? file;
  if (!identifierIndexes.has(file)) identifierIndexes.set(file, indexIdentifiers(file));
  return (identifierIndexes.get(file)!.get(name.compilerNode.text) ?? [])
    .filter((use) => use.pos >= scope.getPos() && use.end <= scope.getEnd() && isWanted(use))
    .map((use) => wrapped(use, scope))
    .filter((use) => localDeclarationOf(use) === declaration);
}

export function isAssigned(node: ts.Node): boolean {
  const { ts, SyntaxKind } = morph();
  const { parent } = node;
  if (ts.isBinaryExpression(parent)) {
    const operator = parent.operatorToken.kind;
    return parent.left === node && operator >= SyntaxKind.FirstAssignment && operator <= SyntaxKind.LastAssignment;
  }
  if (ts.isPrefixUnaryExpression(parent) || ts.isPostfixUnaryExpression(parent)) {
    return parent.operator === SyntaxKind.PlusPlusToken || parent.operator === SyntaxKind.MinusMinusToken;
  }
  if (ts.isForOfStatement(parent) || ts.isForInStatement(parent)) return parent.initializer === node;
  const mayBePattern = [
    SyntaxKind.ArrayLiteralExpression,
    SyntaxKind.ObjectLiteralExpression,
    SyntaxKind.PropertyAssignment,
    SyntaxKind.ShorthandPropertyAssignment,
    SyntaxKind.SpreadElement,
    SyntaxKind.SpreadAssignment,
    SyntaxKind.ParenthesizedExpression,
    SyntaxKind.NonNullExpression,
    SyntaxKind.AsExpression,
  ].includes(parent.kind);
  return mayBePattern ? isAssigned(parent) : ts.isDeleteExpression(parent);
}

export function isReassigned(declaration: Node): boolean {
  return usesOf(declaration, isAssigned).length > 0;
}
