// Small questions about the JavaScript that is really running, as acorn parses it.
import type * as Acorn from 'acorn';
import { lazyPackage } from '../../../automaton/lazy.js';

export type Syntax = Acorn.AnyNode;
export type FunctionSyntax = Extract<Syntax, { params: unknown }>;

/** In a path, a key that is computed. */
export const ANY_KEY = '*';

const acorn = lazyPackage<typeof Acorn>('acorn');

/** Undefined for what is not JavaScript as acorn knows it. */
export function parse(text: string, isModule = false): Acorn.Program | undefined {
  try {
    return acorn().parse(text, {
      ecmaVersion: 'latest',
      sourceType: isModule ? 'module' : 'script',
      allowReturnOutsideFunction: true,
      allowImportExportEverywhere: true,
      allowSuperOutsideMethod: true,
      checkPrivateFields: false,
    });
  } catch {
    return undefined;
  }
}

export const isFunction = (node: Syntax): node is FunctionSyntax => 'params' in node;

/** Without the names of properties and labels, which refer to no variable. */
export function childrenOf(node: Syntax): Syntax[] {
  const children: Syntax[] = [];
  for (const key in node) {
    const isName = key === 'key' || key === 'property' ? !(node as { computed?: boolean }).computed : key === 'label';
    const part = (node as unknown as Record<string, unknown>)[key];
    if (isName || key === 'meta' || typeof part !== 'object') continue;
    for (const child of Array.isArray(part) ? part : [part]) if (typeof child?.type === 'string') children.push(child);
  }
  return children;
}

export function keyOf(key: Syntax, computed: boolean): string {
  if (key.type === 'Literal') return String(key.value);
  if (computed) return ANY_KEY;
  return key.type === 'PrivateIdentifier' ? `#${key.name}` : (key as Acorn.Identifier).name;
}

/** Looks through `(0, f)`, `await` and the wrapper of an optional chain. */
export function bare(node: Syntax): Syntax {
  if (node.type === 'SequenceExpression') return bare(node.expressions.at(-1)!);
  if (node.type === 'AwaitExpression') return bare(node.argument);
  return node.type === 'ChainExpression' ? bare(node.expression) : node;
}

/** `a.b[0]` as `a` and the path `b`, `0`. */
export function accessOf(expression: Syntax): { root: Syntax; path: string[] } {
  const path: string[] = [];
  let root = bare(expression);
  for (; root.type === 'MemberExpression'; root = bare(root.object)) path.unshift(keyOf(root.property, root.computed));
  return { root, path };
}

/** The last name in what is called: `push` for `list.push(1)`. */
export function calleeName({ callee }: { callee: Syntax }): string {
  const { root, path } = accessOf(callee);
  return path.at(-1) ?? (root.type === 'Identifier' ? root.name : '');
}

/** Calls `visit` for each thing that a pattern binds, with the path to its part of the value, and its defaults. */
export function eachTarget(
  pattern: Syntax | null,
  visit: (target: Syntax, path: readonly string[], fallback: Syntax | undefined) => void,
  path: readonly string[] = [],
  fallback?: Syntax,
): void {
  if (pattern?.type === 'ObjectPattern') {
    for (const part of pattern.properties) {
      if (part.type === 'RestElement') eachTarget(part.argument, visit, path);
      else eachTarget(part.value, visit, [...path, keyOf(part.key, part.computed)]);
    }
  } else if (pattern?.type === 'ArrayPattern') {
    for (const part of pattern.elements) eachTarget(part, visit, [...path, ANY_KEY]);
  } else if (pattern?.type === 'AssignmentPattern') eachTarget(pattern.left, visit, path, pattern.right);
  else if (pattern?.type === 'RestElement') eachTarget(pattern.argument, visit, path);
  else if (pattern) visit(pattern, path, fallback);
}

/** What is left of `path` beyond `prefix`: nothing if it ends sooner, and undefined if the two part ways. */
export function beyond(path: readonly string[], prefix: readonly string[]): string[] | undefined {
  const agrees = (key: string, i: number) =>
    i >= path.length || key === path[i] || key === ANY_KEY || path[i] === ANY_KEY;
  return prefix.every(agrees) ? path.slice(prefix.length) : undefined;
}
