// The variables of one script: what each may be given, and what is written to it, whatever the order of the code.
import type * as Acorn from 'acorn';
import { cached } from '../../../automaton/lazy.js';
import {
  ANY_KEY,
  accessOf,
  bare,
  beyond,
  calleeName,
  childrenOf,
  eachTarget,
  type FunctionSyntax,
  isFunction,
  keyOf,
  type Syntax,
} from './syntax.js';

const MUTATORS = new Set('push pop shift unshift splice sort reverse fill copyWithin set add delete clear'.split(' '));
const STATIC_MUTATORS = new Set('assign defineProperty defineProperties set deleteProperty'.split(' '));
/** They call their callbacks at once. */
const ITERATORS = new Set('forEach map flatMap filter reduce find some every from sort'.split(' '));
/** They give one of the items of a collection, or a new collection of its items. */
const PICKERS = new Set('find findLast at get pop shift'.split(' '));
const COPIERS = new Set('filter slice concat values toSorted toReversed from'.split(' '));
/** Past these, a write is taken to change all that lies below it, and all of the variable. */
const [LONGEST_WRITE, MOST_WRITES] = [6, 100];
/** What the loaders that we know of turn `import` into. */
const IMPORTERS = new Set(['require', 'jitiImport', '__vite_ssr_import__']);

/** The part `from` of `value` may be put in a variable at the path `at`. */
export interface Flow {
  readonly value: Syntax;
  readonly from: readonly string[];
  readonly at: readonly string[];
  /** The code that decides whether it is. */
  readonly conditions: readonly Syntax[];
}

/** A write puts another value at a path, or else changes what the object there holds. */
export interface Write {
  readonly path: readonly string[];
  readonly replaces: boolean;
  /** The function that makes it, or the script. */
  readonly level: Syntax;
}

export class Variable {
  readonly flows: Flow[] = [];
  readonly writes: Write[] = [];
  /** For a module that is imported, its specifier; and the export, if it is imported by name. */
  imports: { readonly from: string; readonly path: readonly string[] } | undefined;
  /** For a parameter. */
  receives: { readonly of: FunctionSyntax; readonly index: number; readonly from: readonly string[] } | undefined;

  constructor(
    readonly name: string,
    /** The function that declares it, or the script. Undefined for a global. */
    readonly level: Syntax | undefined,
  ) {}
}

interface Scope {
  readonly node: Syntax;
  readonly parent: Scope | undefined;
  readonly level: Syntax;
  readonly names: Map<string, Variable>;
}

const BLOCKS = /^(BlockStatement|For\w*Statement|SwitchStatement|CatchClause|ClassExpression|StaticBlock)$/;

export const callsAtOnce = (call: { callee: Syntax }): boolean => ITERATORS.has(calleeName(call));

export class Variables {
  readonly globals = new Map<string, Variable>();
  /** Its properties are the script's exports. */
  readonly exports: Variable;
  /** What `this` is, in all functions alike. */
  readonly self = new Variable('this', undefined);
  readonly calls: Acorn.CallExpression[] = [];
  private readonly constructions: Acorn.NewExpression[] = [];
  /** The methods of its classes and objects, by name. */
  private readonly methods = new Map<string, Syntax[]>();
  /** Writes to what an expression gives, as in `find().done = true`. */
  private readonly indirectWrites: [Syntax, Write][] = [];
  readonly declared: Variable[] = [];
  /** Each use of a variable, with the keys that follow it. */
  readonly uses: { variable: Variable; path: readonly string[]; isCalled: boolean }[] = [];
  /** What each function may return. */
  readonly results = new Map<Syntax, Flow[]>();
  private readonly scopes = new Map<Syntax, Scope>();
  private readonly referents = new Map<Syntax, Variable>();
  /** Functions that run as a part of the code around them. */
  private readonly inline = new Set<Syntax>();
  private readonly tests = new Map<Syntax, Syntax[]>();

