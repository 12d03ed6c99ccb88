// What the interpreter made of a config, as a tree that says where each part is written.
import type { Value } from '../../../../src/code/interpret/index.js';
import type { Primitive, Syntax } from '../../../../src/code/ir/syntax.js';

/** A property or an item. */
export interface Member {
  at: Syntax;
  value(): Written;
  /** Set where something that is not known may have been written over it. */
  mayBeReplaced?: boolean;
}

interface Part {
  node: Syntax;
  /** The interpreter's value. */
  raw: Value;
}

export interface WrittenObject extends Part {
  kind: 'object';
  members: ReadonlyMap<string, Member>;
  /** Spreads, keys and writes that could not be followed. Each may add members or replace them. */
  holes: readonly Hole[];
}

export interface Hole {
  at: Syntax;
  /** The property, where only its key is unknown. */
  keyed?: { key: Syntax; member: Member };
}

export interface WrittenArray extends Part {
  kind: 'array';
  /** One that is `many` stands for any number of items. */
  items: readonly (Member & { many?: true })[];
}

/** One of several values. Choices with the same `raw` go the same way. */
export interface Choice extends Part {
  kind: 'choice';
  options: readonly Written[];
}

/** What a function of XState returned: an action, a guard or actor logic. */
export interface Built extends Part {
  kind: 'built';
  creator: string;
  members: ReadonlyMap<string, Member>;
}

export interface WrittenMachine extends Part {
  kind: 'machine';
  config: Member;
  /** The arguments of `setup`, `createMachine`, `provide` and `withConfig`. Later ones win. */
  options: readonly Member[];
  /** What `withContext` has put in place of the config's. */
  context: Member | undefined;
  /** Where the way it was made tells. */
  version: 4 | 5 | undefined;
}

export type Written =
  /** `isMissing` is for a property that is not there at all. */
  | (Part & { kind: 'primitive'; value: Primitive; isMissing?: boolean })
  | (Part & { kind: 'function' | 'unknown' })
  | WrittenObject
  | WrittenArray
  | Choice
  | Built
  | WrittenMachine;

export const known = (value: Written, at = value.node): Member => ({ at, value: () => value });

export function isAbsent(value: Written | undefined): boolean {
  return value === undefined || (value.kind === 'primitive' && (value.value === undefined || value.value === null));
}

export const isMissing = (value: Written): boolean => value.kind === 'primitive' && value.isMissing === true;

/** A string or a number, as the key that it would be. */
export function keyOf(value: Written | undefined): string | undefined {
  const plain = value?.kind === 'primitive' ? value.value : undefined;
  return typeof plain === 'string' || typeof plain === 'number' ? String(plain) : undefined;
}

export function truthOf(value: Written): boolean | undefined {
  if (value.kind === 'primitive') return Boolean(value.value);
  return value.kind === 'unknown' || value.kind === 'choice' ? undefined : true;
}

/** A member that is plainly written in an object. */
export function field(value: Written | undefined, key: string): Member | undefined {
  return value?.kind === 'object' || value?.kind === 'built' ? value.members.get(key) : undefined;
}

export const optionsOf = (value: Written): readonly Written[] =>
  value.kind === 'choice' ? value.options.flatMap(optionsOf) : [value];

/** XState takes one thing or a list of them. */
export function listed(one: Member | undefined): WrittenArray['items'] {
  const value = one?.value();
  if (value?.kind === 'array') return value.items;
  return one && !isAbsent(value) ? [one] : [];
}

/** The expression that a property or an item is given. */
export function expressionOf({ at }: Member): Syntax {
  return at.type === 'Property' ? at.value : at.type === 'AssignmentExpression' ? at.right : at;
}

const areSame = (a: Written, b: Written) =>
  a.kind === 'primitive' && b.kind === 'primitive'
    ? a.value === b.value && a.isMissing === b.isMissing
    : a.raw === b.raw && a.kind !== 'choice';

/** A choice between objects as one object, each of whose members is chosen the same way. Anything else stays. */
export function asOneObject(value: Written): Written {
  if (value.kind !== 'choice') return value;
  const options = value.options.map(asOneObject);
  const objects = options.filter((option) => option.kind === 'object');
  if (objects.length === 0) return value;
  const memberFor = (key: string): [string, Member] => {
    const parts = options.map(
      (option): Written =>
        field(option, key)?.value() ?? { ...option, kind: 'primitive', value: undefined, isMissing: true },
    );
    const { at } = objects.map((object) => field(object, key)).find(Boolean)!;
    return [key, known(parts.every((part) => areSame(part, parts[0]!)) ? parts[0]! : { ...value, options: parts }, at)];
  };
  const isOther = (option: Written) => option.kind !== 'object' && truthOf(option) !== false;
  return {
    ...value,
    kind: 'object',
    members: new Map([...new Set(objects.flatMap(({ members }) => [...members.keys()]))].map(memberFor)),
    holes: [...objects.flatMap(({ holes }) => holes), ...(options.some(isOther) ? [{ at: value.node }] : [])],
  };
}
