// Whether a variable that a chart's function closes over may have changed since it was given its value.
import { cached } from '../../../src/automaton/lazy.js';
import {
  CONTENT,
  initialValueOf,
  isInternal,
  optionsOf,
  Path,
  Ref,
  UNCHANGED,
} from '../../../src/code/interpret/index.js';
import { namesIn, targetOf } from '../../../src/code/ir/names.js';
import { isFunction, keyOf, type Syntax, sourceTextOf, walk } from '../../../src/code/ir/syntax.js';
import { changedBy, rootOf } from '../../../src/code/ir/top-level.js';
import type { ChartProject } from './read/project.js';
import { machines } from './read/snapshot.js';

const MOST_OBJECTS = 2000;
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
      if (isFunction(node)) walk(node, note);
      return !isFunction(node);
    });
  }
  if ([...parameters].some((name) => changes.names.has(name))) for (const name of handed) changes.names.add(name);
  return changes;
}

export class OuterState {
  private readonly changes = new Map<string, Changes>();
  private readonly answers = new WeakMap<Ref, boolean>();

  constructor(
    private readonly project: ChartProject,
    private readonly texts: () => ReadonlyMap<string, string>,
  ) {}

  readonly varies = (box: Ref): boolean => {
    if (!this.answers.has(box)) this.answers.set(box, this.mayChange(box));
    return this.answers.get(box)!;
  };

  private changesAround(node: Syntax | undefined): Changes | undefined {
    const { project } = this;
    const file = node && sourceTextOf(node).file;
    if (file === undefined) return undefined;
    return cached(this.changes, file, () => changesIn(project.module(project.workspace.open(file)).syntax.statements));
  }

  private mayChange(box: Ref): boolean {
    const { variable, outer } = box.site.details;
    const own = this.changesAround(variable?.node);
    if (!variable || !own) return false;
    // What the functions of a module assign to its variables is known already.
    if (variable.isAssigned && !outer) return true;
    const path = new Path(UNCHANGED);
    const objectsIn = (ref: Ref, key: string | symbol) =>
      optionsOf(initialValueOf(ref.cell(key))).filter(
        (one): one is Ref =>
          one instanceof Ref && /^(object|array)$/.test(one.kind) && !machines.has(one) && !!one.site.place,
      );
    const objects = new Set(objectsIn(box, CONTENT));
    for (const ref of objects) {
      const written = [own, this.changesAround(ref.site.place)];
      for (const key of objects.size < MOST_OBJECTS ? path.keys(ref).filter((one) => !isInternal(one)) : []) {
        if (ref.kind === 'object' && written.some((one) => one?.keys.has(String(key)))) return true;
        for (const inner of objectsIn(ref, key)) objects.add(inner);
      }
    }
    if (objects.size === 0) return false;
    const elsewhere = new RegExp(`(?<![\\w$])${variable.name.replaceAll('$', '\\$')}${CHANGE}`);
    const { file } = sourceTextOf(variable.node);
    const isChangedBy = ([name, text]: [string, string]) =>
      name !== file && text.includes(variable.name) && elsewhere.test(text);
    return own.names.has(variable.name) || (outer !== undefined && [...this.texts()].some(isChangedBy));
  }
}
