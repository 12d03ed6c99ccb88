import type { Node } from 'ts-morph';
import { once } from '../../../../src/automaton/lazy.js';

/** A property or an item: where it is written, and its value, which is worked out when first needed. */
export interface Member {
  at: Node;
  value(): Value;
}

/** One call of a function that is being followed, inside the calls that enclose the function's text. */
export interface Frame {
  owner: Node;
  args: readonly Member[];
  parent: Frame | undefined;
  variables: Map<Node, Value>;
}

export type Primitive = string | number | boolean | null | undefined;

export interface ObjectValue {
  kind: 'object';
  node: Node;
  members: ReadonlyMap<string, Member>;
  /** Spreads, keys and writes that could not be followed. Each may add members or replace them. */
  holes: readonly Hole[];
}

export interface Hole {
  at: Node;
  /** The property, where only its key is unknown. */
  keyed?: { key: Member; member: Member };
}

/** An item that is a spread which could not be followed stands for any number of items. */
export interface ArrayValue {
  kind: 'array';
  node: Node;
  items: readonly (Member & { many?: true })[];
}

export interface FunctionValue {
  kind: 'function';
  node: Node;
  frame: Frame | undefined;
}

/** One of two values, by a condition that is not known. */
export interface Choice {
  kind: 'choice';
  node: Node;
  frame: Frame | undefined;
  yes: Value;
  no: Value;
}

/** What a function of XState returned: an action, a guard or actor logic. */
export interface Built {
  kind: 'built';
  node: Node;
  creator: string;
  args: readonly Member[];
}

export interface MachineValue {
  kind: 'machine';
  /** The call of `createMachine`. */
  node: Node;
  config: Member;
  /** The arguments of `setup`, `createMachine`, `provide` and `withConfig`. Later ones win. */
  options: readonly Member[];
  /** Where the way it was made tells. */
  version: 4 | 5 | undefined;
}

interface UnknownValue {
  kind: 'unknown';
  node: Node;
  /** Set where it comes from outside the project's text: the module that it is imported from, or `CALLER`. */
  origin?: string | undefined;
  /** For a string: its text, with `${name}` for each unknown part. */
  pattern?: string | undefined;
}

/** What is known of an expression without running it. */
export type Value =
  | { kind: 'primitive'; node: Node; value: Primitive }
  | ObjectValue
  | ArrayValue
  | FunctionValue
  | Choice
  /** A file, a namespace or a class. */
  | { kind: 'module'; node: Node }
  /** An export of XState, or a global: `raise`, `Object.keys`. The name is '' for XState itself. */
  | { kind: 'builtin'; node: Node; of: 'xstate' | 'global'; name: string }
  | { kind: 'setup'; node: Node; options: readonly Member[] }
  | Built
  | MachineValue
  | UnknownValue;

export const CALLER = '(caller)';

export const unknown = (node: Node, origin?: string): Value => ({ kind: 'unknown', node, origin });
export const primitive = (node: Node, value: Primitive): Value => ({ kind: 'primitive', node, value });
export const member = (at: Node, compute: () => Value): Member => ({ at, value: once(compute) });
export const known = (value: Value, at = value.node): Member => ({ at, value: () => value });

export function isAbsent(value: Value | undefined): boolean {
  return value === undefined || (value.kind === 'primitive' && (value.value === undefined || value.value === null));
}

/** A string or a number, as the key that it would be. */
export function keyOf(value: Value | undefined): string | undefined {
  const plain = value?.kind === 'primitive' ? value.value : undefined;
  return typeof plain === 'string' || typeof plain === 'number' ? String(plain) : undefined;
}

export function truthOf(value: Value): boolean | undefined {
  if (value.kind === 'primitive') return Boolean(value.value);
  const isOpen = value.kind === 'unknown' || value.kind === 'choice';
  return isOpen || (value.kind === 'builtin' && value.of === 'global') ? undefined : true;
}

/** A member that is plainly written in an object. */
export function field(value: Value | undefined, key: string): Member | undefined {
  return value?.kind === 'object' ? value.members.get(key) : undefined;
}

export function optionsOf(value: Value): Value[] {
  return value.kind === 'choice' ? [...optionsOf(value.yes), ...optionsOf(value.no)] : [value];
}

/** XState takes one thing or a list of them. */
export function listed(one: Member | undefined): ArrayValue['items'] {
  const value = one?.value();
  if (value?.kind === 'array') return value.items;
  return one && !isAbsent(value) ? [one] : [];
}

/** The value after a write that could not be followed: any part of it may have changed. */
export function loosened(value: Value, write: Node): Value {
  const loosen = <M extends Member>(one: M): M => ({ ...one, value: once(() => loosened(one.value(), write)) });
  switch (value.kind) {
    case 'object': {
      const members = new Map(Array.from(value.members, ([key, one]) => [key, loosen(one)]));
      return { ...value, members, holes: [...value.holes, { at: write }] };
    }
    case 'array':
      return { ...value, items: [...value.items.map(loosen), { ...known(unknown(write)), many: true }] };
    case 'choice':
      return { ...value, yes: loosened(value.yes, write), no: loosened(value.no, write) };
    default:
      return value;
  }
}

/** A node's text on one short line. */
export function excerptOf(node: Node, longest = 60): string {
  const text = node.getText().replace(/\s+/g, ' ');
  return text.length > longest ? `${text.slice(0, longest - 1).trimEnd()}…` : text;
}
