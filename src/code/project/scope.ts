import type { Node, ts } from 'ts-morph';
import { cached } from '../../automaton/lazy.js';
import { is, morph } from './syntax.js';

/** TypeScript keeps the names of values and of types apart. */
export type Meaning = 'value' | 'type';

type Names = Map<string, Node[]>;

const scopes = new WeakMap<Node, Names>();

function declare(names: Names, declaration: Node, name: Node | undefined): void {
  if (is(name, 'ObjectBindingPattern', 'ArrayBindingPattern')) {
    for (const element of name.getElements()) {
      if (is(element, 'BindingElement')) declare(names, element, element.getNameNode());
    }
  } else if (is(name, 'Identifier')) cached(names, name.compilerNode.text, () => []).push(declaration);
}

function declareVariables(names: Names, list: Node | undefined): void {
  if (!is(list, 'VariableDeclarationList')) return;
  for (const variable of list.getDeclarations()) declare(names, variable, variable.getNameNode());
}

function declareStatement(names: Names, statement: Node): void {
  if (is(statement, 'VariableStatement')) declareVariables(names, statement.getDeclarationList());
  else if (is(statement, 'ImportDeclaration')) {
    const clause = statement.getImportClause();
    const bindings = clause?.getNamedBindings();
    if (clause) declare(names, clause, clause.getDefaultImport());
    const imported = is(bindings, 'NamedImports') ? bindings.getElements() : [];
    for (const one of imported) declare(names, one, one.getAliasNode() ?? one.getNameNode());
    if (is(bindings, 'NamespaceImport')) declare(names, bindings, bindings.getNameNode());
  } else if (
    is(
      statement,
      'FunctionDeclaration',
      'ClassDeclaration',
      'EnumDeclaration',
      'ModuleDeclaration',
      'InterfaceDeclaration',
      'TypeAliasDeclaration',
      'ImportEqualsDeclaration',
    )
  ) {
    declare(names, statement, statement.getNameNode());
  }
}

/** A `var` belongs to its function, however deep its block is. */
function declareHoisted(names: Names, scope: Node): void {
  const { ts } = morph();
  scope.forEachChild((child) => {
    const node = child.compilerNode;
    if (ts.isVariableDeclarationList(node)) {
      if (!(node.flags & ts.NodeFlags.BlockScoped)) declareVariables(names, child);
    } else if (!ts.isFunctionLike(node) && !ts.isExpression(node) && !ts.isClassLike(node) && !ts.isModuleBlock(node)) {
      declareHoisted(names, child);
    }
  });
}

function collect(scope: Node): Names {
  const names: Names = new Map();
  if (is(scope, 'SourceFile', 'Block', 'ModuleBlock')) {
    for (const statement of scope.getStatements()) declareStatement(names, statement);
    const holdsVars = !is(scope, 'Block') || morph().ts.isFunctionLike(scope.compilerNode.parent);
    if (holdsVars && /\bvar\b/.test(scope.getFullText())) declareHoisted(names, scope);
  } else if (is(scope, 'CaseBlock')) {
    for (const statement of scope.getClauses().flatMap((one) => one.getStatements()))
      declareStatement(names, statement);
  } else if (is(scope, 'ForStatement', 'ForInStatement', 'ForOfStatement')) {
    declareVariables(names, scope.getInitializer());
  } else if (is(scope, 'CatchClause')) {
    const variable = scope.getVariableDeclaration();
    if (variable) declare(names, variable, variable.getNameNode());
  } else if (is(scope, 'EnumDeclaration')) {
    for (const member of scope.getMembers()) declare(names, member, member.getNameNode());
  } else {
    const { parameters, typeParameters } = scope.compilerNode as Partial<ts.SignatureDeclarationBase>;
    if (parameters ?? typeParameters) {
      scope.forEachChild((child) => {
        if (is(child, 'Parameter', 'TypeParameter')) declare(names, child, child.getNameNode());
      });
    }
    if (is(scope, 'MappedType', 'InferType')) {
      declare(names, scope.getTypeParameter(), scope.getTypeParameter().getNameNode());
    }
    if (is(scope, 'FunctionExpression', 'ClassExpression')) declare(names, scope, scope.getNameNode());
  }
  return names;
}

function means(declaration: Node, meaning: Meaning): boolean {
  if (is(declaration, 'InterfaceDeclaration', 'TypeAliasDeclaration', 'TypeParameter')) return meaning === 'type';
  if (is(declaration, 'FunctionDeclaration')) return meaning === 'value' && !declaration.isOverload();
  if (is(declaration, 'VariableDeclaration', 'BindingElement', 'Parameter', 'FunctionExpression')) {
    return meaning === 'value';
  }
  return true;
}

/** The declarations of `name` directly in `scope`. Interfaces, enums, namespaces and `var`s may have several. */
export function declaredIn(scope: Node, name: string, meaning: Meaning): Node[] {
  let names = scopes.get(scope);
  if (!names) {
    names = collect(scope);
    scopes.set(scope, names);
  }
  return [...new Set(names.get(name))].filter((declaration) => means(declaration, meaning));
}

/** The declaration in its own file that an identifier refers to, which may be an import. A global has none. */
export function localDeclarationOf(identifier: Node, meaning: Meaning = 'value'): Node | undefined {
  const name = (identifier.compilerNode as ts.Identifier).text;
  for (let scope = identifier.getParent(); scope; scope = scope.getParent()) {
    const [found] = declaredIn(scope, name, meaning);
    if (found) return found;
  }
  return undefined;
}
