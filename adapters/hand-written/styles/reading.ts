// One source file, loaded: the functions and stores that it makes, which are what may be machines.
import type { SourceFile } from 'ts-morph';
import { cached } from '../../../src/automaton/lazy.js';
import {
  type Call,
  type Cell,
  CONTENT,
  Constant,
  initialValueOf,
  isInternal,
  LOADING,
  type Module,
  optionsOf,
  Project,
  Ref,
  type Value,
} from '../../../src/code/interpret/index.js';
import type { FunctionCode } from '../../../src/code/ir/ir.js';
import { isFunction, isInLibrary, type Syntax, walk } from '../../../src/code/ir/syntax.js';
import { changedBy, rootOf } from '../../../src/code/ir/top-level.js';
import { StandardLibrary } from '../../../src/code/library/library.js';
import { workspaceOf } from '../../../src/code/project/workspace.js';
import { RESTORES } from '../steps/host.js';
import { fileOf, isAboutState } from '../steps/scope.js';
import type { Store, Subject } from '../steps/world.js';

const DEEPEST = 5;

/** A function that the file makes as it loads. */
export interface Made {
  readonly ref: Ref;
  readonly code: FunctionCode;
  readonly names: string[];
  /** Whether it is held by a variable, an export or a namespace, and not by an object with other parts. */
  isNamed: boolean;
}

export class Reading {
  readonly library = new StandardLibrary();
  readonly project: Project;
  readonly module: Module;
  readonly file: string;
  readonly stores: Store[] = [];
  readonly functions: Made[];
  readonly assumptions = new Set<string>();
  /** What was given to other code as the file loaded. */
  readonly handedOut: Value[] = [];
  private readonly changedNames = new Map<unknown, Set<string>>();

  constructor(source: SourceFile) {
    const { library } = this;
    this.file = source.getFilePath();
    const isHere = ({ node }: Pick<Call, 'node'>) => fileOf(node) === this.file;
    this.project = new Project(workspaceOf(source), {
      library,
      packageExport: library.packageExport,
      loading: {
        // An instance that a module keeps is shared with the rest of the program, so nothing is known of it.
        enter: ({ isNew }, { site: { details } }) =>
          isNew && details.code && !isInLibrary(details.code.node) && !isStateClass(details.code) ? 'unread' : 'follow',
        unread: (call, it) => {
          if (isHere({ node: call.frame.context ?? call.node }))
            this.handedOut.push(...call.args.map((arg) => call.path.view(arg)));
          return LOADING.unread(call, it);
        },
        writeOutside: ({ path, value }, at) => {
          if (isHere(at)) this.handedOut.push(path.view(value));
          return [path];
        },
        signal: (name, { path, args, frame }) => {
          const [cell, events] = args.map((arg) => path.view(arg)) as [Ref, Ref | undefined];
          if (name === 'store' && isHere({ node: frame.context! })) this.stores.push({ cell, events });
          if (name === 'restores') this.assumptions.add(RESTORES);
          return undefined;
        },
      },
    });
    this.module = this.project.module(source);
    this.module.load();
    this.functions = this.findFunctions();
  }

  /** What the file exports, by name. */
  exports(): [string, Value][] {
    const { module } = this;
    if (module.syntax.isCommonJs) return [['default', module.commonJsExports()]];
    return [...module.syntax.exports].flatMap(([name, local]) =>
      typeof local === 'string' ? [[name, module.valueOf(local)] as [string, Value]] : [],
    );
  }

  variables(): [string, Value][] {
    return this.module.topLevel.names.map((name) => [name, this.module.valueOf(name)]);
  }

