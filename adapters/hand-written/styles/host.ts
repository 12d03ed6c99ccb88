import type { ClassDeclaration, Node, ParameterDeclaration, Type } from 'ts-morph';
import { is } from '../../../src/code/project/index.js';
import { codeIn, declared, type FunctionNode, functionName, isReference, keyOf, plain } from '../code/nodes.js';
import { follow, parametersOf } from '../run/calls.js';
import { handOut } from '../run/escape.js';
import { touches } from '../run/reach.js';
import type { Context } from '../run/run.js';
import { Closure, isThing, type Value } from '../run/values.js';
import type { Slot } from '../shape/fields.js';

/** A way for outside code to call the machine. */
export interface Entry {
  name: string;
  node: Node;
  /** The parameters that the caller gives. */
  parameters: readonly ParameterDeclaration[];
  /** Their types, where those of a generic base class have been filled in. */
  types?: readonly Type[] | undefined;
  /** Whether it has anything to do with what is tracked. */
  touches: boolean;
  /** Set where one of the parameters must be the event. */
  dispatches?: boolean;
  /** `payload` is the event as one object, for an entry that has no parameters to tell. */
  fire(args: readonly Value[], at: Context, payload: Value): void;
}

/** A piece of code that may be a machine, in one of the styles that are read. */
export interface Host {
  name: string;
  /** Other names that choose it. */
  aliases: readonly string[];
  style: 'class' | 'closure' | 'module' | 'reducer' | 'slice';
  node: Node;
  /** The code in which its fields are used. */
  code: readonly Node[];
  slots: readonly Slot[];
  lineage?: readonly ClassDeclaration[];
  /** The parameters that it is made with. */
  parameters?: readonly ParameterDeclaration[];
  /** Gives the fields their first values. */
  start(args: readonly Value[], at: Context): void;
  /** Asked of a machine that has started. */
  entries(at: Context): Entry[];
}

/** An entry for a function that is looked up anew in each state. */
export function entryFor(
  name: string,
  node: FunctionNode,
  find: (at: Context) => Value | undefined,
  at: Context,
): Entry {
  return {
    name: plain(name),
    node,
    parameters: parametersOf(node),
    touches: touches(find(at) ?? new Closure(node), at.run),
    fire(args, now) {
      const callee = find(now);
      if (callee instanceof Closure) handOut(follow(callee, args, node, now), now.run);
    },
  };
}

/** The entries for a value that outside code holds: a function, or an object with functions in it. */
export function entriesIn(name: string, find: (at: Context) => Value | undefined, at: Context, depth = 0): Entry[] {
  const value = find(at);
  if (value instanceof Closure) return is(value.node, 'GetAccessor') ? [] : [entryFor(name, value.node, find, at)];
  if (!(isThing(value, 'object') || isThing(value, 'array')) || depth > 2) return [];
  const partOf = (now: Context, key: string | number) => {
    const owner = find(now);
    const part =
      typeof key === 'number'
        ? isThing(owner, 'array') && owner.items[key]
        : isThing(owner, 'object') && owner.cells.get(key);
    return part instanceof Closure && !part.boundArguments
      ? new Closure(part.node, part.scope, owner)
      : part || undefined;
  };
  const keys = [...value.cells.keys(), ...value.items.keys()].filter((key) => typeof key !== 'object');
  return keys.flatMap((key) => {
    const part = partOf(at, key);
    const isSpelt = typeof key === 'string' && !key.startsWith('\0');
    const own = isSpelt ? key : ((part instanceof Closure ? functionName(part.node) : undefined) ?? String(key));
    return entriesIn(own, (now) => partOf(now, key), at, depth + 1);
  });
}

/** A slot for each variable that a declaration makes. */
export function variableSlots(declaration: Node & { getNameNode(): Node }): Slot[] {
  const name = declaration.getNameNode();
  const variables = is(name, 'Identifier') ? [declaration] : codeIn(name).filter((node) => is(node, 'BindingElement'));
  return variables
    .filter((variable) => is(variable.getNameNode(), 'Identifier'))
    .map((key) => ({ key, name: key.getNameNode().getText(), types: [key.getType()], declarations: [key] }));
}

function statementOf(node: Node): Node {
  return node.getParentWhile((parent) => !is(parent, 'SourceFile')) ?? node;
}

/** Some code, with all that it names in its own files. Other classes are left out, since their fields are their own. */
export function withWhatItNames(code: readonly Node[]): Node[] {
  const files = new Set(code.map((node) => node.getSourceFile()));
  const found = new Set(code.map(statementOf));
  for (const statement of found) {
    for (const node of codeIn(statement)) {
      const declaration = isReference(node) ? declared(node) : undefined;
      const isOurs =
        declaration && files.has(declaration.getSourceFile()) && !is(declaration, 'ClassDeclaration', 'SourceFile');
      if (isOurs) found.add(statementOf(declaration));
    }
  }
  return [...found];
}

export function exportNames(node: Node & { isDefaultExport(): boolean }): string[] {
  return [...(keyOf(node) === undefined ? [] : [keyOf(node)!]), ...(node.isDefaultExport() ? ['default'] : [])];
}
