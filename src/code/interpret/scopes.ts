// The value of an expression wherever it is written, with no call of the functions around it.
//
//   function make(limit) {            limit is unknown
//     const names = ['a', 'b'];       evaluated when first read, as at the top of a module
//     return build(names, limit);     <- the expression
//   }
import { cached } from '../../automaton/lazy.js';
import { declaredBy, namesIn } from '../ir/names.js';
import { childrenOf, isClass, isFunction, type Syntax } from '../ir/syntax.js';
import { Module, type Project } from './modules.js';
import { ANY, newId, type Outer, unknown, type Value } from './values.js';

/** The nodes from one of `roots` down to a node. */
export function lineTo(roots: readonly Syntax[], node: Syntax): Syntax[] | undefined {
  for (const root of roots) {
    if (root === node) return [root];
    const below = root.start <= node.start && node.end <= root.end ? lineTo(childrenOf(root), node) : undefined;
    if (below) return [root, ...below];
  }
  return undefined;
}

function withUnknown(names: readonly string[], around: Outer): Outer {
  if (names.length === 0) return around;
  const values = new Map(names.map((name) => [name, unknown(ANY, { name })]));
  return { id: newId(), resolve: (name) => values.get(name) ?? around.resolve(name) };
}

/** The names that a node binds for its parts, other than by a statement of a block. */
function boundBy(node: Syntax): string[] {
  const own = (isFunction(node) || isClass(node)) && node.type.endsWith('Expression') ? namesIn(node.id ?? null) : [];
  if (isFunction(node)) return [...own, ...node.params.flatMap(namesIn)];
  if (node.type === 'CatchClause') return namesIn(node.param ?? null);
  if (node.type === 'ForStatement') return node.init ? declaredBy(node.init) : [];
  if (node.type === 'SwitchStatement') return node.cases.flatMap(({ consequent }) => consequent.flatMap(declaredBy));
  return node.type === 'ForInStatement' || node.type === 'ForOfStatement' ? declaredBy(node.left) : own;
}

interface Scope {
  block: Module;
  outer: Outer;
}

const scopes = new WeakMap<Module, Map<Syntax, Scope>>();

/**
 * Undefined if it does not come to an end. With `isThorough`, the statements before it are all evaluated, and so is a
 * change that they make through another name.
 */
export function valueAt(project: Project, module: Module, expression: Syntax, isThorough = false): Value | undefined {
  const line = lineTo(module.syntax.statements, expression) ?? [];
  if (!scopes.has(module)) scopes.set(module, new Map());
  if (isThorough) module.load();
  let scope: Scope = { block: module, outer: module };
  for (const [depth, node] of line.slice(0, -1).entries()) {
    const [inner, { outer }] = [line[depth + 1]!, scope];
    const statements: Syntax[] | undefined =
      node.type === 'BlockStatement' || node.type === 'StaticBlock' ? node.body : undefined;
    if (!statements && !isFunction(node) && boundBy(node).length === 0) continue;
    const index = statements?.indexOf(inner) ?? 0;
    scope = cached(scopes.get(module)!, inner, () => {
      const around = withUnknown(boundBy(node), outer);
      const block = new Module(project, module.file, { statements: statements ?? [], around });
      return { block, outer: withUnknown(block.topLevel.changedFrom(index), block) };
    });
    if (isThorough) scope.block.load(index);
  }
  const [declarator, declaration] = [line.at(-2), line.at(-3)];
  const isConstant = declaration?.type === 'VariableDeclaration' && declaration.kind === 'const';
  if (
    isConstant &&
    line.length === 3 &&
    declarator?.type === 'VariableDeclarator' &&
    declarator.id.type === 'Identifier'
  )
    return module.valueOf(declarator.id.name);
  return scope.block.resultOf(expression, scope.outer);
}
