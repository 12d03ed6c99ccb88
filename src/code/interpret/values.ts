// A value is a constant, a reference to an object, or an unknown with what is known of it.
import { cached } from '../../automaton/lazy.js';
import type { FunctionCode, Variable } from '../ir/ir.js';
import { type DeclaredType, isInLibrary, type Primitive, type Syntax } from '../ir/syntax.js';

let nextId = 1;
/** Everything that is made later has a larger id. */
export const newId = (): number => nextId++;

export class Constant {
  constructor(
    readonly value: Primitive,
    /** Where it was last spelt out. */
    readonly origin?: Syntax,
    /** Its enum member or named constant. */
    readonly name?: string,
    /** Whether it is the result of arithmetic, of which there may be no end. */
    readonly isComputed = false,
  ) {}
}

export type Key = string | symbol;

/** What a precision tracks or leaves out: a property name, a variable, or the contents of the objects of a site. */
export type Slot = string;

/** The names that a function does not declare. A box stands for a variable, and is read through. */
export interface Outer {
  readonly id: number;
  resolve(name: string): Value;
}

export type SiteKind =
  | 'object'
  | 'array'
  | 'function'
  | 'accessor'
  | 'box'
  | 'promise'
  | 'continuation'
  | 'regexp'
  /** Work that waits for a later step. */
  | 'task'
  /** Made by code that is not read, so that only its identity is known. */
  | 'foreign';

export interface SiteDetails {
  node?: Syntax | undefined;
  /** For a site in a library model: the user's call that led to it. */
  context?: Syntax | undefined;
  /** The user's function that it is in. */
  within?: FunctionCode | undefined;
  code?: FunctionCode | undefined;
  outer?: Outer | undefined;
  /** For a continuation or a task: the instruction of `code` that it waits at. */
  waitsAt?: number;
  /** A `timer` and a `promise` happen once. An `interval` goes on, and a `callback` may be called or not, for ever. */
  task?: 'timer' | 'interval' | 'promise' | 'callback' | 'turn';
  /** For a callback: whether what it was given to is there to run it just once. */
  isRunOnce?: boolean;
  variable?: Variable | undefined;
  name?: string | undefined;
  /** For a state cell of a library, such as a Vue ref: the property that has its value. */
  cellKey?: string;
  /** For a variable of a module: whether the module's functions change it, or what it holds. */
  isShared?: boolean;
  /** Its object stands for one of several, so it may be the same as any other. */
  mayBeAnother?: boolean;
  /** Gives the properties of an object that is filled in on demand, such as a module. */
  lookUp?(key: Key): Value | undefined;
  ownKeys?(): Iterable<Key>;
}

/** A place in the code that makes objects. */
export class Site {
  readonly id = newId();
  private summaryRef: Ref | undefined;

  constructor(
    readonly kind: SiteKind,
    readonly details: SiteDetails = {},
  ) {}

  /** Stands for all its objects that are not told apart. */
  get summary(): Ref {
    this.summaryRef ??= new Ref(this, 'summary');
    return this.summaryRef;
  }

  /** The user's code that it belongs to. */
  get place(): Syntax | undefined {
    return this.details.context ?? this.details.node;
  }
}

/**
 * A `fresh` object was made on the path that holds it. A `single` one was there before, and there is one of it. An
 * `instance` is one object of its site that a host has kept from an earlier call, and that the summary also stands for.
 */
export type Role = 'fresh' | 'single' | 'instance' | 'summary';

export class Ref {
  readonly id = newId();
  /** Every property that any path has touched. */
  readonly cells = new Map<Key, Cell>();

  constructor(
    readonly site: Site,
    public role: Role = 'fresh',
  ) {}

  get kind(): SiteKind {
    return this.site.kind;
  }

  cell(key: Key): Cell {
    let cell = this.cells.get(key);
    if (!cell) {
      cell = new Cell(this, key);
      this.cells.set(key, cell);
    }
    return cell;
  }
}

function slotOf({ kind, id, details }: Site, key: Key): Slot {
  if (typeof key === 'symbol' && INTERNAL.has(key)) return `@${id}`;
  const isOurs = details.node !== undefined && isInLibrary(details.node);
  if (kind === 'object' && !isOurs) return `.${String(key)}`;
  return kind === 'box' || kind === 'array' ? `@${id}` : `@${id}.${String(key)}`;
}

/** One property of one object. */
export class Cell {
  readonly id = newId();
  /** What a single object had when it was made. */
  initial: Value | undefined;
  private ownSlot: Slot | undefined;

  constructor(
    readonly ref: Ref,
    readonly key: Key,
  ) {}

  get slot(): Slot {
    this.ownSlot ??= slotOf(this.ref.site, this.key);
    return this.ownSlot;
  }
}

const INTERNAL = new Set<symbol>();
const internalKeys = new Map<string, symbol>();

