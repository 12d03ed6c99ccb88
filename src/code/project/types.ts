import type { Node, SourceFile } from 'ts-morph';
import { KripkitError } from '../../automaton/errors.js';
import { declarationOf, exportOf } from './declarations.js';
import { is, morph } from './syntax.js';
import { workspaceOf } from './workspace.js';

const DEEPEST_DEPENDENCY = 4;

function isReference({ compilerNode: node }: Node): boolean {
  const { ts } = morph();
  const { name, right } = node.parent as { name?: unknown; right?: unknown };
  const isShorthand = ts.isShorthandPropertyAssignment(node.parent);
  return (
    ts.isIdentifier(node) && (isShorthand || name !== node) && !(ts.isQualifiedName(node.parent) && right === node)
  );
}

/** The declaration that a name, or a member of an imported module, refers to. */
function declarationNamedBy(node: Node): Node | undefined {
  const isQualified = is(node, 'QualifiedName', 'PropertyAccessExpression');
  const first = isQualified ? node.getFirstChild() : node;
  if (!is(first, 'Identifier') || (!isQualified && !isReference(node))) return undefined;
  try {
    let found = declarationOf(first, 'type') ?? declarationOf(first);
    if (isQualified && is(found, 'SourceFile')) {
      const name = node.getLastChild()!.getText();
      found = exportOf(found, name, 'type') ?? exportOf(found, name);
    }
    return found && 'compilerNode' in found && !is(found, 'SourceFile') ? found : undefined;
  } catch (error) {
    // A file that cannot be read only leaves types unknown.
    if (error instanceof KripkitError) return undefined;
    throw error;
  }
}

/** Gives a file declared types: opens the files that declare what it names, and what those declarations name. */
export function loadTypes(file: SourceFile): void {
  const { ts } = morph();
  const seen = new Set<Node>();
  let round: Node[] = [file];
  for (let depth = 0; depth < DEEPEST_DEPENDENCY; depth++) {
    const next: Node[] = [];
    const visit = (node: Node, inFull: boolean): void => {
      const isBody = is(node, 'Block') && ts.isFunctionLike(node.compilerNode.parent);
      if (is(node, 'ImportDeclaration') || (!inFull && isBody)) return;
      const found = declarationNamedBy(node);
      if (found && found.getSourceFile() !== file && !seen.has(found)) {
        seen.add(found);
        const isBase = inFull && ts.isHeritageClause(node.compilerNode.parent.parent);
        if (isBase) visit(found, true);
        else if (!is(found, 'ClassDeclaration')) next.push(found);
      }
      node.forEachChild((child) => visit(child, inFull));
    };
    for (const node of round) visit(node, node === file);
    round = next;
  }
  workspaceOf(file).fixTypes(file);
}
