import type { BindingElement, EnumDeclaration, Node } from 'ts-morph';
import { type Declared, External, exportOf, is, unwrap } from '../../../src/code/project/index.js';
import { isStaticName } from '../code/constants.js';
import {
  enclosingFunction,
  functionOf,
  idOf,
  isFunction,
  isVar,
  keyOf,
  lastName,
  perNode,
  resolve,
  variableOf,
} from '../code/nodes.js';
import { valuesAt } from '../code/types.js';
import { type Key, usageOfFile, useOf } from '../code/usage.js';
import { attempt } from './calls.js';
import { Choices } from './choices.js';
import { remembered } from './conditions.js';
import { handOut } from './escape.js';
import { evaluate } from './expressions.js';
import { readMember } from './members.js';
import { type Context, Run } from './run.js';
import { Thrown } from './signals.js';
import { Closure, FALSY, Known, lastingSerial, Namespace, Opaque, partsOf, Thing, type Value } from './values.js';
import type { World } from './world.js';
import { store } from './writes.js';

export const THIS = 'this';
const GLOBAL_NUMBERS = new Map([
  ['NaN', Number.NaN],
  ['Infinity', Number.POSITIVE_INFINITY],
]);

export function holderOf(scope: Thing | undefined, key: Key): Thing | undefined {
  let holder = scope;
  while (holder && !holder.cells.has(key)) holder = holder.parent;
  return holder;
}

export function lookUp(scope: Thing | undefined, key: Key): Value | undefined {
  return holderOf(scope, key)?.cells.get(key);
}

export function inNewScope(at: Context): Context & { scope: Thing } {
  const scope = at.run.make('scope');
  scope.parent = at.scope;
  return { ...at, scope };
}

function enumObject(run: Run, declaration: EnumDeclaration): Thing {
  const members = run.make('object');
  for (const member of declaration.getMembers()) {
    const [name, value] = [keyOf(member) ?? '', member.getValue()];
    members.cells.set(name, value === undefined ? run.unknown(name) : new Known(value));
    if (typeof value === 'number') members.cells.set(String(value), new Known(name));
  }
  return members;
}

/** Makes a value fit to be shared by all steps. */
function perpetuate(value: Value | undefined): void {
  if (value instanceof Closure)
    for (const part of [value.scope, value.self, ...(value.boundArguments ?? [])]) perpetuate(part);
  if (!(value instanceof Thing || value instanceof Opaque) || value.serial < 0) return;
  value.serial = lastingSerial();
  if (value instanceof Opaque) return;
  value.frozen = true;
  for (const key of value.cells.keys()) {
    if (typeof key !== 'string' && (useOf(key).writes.length > 0 || useOf(key).mutated)) value.cells.delete(key);
  }
  value.label = `constant${value.serial}`;
  for (const part of [value.parent, ...partsOf(value)]) perpetuate(part);
}

function compute(run: Run, declaration: Node): Value | undefined {
  if (is(declaration, 'EnumDeclaration')) return enumObject(run, declaration);
  if (is(declaration, 'EnumMember')) return new Known(declaration.getValue());
  if (is(declaration, 'BindingElement')) return elementOf(run, declaration);
  const holds = is(declaration, 'VariableDeclaration', 'PropertyDeclaration');
  const expression = holds ? declaration.getInitializer() : declaration;
  return expression && attempt(run.top, () => evaluate(expression, run.top));
}

function elementOf(run: Run, element: BindingElement): Value | undefined {
  const [owner, key] = [element.getParent().getParent(), keyOf(element)];
  const isPlain =
    is(element.getParent(), 'ObjectBindingPattern') && !element.getDotDotDotToken() && !element.getInitializer();
  const whole = isPlain ? compute(run, owner) : undefined;
  return whole && key !== undefined ? attempt(run.top, () => readMember(whole, key, element, run.top)) : undefined;
}

function unlessItThrows(work: () => Value | undefined): Value | undefined {
  try {
    return work();
  } catch (signal) {
    if (signal instanceof Thrown) return undefined;
    throw signal;
  }
}

