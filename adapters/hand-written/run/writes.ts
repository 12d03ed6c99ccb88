import type { Node } from 'ts-morph';
import { is, unwrap } from '../../../src/code/project/index.js';
import { isAccess, lastName, quote, unsupported } from '../code/nodes.js';
import { type Key, useOf } from '../code/usage.js';
import { changesInPlace, type Field } from '../shape/fields.js';
import { follow } from './calls.js';
import { isNullish, settled } from './conditions.js';
import { handOut } from './escape.js';
import { classMember, keyFrom, setterKey, typeError } from './members.js';
import type { Context } from './run.js';
import { Inconclusive } from './signals.js';
import { noticeState } from './state.js';
import { Closure, Known, Opaque, Thing, UNDEFINED, type Value } from './values.js';

function prepare(owner: Thing, node: Node, { run }: Context): void {
  if (run.trials > 0 && (owner.serial < run.trialSerial || owner.field)) throw new Inconclusive();
  if (!owner.frozen) return;
  const message = `${quote(node)} changes a value that was taken for a constant, so the write cannot be followed.`;
  throw unsupported(node, message, 'Write to it through its own name, and not through an alias or a helper.');
}

/** Whether the code writes into the record that a field holds, and not only into copies of it. */
function isChangedByName(field: Field): boolean {
  return changesInPlace(field) && (field.use.mutated || field.declarations.some((one) => useOf(one).mutated));
}

/** Makes an object the record of a field. From then on it holds only what is tracked. */
function adopt(value: Value, field: Field, node: Node, at: Context): Value {
  const { run } = at;
  if (value instanceof Known) return value;
  if (value instanceof Opaque && !field.alwaysObject && isNullish(run, value, node)) return value;
  if (value instanceof Thing && value.field === field) return value;
  const isShared = value instanceof Thing && (value.frozen || value.field !== undefined);
  // What is written through one name of a shared object would have to show through the other.
  const inPlace = isChangedByName(field) && !run.world.subject.usesDrafts;
  if (isShared && value.field && (inPlace || isChangedByName(value.field))) {
    throw unsupported(
      node,
      `${quote(node)} gives a second name to an object that is changed in place.`,
      'Store a copy.',
    );
  }
  const isLost = !(value instanceof Thing) || value.kind !== 'object' || (isShared && inPlace && !run.starting);
  const record = isLost ? run.make('object') : isShared ? run.make('object', value.cells) : value;
  const wasOpen = isLost || value.open;
  const given = record.cells;
  record.cells = new Map();
  for (const [key, part] of given) if (!isTracked(field, key, at)) handOut(part, at.run);
  for (const [key, child] of field.children) {
    if (!run.world.tracks(child)) continue;
    const among = child.values?.map((one) => one.value);
    const part = given.get(key) ?? (wasOpen ? run.unknown(child.name, { among, kept: true }) : UNDEFINED);
    record.cells.set(key, child.role === 'record' ? adopt(part, child, node, at) : part);
  }
  record.field = field;
  record.open = true;
  run.journal.push({ target: record });
  return record;
}

function isTracked(record: Field, key: Key, { run }: Context): boolean {
  const field = record.children.get(key);
  return field !== undefined && run.world.tracks(field);
}

/** Every write to a cell ends here. */
export function store(owner: Thing, key: Key, value: Value, node: Node, at: Context): void {
  const { run } = at;
  prepare(owner, node, at);
  run.journal.push({ target: owner, key });
  if (!owner.field) {
    owner.cells.set(key, value);
    return;
  }
  const field = owner.field.children.get(key);
  const before = field && run.world.subject.statePath.includes(field) ? owner.cells.get(key) : undefined;
  if (field && run.world.tracks(field)) {
    owner.cells.set(key, field.role === 'record' ? adopt(settled(run, value), field, node, at) : value);
    // Putting back what was read, as `state = next(state)` may do, writes nothing.
    if (before === value) return;
    noticeState(field, node, at);
  } else if (field?.use.mutated && value instanceof Thing && value.isCollection && !value.frozen) blur(value, node, at);
  else handOut(value, at.run);
  run.affect(node);
}

