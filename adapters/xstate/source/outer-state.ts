// Whether a variable or an object outside a chart may have changed since it was given its value.
import { cached } from '../../../src/automaton/lazy.js';
import {
  type Cell,
  CONTENT,
  initialValueOf,
  isInternal,
  type Key,
  optionsOf,
  Path,
  Ref,
  UNCHANGED,
  type Value,
} from '../../../src/code/interpret/index.js';
import { namesIn, targetOf } from '../../../src/code/ir/names.js';
import { isFunction, keyOf, type Syntax, sourceTextOf, walk } from '../../../src/code/ir/syntax.js';
import { changedBy, rootOf } from '../../../src/code/ir/top-level.js';
import { isScript } from '../../../src/code/project/index.js';
import type { ChartProject } from './read/project.js';
import { machines } from './read/snapshot.js';

const MOST_OBJECTS = 2000;
const GLOBAL = /^(window|globalThis|self|global)$/;
const CHANGE = String.raw`(?:\??\.[\w$]+|\[[^\]\n]*\])*(?:(?:\.[\w$]+|\])\s*(?:[-+*/|&?]{0,2}=[^=>]|\+\+|--)|\.(?:push|pop|shift|unshift|splice|set|add|delete|clear)\()`;

/** What the functions of one file change. */
interface Changes {
  /** The properties that are assigned, or whose object is changed in place. */
  keys: Set<string | undefined>;
  /** The variables whose object is changed in place, or is given to a function that changes an argument. */
  names: Set<string>;
}

function changesIn(statements: readonly Syntax[]): Changes {
  const changes: Changes = { keys: new Set(), names: new Set() };
  const [handed, parameters] = [new Set<string>(), new Set<string>()];
  const note = (node: Syntax) => {
    if (isFunction(node)) for (const one of node.params) if (one.type === 'Identifier') parameters.add(one.name);
    if (node.type === 'CallExpression')
      for (const name of node.arguments.flatMap((one) => namesIn(one))) handed.add(name);
    const changed = changedBy(node);
    for (const part of [targetOf(node), ...changed])
      if (part?.type === 'MemberExpression') changes.keys.add(keyOf(part));
    for (const name of changed.flatMap((part) => namesIn(rootOf(part)))) changes.names.add(name);
  };
  for (const statement of statements) {
    walk(statement, (node) => {
      // Whoever can name a global can change it.
      const isPublished = node.type === 'AssignmentExpression' && GLOBAL.test(namesIn(rootOf(node.left)).join());
      for (const name of isPublished ? namesIn(node.right) : []) changes.names.add(name);
      if (isFunction(node)) walk(node, note);
      return !isFunction(node);
    });
  }
  if ([...parameters].some((name) => changes.names.has(name))) for (const name of handed) changes.names.add(name);
  return changes;
}

const objectsIn = (value: Value) =>
  new Set(
    optionsOf(value).filter(
      (one): one is Ref =>
        one instanceof Ref && /^(object|array)$/.test(one.kind) && !machines.has(one) && !!one.site.place,
    ),
  );

export class OuterState {
  private readonly changes = new Map<string, Changes>();
  private readonly ofCharts = new Set<Changes>();
  private readonly answers = new WeakMap<Ref, boolean>();

  constructor(
    private readonly project: ChartProject,
    private readonly texts: () => ReadonlyMap<string, string>,
  ) {}

  /** The functions of this chart's file may reach any object, under any name. */
  addChart(node: Syntax): void {
    const changes = this.changesAround(node);
    if (changes) this.ofCharts.add(changes);
  }

  readonly varies = ({ ref, key }: Cell): boolean => {
    if (ref.kind !== 'box') return this.isWritten(ref, key);
    if (!this.answers.has(ref)) this.answers.set(ref, this.mayChange(ref));
    return key === CONTENT && this.answers.get(ref)!;
  };

  /** Whether a value holds, at any depth, a property that may change. */
  holdsChange(value: Value): boolean {
    const objects = objectsIn(value);
    const path = new Path(UNCHANGED);
    for (const ref of objects) {
      for (const key of objects.size < MOST_OBJECTS ? path.keys(ref).filter((one) => !isInternal(one)) : []) {
        if (this.isWritten(ref, key)) return true;
        for (const inner of objectsIn(initialValueOf(ref.cell(key)))) objects.add(inner);
      }
    }
    return false;
  }

  private isWritten(ref: Ref, key: Key): boolean {
    if (typeof key !== 'string' || key === 'prototype' || (ref.kind !== 'object' && ref.kind !== 'function'))
      return false;
    const own = this.changesAround(ref.site.details.node);
    return own !== undefined && [own, ...this.ofCharts].some(({ keys }) => keys.has(key));
  }

  private changesAround(node: Syntax | undefined): Changes | undefined {
    const { project } = this;
    const file = node && sourceTextOf(node).file;
    if (file === undefined || !isScript(file)) return undefined;
    return cached(this.changes, file, () => changesIn(project.module(project.workspace.open(file)).syntax.statements));
  }

  private mayChange(box: Ref): boolean {
    const { variable, outer } = box.site.details;
    const own = this.changesAround(variable?.node);
    if (!variable || !own) return false;
    // What the functions of a module assign to its variables is known already.
    if (variable.isAssigned && !outer) return true;
    if (objectsIn(initialValueOf(box.cell(CONTENT))).size === 0) return false;
    const elsewhere = new RegExp(`(?<![\\w$])${variable.name.replaceAll('$', '\\$')}${CHANGE}`);
    const { file } = sourceTextOf(variable.node);
    const isChangedBy = ([name, text]: [string, string]) =>
      name !== file && text.includes(variable.name) && elsewhere.test(text);
    return (
      this.holdsChange(initialValueOf(box.cell(CONTENT))) ||
      own.names.has(variable.name) ||
      (outer !== undefined && [...this.texts()].some(isChangedBy))
    );
  }
}