/** A property that the user's code cannot name. */
export function internalKey(name: string): symbol {
  return cached(internalKeys, name, () => {
    const key = Symbol(name);
    INTERNAL.add(key);
    return key;
  });
}

export const isInternal = (key: Key): boolean => typeof key === 'symbol' && INTERNAL.has(key);

/** Present once an object exists. */
export const MADE = internalKey('made');
export const PROTOTYPE = internalKey('prototype');
/** What an object has under keys that are not known. */
export const REST = internalKey('rest');
export const FROZEN = internalKey('frozen');
/** The user's function that a library's wrapper, such as `bind`, stands for. */
export const WRAPPED = internalKey('wrapped');
/** The one property of a box. */
export const CONTENT = 'value';

/** The kinds of value, as bits. */
export const Kinds = {
  undefined: 1,
  null: 2,
  true: 4,
  false: 8,
  emptyString: 16,
  string: 32,
  /** With NaN. */
  zero: 64,
  number: 128,
  object: 256,
  function: 512,
  /** Symbols, and bigints but 0n. */
  other: 1024,
  zeroBigint: 2048,
} as const;
export const ANY = 4095;
export const OTHER = Kinds.other | Kinds.zeroBigint;
export const NULLISH = Kinds.undefined | Kinds.null;
export const BOOLEAN = Kinds.true | Kinds.false;
export const STRING = Kinds.emptyString | Kinds.string;
export const NUMBER = Kinds.zero | Kinds.number;
export const REFERENCE = Kinds.object | Kinds.function;

export type Atom = Constant | Ref;

/** A question about a value. */
export interface Filter {
  /** The kinds for which the answer is yes. */
  surely: number;
  /** The kinds for which it may be. */
  maybe?: number;
  /** The values for which it is. */
  values?: readonly Atom[];
}

export interface Knowledge {
  /** Values of known code that it may be. */
  readonly options: readonly Atom[];
  /** The kinds of other values that it may be. */
  readonly open: number;
  /** What those others are not. */
  readonly excluded?: readonly Primitive[] | undefined;
}

export interface Provenance {
  /** What an input that asks about it is called. */
  readonly name?: string | undefined;
  /** The slots whose tracking might make it known. A host may add marks of its own. */
  readonly sources?: readonly Slot[] | undefined;
  readonly type?: DeclaredType | undefined;
  /** For a global or an export of a package, and their members: `window.location`. */
  readonly path?: string | undefined;
  /** For a Boolean that is the answer to a question about another value. */
  readonly test?: { subject: Value; filter: Filter; isNegated: boolean } | undefined;
}

/** One definite value that is not known. What a path learns of it holds wherever it has been copied. */
export class Unknown implements Knowledge, Provenance {
  readonly id = newId();
  readonly options: readonly Atom[];
  readonly open: number;
  readonly excluded: Knowledge['excluded'];
  readonly name: Provenance['name'];
  readonly sources: Provenance['sources'];
  readonly type: Provenance['type'];
  readonly path: Provenance['path'];
  readonly test: Provenance['test'];

  constructor({ options, open, excluded }: Knowledge, { name, sources, type, path, test }: Provenance = {}) {
    this.options = options;
    this.open = open;
    this.excluded = excluded;
    this.name = name;
    this.sources = sources;
    this.type = type;
    this.path = path;
    this.test = test;
  }
}

export type Value = Atom | Unknown;

export const UNDEFINED = new Constant(undefined);
export const TRUE = new Constant(true);
export const FALSE = new Constant(false);
/** What a cell holds when its object has no such property. */
export const ABSENT = new Constant(Symbol('absent'));

export const booleanOf = (value: boolean): Constant => (value ? TRUE : FALSE);
export const computed = (value: Primitive): Constant =>
  typeof value === 'boolean' ? booleanOf(value) : new Constant(value, undefined, undefined, true);

const NONE: readonly Atom[] = [];
export const unknown = (open = ANY, provenance?: Provenance): Unknown =>
  new Unknown({ options: NONE, open }, provenance);

/** A constant of a package that is not read, such as `ConnectionState.Open`. It is known by its name alone. */
export const opaqueConstant = (path: string): Constant =>
  new Constant(`\0${path}`, undefined, path.split(/[.:]/).at(-1));
export const isOpaque = (value: Value): boolean =>
  value instanceof Constant &&
  typeof value.value === 'string' &&
  value.value.charCodeAt(0) === 0 &&
  value.value.length > 1;

const sites = new WeakMap<Syntax, Map<Syntax | undefined, Map<string, Site>>>();

/** The site of a node, the same each time. `tag` tells apart the objects of a node that makes several. */
export function siteAt(node: Syntax, context: Syntax | undefined, tag: string, make: () => Site): Site {
  if (!sites.has(node)) sites.set(node, new Map());
  return cached(
    cached(sites.get(node)!, context, () => new Map()),
    tag,
    make,
  );
}
