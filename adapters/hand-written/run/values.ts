import type { Node } from 'ts-morph';
import type { FunctionNode } from '../code/nodes.js';
import type { Primitive } from '../code/types.js';
import type { Key } from '../code/usage.js';
import type { Field } from '../shape/fields.js';

/** What the interpreter computes with, in place of the values of JavaScript. */
export type Value = Known | Opaque | Thing | Closure | Namespace;

export const NULLISH: readonly Primitive[] = [null, undefined];
export const FALSY: readonly Primitive[] = [false, 0, '', null, undefined, Number.NaN, 0n];

let lasting = 0;

/** Serials are positive within a step, in order of creation, and negative for what lasts longer. */
export function lastingSerial(): number {
  return --lasting;
}

export class Known {
  constructor(
    readonly value: Primitive,
    /** Where the code chose it. */
    readonly origin?: Node | undefined,
    /** Whether it came from arithmetic, and so may be one of an endless series. */
    readonly computed = false,
  ) {}
}

export const UNDEFINED = new Known(undefined);

/** What is known of an unknown value. */
export interface Knowledge {
  among?: readonly Primitive[] | undefined;
  not: readonly Primitive[];
}

export interface OpaqueDetails extends Partial<Knowledge> {
  /** Its dotted name, for a global or an import from a package. */
  path?: string | undefined;
  /** Set where a finite field is to hold it as it is, and not as each of its values in turn. */
  kept?: boolean | undefined;
  /** Set for an argument that stands for any number of them. */
  isRest?: boolean | undefined;
  /** Set for what a promise gave, which is no promise itself. */
  awaited?: boolean | undefined;
  /** Set for a promise that cannot reject. What is known of it says nothing of what it gives. */
  resolves?: boolean | undefined;
}

/** A value that cannot be known. Its name is that of the input that a test of it becomes. */
export class Opaque {
  constructor(
    public serial: number,
    readonly name: string,
    readonly details: OpaqueDetails = {},
  ) {}
}

type Kind = 'object' | 'array' | 'set' | 'map' | 'scope' | 'timer' | 'promise' | 'reaction' | 'match' | 'pattern';

/** Anything with parts: an object, a collection, a scope, or the workings of a promise. */
export class Thing {
  /** The members of a collection. Those of a map are pairs. */
  items: readonly Value[] = [];
  /** Whether it may have cells or items beside those listed. */
  open = false;
  /** Set for an event, whose unknown fields stay the same whatever the step does. */
  isPayload = false;
  /** Set once the code may reach it by a name that is not followed, and write to it there. */
  isAliased = false;
  /** Set for what outlives a step, and so must not change in one. */
  frozen = false;
  /** Set for what is shared by reference between states, to stand for it in fingerprints. */
  label: string | undefined;
  /** The field of the machine that it is the record of. */
  field: Field | undefined;
  /** The scope around a scope. */
  parent: Thing | undefined;
  /** The `await` or the call that a reaction belongs to. */
  node: Node | undefined;

  constructor(
    public serial: number,
    readonly kind: Kind,
    public cells = new Map<Key, Value>(),
  ) {}

  get isCollection(): boolean {
    return this.kind === 'array' || this.kind === 'set' || this.kind === 'map';
  }
}

export class Closure {
  constructor(
    readonly node: FunctionNode,
    readonly scope?: Thing | undefined,
    /** The object that it was read from or bound to. */
    readonly self?: Value | undefined,
    /** Present once it is bound. */
    readonly boundArguments?: readonly Value[] | undefined,
  ) {}
}

/** A module, a namespace or a class, whose members are looked up when they are read. */
export class Namespace {
  constructor(readonly node: Node) {}
}

export function isThing(value: Value | undefined, kind: Kind): value is Thing & { kind: Kind } {
  return value instanceof Thing && value.kind === kind;
}

/** The members of a collection, if all of them are known. */
export function itemsOf(value: Value | undefined): readonly Value[] | undefined {
  return value instanceof Thing && value.isCollection && !value.open ? value.items : undefined;
}

/** The values directly inside a value. The variables of a closure are not. */
export function partsOf(value: Value): Value[] {
  return value instanceof Thing ? [...value.cells.values(), ...value.items] : [];
}
