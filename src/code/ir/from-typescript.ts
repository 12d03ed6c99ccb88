// TypeScript's tree as ESTree. Types are dropped, and enums, namespaces and JSX become the JavaScript they stand for.
import type { ts } from 'ts-morph';
import { morph } from '../project/syntax.js';
import { declaredBy } from './names.js';
import type { Modifiers, SourceText, Syntax } from './syntax.js';

type Parts = Record<string, unknown>;

/** The node that a piece of ESTree was made from, to ask for its type. */
export const typescriptNodeOf = (node: Syntax): ts.Node | undefined => (node as { typed?: () => ts.Node }).typed?.();

export class Converter {
  private readonly ts = morph().ts;
  private readonly kinds = this.ts.SyntaxKind;

  constructor(
    private readonly file: ts.SourceFile,
    private readonly source: SourceText,
  ) {}

  make(type: Syntax['type'], at: ts.Node, parts: Parts = {}): Syntax {
    const node = { type, start: at.getStart(this.file), end: at.end, sourceFile: this.source, typed: () => at };
    return Object.assign(node, parts) as unknown as Syntax;
  }

  name(name: string, at: ts.Node): Syntax {
    return this.make('Identifier', at, { name });
  }

  variable(kind: 'const' | 'var', name: string, init: Syntax, at: ts.Node): Syntax {
    const declarations = [this.make('VariableDeclarator', at, { id: this.name(name, at), init })];
    return this.make('VariableDeclaration', at, { kind, declarations });
  }

  has(node: ts.Node, modifier: ts.SyntaxKind): boolean {
    return (node as { modifiers?: readonly ts.Node[] }).modifiers?.some(({ kind }) => kind === modifier) ?? false;
  }

  statements(nodes: readonly ts.Statement[]): Syntax[] {
    return nodes.flatMap((node) => (this.has(node, this.kinds.DeclareKeyword) ? [] : this.statement(node)));
  }

  expression(node: ts.Node): Syntax {
    const link = this.link(node);
    return this.ts.isOptionalChain(node) ? this.make('ChainExpression', node, { expression: link }) : link;
  }

  private optional(node: ts.Node | undefined): Syntax | null {
    return node ? this.expression(node) : null;
  }

  private one(node: ts.Statement): Syntax {
    const all = this.statement(node);
    return all.length === 1 ? all[0]! : this.make('BlockStatement', node, { body: all });
  }

  private statement(node: ts.Statement): Syntax[] {
    const { ts } = this;
    const made = (type: Syntax['type'], parts: Parts) => [this.make(type, node, parts)];
    if (ts.isExpressionStatement(node)) {
      return made('ExpressionStatement', { expression: this.expression(node.expression) });
    }
    if (ts.isVariableStatement(node)) return [this.declarations(node.declarationList)];
    if (ts.isBlock(node)) return made('BlockStatement', { body: this.statements(node.statements) });
    if (ts.isReturnStatement(node)) return made('ReturnStatement', { argument: this.optional(node.expression) });
    if (ts.isThrowStatement(node)) return made('ThrowStatement', { argument: this.expression(node.expression) });
    if (ts.isIfStatement(node)) {
      const [test, consequent] = [this.expression(node.expression), this.one(node.thenStatement)];
      return made('IfStatement', { test, consequent, alternate: node.elseStatement && this.one(node.elseStatement) });
    }
    if (ts.isFunctionDeclaration(node)) return node.body ? [this.function('FunctionDeclaration', node)] : [];
    if (ts.isClassDeclaration(node)) return [this.class('ClassDeclaration', node)];
    if (ts.isSwitchStatement(node)) {
      const cases = node.caseBlock.clauses.map((clause) =>
        this.make('SwitchCase', clause, {
          test: ts.isCaseClause(clause) ? this.expression(clause.expression) : null,
          consequent: this.statements(clause.statements),
        }),
      );
      return made('SwitchStatement', { discriminant: this.expression(node.expression), cases });
    }
    if (ts.isIterationStatement(node, false)) return [this.loop(node)];
    if (ts.isBreakOrContinueStatement(node)) {
      const type = ts.isBreakStatement(node) ? 'BreakStatement' : 'ContinueStatement';
      return made(type, { label: this.optional(node.label) });
    }
    if (ts.isLabeledStatement(node)) {
      return made('LabeledStatement', { label: this.expression(node.label), body: this.one(node.statement) });
    }
    if (ts.isTryStatement(node)) {
      const { catchClause: clause, finallyBlock } = node;
      const param = clause?.variableDeclaration && this.pattern(clause.variableDeclaration.name);
      const handler = clause && this.make('CatchClause', clause, { param, body: this.one(clause.block) });
      const finalizer = finallyBlock && this.one(finallyBlock);
      return made('TryStatement', { block: this.one(node.tryBlock), handler, finalizer });
    }
    if (ts.isEnumDeclaration(node)) return this.filled(node, (owner) => this.enumMembers(node, owner));
    if (ts.isModuleDeclaration(node)) return this.filled(node, (owner) => this.namespaceMembers(node, owner));
    return ts.isWithStatement(node) ? made('WithStatement', {}) : [];
  }