  constructor(
    private readonly program: Acorn.Program,
    followsAliases = true,
  ) {
    this.exports = new Variable('exports', program);
    this.globals.set('exports', this.exports);
    const top: Scope = { node: program, parent: undefined, level: program, names: new Map() };
    this.scopes.set(program, top);
    this.declareIn(program, top, top);
    this.visit(program, top, program, []);
    if (followsAliases) this.followAliases();
  }

  /** The variable that a name, or `this`, or a call that imports a module, stands for. */
  of(node: Syntax): Variable | undefined {
    return node.type === 'ThisExpression' ? this.self : this.referents.get(node);
  }

  /** The variable that a name means to the function which starts at `position`. */
  at(position: number, name: string): Variable | undefined {
    const around = [...this.scopes.values()].filter(({ node }) => node.start <= position && position < node.end);
    return around.findLast(({ names }) => names.has(name))?.names.get(name) ?? this.globals.get(name);
  }

  private declare(pattern: Syntax | null | undefined, scope: Scope): void {
    eachTarget(pattern ?? null, (target) => {
      const { name } = target as Acorn.Identifier;
      if (scope.names.has(name)) return;
      scope.names.set(name, new Variable(name, scope.level));
      this.declared.push(scope.names.get(name)!);
    });
  }

  private declareIn(node: Syntax, outer: Scope, hoisting: Scope): void {
    let scope = outer;
    if (node.type === 'FunctionDeclaration' || node.type === 'ClassDeclaration') this.declare(node.id, outer);
    if (isFunction(node) || BLOCKS.test(node.type)) {
      const level = isFunction(node) && !this.inline.has(node) ? node : outer.level;
      scope = { node, parent: outer, level, names: new Map() };
      this.scopes.set(node, scope);
    }
    if (isFunction(node)) for (const parameter of node.params) this.declare(parameter, scope);
    if (node.type === 'FunctionExpression' || node.type === 'ClassExpression') this.declare(node.id, scope);
    else if (node.type === 'CatchClause') this.declare(node.param, scope);
    else if (node.type === 'ImportDeclaration') for (const { local } of node.specifiers) this.declare(local, scope);
    else if (node.type === 'VariableDeclaration')
      for (const { id } of node.declarations) this.declare(id, node.kind === 'var' ? hoisting : scope);
    else if (node.type === 'CallExpression')
      for (const part of [node.callee, ...(callsAtOnce(node) ? node.arguments : [])]) this.inline.add(part);
    for (const child of childrenOf(node)) this.declareIn(child, scope, isFunction(node) ? scope : hoisting);
  }

  private lookUp(name: string, from: Scope): Variable {
    for (let scope: Scope | undefined = from; scope; scope = scope.parent)
      if (scope.names.has(name)) return scope.names.get(name)!;
    return cached(this.globals, name, () => new Variable(name, undefined));
  }

  private visit(node: Syntax, outer: Scope, owner: Syntax, conditions: readonly Syntax[], isCalled = false): void {
    const scope = this.scopes.get(node) ?? outer;
    if (node.type === 'Identifier' || node.type === 'MemberExpression' || node.type === 'ThisExpression') {
      const { root, path } = accessOf(node);
      if (root.type === 'Identifier') this.referents.set(root, this.lookUp(root.name, scope));
      const variable = this.of(root);
      if (variable) this.uses.push({ variable, path, isCalled });
      for (let part = bare(node); part.type === 'MemberExpression'; part = bare(part.object))
        if (part.computed) this.visit(part.property, scope, owner, conditions);
      if (!variable) this.visit(root, scope, owner, conditions);
      return;
    }
    const test = conditionOf(node);
    const inside = isFunction(node) ? node : owner;
    if (test) cached(this.tests, owner, () => []).push(test);
    for (const child of childrenOf(node)) {
      const isCallee = 'callee' in node && child === node.callee;
      this.visit(
        child,
        scope,
        inside,
        test && child !== test ? [...conditions, test] : conditions,
        isCallee || (isCalled && child === bare(node)),
      );
    }
    this.record(node, scope, owner, conditions);
  }

