import type { Node } from 'ts-morph';
import { cached } from '../../../src/automaton/lazy.js';
import { is } from '../../../src/code/project/index.js';
import {
  codeIn,
  contains,
  declared,
  enclosingFunction,
  type FunctionNode,
  functionOf,
  isAccess,
  isReference,
  keyOf,
  perNode,
  wrapped,
} from '../code/nodes.js';
import { isWritten, type Key, useOf } from '../code/usage.js';
import { classMember, setterKey } from './members.js';
import type { Context, Run } from './run.js';
import { Closure, partsOf, Thing, type Value } from './values.js';
import { constantValue, lookUp, THIS } from './variables.js';
import type { World } from './world.js';

/** A chain of names that starts outside a function, such as `this.link.state`. */
interface Mention {
  start: Key;
  keys: string[];
  written: boolean;
}

function mentionAt(start: Key, node: Node): Mention {
  const keys: string[] = [];
  let chain = wrapped(node);
  for (let next = chain.getParent(); isAccess(next) && next.getExpression() === chain; next = chain.getParent()) {
    const key = keyOf(next);
    if (key === undefined) break;
    keys.push(key);
    chain = wrapped(next);
  }
  return { start, keys, written: isWritten(chain) };
}

/** What some nodes of a function use from outside themselves. */
export function mentionsIn(nodes: readonly Node[], isInside: (declaration: Node) => boolean): Mention[] {
  return nodes.flatMap((node) => {
    if (is(node, 'ThisKeyword')) return mentionAt(THIS, node);
    if (is(node, 'SuperKeyword')) return { start: THIS, keys: [], written: false };
    const declaration = isReference(node) ? declared(node) : undefined;
    return declaration && !isInside(declaration) ? mentionAt(declaration, node) : [];
  });
}

export const mentionsOf = perNode((fn: FunctionNode) =>
  mentionsIn(codeIn(fn), (one) => one !== fn && contains(fn, one)),
);

/** Finds out whether code or data leads to anything that a step may change. If in doubt, it does. */
class Reach {
  private readonly seen = new Map<Node | Thing, Set<unknown>>();

  constructor(private readonly run: Run) {}

  value(value: Value | undefined): boolean {
    if (value instanceof Closure) return this.closure(value);
    if (!(value instanceof Thing) || !this.isNew(value, undefined)) return false;
    return value.field !== undefined || value.kind === 'timer' || partsOf(value).some((part) => this.value(part));
  }

  private isNew(key: Node | Thing, variant: unknown): boolean {
    const variants = this.seen.get(key) ?? new Set();
    this.seen.set(key, variants);
    return variants.size < variants.add(variant).size;
  }

  private closure(closure: Closure): boolean {
    if (closure.boundArguments?.some((value) => this.value(value))) return true;
    if (!closure.scope && !this.run.world.subject.files.has(closure.node.getSourceFile())) return false;
    if (!this.isNew(closure.node, closure.scope ?? closure.self)) return false;
    const self = is(closure.node, 'ArrowFunction') ? lookUp(closure.scope, THIS) : closure.self;
    return mentionsOf(closure.node).some((mention) => this.mention(mention, closure.scope, self));
  }

  mention({ start, keys, written }: Mention, scope: Thing | undefined, self: Value | undefined): boolean {
    const { world } = this.run;
    if (typeof start === 'string') return this.chain(self, keys, written);
    if (world.subject.root.children.has(start)) return this.chain(world.root, [start, ...keys], written);
    const local = lookUp(scope, start);
    if (local) return useOf(start).writes.length > 0 || useOf(start).mutated || this.chain(local, keys, written);
    const [fn, isLocal] = [functionOf(start), enclosingFunction(start) !== undefined];
    if (fn) return this.closure(new Closure(fn, isLocal ? scope : undefined));
    const isOwnConstant =
      !isLocal && is(start, 'VariableDeclaration') && world.subject.files.has(start.getSourceFile());
    return isOwnConstant && this.chain(constantValue(world, start), keys, written);
  }

  private chain(value: Value | undefined, [key, ...rest]: Key[], written: boolean): boolean {
    const { world } = this.run;
    if (key === undefined || !(value instanceof Thing) || value.kind !== 'object') return this.value(value);
    const isWrite = written && rest.length === 0;
    const field = value.field?.children.get(key);
    if (field?.role === 'loose') return false;
    if (field && (isWrite || field.changes)) return true;
    const part = value.cells.get(key);
    if (field && !part) return true;
    if (!value.field && written) return true;
    const accessors =
      value === world.root
        ? [classMember(world, key, 'read'), classMember(world, key, 'write')]
        : [value.cells.get(setterKey(String(key)))];
    const bound = part instanceof Closure && !part.boundArguments ? new Closure(part.node, part.scope, value) : part;
    return this.chain(bound, rest, written) || accessors.some((accessor) => this.value(accessor));
  }
}

/** Whether calling a function, or anything in a value, may read or write what the machine tracks. */
export function touches(value: Value, run: Run): boolean {
  const { reach, root } = run.world;
  const isFixed = value instanceof Closure && !value.scope && !value.boundArguments && (value.self ?? root) === root;
  const find = () => new Reach(run).value(value);
  if (!(value instanceof Closure || value instanceof Thing)) return false;
  return isFixed && !run.starting && (value.self || !is(value.node, 'MethodDeclaration'))
    ? cached(reach, value.node, find)
    : find();
}

/** Whether any of some mentions in the code being run may read or write what the machine tracks. */
export function anyTouches(mentions: readonly Mention[], { run, scope }: Context): boolean {
  const reach = new Reach(run);
  return mentions.some((mention) => reach.mention(mention, scope, lookUp(scope, THIS)));
}

/** A function and the machine's own functions that it names, at any remove. */
export function calleesOf(fn: FunctionNode, { subject, callees }: World): FunctionNode[] {
  if (callees.has(fn)) return callees.get(fn)!;
  const found = new Set([fn]);
  for (const one of found) {
    for (const { start, keys } of mentionsOf(one)) {
      const declarations = typeof start === 'string' ? subject.root.children.get(keys[0] ?? '')?.declarations : [start];
      const named = declarations?.flatMap((each) => functionOf(each) ?? []) ?? subject.membersNamed(keys[0] ?? '', 0);
      for (const callee of named) if (subject.files.has(callee.getSourceFile())) found.add(callee);
    }
  }
  return cached(callees, fn, () => [...found]);
}
