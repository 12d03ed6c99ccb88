// The variables of a project's modules. Each is evaluated when it is first read, by running only the statements at
// the top of its module that bear on it.
import type { SourceFile } from 'ts-morph';
import { KripkitError } from '../../automaton/errors.js';
import { cached } from '../../automaton/lazy.js';
import { newVariable } from '../ir/builder.js';
import type { FunctionCode } from '../ir/ir.js';
import { lowerExpression, lowerTopLevel } from '../ir/lower.js';
import { type Import, type ModuleSyntax, moduleSyntaxOf } from '../ir/module-syntax.js';
import type { Syntax } from '../ir/syntax.js';
import { TopLevel } from '../ir/top-level.js';
import type { Workspace } from '../project/workspace.js';
import { Gap, type Host, type Library, native, type Outcome, TOP } from './contracts.js';
import { interpreterFor, Work } from './interpreter.js';
import { mergeOutcomes } from './join.js';
import { ifPresent } from './lattice.js';
import { commit, initialValueOf, Path, UNCHANGED } from './path.js';
import { resultOfUnread } from './unread.js';
import {
  ANY,
  CONTENT,
  Constant,
  newId,
  type Outer,
  opaqueConstant,
  Ref,
  Site,
  UNDEFINED,
  unknown,
  type Value,
} from './values.js';

const MOST_WORK_IN_A_STATEMENT = 300_000;

export interface ProjectOptions {
  library: Library;
  /** The model of an export of a package, if there is one. */
  packageExport(specifier: string, name: string): Value | undefined;
  /** Decides what the statements at the top of a module leave open. */
  loading?: Partial<Host>;
}

/** The host of code that runs once, as a module loads. */
export const LOADING: Host = {
  memory: UNCHANGED,
  width: 1,
  isLoading: true,
  owns: () => true,
  unread: (call, it) => [{ path: call.path, value: resultOfUnread(it, call) }],
};

const isBox = (value: Value | undefined): value is Ref => value instanceof Ref && value.kind === 'box';

/** A function that runs some code with the outer names of a module, or of a running function. */
export const functionOf = (code: Site['details']['code'], outer: Outer): Ref =>
  new Ref(new Site('function', { code, outer, node: code?.node }), 'single');

/** A block inside a function, which is evaluated as the top of a module is. */
export interface Block {
  statements: Syntax[];
  around: Outer;
}

export class Module implements Outer {
  readonly id = newId();
  readonly syntax: ModuleSyntax;
  readonly topLevel: TopLevel;
  /** The tasks that were started as it loaded. */
  readonly tasks: Ref[] = [];
  private readonly bindings = new Map<string, Value>();
  private readonly started = new Set<number>();
  private readonly complete = new Set<string>();
  /** The statements that are being run, innermost last. */
  private readonly running: number[] = [];
  private namespaceRef: Ref | undefined;

  constructor(
    private readonly project: Project,
    readonly file: SourceFile,
    private readonly block?: Block,
  ) {
    const whole = moduleSyntaxOf(file);
    this.syntax = block ? { ...whole, statements: block.statements } : whole;
    this.topLevel = new TopLevel(this.syntax);
  }

  resolve(name: string): Value {
    const binding = cached(this.bindings, name, () => this.bind(name));
    if (!this.complete.has(name)) {
      const before = this.running.at(-1) ?? Number.POSITIVE_INFINITY;
      const needed = this.topLevel.statementsFor(name);
      for (const index of needed) if (index < before || this.topLevel.isHoisted(index)) this.run(index);
      if (needed.every((index) => this.started.has(index))) this.complete.add(name);
    }
    return binding;
  }

  /** What a variable holds once the module has loaded. */
  valueOf(name: string): Value {
    const binding = this.resolve(name);
    return isBox(binding) ? (ifPresent(initialValueOf(binding.cell(CONTENT))) ?? UNDEFINED) : binding;
  }

  /** Runs every statement, in order, or those before one. */
  load(before = this.syntax.statements.length): void {
    for (let index = 0; index < before; index++) this.run(index);
  }

  /** The value of an expression, or of a call, that is made under `outer`. Undefined if it does not come to an end. */
  resultOf(expression: Syntax, outer: Outer = this): Value | undefined {
    return this.evaluate(lowerExpression(expression), outer);
  }

  /** An export, as a value or a variable's box. */
  exported(name: string, seen = new Set<Module>()): Value | undefined {
    const { exports, stars, isCommonJs } = this.syntax;
    const own = exports.get(name);
    if (name === '*') return this.namespace();
    if (own !== undefined) return typeof own === 'string' ? this.resolve(own) : this.imported(own);
    if (isCommonJs) {
      const all = this.commonJsExports();
      return name === 'default' ? all : all instanceof Ref ? ifPresent(initialValueOf(all.cell(name))) : undefined;
    }
    if (name === 'default' || seen.has(this)) return undefined;
    seen.add(this);
    const likely = stars.filter((specifier) => this.project.mayExport(this, specifier, name));
    for (const specifier of likely) {
      const found = this.project.imported(this, specifier)?.exported(name, seen);
      if (found) return found;
    }
    return stars.map((specifier) => this.project.options.packageExport(specifier, name)).find((found) => found);
  }

  commonJsExports(): Value {
    const module = this.valueOf('module');
    return module instanceof Ref ? initialValueOf(module.cell('exports')) : module;
  }

  private namespace(): Value {
    const lookUp = (key: string | symbol) => {
      const found = typeof key === 'string' ? this.exported(key) : undefined;
      if (!isBox(found)) return found ?? (typeof key === 'string' ? unknown(ANY, { name: key }) : undefined);
      return found.site.details.isShared ? unknown(ANY, { name: String(key) }) : initialValueOf(found.cell(CONTENT));
    };
    this.namespaceRef ??= new Ref(new Site('object', { lookUp, ownKeys: () => this.syntax.exports.keys() }), 'single');
    return this.namespaceRef;
  }