/** The value of something that is declared outside every function, if nothing changes it. */
export function constantValue(world: World, declaration: Node): Value | undefined {
  const isStatic = is(declaration, 'PropertyDeclaration');
  const use = isStatic ? usageOfFile(declaration.getSourceFile()).of(keyOf(declaration) ?? '') : useOf(declaration);
  if (use.writes.length > 0 || use.mutated) return undefined;
  if (!world.constants.has(declaration)) {
    // Set first, for a constant that depends on itself.
    world.constants.set(declaration, undefined);
    const value = unlessItThrows(() => compute(new Run(world, new Choices(0)), declaration));
    const isUseless = value instanceof Opaque && value.details.path === undefined;
    perpetuate(value);
    world.constants.set(declaration, isUseless ? undefined : value);
  }
  return world.constants.get(declaration);
}

const isDeclaredFunction = perNode((node: Node) => is(node.getSymbol()?.getValueDeclaration(), 'FunctionDeclaration'));

/** The value of what a name refers to, where no scope has it. */
export function valueOfDeclared(found: Declared | undefined, node: Node, at: Context): Value {
  const { run } = at;
  const name = lastName(node);
  if (found === undefined && GLOBAL_NUMBERS.has(name)) return new Known(GLOBAL_NUMBERS.get(name));
  if (found === undefined || found instanceof External) {
    const path = found
      ? ['*', 'default'].includes(found.name)
        ? found.module
        : `${found.module}.${found.name}`
      : name;
    return remembered(run, path, [], () => run.unknown(name, { path, not: isDeclaredFunction(node) ? FALSY : [] }));
  }
  if (is(found, 'SourceFile', 'ModuleDeclaration', 'ClassDeclaration')) return new Namespace(found);
  const isLocal = enclosingFunction(found) !== undefined && !is(found, 'EnumDeclaration', 'EnumMember');
  const fn = functionOf(found);
  if (fn && useOf(found).writes.length === 0) return new Closure(fn, isLocal ? at.scope : undefined);
  const value = isLocal || isFunction(found) ? undefined : constantValue(run.world, found);
  return value ?? remembered(run, `variable ${idOf(found)}`, [], () => run.unknown(name, { among: valuesAt(node) }));
}

/** The declaration of a member of a module, a namespace or a class. */
export function memberOf({ node }: Namespace, key: string): Declared | undefined {
  if (is(node, 'SourceFile')) return exportOf(node, key);
  if (is(node, 'ClassDeclaration')) return node.getStaticMembers().findLast((member) => keyOf(member) === key);
  return node.getSymbol()?.getExport(key)?.getValueDeclaration();
}

/** The state takes its place in the source from the name of a constant, and not from its declaration. */
export function chosenAt(value: Value, node: Node): Value {
  return value instanceof Known && !value.computed ? new Known(value.value, node) : value;
}

export function readVariable(identifier: Node, at: Context): Value {
  const found = resolve(identifier);
  if (found && !(found instanceof External)) {
    const local = lookUp(at.scope, found);
    if (local) return local;
    const field = at.run.world.subject.root.children.get(found);
    if (field) {
      const value = readMember(at.run.world.root, found, identifier, at);
      return field.role === 'constant' ? chosenAt(value, identifier) : value;
    }
  }
  const value = valueOfDeclared(found, identifier, at);
  return isStaticName(unwrap(identifier)) ? chosenAt(value, identifier) : value;
}

/** Gives a variable its first value. */
export function declare(declaration: Node, value: Value, at: Context): void {
  const { root, subject } = at.run.world;
  const variable = variableOf(declaration);
  const holder = (isVar(declaration) ? holderOf(at.scope, variable) : undefined) ?? at.scope;
  const owner = subject.root.children.has(variable) ? root : holder;
  if (owner) store(owner, variable, value, declaration, at);
}

export function writeVariable(identifier: Node, value: Value, at: Context): void {
  const { root, subject } = at.run.world;
  const found = resolve(identifier);
  const key = found && !(found instanceof External) ? found : undefined;
  const holder = key && (holderOf(at.scope, key) ?? (subject.root.children.has(key) ? root : undefined));
  if (holder) store(holder, key, value, identifier, at);
  else {
    handOut(value, at.run);
    at.run.affect(identifier);
  }
}