  private record(node: Syntax, { level }: Scope, owner: Syntax, conditions: readonly Syntax[]): void {
    const write = (
      target: Syntax,
      replaces: boolean,
      value?: Syntax,
      from: readonly string[] = [],
      isFirst = false,
    ) => {
      const { root, path } = accessOf(target);
      const variable = this.of(root);
      if (!isFirst) variable?.writes.push({ path, replaces, level });
      if (!isFirst && !variable) this.indirectWrites.push([root, { path, replaces, level }]);
      if (value) variable?.flows.push({ value, from, at: replaces ? path : [...path, ANY_KEY], conditions });
    };
    const bind = (pattern: Syntax, value: Syntax, isFirst: boolean, within: readonly string[] = []) =>
      eachTarget(pattern, (target, path, fallback) => {
        write(target, true, value, [...within, ...path], isFirst);
        if (fallback) write(target, true, fallback, [], true);
      });
    const result = (of: Syntax, value: Syntax) =>
      cached(this.results, of, () => []).push({
        value,
        from: [],
        at: [],
        conditions: cached(this.tests, of, () => []),
      });

    if (isFunction(node)) {
      node.params.forEach((parameter, index) => {
        eachTarget(parameter, (target, from, fallback) => {
          this.of(target)!.receives = { of: node, index, from };
          if (fallback) write(target, true, fallback, [], true);
        });
      });
      if (node.expression) result(node, node.body);
    }
    if ('computed' in node && 'key' in node && node.value && isFunction(node.value))
      cached(this.methods, keyOf(node.key, node.computed), () => []).push(node.value);
    else if (node.type === 'NewExpression') this.constructions.push(node);
    else if ((node.type === 'FunctionDeclaration' || node.type === 'ClassDeclaration') && node.id)
      write(node.id, true, node, [], true);
    else if (node.type === 'VariableDeclarator' && node.init) bind(node.id, node.init, true);
    else if (node.type === 'AssignmentExpression') bind(node.left, node.right, false);
    else if (node.type === 'UpdateExpression' || (node.type === 'UnaryExpression' && node.operator === 'delete'))
      write(node.argument, true);
    else if (node.type === 'ForOfStatement' || node.type === 'ForInStatement') {
      const { left, right } = node;
      const isFirst = left.type === 'VariableDeclaration';
      bind(isFirst ? left.declarations[0]!.id : left, right, isFirst, [ANY_KEY]);
    } else if (node.type === 'ReturnStatement' && node.argument) result(owner, node.argument);
    else if (node.type === 'CallExpression') {
      this.calls.push(node);
      const [callee, name, [first, ...rest]] = [bare(node.callee), calleeName(node), node.arguments];
      const receiver = callee.type === 'MemberExpression' ? callee.object : undefined;
      const isStatic = receiver?.type === 'Identifier' && ['Object', 'Reflect'].includes(receiver.name);
      if (isStatic ? STATIC_MUTATORS.has(name) && first : receiver && MUTATORS.has(name) && !this.isModule(receiver)) {
        write(isStatic ? first! : receiver!, false);
        for (const value of isStatic ? rest : node.arguments)
          write(isStatic ? first! : receiver!, false, value, [], true);
      } else this.recordLoaderCall(node, name);
    } else this.recordModuleSyntax(node);
  }

  /** Whether an expression is a module as a whole, whose `set` or `add` is a function like any other. */
  isModule(node: Syntax): boolean {
    const variable = this.of(bare(node));
    return variable !== undefined && this.isModuleVariable(variable);
  }

  isModuleVariable(variable: Variable): boolean {
    if (variable.imports) return variable.imports.path.length === 0;
    return variable.flows.some(
      ({ value, from }) => from.length === 0 && this.of(bare(value))?.imports?.path.length === 0,
    );
  }

