// Where a reducer starts: at its default, at what a store is given with it, or at the one constant of its state's type.
import { existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { KripkitError } from '../../../src/automaton/errors.js';
import type { Module } from '../../../src/code/interpret/index.js';
import { usesIn } from '../../../src/code/ir/names.js';
import {
  type DeclaredType,
  declaredTypeOf,
  isFunction,
  lastName,
  type Syntax,
  walk,
} from '../../../src/code/ir/syntax.js';
import { isScript } from '../../../src/code/project/index.js';
import { typeOfParameter } from '../steps/arguments.js';
import type { Reading } from './reading.js';

/** How many files around a reducer are searched for its use. */
const MOST_FILES = 3000;
const HINTED = /init|default|start/i;

/** An expression at the top of a module, or with `isCalled` a function there that gives the state. */
export interface FirstState {
  module: Module;
  node: Syntax;
  isCalled?: boolean;
}

/** Whether values of one type are states of another. */
export function isAlike(given: DeclaredType | undefined, state: DeclaredType | undefined): boolean {
  if (!given || !state) return false;
  const proper = given.values.filter(({ value }) => value !== undefined && value !== null);
  if (state.kinds.length === 0)
    return (
      given.kinds.length === 0 &&
      proper.length > 0 &&
      proper.every(({ value }) => state.values.some((one) => one.value === value))
    );
  const [keys, own] = [given.keys(), state.keys()];
  if (given.kinds.join() !== 'object' || !keys || !own) return given === state;
  return (
    keys.every((key) => own.includes(key)) &&
    own.every(
      (key) =>
        keys.includes(key) ||
        !state.requires(key) ||
        !!state.property(key)?.values.some(({ value }) => value === undefined),
    )
  );
}

function usesInModule(module: Module, isReducer: (name: string) => boolean): FirstState[] {
  const found: FirstState[] = [];
  for (const statement of module.syntax.statements) {
    walk(statement, (node) => {
      if (node.type !== 'CallExpression' || !/^(use\w*Reducer|(legacy_)?createStore)$/.test(lastName(node))) return;
      const [reducer, first, init] = node.arguments;
      if (reducer?.type !== 'Identifier' || !isReducer(reducer.name) || !first) return;
      const given = init && lastName(node).startsWith('use') ? init : first;
      const isTopLevel = (name: string) =>
        !usesIn(statement).all.has(name) ||
        module.topLevel.names.includes(name) ||
        module.syntax.imports.has(name) ||
        name === 'undefined';
      // A name of the component's own is not known here, and reads as an unknown global.
      if (given.type !== 'Identifier' || isTopLevel(given.name))
        found.push({ module, node: given, isCalled: given === init });
    });
  }
  return found;
}

function* filesAround(file: string): Generator<string> {
  let root = path.dirname(file);
  while (!existsSync(path.join(root, 'package.json')) && path.dirname(root) !== root) root = path.dirname(root);
  const folders = [path.dirname(root) === root ? path.dirname(file) : root];
  let count = 0;
  for (const folder of folders) {
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      if (/^(\.|node_modules$|dist$|build$|__tests__$)|\.(test|spec|stories)\./.test(entry.name)) continue;
      if (++count > MOST_FILES) return;
      if (entry.isDirectory()) folders.push(path.join(folder, entry.name));
      else if (entry.isFile() && isScript(entry.name)) yield path.join(folder, entry.name);
    }
  }
}

function usesElsewhere(reading: Reading, names: readonly string[]): FirstState[] {
  const { project, module: own } = reading;
  const values = names.map((name) => own.exported(name));
  return [...filesAround(reading.file)].flatMap((file) => {
    try {
      if (file === reading.file || !/Reducer\s*[(<]|createStore\s*[(<]/.test(project.workspace.textOf(file))) return [];
      if (!project.workspace.importsOf(file).includes(reading.file)) return [];
      const module = project.module(project.workspace.open(file));
      return usesInModule(module, (name) => module.syntax.imports.has(name) && values.includes(module.resolve(name)));
    } catch (error) {
      if (error instanceof KripkitError) return [];
      throw error;
    }
  });
}

function declared({ module }: Reading, type: DeclaredType | undefined): FirstState[] {
  const found = module.topLevel.names.flatMap((name) => {
    const node = module.topLevel.declarationOf(name)!;
    const [id, value] =
      node.type === 'VariableDeclarator' ? [node.id, node.init] : isFunction(node) ? [node.id, node] : [];
    if (id?.type !== 'Identifier' || !value || module.topLevel.isAssigned(name)) return [];
    const own = declaredTypeOf(id);
    const isCalled = isFunction(value);
    const isHinted = HINTED.test(name);
    const isFitting = type ? isAlike(isCalled ? own?.returned() : own, type) : /^(get|create)?_?init/i.test(name);
    const isMeant = isCalled
      ? isHinted || value.params.length === 0
      : isHinted || !!type?.kinds.length || (own?.values.length ?? 0) > 1;
    return isFitting && isMeant ? { module, node: id, isCalled, isHinted } : [];
  });
  const best = found.length > 1 ? found.filter(({ isHinted }) => isHinted) : found;
  return best.length === 1 ? best : [];
}

/** Every start that is found. There is none if nothing tells. */
export function firstStatesOf(reading: Reading, names: readonly string[], state: Syntax): FirstState[] {
  const { module } = reading;
  if (state.type === 'AssignmentPattern') return [{ module, node: state.right }];
  const searches = [
    () => usesInModule(module, (name) => names.includes(name)),
    () => declared(reading, typeOfParameter(state)),
    () => usesElsewhere(reading, names),
  ];
  for (const search of searches) {
    const found = search();
    if (found.length > 0) return found;
  }
  return [];
}
