// Which names a piece of syntax declares and uses. Shadowing is ignored, which only ever makes a set larger.
import { childrenOf, isClass, isFunction, perNode, type Syntax, walk } from './syntax.js';

/** Names that the lowering gives to what the language binds by itself. */
export const THIS = 'this';
export const PARENT = '%parent';
export const FIELDS = '%fields';

export function namesIn(pattern: Syntax | null): string[] {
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

/** The names that a statement declares in its block, `var` included. */
export function declaredBy(statement: Syntax): string[] {
  if (statement.type === 'VariableDeclaration') return statement.declarations.flatMap(({ id }) => namesIn(id));
  return (statement.type === 'FunctionDeclaration' || statement.type === 'ClassDeclaration') && statement.id
    ? [statement.id.name]
    : [];
}

/** The names that `var` declares anywhere in a statement. */
export function hoistedFrom(statement: Syntax): string[] {
  const names: string[] = [];
  walk(statement, (node) => {
    if (node.type === 'VariableDeclaration' && node.kind === 'var') names.push(...declaredBy(node));
    return /Statement$|^SwitchCase$|^CatchClause$/.test(node.type) && node.type !== 'ExpressionStatement';
  });
  return names;
}

/** What an assignment, an update or a loop assigns. */
export function targetOf(node: Syntax): Syntax | undefined {
  if (node.type === 'AssignmentExpression') return node.left;
  if (node.type === 'UpdateExpression' || (node.type === 'UnaryExpression' && node.operator === 'delete')) {
    return node.argument;
  }
  return node.type === 'ForInStatement' || node.type === 'ForOfStatement' ? node.left : undefined;
}

export interface Uses {
  /** Every name, here or in a function inside. */
  all: Set<string>;
  /** Those in a function or class inside. */
  inner: Set<string>;
  assigned: Set<string>;
  /** Those that are switched on or tested for equality. */
  compared: Set<string>;
}

export const usesIn: (node: Syntax) => Uses = perNode((root: Syntax) => {
  const uses: Uses = { all: new Set(), inner: new Set(), assigned: new Set(), compared: new Set() };
  const visit = (node: Syntax): void => {
    if (node !== root && (isFunction(node) || isClass(node))) {
      const { all, assigned } = usesIn(node);
      const bindsThis = node.type !== 'ArrowFunctionExpression';
      for (const name of all) {
        if (bindsThis && (name === THIS || name === 'arguments')) continue;
        uses.all.add(name);
        uses.inner.add(name);
      }
      for (const name of assigned) uses.assigned.add(name);
      return;
    }
    if (node.type === 'Identifier') uses.all.add(node.name);
    else if (node.type === 'ThisExpression') uses.all.add(THIS);
    else if (node.type === 'Super') uses.all.add(THIS).add(PARENT).add(FIELDS);
    for (const name of namesIn(targetOf(node) ?? null)) uses.assigned.add(name);
    const isEquality = node.type === 'BinaryExpression' && /^[=!]=/.test(node.operator);
    const tested = node.type === 'SwitchStatement' ? [node.discriminant] : isEquality ? [node.left, node.right] : [];
    for (const one of tested) if (one.type === 'Identifier') uses.compared.add(one.name);
    for (const child of childrenOf(node)) visit(child);
  };
  visit(root);
  return uses;
});