  private module(node: Syntax, from: unknown, path: readonly string[] = []): Variable {
    const variable = this.of(node) ?? new Variable(String(from), this.program);
    variable.imports = { from: String(from), path };
    if (!this.of(node)) this.declared.push(variable);
    this.referents.set(node, variable);
    return variable;
  }

  private export(name: string, value: Syntax): void {
    this.exports.flows.push({ value, from: [], at: [name], conditions: [] });
  }

  private recordLoaderCall(node: Acorn.CallExpression, name: string): void {
    const [first, second] = node.arguments;
    if (first?.type !== 'Literal') {
      const inner = first && this.of(bare(first));
      if (name.startsWith('_interopRequire') && inner) this.referents.set(node, inner);
    } else if (IMPORTERS.has(name)) this.module(node, first.value);
    else if (name === '__vite_ssr_exportName__' && second)
      for (const { value } of this.results.get(second) ?? []) this.export(String(first.value), value);
  }

  private recordModuleSyntax(node: Syntax): void {
    const nameOf = (name: Acorn.Identifier | Acorn.Literal) =>
      name.type === 'Literal' ? String(name.value) : name.name;
    if (node.type === 'ImportDeclaration') {
      for (const each of node.specifiers) {
        const path =
          each.type === 'ImportSpecifier'
            ? [nameOf(each.imported)]
            : each.type === 'ImportDefaultSpecifier'
              ? ['default']
              : [];
        this.module(each.local, node.source.value, path);
      }
    } else if (node.type === 'ExportDefaultDeclaration') this.export('default', node.declaration);
    else if (node.type === 'ExportNamedDeclaration') {
      const { declaration, specifiers, source } = node;
      for (const each of specifiers) {
        if (source) this.module(each, source.value, [nameOf(each.local)]);
        this.export(nameOf(each.exported), source ? each : each.local);
      }
      const ids =
        declaration?.type === 'VariableDeclaration'
          ? declaration.declarations.map(({ id }) => id)
          : [declaration?.id ?? null];
      for (const id of ids) eachTarget(id, (target) => this.export((target as Acorn.Identifier).name, target));
    }
  }

  /** The functions of this script that a call may go to. A method is known by its name alone. */
  private calleesOf(call: Acorn.CallExpression | Acorn.NewExpression): FunctionSyntax[] {
    const callee = bare(call.callee);
    if (callee.type === 'MemberExpression') return (this.methods.get(calleeName(call)) ?? []).filter(isFunction);
    const values = [callee, ...(this.of(callee)?.flows.map(({ value }) => value) ?? [])];
    const members = values.flatMap((value) =>
      value.type === 'ClassDeclaration' || value.type === 'ClassExpression' ? value.body.body : [],
    );
    const makers = members.flatMap((part) =>
      part.type === 'MethodDefinition' && part.kind === 'constructor' ? part.value : [],
    );
    return [...values, ...makers].filter(isFunction);
  }

  private passArguments(call: Acorn.CallExpression | Acorn.NewExpression): void {
    const callee = bare(call.callee);
    const pass = (to: Syntax | undefined, value: Syntax | undefined, within: readonly string[]) =>
      eachTarget(value ? (to ?? null) : null, (target, path) =>
        this.of(target)!.flows.push({ value: value!, from: [...within, ...path], at: [], conditions: [] }),
      );
    for (const { params } of this.calleesOf(call))
      for (const [index, parameter] of params.entries()) pass(parameter, call.arguments[index], []);
    const [callback] = call.arguments;
    if (callee.type === 'MemberExpression' && callsAtOnce(call) && callback && isFunction(callback))
      pass(callback.params[calleeName(call) === 'reduce' ? 1 : 0], callee.object, [ANY_KEY]);
  }

