import type { SourceFile, ts } from 'ts-morph';
import { morph } from '../project/syntax.js';
import { declaredTypes } from './declared-types.js';
import { Converter } from './from-typescript.js';
import { declaredBy } from './names.js';
import type { SourceText, Syntax } from './syntax.js';

/** An export of another module. `name` is `*` for all of it. */
export interface Import {
  specifier: string;
  name: string;
}

/** A source file as plain statements, with its imports and exports taken out. */
export interface ModuleSyntax {
  source: SourceText;
  statements: Syntax[];
  imports: Map<string, Import>;
  /** Each is a variable of this module, or comes from another. */
  exports: Map<string, string | Import>;
  /** The modules of `export * from`. */
  stars: string[];
  /** Whether it has the variables `module` and `exports`. */
  isCommonJs: boolean;
}

function readImport({ importClause: clause, moduleSpecifier }: ts.ImportDeclaration, module: ModuleSyntax): void {
  const { text: specifier } = moduleSpecifier as ts.StringLiteral;
  const bindings = clause?.namedBindings;
  if (clause?.name) module.imports.set(clause.name.text, { specifier, name: 'default' });
  if (!bindings) return;
  if (morph().ts.isNamespaceImport(bindings)) module.imports.set(bindings.name.text, { specifier, name: '*' });
  else {
    for (const { name, propertyName = name } of bindings.elements) {
      module.imports.set(name.text, { specifier, name: propertyName.text });
    }
  }
}

function readExport({ exportClause: clause, moduleSpecifier }: ts.ExportDeclaration, module: ModuleSyntax): void {
  const specifier = (moduleSpecifier as ts.StringLiteral | undefined)?.text;
  const from = (name: string) => (specifier === undefined ? name : { specifier, name });
  if (!clause) module.stars.push(specifier!);
  else if (morph().ts.isNamespaceExport(clause)) module.exports.set(clause.name.text, from('*'));
  else
    for (const { name, propertyName = name } of clause.elements) module.exports.set(name.text, from(propertyName.text));
}

/** One statement for each variable, so that each can be evaluated when it is first read. */
function apart(statement: Syntax): Syntax[] {
  if (statement.type !== 'VariableDeclaration') return [statement];
  return statement.declarations.map((one) => ({ ...statement, declarations: [one] }));
}

function read(file: SourceFile): ModuleSyntax {
  const { ts } = morph();
  const tree = file.compilerNode;
  const source: SourceText = {
    text: tree.text,
    file: file.getFilePath(),
    position: (offset) => tree.getLineAndCharacterOfPosition(offset),
    ...declaredTypes(file),
  };
  const convert = new Converter(tree, source);
  const isCommonJs = !ts.isExternalModule(tree);
  const module: ModuleSyntax = {
    source,
    statements: [],
    imports: new Map(),
    exports: new Map(),
    stars: [],
    isCommonJs,
  };
  const exportValue = (expression: ts.Expression) => {
    const isName = ts.isIdentifier(expression);
    if (!isName)
      module.statements.push(convert.variable('const', 'default', convert.expression(expression), expression));
    module.exports.set('default', isName ? expression.text : 'default');
  };
  for (const node of tree.statements) {
    if (ts.isImportDeclaration(node)) readImport(node, module);
    else if (ts.isExportDeclaration(node)) readExport(node, module);
    else if (ts.isExportAssignment(node)) exportValue(node.expression);
    else if (ts.isExpressionStatement(node) && source.file!.endsWith('.json')) exportValue(node.expression);
    else if (ts.isImportEqualsDeclaration(node) && ts.isExternalModuleReference(node.moduleReference)) {
      const { text: specifier } = node.moduleReference.expression as ts.StringLiteral;
      module.imports.set(node.name.text, { specifier, name: 'default' });
    } else {
      const statements = convert.statements([node]).flatMap(apart);
      const isDefault = convert.has(node, ts.SyntaxKind.DefaultKeyword);
      module.statements.push(...statements);
      for (const name of convert.has(node, ts.SyntaxKind.ExportKeyword) ? statements.flatMap(declaredBy) : []) {
        module.exports.set(isDefault ? 'default' : name, name);
      }
    }
  }
  return module;
}

const modules = new WeakMap<ts.SourceFile, ModuleSyntax>();

export function moduleSyntaxOf(file: SourceFile): ModuleSyntax {
  if (!modules.has(file.compilerNode)) modules.set(file.compilerNode, read(file));
  return modules.get(file.compilerNode)!;
}