  private imported({ specifier, name }: Import, local = name): Value {
    const { packageExport } = this.project.options;
    const modelled = packageExport(specifier, name);
    const module = modelled ? undefined : this.project.imported(this, specifier);
    const found = modelled ?? module?.exported(name);
    if (found) return found;
    const path = `${specifier}:${name === 'default' || name === '*' ? local : name}`;
    const isConstant =
      /^[A-Z][A-Z\d]*(_[A-Z\d]+)*$/.test(name) &&
      /^[A-Z]{3}/.test(name) &&
      !/(STATE|STATUS|PHASE|MODE|STAGE)(E?S)?$/.test(name);
    return isConstant && this.topLevel.isOnlyAValue(local) ? opaqueConstant(path) : unknown(ANY, { name: local, path });
  }

  private bind(name: string): Value {
    const { topLevel, syntax, project } = this;
    const node = topLevel.declarationOf(name);
    const from = syntax.imports.get(name);
    if (node) {
      const variable = newVariable(name, node, topLevel.isAssigned(name));
      const box = new Ref(
        new Site('box', { node, variable, name, isShared: topLevel.isShared(name), outer: this }),
        'single',
      );
      box.cell(CONTENT).initial = UNDEFINED;
      return box;
    }
    if (this.block) return this.block.around.resolve(name);
    if (from) return this.imported(from, name);
    if (name === 'require') return native(({ path, args: [given = UNDEFINED] }) => this.require(path.view(given)));
    if (!syntax.isCommonJs || (name !== 'module' && name !== 'exports')) return project.options.library.global(name);
    if (name === 'exports') return new Ref(new Site('object'), 'single');
    const module = new Ref(new Site('object'), 'single');
    module.cell('exports').initial = cached(this.bindings, 'exports', () => this.bind('exports'));
    return module;
  }

  private require(specifier: Value): Value {
    if (!(specifier instanceof Constant) || typeof specifier.value !== 'string') return unknown();
    const module = this.project.imported(this, specifier.value);
    const isWhole = module && (module.syntax.isCommonJs || module.file.getExtension() === '.json');
    return (
      (isWhole && module.exported('default')) ||
      this.imported({ specifier: specifier.value, name: '*' }, specifier.value)
    );
  }

  private run(index: number): void {
    if (this.started.has(index)) return;
    this.started.add(index);
    this.running.push(index);
    const statement = this.syntax.statements[index]!;
    try {
      if (!this.evaluate(lowerTopLevel(statement), this)) this.giveUpOn(index);
    } finally {
      this.running.pop();
    }
  }

  private evaluate(code: FunctionCode, outer: Outer): Value | undefined {
    // By the time a function runs, other code may have changed the variables around it.
    const owns = (box: Ref) => !this.block || box.site.details.outer === this;
    const end = this.project.call(functionOf(code, outer), [], { owns });
    this.tasks.push(...(end?.path.tasks ?? []));
    return end?.value;
  }

  /** Whatever a statement might have given a value is unknown. */
  private giveUpOn(index: number): void {
    for (const name of this.topLevel.affectedBy(index)) {
      const box = cached(this.bindings, name, () => this.bind(name));
      if (isBox(box)) box.cell(CONTENT).initial = unknown(ANY, { name });
    }
  }
}

/** The modules of one reading. */
export class Project {
  private readonly modules = new Map<SourceFile, Module>();

  constructor(
    readonly workspace: Workspace,
    readonly options: ProjectOptions,
  ) {}

  module(file: SourceFile): Module {
    return cached(this.modules, file, () => new Module(this, file));
  }

  /** Makes a call, whose ways are joined and become part of the world. Undefined if it does not come to an end. */
  call(callee: Ref, args: readonly Value[], more: Partial<Host> = {}): Outcome | undefined {
    const { library, loading } = this.options;
    const node = callee.site.details.node!;
    const call = { node, frame: TOP, path: new Path(UNCHANGED), callee, self: UNDEFINED, args };
    try {
      const it = interpreterFor({ ...LOADING, ...more, ...loading }, library, new Work(MOST_WORK_IN_A_STATEMENT));
      // A module loads once, and is no part of the work that happens to need it first.
      const ends = Work.metered(undefined, () => it.call(call)).filter(({ throws }) => !throws);
      for (const { path } of ends) path.effects = [];
      const [end] = mergeOutcomes(ends, 1);
      if (end) commit(end.path);
      return end && { path: end.path, value: end.path.settled(end.value) };
    } catch (error) {
      if (error instanceof Gap) return undefined;
      throw error;
    }
  }

  /** The module that an import names. A package, and a file that cannot be read, have none. */
  imported(from: Module, specifier: string): Module | undefined {
    const file = this.workspace.resolveImport(from.file.getFilePath(), specifier);
    try {
      return file === undefined || /\.d\.[cm]?ts$/.test(file) ? undefined : this.module(this.workspace.open(file));
    } catch (error) {
      if (error instanceof KripkitError) return undefined;
      throw error;
    }
  }

  /** Whether a module of a barrel is worth parsing for a name. */
  mayExport(from: Module, specifier: string, name: string): boolean {
    const file = this.workspace.resolveImport(from.file.getFilePath(), specifier);
    try {
      const text = file === undefined ? '' : this.workspace.textOf(file);
      return text.includes(name) || /export\s*\*/.test(text);
    } catch {
      return false;
    }
  }
}