  private loop(node: ts.IterationStatement): Syntax {
    const { ts } = this;
    const body = this.one(node.statement);
    if (ts.isForStatement(node)) {
      const { initializer: first } = node;
      const init = first && ts.isVariableDeclarationList(first) ? this.declarations(first) : this.optional(first);
      const [test, update] = [this.optional(node.condition), this.optional(node.incrementor)];
      return this.make('ForStatement', node, { init, test, update, body });
    }
    if (ts.isForInStatement(node) || ts.isForOfStatement(node)) {
      const { initializer: first } = node;
      const left = ts.isVariableDeclarationList(first) ? this.declarations(first) : this.pattern(first);
      const parts = { left, right: this.expression(node.expression), body };
      if (ts.isForInStatement(node)) return this.make('ForInStatement', node, parts);
      return this.make('ForOfStatement', node, { ...parts, await: !!node.awaitModifier });
    }
    const test = this.expression((node as ts.WhileStatement).expression);
    return this.make(ts.isDoStatement(node) ? 'DoWhileStatement' : 'WhileStatement', node, { test, body });
  }

  private declarations(list: ts.VariableDeclarationList): Syntax {
    const { NodeFlags } = this.ts;
    const kind = list.flags & NodeFlags.BlockScoped ? (list.flags & NodeFlags.Let ? 'let' : 'const') : 'var';
    const declarations = list.declarations.map((one) =>
      this.make('VariableDeclarator', one, { id: this.pattern(one.name), init: this.optional(one.initializer) }),
    );
    return this.make('VariableDeclaration', list, { kind, declarations });
  }

  private literal(value: unknown, at: ts.Node): Syntax {
    return this.make('Literal', at, { value });
  }

  private setMember(owner: string, property: Syntax, right: Syntax, at: ts.Node): Syntax {
    const left = this.make('MemberExpression', at, { object: this.name(owner, at), property, computed: true });
    const expression = this.make('AssignmentExpression', at, { operator: '=', left, right });
    return this.make('ExpressionStatement', at, { expression });
  }

  /** `var Name = Name || {}; { … }`, where the block fills it. */
  private filled(node: ts.EnumDeclaration | ts.ModuleDeclaration, fill: (owner: string) => Syntax[]): Syntax[] {
    const { text } = node.name;
    const [left, right] = [this.name(text, node), this.make('ObjectExpression', node, { properties: [] })];
    const init = this.make('LogicalExpression', node, { operator: '||', left, right });
    const owner = this.variable('const', '%owner', this.name(text, node), node);
    const body = [owner, ...fill('%owner')];
    return [this.variable('var', text, init, node), this.make('BlockStatement', node, { body })];
  }

