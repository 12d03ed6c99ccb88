import type { Node, SourceFile } from 'ts-morph';
import { declaredIn, localDeclarationOf, type Meaning } from './scope.js';
import { is, spelling, unwrap } from './syntax.js';
import { workspaceOf } from './workspace.js';

/** An export of a module that is not among the project's files. `name` is `*` for the whole module. */
export class External {
  constructor(
    readonly module: string,
    readonly name: string,
  ) {}
}

/**
 * A declaration; a `SourceFile` for a whole module; an expression for `export default …` and for CommonJS exports;
 * or an `External`.
 */
export type Declared = Node | External;

/** The exports being looked for, since modules may re-export each other. */
type Trail = Set<string>;

function imported(at: Node, specifier: string | undefined, name: string, meaning: Meaning, trail: Trail) {
  if (specifier === undefined) return undefined;
  const workspace = workspaceOf(at);
  const file = workspace.resolveImport(at.getSourceFile().getFilePath(), specifier);
  if (file === undefined) return new External(specifier, name);
  return name === '*' ? workspace.open(file) : findExport(workspace.open(file), name, meaning, trail);
}

function requiredModule(node: Node | undefined): string | undefined {
  const call = node && unwrap(node);
  if (!is(call, 'CallExpression') || spelling(call.getExpression()) !== 'require') return undefined;
  const [specifier] = call.getArguments();
  return is(specifier, 'StringLiteral') ? specifier.getLiteralText() : undefined;
}

function follow(declaration: Node | undefined, meaning: Meaning, trail: Trail): Declared | undefined {
  if (is(declaration, 'ImportSpecifier', 'ImportClause', 'NamespaceImport')) {
    const statement = declaration.getFirstAncestor((node) => is(node, 'ImportDeclaration'));
    const whole = is(declaration, 'NamespaceImport') ? '*' : 'default';
    const name = is(declaration, 'ImportSpecifier') ? spelling(declaration.getNameNode())! : whole;
    return imported(declaration, statement?.getModuleSpecifierValue(), name, meaning, trail);
  }
  if (is(declaration, 'VariableDeclaration')) {
    const specifier = requiredModule(declaration.getInitializer());
    const module = imported(declaration, specifier, '*', meaning, trail);
    return (is(module, 'SourceFile') ? commonJsExport(module) : undefined) ?? module ?? declaration;
  }
  if (is(declaration, 'BindingElement') && !declaration.getDotDotDotToken()) {
    const owner = declaration.getParent().getParent();
    const specifier = is(owner, 'VariableDeclaration') ? requiredModule(owner.getInitializer()) : undefined;
    const name = spelling(declaration.getPropertyNameNode() ?? declaration.getNameNode());
    if (specifier !== undefined && name !== undefined) return imported(declaration, specifier, name, meaning, trail);
  }
  return declaration;
}

function followExpression(node: Node, meaning: Meaning, trail: Trail): Declared | undefined {
  const inner = unwrap(node);
  return is(inner, 'Identifier') ? follow(localDeclarationOf(inner, meaning), meaning, trail) : inner;
}

/** What is last assigned to `exports.name`, or to `module.exports` itself. A JSON file exports its text. */
function commonJsExport(file: SourceFile, name?: string): Node | undefined {
  const [json] = file.getExtension() === '.json' && name === undefined ? file.getStatements() : [];
  if (is(json, 'ExpressionStatement')) return json.getExpression();
  const targets = name === undefined ? ['module.exports'] : [`exports.${name}`, `module.exports.${name}`];
  return file
    .getStatements()
    .map((statement) => (is(statement, 'ExpressionStatement') ? statement.getExpression() : undefined))
    .filter((assignment) => is(assignment, 'BinaryExpression'))
    .findLast((one) => is(one.getOperatorToken(), 'EqualsToken') && targets.includes(one.getLeft().getText()))
    ?.getRight();
}

function findCommonJsExport(file: SourceFile, name: string): Node | undefined {
  const own = commonJsExport(file, name);
  const whole = commonJsExport(file);
  if (own || name === 'default') return own ?? whole;
  const properties = is(whole, 'ObjectLiteralExpression') ? whole.getProperties() : [];
  const property = properties.findLast((one) => !is(one, 'SpreadAssignment') && spelling(one.getNameNode()) === name);
  if (is(property, 'PropertyAssignment')) return property.getInitializer();
  return is(property, 'ShorthandPropertyAssignment') ? property.getNameNode() : property;
}

function isExported(declaration: Node, asDefault: boolean): boolean {
  const variable = is(declaration, 'VariableDeclaration', 'BindingElement');
  const statement = variable ? declaration.getFirstAncestor((node) => is(node, 'VariableStatement')) : declaration;
  const modifiers =
    statement && 'getModifiers' in statement ? (statement as { getModifiers(): Node[] }).getModifiers() : [];
  const has = (keyword: 'ExportKeyword' | 'DefaultKeyword') => modifiers.some((one) => is(one, keyword));
  return has('ExportKeyword') && has('DefaultKeyword') === asDefault;
}

function findExport(file: SourceFile, name: string, meaning: Meaning, trail: Trail): Declared | undefined {
  const key = `${file.getFilePath()}\0${name}`;
  if (trail.has(key)) return undefined;
  trail.add(key);

  const own = declaredIn(file, name, meaning).find((declaration) => isExported(declaration, false));
  if (own) return follow(own, meaning, trail);
  const stars: (string | undefined)[] = [];
  for (const statement of file.getStatements()) {
    if (name === 'default' && isExported(statement, true)) return statement;
    if (name === 'default' && is(statement, 'ExportAssignment')) {
      return followExpression(statement.getExpression(), meaning, trail);
    }
    if (!is(statement, 'ExportDeclaration')) continue;
    const specifier = statement.getModuleSpecifierValue();
    if (!statement.compilerNode.exportClause) stars.push(specifier);
    if (spelling(statement.getNamespaceExport()?.getNameNode()) === name) {
      return imported(file, specifier, '*', meaning, trail);
    }
    const listed = statement
      .getNamedExports()
      .find((one) => spelling(one.getAliasNode() ?? one.getNameNode()) === name);
    if (!listed) continue;
    if (specifier === undefined) return followExpression(listed.getNameNode(), meaning, trail);
    return imported(file, specifier, spelling(listed.getNameNode())!, meaning, trail);
  }

  let external: External | undefined;
  for (const specifier of name === 'default' ? [] : stars) {
    const found = imported(file, specifier, name, meaning, trail);
    if (found instanceof External) external ??= found;
    else if (found) return found;
  }
  const assigned = findCommonJsExport(file, name);
  return assigned ? followExpression(assigned, meaning, trail) : external;
}

/** What a module exports under a name, through barrels. It opens files as needed, and throws if one is bad. */
export function exportOf(file: SourceFile, name: string, meaning: Meaning = 'value'): Declared | undefined {
  return findExport(file, name, meaning, new Set());
}

/**
 * What an identifier refers to, through imports and barrels, with no type checker. A global has no declaration.
 * It opens files as needed, and throws if one is bad.
 */
export function declarationOf(identifier: Node, meaning: Meaning = 'value'): Declared | undefined {
  return follow(localDeclarationOf(identifier, meaning), meaning, new Set());
}
