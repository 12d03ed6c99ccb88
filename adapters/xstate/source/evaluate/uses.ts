import type { Node, SourceFile, ts } from 'ts-morph';
import { cached } from '../../../../src/automaton/lazy.js';
import { is, localDeclarationOf, morph } from '../../../typescript/index.js';

const identifierIndexes = new WeakMap<SourceFile, Map<string, number[]>>();

/** The name or the pattern that a variable, a parameter or an import binds. */
export function boundBy(declaration: Node): Node | undefined {
  const { name } = declaration.compilerNode as { name?: ts.Node };
  return declaration.forEachChild((child) => (child.compilerNode === name ? child : undefined));
}

/** The identifiers that refer to a declaration, in its own file. Only those of the right name are looked at. */
export function usesOf(declaration: Node): Node[] {
  const name = boundBy(declaration);
  if (!is(name, 'Identifier')) return [];
  const file = declaration.getSourceFile();
  if (!identifierIndexes.has(file)) identifierIndexes.set(file, indexIdentifiers(file));
  return (identifierIndexes.get(file)!.get(name.compilerNode.text) ?? [])
    .map((offset) => nodeAt(file, offset))
    .filter((use) => use !== name && localDeclarationOf(use) === declaration);
}

function indexIdentifiers(file: SourceFile): Map<string, number[]> {
  const { ts } = morph();
  const index = new Map<string, number[]>();
  const visit = (node: ts.Node): void => {
    const isKey = (node.parent as { name?: unknown } | undefined)?.name === node;
    if (ts.isIdentifier(node) && (!isKey || ts.isShorthandPropertyAssignment(node.parent))) {
      cached(index, node.text, () => []).push(node.end - 1);
    }
    node.forEachChild(visit);
  };
  visit(file.compilerNode);
  return index;
}

function nodeAt(file: SourceFile, offset: number): Node {
  let node: Node = file;
  for (let inner: Node | undefined = file; inner; ) {
    node = inner;
    inner = node.forEachChild((child) => (child.getPos() <= offset && offset < child.getEnd() ? child : undefined));
  }
  return node;
}

export function isAssigned(node: Node): boolean {
  const { SyntaxKind } = morph();
  const parent = node.getParent();
  if (is(parent, 'BinaryExpression')) {
    const operator = parent.getOperatorToken().getKind();
    return parent.getLeft() === node && operator >= SyntaxKind.FirstAssignment && operator <= SyntaxKind.LastAssignment;
  }
  if (is(parent, 'PrefixUnaryExpression', 'PostfixUnaryExpression')) {
    return [SyntaxKind.PlusPlusToken, SyntaxKind.MinusMinusToken].includes(parent.getOperatorToken());
  }
  if (is(parent, 'ForOfStatement', 'ForInStatement')) return parent.getInitializer() === node;
  const inPattern = is(
    parent,
    'ArrayLiteralExpression',
    'ObjectLiteralExpression',
    'PropertyAssignment',
    'ShorthandPropertyAssignment',
    'SpreadElement',
    'SpreadAssignment',
    'ParenthesizedExpression',
  );
  return inPattern ? isAssigned(parent) : is(parent, 'DeleteExpression');
}

export function isReassigned(declaration: Node): boolean {
  return usesOf(declaration).some(isAssigned);
}
