import type * as Acorn from 'acorn';
import { cached, lazyPackage } from '../../../automaton/lazy.js';

export type FunctionNode = Acorn.Function;

const acorn = lazyPackage<typeof Acorn>('acorn');
const trees = new Map<string, FunctionNode | undefined>();

export const sourceOf = (fn: object): string => Function.prototype.toString.call(fn);

/** The syntax tree of a function or method. Undefined for a class, and for a bound or native function. */
export function treeOf(fn: object): FunctionNode | undefined {
  const source = sourceOf(fn);
  return cached(trees, source, () => {
    const whole = parse(`(${source})`);
    if (whole?.type === 'ArrowFunctionExpression' || whole?.type === 'FunctionExpression') return whole;
    const holder = parse(`({${source}})`);
    const method = holder?.type === 'ObjectExpression' ? holder.properties[0] : undefined;
    return method?.type === 'Property' && method.value.type === 'FunctionExpression' ? method.value : undefined;
  });
}

function parse(text: string): Acorn.Expression | undefined {
  const { parseExpressionAt } = acorn();
  try {
    return parseExpressionAt(text, 0, {
      ecmaVersion: 'latest',
      directSourceFile: text,
      allowImportExportEverywhere: true,
      allowSuperOutsideMethod: true,
      checkPrivateFields: false,
    });
  } catch {
    return undefined;
  }
}

/** A node's text on one line, without what compilers put around imported names. */
export function textOf(node: Acorn.Node): string {
  return (node as Acorn.Node & { sourceFile: string }).sourceFile
    .slice(node.start, node.end)
    .replace(/\(0, ?[\w$]+\.([\w$]+)\)/g, '$1')
    .replace(/__vi(?:te_ssr)?_import_\d+__\./g, '')
    .replace(/\bvoid 0\b/g, 'undefined')
    .replace(/\s+/g, ' ');
}

export function namesIn(pattern: Acorn.Pattern | null): string[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern.name];
    case 'ObjectPattern':
      return pattern.properties.flatMap((part) => namesIn(part.type === 'Property' ? part.value : part));
    case 'ArrayPattern':
      return pattern.elements.flatMap(namesIn);
    case 'AssignmentPattern':
      return namesIn(pattern.left);
    case 'RestElement':
      return namesIn(pattern.argument);
    default:
      return [];
  }
}

const hoisted = new Map<Acorn.Node, string[]>();

/** The names that `var` declares in a function's body. */
export function varsIn(body: Acorn.Node): string[] {
  const search = (value: unknown): string[] => {
    if (Array.isArray(value)) return value.flatMap(search);
    const node = value as Acorn.AnyNode | null;
    if (node?.type === 'VariableDeclaration')
      return node.kind === 'var' ? node.declarations.flatMap(({ id }) => namesIn(id)) : [];
    return /Statement$|^SwitchCase$|^CatchClause$/.test(node?.type ?? '') ? Object.values(node!).flatMap(search) : [];
  };
  return cached(hoisted, body, () => search(body));
}