  private enumMembers(node: ts.EnumDeclaration, owner: string): Syntax[] {
    let previous: string | undefined;
    return node.members.flatMap((member) => {
      const name = (member.name as ts.Identifier).text;
      const after = (left: Syntax) =>
        this.make('BinaryExpression', member, { operator: '+', left, right: this.literal(1, member) });
      const next = previous === undefined ? this.literal(0, member) : after(this.name(previous, member));
      const value = this.optional(member.initializer) ?? next;
      const [key, own] = [this.literal(name, member), this.name(name, member)];
      const isText = member.initializer && this.ts.isStringLiteralLike(member.initializer);
      previous = name;
      return [
        this.variable('const', name, value, member),
        this.setMember(owner, key, own, member),
        ...(isText ? [] : [this.setMember(owner, own, key, member)]),
      ];
    });
  }

  private namespaceMembers({ body }: ts.ModuleDeclaration, owner: string): Syntax[] {
    if (!body) return [];
    const isBlock = this.ts.isModuleBlock(body);
    return (isBlock ? body.statements : [body as ts.ModuleDeclaration]).flatMap((node) => {
      const statements = this.statements([node]);
      const exported = !isBlock || this.has(node, this.kinds.ExportKeyword) ? statements.flatMap(declaredBy) : [];
      const publish = (name: string) => this.setMember(owner, this.literal(name, node), this.name(name, node), node);
      return [...statements, ...exported.map(publish)];
    });
  }

  private key(name: ts.Node): Parts {
    const computed = this.ts.isComputedPropertyName(name);
    return { key: this.expression(computed ? name.expression : name), computed };
  }

  private withDefault(left: Syntax, initializer: ts.Node | undefined, at: ts.Node): Syntax {
    return initializer ? this.make('AssignmentPattern', at, { left, right: this.expression(initializer) }) : left;
  }

  /** A binding, or an expression on the left of `=`. */
  private pattern(node: ts.Node): Syntax {
    const { ts } = this;
    if (ts.isBindingElement(node) || ts.isParameter(node)) {
      const inner = this.pattern(node.name);
      if (node.dotDotDotToken) return this.make('RestElement', node, { argument: inner });
      return this.withDefault(inner, node.initializer, node);
    }
    if (ts.isSpreadElement(node) || ts.isSpreadAssignment(node)) {
      return this.make('RestElement', node, { argument: this.pattern(node.expression) });
    }
    if (ts.isArrayBindingPattern(node) || ts.isArrayLiteralExpression(node)) {
      const elements = [...node.elements].map((one) => (ts.isOmittedExpression(one) ? null : this.pattern(one)));
      return this.make('ArrayPattern', node, { elements });
    }
    if (ts.isObjectBindingPattern(node) || ts.isObjectLiteralExpression(node)) {
      const parts = ts.isObjectBindingPattern(node) ? node.elements : node.properties;
      return this.make('ObjectPattern', node, { properties: [...parts].map((one) => this.patternProperty(one)) });
    }
    if (ts.isBinaryExpression(node)) return this.withDefault(this.pattern(node.left), node.right, node);
    return this.expression(node);
  }

  private patternProperty(node: ts.BindingElement | ts.ObjectLiteralElementLike): Syntax {
    const { ts } = this;
    const value = ts.isShorthandPropertyAssignment(node)
      ? this.withDefault(this.expression(node.name), node.objectAssignmentInitializer, node)
      : this.pattern(ts.isPropertyAssignment(node) ? node.initializer : node);
    if (value.type === 'RestElement') return value;
    return this.make('Property', node, { ...this.key((node as ts.BindingElement).propertyName ?? node.name!), value });
  }