  /** A write through one name for an object is a write through the names that it was taken from. */
  private followAliases(): void {
    for (const call of [...this.calls, ...this.constructions]) this.passArguments(call);
    const todo = [...this.declared, this.exports, this.self].flatMap((variable) =>
      variable.writes.map((write): [Variable, Write] => [variable, write]),
    );
    const known = new Map<Variable, Set<string>>();
    const add = (variable: Variable, given: Write) => {
      const keys = cached(known, variable, () => new Set());
      const longest = keys.size < MOST_WRITES ? LONGEST_WRITE : 0;
      const write =
        given.path.length > longest ? { ...given, path: given.path.slice(0, longest), replaces: false } : given;
      const key = [write.replaces, write.level === variable.level, write.level === this.program, ...write.path].join();
      if (keys.has(key)) return;
      keys.add(key);
      variable.writes.push(write);
      todo.push([variable, write]);
    };
    for (const [target, write] of this.indirectWrites) this.writeThrough(target, write, add);
    for (const [variable, write] of todo) {
      for (const { value, from, at } of variable.flows) {
        const inner = within(write, at);
        if (inner) this.writeThrough(value, { ...inner, path: [...from, ...inner.path] }, add);
      }
    }
  }

  /** Passes a write to the value of an expression on to the variables that it is made of. */
  private writeThrough(
    expression: Syntax,
    write: Write,
    add: (to: Variable, write: Write) => void,
    seen = new Set<Syntax>(),
  ): void {
    const pass = (to: Syntax | undefined, part: Write | undefined, ...keys: string[]) =>
      to && part && this.writeThrough(to, { ...part, path: [...keys, ...part.path] }, add, seen);
    /** A shallow copy shares only its parts. */
    const ofCopy = within(write, [ANY_KEY]) && write;
    for (const node of optionsOf(expression)) {
      const origin = this.of(node);
      if (origin) add(origin, write);
      else if (node.type === 'MemberExpression') pass(node.object, write, keyOf(node.property, node.computed));
      else if (node.type === 'ObjectExpression' || node.type === 'ArrayExpression') {
        for (const part of node.type === 'ObjectExpression' ? node.properties : node.elements) {
          if (part?.type === 'SpreadElement') pass(part.argument, ofCopy);
          else if (part?.type === 'Property') pass(part.value, within(write, [keyOf(part.key, part.computed)]));
          else pass(part ?? undefined, within(write, [ANY_KEY]));
        }
      } else if (node.type === 'CallExpression' && !seen.has(node)) {
        seen.add(node);
        for (const fn of this.calleesOf(node)) for (const { value } of this.results.get(fn) ?? []) pass(value, write);
        const [callee, name] = [bare(node.callee), calleeName(node)];
        if (callee.type !== 'MemberExpression') continue;
        if (PICKERS.has(name)) pass(callee.object, write, ANY_KEY);
        else if (COPIERS.has(name)) for (const source of [callee.object, node.arguments[0]]) pass(source, ofCopy);
      }
    }
  }
}

/** The write as it is to the object at a path, if it changes that or something in it. */
function within(write: Write, at: readonly string[]): Write | undefined {
  const path = beyond(write.path, at);
  return !path || write.path.length < at.length || (write.replaces && path.length === 0)
    ? undefined
    : { ...write, path };
}

/** The expressions that one may take its value from. */
export function optionsOf(expression: Syntax): Syntax[] {
  const node = bare(expression);
  if (node.type === 'ConditionalExpression') return [node.consequent, node.alternate].flatMap(optionsOf);
  if (node.type === 'LogicalExpression') return [node.left, node.right].flatMap(optionsOf);
  return node.type === 'AssignmentExpression' && node.operator === '=' ? optionsOf(node.right) : [node];
}

/** The part of a statement or an expression that decides which of its other parts run. */
export function conditionOf(node: Syntax): Syntax | undefined {
  if (node.type === 'LogicalExpression') return node.left;
  if (node.type === 'SwitchStatement') return node.discriminant;
  if (node.type === 'TryStatement') return node.block;
  return ('test' in node && node.test) || undefined;
}
