import type { Node, SourceFile, ts } from 'ts-morph';
import { cached } from '../../../../src/automaton/lazy.js';
import { declarationOf, External, is, localDeclarationOf, morph, unwrap } from '../../../typescript/index.js';

const CHANGING_METHODS = /^(push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin)$/;
const VISITING_METHODS = /^(forEach|map|flatMap|filter|find|some|every|reduce)$/;
const CHANGING_FUNCTIONS = /^(Object\.(assign|defineProperty|defineProperties)|Reflect\.\w+|(_\.)?(merge|set|extend))$/;
const READING_FUNCTIONS = /^(console\.\w+|Object\.freeze|expect|\w*\.?createMachine|Machine)$/;

const identifierIndexes = new WeakMap<SourceFile, Map<string, number[]>>();

/** The identifiers that refer to a declaration, in its own file. Only those of the right name are looked at. */
function usesOf(declaration: Node): Node[] {
  const name = is(declaration, 'ImportSpecifier')
    ? (declaration.getAliasNode() ?? declaration.getNameNode())
    : declaration
        .forEachChildAsArray()
        .find((child) => child.compilerNode === (declaration.compilerNode as { name?: unknown }).name);
  if (!is(name, 'Identifier')) {
    const elements = is(name, 'ObjectBindingPattern', 'ArrayBindingPattern') ? name.getElements() : [];
    return elements.flatMap(usesOf);
  }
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

function isAssigned(node: Node): boolean {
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

function parametersOf(callee: Node): Node[] | undefined {
  let target: Node | External | undefined = unwrap(callee);
  if (is(target, 'Identifier')) target = declarationOf(target);
  if (is(target, 'VariableDeclaration')) target = target.getInitializer();
  const body = target && !(target instanceof External) ? unwrap(target) : undefined;
  return is(body, 'FunctionDeclaration', 'FunctionExpression', 'ArrowFunction') ? body.getParameters() : undefined;
}

function firstWrite(nodes: readonly Node[], find: (node: Node) => Node | undefined): Node | undefined {
  for (const node of nodes) {
    const write = find(node);
    if (write) return write;
  }
  return undefined;
}

/** Follows the value of an expression outwards, to a place that may change it or a part of it. */
function writeThrough(node: Node, seen: Set<Node>): Node | undefined {
  const parent = node.getParentOrThrow();
  const into = (declaration: Node) => findWrite(declaration, seen);
  if (is(parent, 'PropertyAccessExpression', 'ElementAccessExpression')) {
    if (parent.getExpression() !== node) return undefined;
    if (isAssigned(parent)) return parent.getParent();
    const call = parent.getParent();
    if (!is(call, 'CallExpression') || call.getExpression() !== parent) return writeThrough(parent, seen);
    const method = is(parent, 'PropertyAccessExpression') ? parent.getName() : '';
    if (CHANGING_METHODS.test(method)) return call;
    const [visitor] = VISITING_METHODS.test(method) ? call.getArguments() : [];
    return firstWrite((visitor && parametersOf(visitor)) ?? [], into);
  }
  if (is(parent, 'CallExpression') && parent.getExpression() !== node) {
    const callee = parent.getExpression().getText();
    const position = parent.getArguments().indexOf(node);
    if (CHANGING_FUNCTIONS.test(callee)) return position === 0 ? parent : undefined;
    if (/^Object\.(values|entries)$/.test(callee)) return writeThrough(parent, seen);
    if (READING_FUNCTIONS.test(callee)) return undefined;
    const parameters = parametersOf(parent.getExpression());
    if (parameters) return firstWrite(parameters.slice(Math.min(position, parameters.length - 1), position + 1), into);
    // A function whose result is dropped is called for what it changes.
    return is(parent.getParent(), 'ExpressionStatement') ? parent : undefined;
  }
  if (is(parent, 'VariableDeclaration')) return into(parent);
  if (is(parent, 'ForOfStatement')) {
    const variables = parent.getInitializer();
    return is(variables, 'VariableDeclarationList') ? firstWrite(variables.getDeclarations(), into) : parent;
  }
  const isHeld = is(
    parent,
    'PropertyAssignment',
    'ShorthandPropertyAssignment',
    'SpreadAssignment',
    'SpreadElement',
    'ObjectLiteralExpression',
    'ArrayLiteralExpression',
  );
  return isHeld || unwrap(parent) !== parent ? writeThrough(parent, seen) : undefined;
}

/** A place that may change the object which a variable, a parameter or an import holds. */
export function findWrite(declaration: Node, seen = new Set<Node>()): Node | undefined {
  if (seen.has(declaration)) return undefined;
  seen.add(declaration);
  return firstWrite(usesOf(declaration), (use) => writeThrough(use, seen));
}