export function setItems(owner: Thing, items: readonly Value[], node: Node, at: Context): void {
  prepare(owner, node, at);
  owner.items = items;
  at.run.journal.push({ target: owner });
}

/** Forgets what is in an object, because it is changed in a way that is not followed. */
export function blur(owner: Thing, node: Node, at: Context): void {
  handOut(owner, at.run);
  setItems(owner, [], node, at);
  owner.cells = new Map();
  owner.open = true;
}

/** The cells that a write with an unknown key may reach. */
function writeAnywhere(owner: Thing, value: Value, node: Node, at: Context): void {
  const { run } = at;
  const fields = [...(owner.field?.children.values() ?? [])].filter(
    (field) => run.world.tracks(field) && !(owner.cells.get(field.key) instanceof Closure),
  );
  handOut(value, at.run);
  run.affect(node);
  const field = fields[run.choose(fields.length + 1)];
  if (field) store(owner, field.key, run.unknown(lastName(node)), node, at);
}

/** An object that is not known may be the machine under another name, if the property is the machine's own. */
function writeThroughUnknown(key: string, value: Value, node: Node, at: Context): void {
  const { run } = at;
  const target = unwrap(node);
  const field = run.world.subject.fields.find((one) => one.key === key && run.world.tracks(one));
  const declarations = isAccess(target) && field ? (target.getSymbol()?.getDeclarations() ?? []) : [];
  const isUntyped = isAccess(target) && field === run.world.subject.state && target.getExpression().getType().isAny();
  const isSame = isUntyped || declarations.some((one) => field!.declarations.includes(one));
  const owner = isSame ? run.recordOf(field!.parent!) : undefined;
  if (owner && isAccess(target)) {
    run.world.notice(node, `writes ${field!.name} of an object that may be this machine, so both cases are explored`);
    if (run.ask(`${quote(target.getExpression())} is this machine`, node)) store(owner, key, value, node, at);
  }
  handOut(value, at.run);
  run.affect(node);
}

export function writeMember(given: Value, key: string, value: Value, node: Node, at: Context): void {
  const { world } = at.run;
  const owner = settled(at.run, given);
  if (owner instanceof Known) throw typeError(at.run);
  if (!(owner instanceof Thing)) {
    writeThroughUnknown(key, value, node, at);
    return;
  }
  const setter = owner === world.root ? classMember(world, key, 'write') : owner.cells.get(setterKey(key));
  const method = owner === world.root ? classMember(world, key, 'read') : undefined;
  const isRebinding = value instanceof Closure && value.node === method?.node && is(value.node, 'MethodDeclaration');
  if (setter instanceof Closure) follow(new Closure(setter.node, setter.scope, owner), [value], node, at);
  else if (owner.kind === 'array' && !owner.open && /^\d+$/.test(key) && Number(key) < owner.items.length) {
    setItems(owner, owner.items.with(Number(key), value), node, at);
  } else if (owner.isCollection) {
    handOut(value, at.run);
    blur(owner, node, at);
  } else if (!isRebinding) store(owner, key, value, node, at);
}

/** `owner[index] = value`. */
export function writeElement(owner: Value, index: Value, value: Value, node: Node, at: Context): void {
  const { run } = at;
  const isListed = !(index instanceof Opaque) || run.knowledge(index).among !== undefined;
  const key = isListed ? keyFrom(owner, index, node, run) : undefined;
  if (key !== undefined) writeMember(owner, key, value, node, at);
  else if (owner instanceof Thing && owner.field) writeAnywhere(owner, value, node, at);
  else {
    handOut(value, at.run);
    if (owner instanceof Thing) blur(owner, node, at);
    else run.affect(node);
  }
}