  private modifiers(node: ts.Node): Modifiers {
    const { kinds } = this;
    const isProtected = this.has(node, kinds.ProtectedKeyword);
    return {
      access: this.has(node, kinds.PrivateKeyword) ? 'private' : isProtected ? 'protected' : undefined,
      isReadonly: this.has(node, kinds.ReadonlyKeyword),
      isAbstract: this.has(node, kinds.AbstractKeyword),
      isOverride: this.has(node, kinds.OverrideKeyword),
      isDecorated: this.has(node, kinds.Decorator),
    };
  }

  private function(type: Syntax['type'], node: ts.FunctionLikeDeclaration): Syntax {
    const { ts } = this;
    const params = node.parameters
      .filter(({ name }) => !ts.isIdentifier(name) || name.text !== 'this')
      .map((parameter) => {
        const isField = ts.isParameterPropertyDeclaration(parameter, node);
        return Object.assign(this.pattern(parameter), isField && { isField, ...this.modifiers(parameter) });
      });
    const hasOwnName = ts.isFunctionDeclaration(node) || ts.isFunctionExpression(node);
    const fallback = type === 'FunctionDeclaration' ? this.name('default', node) : null;
    return this.make(type, node, {
      id: hasOwnName && node.name ? this.expression(node.name) : fallback,
      params,
      body: ts.isBlock(node.body!) ? this.one(node.body) : this.expression(node.body!),
      async: this.has(node, this.kinds.AsyncKeyword),
      generator: !!node.asteriskToken,
    });
  }

  private class(type: Syntax['type'], node: ts.ClassLikeDeclaration): Syntax {
    const parent = node.heritageClauses?.find(({ token }) => token === this.kinds.ExtendsKeyword)?.types[0];
    const fallback = type === 'ClassDeclaration' ? this.name('default', node) : null;
    return this.make(type, node, {
      id: this.optional(node.name) ?? fallback,
      superClass: this.optional(parent?.expression),
      body: this.make('ClassBody', node, { body: node.members.flatMap((member) => this.member(member)) }),
      ...this.modifiers(node),
    });
  }

  private member(node: ts.ClassElement): Syntax[] {
    const { ts, kinds } = this;
    if (ts.isClassStaticBlockDeclaration(node)) {
      return [this.make('StaticBlock', node, { body: this.statements(node.body.statements) })];
    }
    const key = node.name ? this.key(node.name) : { key: this.name('constructor', node) };
    const common = { ...key, static: this.has(node, kinds.StaticKeyword), ...this.modifiers(node) };
    if (ts.isPropertyDeclaration(node)) {
      if (this.has(node, kinds.DeclareKeyword) || common.isAbstract) return [];
      return [this.make('PropertyDefinition', node, { ...common, value: this.optional(node.initializer) })];
    }
    if (!(node as ts.MethodDeclaration).body) return [];
    const kind = ts.isConstructorDeclaration(node) ? 'constructor' : (this.accessorKind(node) ?? 'method');
    const value = this.function('FunctionExpression', node as ts.MethodDeclaration);
    return [this.make('MethodDefinition', node, { ...common, kind, value })];
  }

  private accessorKind(node: ts.Node): 'get' | 'set' | undefined {
    return this.ts.isGetAccessor(node) ? 'get' : this.ts.isSetAccessor(node) ? 'set' : undefined;
  }

  private property(node: ts.ObjectLiteralElementLike): Syntax {
    const { ts } = this;
    if (ts.isSpreadAssignment(node)) {
      return this.make('SpreadElement', node, { argument: this.expression(node.expression) });
    }
    const value = ts.isPropertyAssignment(node)
      ? this.expression(node.initializer)
      : ts.isShorthandPropertyAssignment(node)
        ? this.expression(node.name)
        : this.function('FunctionExpression', node);
    return this.make('Property', node, { ...this.key(node.name), value, kind: this.accessorKind(node) ?? 'init' });
  }

