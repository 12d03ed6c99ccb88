// The one syntax tree is ESTree: acorn makes it from a function's text, and `from-typescript.ts` from a source file.
import type * as Acorn from 'acorn';
import { lazyPackage } from '../../automaton/lazy.js';
import { displayPath, type Source } from '../../automaton/source.js';

export type Syntax = Acorn.AnyNode;
export type FunctionSyntax = Extract<Syntax, Acorn.Function>;
export type ClassSyntax = Extract<Syntax, Acorn.Class>;
export type Primitive = string | number | boolean | bigint | symbol | null | undefined;

/** What a declared type says of a value. */
export interface DeclaredType {
  /** Its literals and enum members, with `undefined`, `null` and the Booleans. */
  values: readonly { value: Primitive; name?: string | undefined; source(): Source | undefined }[];
  /** The type as it is written, where the lack of `strictNullChecks` has added `null` and `undefined`. */
  asWritten(): DeclaredType | undefined;
  /** What else it may be. */
  kinds: readonly ('string' | 'number' | 'object' | 'function' | 'promise')[];
  /** The names of its properties, unless it may have any. */
  keys(): readonly string[] | undefined;
  /** Undefined where nothing is known. */
  property(key: string): DeclaredType | undefined;
  /** Whether every alternative has the property. */
  requires(key: string): boolean;
  /** What calling it gives. */
  returned(): DeclaredType | undefined;
  /** What awaiting it gives. */
  awaited(): DeclaredType | undefined;
  /** For a union of objects: the alternatives in which a property has this value. */
  where(key: string, value: Primitive): DeclaredType | undefined;
}

/** The text that a tree was made from. */
export interface SourceText {
  text: string;
  /** Absent for the text of a running function, and for a library model. */
  file?: string;
  /** Set for kripkit's own models of built-ins and packages. */
  isLibrary?: boolean;
  position?(offset: number): { line: number; character: number };
  typeOf?(node: Syntax): DeclaredType | undefined;
  /** The type that is expected of an expression, or that a call such as `useState<Status>(…)` is given. */
  expectedTypeOf?(node: Syntax): DeclaredType | undefined;
}

/** What TypeScript adds to a class member or a parameter. */
export interface Modifiers {
  access?: 'private' | 'protected' | undefined;
  isReadonly?: boolean;
  isAbstract?: boolean;
  isOverride?: boolean;
  isDecorated?: boolean;
  /** A constructor's parameter that is also a field. */
  isField?: boolean;
}

export const modifiersOf = (node: Syntax): Modifiers => node as Modifiers;
export const sourceTextOf = (node: Syntax): SourceText => (node as unknown as { sourceFile: SourceText }).sourceFile;
export const isInLibrary = (node: Syntax): boolean => sourceTextOf(node).isLibrary === true;
export const declaredTypeOf = (node: Syntax): DeclaredType | undefined => sourceTextOf(node).typeOf?.(node);

export function placeOf(node: Syntax): Source | undefined {
  const { file, position } = sourceTextOf(node);
  if (file === undefined || !position) return undefined;
  const { line, character } = position(node.start);
  return { file: displayPath(file), line: line + 1, column: character + 1 };
}

/** A node's text on one line, without what compilers put around imported names. */
export function textOf(node: Syntax, longest = 60): string {
  const text = oneLine(node);
  return text.length > longest ? `${text.slice(0, longest - 1).trimEnd()}…` : text;
}

const oneLine = perNode((node: Syntax) =>
  sourceTextOf(node)
    .text.slice(node.start, node.end)
    .replace(/\(0, ?[\w$]+\.([\w$]+)\)/g, '$1')
    .replace(/__vi(?:te_ssr)?_import_\d+__\./g, '')
    .replace(/\s+/g, ' '),
);

export const isFunction = (node: Syntax | null | undefined): node is FunctionSyntax =>
  node?.type === 'FunctionDeclaration' ||
  node?.type === 'FunctionExpression' ||
  node?.type === 'ArrowFunctionExpression';

export const isClass = (node: Syntax | null | undefined): node is ClassSyntax =>
  node?.type === 'ClassDeclaration' || node?.type === 'ClassExpression';

/** The key of a property, a member or an access, if it is written out. A private name keeps its `#`. */
export function keyOf(node: Syntax): string | undefined {
  const key = node.type === 'MemberExpression' ? node.property : 'key' in node ? node.key : undefined;
  if (key?.type === 'PrivateIdentifier') return `#${key.name}`;
  if (key?.type === 'Literal') return String(key.value);
  return key?.type === 'Identifier' && 'computed' in node && !node.computed ? key.name : undefined;
}

/** `dial` for `this.socket.dial()`. Where there is no such name, the text. */
export function lastName(node: Syntax): string {
  switch (node.type) {
    case 'CallExpression':
    case 'NewExpression':
      return lastName(node.callee);
    case 'TaggedTemplateExpression':
      return lastName(node.tag);
    case 'AwaitExpression':
      return lastName(node.argument);
    case 'ChainExpression':
      return lastName(node.expression);
    case 'Identifier':
      return node.name;
    default:
      return keyOf(node)?.replace(/^#/, '') ?? textOf(node);
  }
}

/** The children of a node, without the keys and labels that are spelt like variables. */
export function childrenOf(node: Syntax): Syntax[] {
  const children: Syntax[] = [];
  for (const [field, value] of Object.entries(node) as [string, unknown][]) {
    if (typeof value !== 'object' || value === null || field === 'label' || field === 'meta') continue;
    if ((field === 'key' || field === 'property') && !(node as { computed?: boolean }).computed) continue;
    for (const child of Array.isArray(value) ? value : [value]) {
      if (typeof (child as Syntax | null)?.type === 'string') children.push(child as Syntax);
    }
  }
  return children;
}

/** Visits a node and all in it. Returning false skips what is inside. */
export function walk(node: Syntax, visit: (node: Syntax, parent?: Syntax) => unknown, parent?: Syntax): void {
  if (visit(node, parent) !== false) for (const child of childrenOf(node)) walk(child, visit, node);
}

/** A fact about a node that is worked out once. */
export function perNode<Node extends Syntax, Fact>(compute: (node: Node) => Fact): (node: Node) => Fact {
  const facts = new WeakMap<Node, Fact>();
  return (node) => {
    if (!facts.has(node)) facts.set(node, compute(node));
    return facts.get(node) as Fact;
  };
}

const acorn = lazyPackage<typeof Acorn>('acorn');

/** Throws a SyntaxError if the text is not one expression. */
export function parseExpression(source: SourceText): Acorn.Expression {
  return acorn().parseExpressionAt(source.text, 0, {
    ecmaVersion: 'latest',
    directSourceFile: source as unknown as string,
    allowImportExportEverywhere: true,
    allowSuperOutsideMethod: true,
    checkPrivateFields: false,
  });
}