  /** The constants of the object that the file takes a named one from, as in `Kinds.Next`. */
  tableOf({ name, value }: Constant): Constant[] {
    const { syntax, topLevel } = this.module;
    const owners = [...topLevel.names, ...syntax.imports.keys()].filter((one) =>
      syntax.source.text.includes(`${one}.${name}`),
    );
    const tables = owners
      .map((owner) => this.module.valueOf(owner))
      .map((held) =>
        [...(held instanceof Ref ? held.cells.values() : [])].flatMap(({ key, initial }) =>
          typeof key === 'string' && initial instanceof Constant ? new Constant(initial.value, undefined, key) : [],
        ),
      );
    return tables.find((table) => table.some((one) => one.name === name && one.value === value)) ?? [];
  }

  /** Whether code beside a machine may change a cell that a module has made. */
  isShared({ ref, key }: Cell, subject: Subject): boolean {
    const { variable, cellKey, context, node } = ref.site.details;
    const place = context ?? node;
    if (!place || isInLibrary(place) || (subject.ownsModule && fileOf(place) === this.file)) return false;
    if (cellKey) return key === cellKey;
    // A module's own variables are dealt with where they are read.
    if (!variable || key !== CONTENT || ref.site.details.outer || isInLibrary(node!)) return false;
    const held = initialValueOf(ref.cell(key));
    const isCode = held instanceof Ref && held.kind === 'function';
    return !isCode && this.changedLaterBeside(variable.node).has(variable.name);
  }

  /** The names that the inner functions of a file assign, or change in place. */
  private changedLaterBeside(node: Syntax): Set<string> {
    const file = fileOf(node)!;
    return cached(this.changedNames, file, () => {
      const names = new Set<string>();
      const visit = (root: Syntax, depth: number) =>
        walk(root, (part) => {
          if (part !== root && isFunction(part)) {
            visit(part, depth + 1);
            return false;
          }
          const assigned =
            part.type === 'AssignmentExpression'
              ? [part.left]
              : part.type === 'UpdateExpression'
                ? [part.argument]
                : [];
          for (const target of depth > 1 ? [...assigned, ...changedBy(part)].map(rootOf) : [])
            if (target.type === 'Identifier') names.add(target.name);
          return true;
        });
      for (const statement of this.project.module(this.project.workspace.open(file)).syntax.statements)
        visit(statement, Number(isFunction(statement)));
      return names;
    });
  }

  private findFunctions(): Made[] {
    const found = new Map<Ref, Made>();
    const seen = new Set<Ref>();
    const open = [
      ...[...this.variables(), ...this.exports()].map(([name, value]) => ({ name, value, depth: 0 })),
      ...this.handedOut.map((value) => ({ name: undefined, value, depth: 1 })),
    ] as { name: string | undefined; value: Value; depth: number }[];
    for (const { name, value, depth } of open) {
      for (const ref of optionsOf(value)) {
        if (!(ref instanceof Ref) || (ref.site.place && fileOf(ref.site.place) !== this.file)) continue;
        const { code } = ref.site.details;
        if (ref.kind === 'function' && code && !isInLibrary(code.node)) {
          const made = cached(found, ref, () => ({
            ref,
            code,
            names: code.name && code.name !== 'exports' ? [code.name] : [],
            isNamed: false,
          }));
          if (name !== undefined && !made.names.includes(name))
            made.names.splice(depth === 0 && name !== 'default' && !made.isNamed ? 0 : made.names.length, 0, name);
          made.isNamed ||= depth === 0 || (depth === 1 && name !== undefined);
        }
        if (seen.has(ref) || depth >= DEEPEST) continue;
        seen.add(ref);
        for (const { key, initial } of ref.cells.values()) {
          const isMember = typeof key === 'string' && ref.kind === 'object';
          if (initial && key !== 'prototype' && key !== 'constructor')
            open.push({ name: isMember ? key : undefined, value: initial, depth: depth + (isInternal(key) ? 2 : 1) });
        }
      }
    }
    return [...found.values()].sort((a, b) => a.code.node.start - b.code.node.start);
  }
}

const isStateClass = (code: FunctionCode) => /State$/.test(code.name ?? '') && isAboutState(code);