  /** An expression, which may be one link of an optional chain. */
  private link(node: ts.Node): Syntax {
    const { ts, kinds } = this;
    const made = (type: Syntax['type'], parts?: Parts) => this.make(type, node, parts);
    const inner = (part: ts.Node) => (ts.isOptionalChain(node) ? this.link(part) : this.expression(part));
    if (ts.isIdentifier(node)) return this.name(node.text, node);
    if (ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node)) {
      const computed = ts.isElementAccessExpression(node);
      const property = this.expression(computed ? node.argumentExpression : node.name);
      const optional = !!node.questionDotToken;
      return made('MemberExpression', { object: inner(node.expression), property, computed, optional });
    }
    if (ts.isCallExpression(node) || ts.isNewExpression(node)) {
      const args = (node.arguments ?? ([] as ts.Node[])).map((one) => this.expression(one));
      if (node.expression.kind === kinds.ImportKeyword) return made('ImportExpression', { source: args[0] });
      const optional = ts.isCallExpression(node) && !!node.questionDotToken;
      const type = ts.isCallExpression(node) ? 'CallExpression' : 'NewExpression';
      return made(type, { callee: inner(node.expression), arguments: args, optional });
    }
    if (ts.isStringLiteralLike(node)) return this.literal(node.text, node);
    if (ts.isNumericLiteral(node)) return this.literal(Number(node.text), node);
    if (ts.isBigIntLiteral(node)) return this.literal(BigInt(node.text.slice(0, -1)), node);
    if (ts.isRegularExpressionLiteral(node)) {
      const end = node.text.lastIndexOf('/');
      return made('Literal', { regex: { pattern: node.text.slice(1, end), flags: node.text.slice(end + 1) } });
    }
    if (ts.isBinaryExpression(node)) return this.binary(node);
    if (ts.isObjectLiteralExpression(node)) {
      return made('ObjectExpression', { properties: node.properties.map((one) => this.property(one)) });
    }
    if (ts.isArrayLiteralExpression(node)) {
      const elements = node.elements.map((one) => (ts.isOmittedExpression(one) ? null : this.expression(one)));
      return made('ArrayExpression', { elements });
    }
    if (ts.isArrowFunction(node)) return this.function('ArrowFunctionExpression', node);
    if (ts.isFunctionExpression(node)) return this.function('FunctionExpression', node);
    if (ts.isClassExpression(node)) return this.class('ClassExpression', node);
    if (ts.isConditionalExpression(node)) {
      const [test, consequent, alternate] = [node.condition, node.whenTrue, node.whenFalse].map(inner);
      return made('ConditionalExpression', { test, consequent, alternate });
    }
    if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) {
      const operator = ts.tokenToString(node.operator)!;
      const parts = { operator, argument: inner(node.operand), prefix: ts.isPrefixUnaryExpression(node) };
      return made(operator.length === 2 ? 'UpdateExpression' : 'UnaryExpression', parts);
    }
    if (ts.isTemplateExpression(node)) return this.template(node);
    if (ts.isTaggedTemplateExpression(node)) {
      return made('TaggedTemplateExpression', { tag: inner(node.tag), quasi: this.template(node.template) });
    }
    if (ts.isJsxElement(node) || ts.isJsxSelfClosingElement(node) || ts.isJsxFragment(node)) return this.jsx(node);
    return this.word(node, () => inner((node as ts.ParenthesizedExpression).expression));
  }

  /** The forms that are a keyword, or a wrapper around one operand. */
  private word(node: ts.Node, operand: () => Syntax): Syntax {
    const { kinds } = this;
    const unary = (operator: string) => this.make('UnaryExpression', node, { operator, argument: operand() });
    switch (node.kind) {
      case kinds.ThisKeyword:
        return this.make('ThisExpression', node);
      case kinds.SuperKeyword:
        return this.make('Super', node);
      case kinds.TrueKeyword:
      case kinds.FalseKeyword:
        return this.literal(node.kind === kinds.TrueKeyword, node);
      case kinds.NullKeyword:
        return this.literal(null, node);
      case kinds.PrivateIdentifier:
        return this.make('PrivateIdentifier', node, { name: (node as ts.PrivateIdentifier).text.slice(1) });
      case kinds.ParenthesizedExpression:
      case kinds.AsExpression:
      case kinds.SatisfiesExpression:
      case kinds.TypeAssertionExpression:
      case kinds.NonNullExpression:
      case kinds.ExpressionWithTypeArguments:
        return operand();
      case kinds.TypeOfExpression:
        return unary('typeof');
      case kinds.VoidExpression:
        return unary('void');
      case kinds.DeleteExpression:
        return unary('delete');
      case kinds.AwaitExpression:
        return this.make('AwaitExpression', node, { argument: operand() });
      case kinds.SpreadElement:
        return this.make('SpreadElement', node, { argument: operand() });
      case kinds.YieldExpression: {
        const { expression, asteriskToken } = node as ts.YieldExpression;
        return this.make('YieldExpression', node, { argument: this.optional(expression), delegate: !!asteriskToken });
      }
      default:
        return this.make('MetaProperty', node);
    }
  }

  private binary(node: ts.BinaryExpression): Syntax {
    const operator = this.ts.tokenToString(node.operatorToken.kind)!;
    const right = this.expression(node.right);
    if (operator === '=') {
      return this.make('AssignmentExpression', node, { operator, left: this.pattern(node.left), right });
    }
    const left = this.expression(node.left);
    if (operator === ',') return this.make('SequenceExpression', node, { expressions: [left, right] });
    const assigns = operator.endsWith('=') && !/^[=!]=|^[<>]=$/.test(operator);
    const isLogical = ['&&', '||', '??'].includes(operator);
    const type = assigns ? 'AssignmentExpression' : isLogical ? 'LogicalExpression' : 'BinaryExpression';
    return this.make(type, node, { operator, left, right });
  }

  private template(node: ts.TemplateLiteral): Syntax {
    const spans = this.ts.isTemplateExpression(node) ? node.templateSpans : [];
    const texts = [this.ts.isTemplateExpression(node) ? node.head : node, ...spans.map(({ literal }) => literal)];
    return this.make('TemplateLiteral', node, {
      quasis: texts.map((text) => this.make('TemplateElement', text, { value: { cooked: text.text } })),
      expressions: spans.map(({ expression }) => this.expression(expression)),
    });
  }

  /** `%jsx(tag, props, ...children)`. */
  private jsx(node: ts.JsxElement | ts.JsxSelfClosingElement | ts.JsxFragment): Syntax {
    const { ts } = this;
    const opening = ts.isJsxElement(node) ? node.openingElement : ts.isJsxFragment(node) ? undefined : node;
    const contents = (part: ts.Node): Syntax[] => {
      const inner = ts.isJsxExpression(part) ? part.expression : part;
      return inner && !ts.isJsxText(inner) ? [this.expression(inner)] : [];
    };
    // Most attributes are plain text, which cannot hold a handler.
    const isText = (one: ts.Node) =>
      ts.isJsxAttribute(one) && (!one.initializer || ts.isStringLiteral(one.initializer));
    const properties = [...(opening?.attributes.properties ?? [])]
      .filter((one) => !isText(one))
      .map((one) => {
        if (ts.isJsxSpreadAttribute(one))
          return this.make('SpreadElement', one, { argument: contents(one.expression)[0] });
        const [value = this.literal(true, one)] = one.initializer ? contents(one.initializer) : [];
        return this.make('Property', one, { key: this.literal(one.name.getText(this.file), one), value, kind: 'init' });
      });
    const tag = this.literal(opening?.tagName.getText(this.file) ?? '', node);
    const children = ts.isJsxSelfClosingElement(node) ? [] : [...node.children].flatMap(contents);

    const args = [tag, this.make('ObjectExpression', node, { properties }), ...children];
    return this.make('CallExpression', node, { callee: this.name('%jsx', node), arguments: args });
  }
}
