import type { Node } from 'ts-morph';
import { cached } from '../../../src/automaton/lazy.js';
import { is } from '../../../src/code/project/index.js';
import { idOf, keyOf, lastName, plain, quote } from '../code/nodes.js';
import { type Primitive, valuesAt } from '../code/types.js';
import type { Key } from '../code/usage.js';
import { methodsOf } from '../shape/subject.js';
import { remembered, settled, split } from './conditions.js';
import { handOut } from './escape.js';
import { callHelper } from './helpers.js';
import type { Context, Run } from './run.js';
import { Thrown } from './signals.js';
import { Closure, FALSY, Known, Namespace, Opaque, Thing, UNDEFINED, type Value } from './values.js';
import { memberOf, valueOfDeclared } from './variables.js';
import type { World } from './world.js';

const GLOBAL_OBJECTS = ['globalThis', 'window', 'self', 'global'];

export function typeError(run: Run): Thrown {
  return new Thrown(run.unknown('error', { not: FALSY }));
}

/** The cell of an object literal that holds its setter. The getter is in the cell of the key itself. */
export function setterKey(key: string): string {
  return `\0set ${key}`;
}

/** A method or an accessor of the machine's class, or of its bases from the one at `depth` on. */
export function classMember(world: World, key: Key, wanted: 'read' | 'write', depth = 0): Closure | undefined {
  const members = world.subject.membersNamed(key, depth);
  const found = members.find((member) => is(member, 'SetAccessor') === (wanted === 'write'));
  return found && new Closure(found, undefined, world.root);
}

function unknownMember(owner: Thing | Opaque, key: Key, node: Node, run: Run): Opaque {
  const spelt = typeof key === 'string' ? key : (keyOf(key) ?? '');
  const name = is(node, 'ElementAccessExpression') && /^-?\d+$/.test(spelt) ? quote(node) : plain(spelt);
  const field = owner instanceof Thing ? owner.field?.children.get(key) : undefined;
  const among = () => (field ? field.values?.map(({ value }) => value) : valuesAt(node));
  if (owner instanceof Thing && owner.isPayload) {
    return cached(run.payloadParts, spelt, () => run.unknown(name, { among: among() }));
  }
  const outer = owner instanceof Opaque ? owner.details.path : undefined;
  const path = outer === undefined ? undefined : GLOBAL_OBJECTS.includes(outer) ? name : `${outer}.${name}`;
  const operation = `.${typeof key === 'string' ? key : idOf(key)}`;
  return remembered(run, operation, [owner], () => run.unknown(name, { among: among(), path }));
}

function readCollection(owner: Thing, key: string): Value | undefined {
  if (owner.open) return undefined;
  if (key === (owner.kind === 'array' ? 'length' : 'size')) return new Known(owner.items.length, undefined, true);
  return owner.kind === 'array' && /^-?\d+$/.test(key) ? (owner.items[Number(key)] ?? UNDEFINED) : undefined;
}

/** Runs a getter, and tells a method which object it was read from. */
export function deliver(value: Value, owner: Value, node: Node, at: Context): Value {
  if (!(value instanceof Closure) || value.boundArguments || is(value.node, 'ArrowFunction')) return value;
  const method = new Closure(value.node, value.scope, owner);
  return is(value.node, 'GetAccessor') ? callHelper(method, [], node, at) : method;
}

export function readMember(given: Value, key: Key, node: Node, at: Context): Value {
  const { run } = at;
  const owner = settled(run, given);
  if (owner instanceof Opaque) return unknownMember(owner, key, node, run);
  if (owner instanceof Thing) {
    const value = owner.cells.get(key) ?? (owner === run.world.root ? classMember(run.world, key, 'read') : undefined);
    if (owner.isAliased && !owner.field && run.world.subject.aliasedKeys.has(key)) {
      if (value) handOut(value, run);
      return unknownMember(owner, key, node, run);
    }
    if (value) return deliver(value, owner, node, at);
    if (owner.isCollection) return readCollection(owner, key as string) ?? unknownMember(owner, key, node, run);
    const isInherited = typeof key === 'string' && key in Object.prototype;
    return owner.open || owner.kind !== 'object' || isInherited ? unknownMember(owner, key, node, run) : UNDEFINED;
  }
  if (owner instanceof Namespace) {
    const found = memberOf(owner, key as string);
    if (found) return deliver(valueOfDeclared(found, node, at), owner, node, at);
  }
  if (owner instanceof Known) {
    if (owner.value === null || owner.value === undefined) throw typeError(run);
    const part: unknown = Object(owner.value)[key as string];
    if (typeof part !== 'function' && typeof part !== 'object') return new Known(part as Primitive);
  }
  return run.unknown(lastName(node));
}

/** The key that a computed access uses, going through every one that it may be. Undefined stands for any other. */
export function keyFrom(owner: Value, index: Value, node: Node, run: Run): string | undefined {
  let key = settled(run, index);
  if (key instanceof Opaque && owner instanceof Thing) {
    const listed = owner.kind === 'array' ? owner.items.map((_, i) => i) : [...owner.cells.keys()];
    const { among } = run.knowledge(key);
    const type = node.getType();
    const keys = listed.flatMap((one): Primitive[] => {
      if (typeof one === 'object') return [];
      if (!/^-?\d+$/.test(String(one))) return [one];
      if (type.isString()) return [String(one)];
      return type.isNumber() || owner.kind === 'array' ? [Number(one)] : [Number(one), one];
    });
    if (among ?? (keys.length <= 64 && !owner.open)) key = split(run, key, among ?? keys, node, true);
  }
  return key instanceof Known ? String(key.value) : undefined;
}

/** `this[name]`, with a name that is not known, may be any method. */
function handOutMembers(node: Node, run: Run): void {
  const { root, subject } = run.world;
  const methods = subject.lineage.flatMap((one) => [...methodsOf(one).values()].flat());
  run.world.notice(
    node,
    'reads a member by a name that is not known, so from then on any method may be called at any time',
  );
  for (const member of [...methods.map((method) => new Closure(method, undefined, root)), ...root.cells.values()])
    handOut(member, run);
}

/** `owner[index]`. `node` is the whole access and `argument` the expression of the index. */
export function readElement(owner: Value, index: Value, node: Node, argument: Node, at: Context): Value {
  const { run } = at;
  const key = keyFrom(owner, index, argument, run);
  if (key !== undefined) return readMember(owner, key, node, at);
  const wasListed = owner instanceof Thing && !owner.open && owner.cells.size + owner.items.length <= 64;
  if (wasListed && index instanceof Opaque) return UNDEFINED;
  if (owner === run.world.root) handOutMembers(node, run);
  else if (owner instanceof Thing) handOut(owner, run);
  return remembered(run, '[]', [owner, index], () => run.unknown(lastName(node), { among: valuesAt(node) }));
}
