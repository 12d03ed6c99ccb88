// Real values as the interpreter's. An object is read only as far as the code reads it.

import { cached, once } from '../../automaton/lazy.js';
import { shapeOf } from '../../automaton/shapes.js';
import { isUnknown, type Unknown as RealUnknown } from '../../automaton/unknown.js';
import * as I from '../interpret/index.js';
import type { Primitive } from '../ir/syntax.js';
import { parseExpression } from '../ir/syntax.js';
import { StandardLibrary } from '../library/library.js';
import { enumerableKeys, isPrimitive, ONE_OF_SEVERAL, REST, restOf } from './containers.js';
import { OUTSIDE, pathTo, type Reading } from './dependent.js';
import { loweredOf, syntaxOf } from './function-code.js';
import { isOwn } from './host-functions.js';
import { privateFieldsOf } from './outer/debugger.js';
import { isPortable } from './outer/globals.js';
import type { Surroundings } from './outer/surroundings.js';
import { viewed } from './shield.js';
import { type Code, codeOfStandIn, readerOf, refTwinOf } from './stand-ins.js';
import { untrapped } from './traps.js';

export const standardLibrary = once((): I.Library => new StandardLibrary());

/** An object whose fields cost something to read, such as a context. */
export abstract class LazyRecord {
  /** Undefined where there is no such field. */
  abstract field(key: I.Key): { value: unknown; mayBeMissing?: boolean } | undefined;
  abstract keys(): I.Key[];
  /** As an ordinary object. */
  abstract whole(): object;
}

const CLASSES = { Map, Set, Error, TypeError, RangeError, SyntaxError, ReferenceError };

/** The functions of the language, by the global that has them and whether as a method. */
const builtIns = once(() => {
  const found = new Map<unknown, (library: I.Library) => I.Value | undefined>();
  for (const owner of [
    Object,
    Array,
    String,
    Number,
    Boolean,
    Symbol,
    Function,
    Promise,
    Math,
    Reflect,
    ...Object.values(CLASSES),
  ]) {
    const name = 'name' in owner ? owner.name : owner === Math ? 'Math' : 'Reflect';
    const members = (of: object) =>
      Object.entries(Object.getOwnPropertyDescriptors(of)).filter(([, { value }]) => typeof value === 'function');
    for (const [key, { value }] of members(owner)) found.set(value, (library) => library.global(`${name}.${key}`));
    for (const [key, { value }] of members(Object(owner).prototype ?? {}))
      found.set(value, (library) => library.global(`${name}#${key}`));
    found.set(owner, (library) => library.global(name));
  }
  found.delete(Math.random);
  return found;
});

export class Importer {
  /** The unknowns that the call at hand has come upon. */
  touched = new Set<Reading>();
  /** The rests of the open-ended records that it has looked at, which need not have made any difference. */
  openRecords = new Set<Reading>();
  private readonly refs = new WeakMap<object, I.Value>();
  private readonly reals = new WeakMap<I.Ref, object>();
  /** For the arrays that hold the items of a Set or a Map. */
  private readonly owners = new WeakMap<I.Ref, I.Ref>();
  private readonly marks = new Map<RealUnknown, Map<string, I.Slot>>();
  private readonly readings = new Map<I.Slot, Reading>();

  constructor(
    readonly surroundings: Surroundings,
    readonly library: I.Library,
  ) {}

  /** `path` is what the code calls it. */
  valueOf(given: unknown, path: string): I.Value {
    const real = viewed(given)?.raw ?? given;
    if (isPrimitive(real))
      return real === undefined
        ? I.UNDEFINED
        : typeof real === 'boolean'
          ? I.booleanOf(real)
          : new I.Constant(real as Primitive);
    if (isUnknown(real)) return this.unknown({ path, unknown: real }, real.isObject ? I.Kinds.object : I.ANY);
    const object = real as object;
    const twin = refTwinOf(object);
    if (twin) return twin;
    const { surroundings } = this;
    if (typeof object !== 'function' && !shapeOf(object) && !(object instanceof LazyRecord))
      surroundings.examine(object);
    const varies = surroundings.varying.at(object);
    if (varies) return this.unknown({ path, unknown: varies }, I.Kinds.object);
    if (!this.refs.has(object)) {
      const value = typeof object === 'function' ? this.functionOf(object, path) : this.objectOf(object, path);
      this.refs.set(object, value);
      if (value instanceof I.Ref) this.reals.set(value, object);
    }
    return this.refs.get(object)!;
  }

  realOf(ref: I.Ref): object | undefined {
    return this.reals.get(ref);
  }

  /** A real copy of an object that the path made has been handed to real code, which may give it back. */
  alias(copy: object, ref: I.Ref): void {
    this.refs.set(copy, ref);
  }

  /** The object that a write to this one changes. */
  ownerOf(ref: I.Ref): I.Ref {
    return this.owners.get(ref) ?? ref;
  }

  /** After the real object has been changed. */
  forget(object: object): void {
    const ref = this.refs.get(object);
    if (ref instanceof I.Ref) ref.cells.clear();
  }

  unknown(reading: Reading, kinds = I.ANY): I.Unknown {
    return I.unknown(kinds, this.provenanceOf(reading));
  }

  provenanceOf(reading: Reading): I.Provenance {
    const mark = cached(
      cached(this.marks, reading.unknown, () => new Map()),
      reading.path,
      () => {
        const made = `!${this.readings.size}`;
        this.readings.set(made, reading);
        return made;
      },
    );
    this.touched.add(this.readings.get(mark)!);
    return { name: reading.path, sources: [mark] };
  }

  readingsOf(sources: readonly I.Slot[] | undefined): Reading[] {
    return (sources ?? []).flatMap((mark) => this.readings.get(mark) ?? []);
  }

  /** What an object had before the call. */
  read(cell: I.Cell): I.Value {
    if (readerOf(this.library)?.varies(cell)) {
      const { name = String(cell.key) } = cell.ref.kind === 'box' ? cell.ref.site.details : {};
      return this.unknown({ path: name, unknown: OUTSIDE });
    }
    const real = this.reals.get(cell.ref);
    const varies = real && !I.isInternal(cell.key) ? this.surroundings.varying.at(real, cell.key) : undefined;
    if (varies && cell.initial?.constructor !== I.Unknown) {
      const { sources, name } = this.provenanceOf({
        path: pathTo(cell.ref.site.details.name ?? '', cell.key),
        unknown: varies,
      });
      cell.initial = new I.Unknown(
        { options: Object.hasOwn(real!, cell.key) ? [] : [I.ABSENT], open: I.ANY },
        { sources, name },
      );
    }
    const value = I.initialValueOf(cell);
    for (const reading of this.readingsOf(I.sourcesOf(value)))
      (cell.key === I.REST ? this.openRecords : this.touched).add(reading);
    return value;
  }

  private functionOf(fn: object, path: string): I.Value {
    const modelled = builtIns().get(untrapped(fn))?.(this.library);
    if (modelled instanceof I.Ref && untrapped(fn) === fn) return modelled;
    const syntax = untrapped(fn) === fn ? syntaxOf(fn) : undefined;
    const code = syntax && loweredOf(syntax);
    const outer = code && this.outerOf(fn);
    return new I.Ref(
      new I.Site('function', { code, outer, node: syntax, name: Object(fn).name, lookUp: this.membersOf(fn, path) }),
      'single',
    );
  }

  private outerOf(fn: object): I.Outer {
    const values = new Map<string, I.Value>();
    const resolve = (name: string): I.Value => {
      if (name.startsWith('%') || name === 'console') return this.library.global(name);
      const real = name === 'this' ? OUTSIDE : this.surroundings.variable(fn, name);
      // What varies is read anew each time.
      if (isUnknown(real) || (!isPrimitive(real) && this.surroundings.varying.at(real as object)))
        return this.valueOf(real, name);
      return cached(values, name, () => {
        const modelled =
          isPortable(name) && real === Reflect.get(globalThis, name) && name !== 'Math'
            ? this.library.global(name)
            : undefined;
        this.surroundings.addConstants(typeof real === 'object' && real && isModule(real) ? undefined : real);
        return modelled instanceof I.Ref ? modelled : this.valueOf(real, name);
      });
    };
    return { id: I.newId(), resolve };
  }

  private objectOf(object: object, path: string): I.Ref {
    const ownKeys = () =>
      (object instanceof LazyRecord ? object.keys() : enumerableKeys(object)).filter(
        (key) => key !== REST && key !== ONE_OF_SEVERAL,
      );
    if (object instanceof RegExp)
      return new I.Ref(new I.Site('regexp', { node: parseExpression({ text: String(object) }) }), 'single');
    const kind = Array.isArray(object) ? 'array' : 'object';
    const members = this.membersOf(object, path);
    const lookUp = (key: I.Key) => {
      const items = this.itemsOf(object, key);
      if (!items) return members(key);
      const list = this.objectOf(items, path);
      this.owners.set(list, ref);
      return list;
    };
    if (this.surroundings.isConstant(object)) this.surroundings.relyOn(object);
    const details = {
      name: path,
      lookUp,
      ownKeys: () => [...ownKeys(), ...hiddenKeysOf(object)],
      mayBeAnother: Object.hasOwn(object, ONE_OF_SEVERAL),
    };
    const ref = new I.Ref(new I.Site(kind, details), 'single');
    return ref;
  }

  /** The private arrays of the library's Set and Map. */
  private itemsOf(object: object, key: I.Key): unknown[] | undefined {
    if (object instanceof Map)
      return key === '#keys' ? [...object.keys()] : key === '#values' ? [...object.values()] : undefined;
    return object instanceof Set && key === '#items' ? [...object] : undefined;
  }

  private membersOf(object: object, path: string): (key: I.Key) => I.Value | undefined {
    return (key) => {
      if (key === I.REST) {
        const rest =
          object instanceof LazyRecord ? (object.field(REST)?.value as RealUnknown | undefined) : restOf(object);
        if (!rest) return undefined;
        const touched = new Set(this.touched);
        const provenance = this.provenanceOf({ path, unknown: rest });
        this.touched = touched;
        return I.unknown(I.ANY, { ...provenance, path: I.SPREAD });
      }
      if (object instanceof LazyRecord) {
        const found = I.isInternal(key) ? undefined : object.field(key);
        const value = found && this.valueOf(found.value, pathTo(path, key));
        return value && found.mayBeMissing ? I.join(value, I.ABSENT) : value;
      }
      if (key === I.FROZEN) return Object.isFrozen(object) ? I.TRUE : undefined;
      if (key === I.PROTOTYPE) return this.prototypeOf(object, path);
      if (I.isInternal(key)) return undefined;
      const below = isModule(object) ? String(key) : pathTo(path, key);
      if (isOwn(object))
        return key in object ? this.accessor(I.native(() => this.ownMember(object, key, below))) : undefined;
      if (typeof key === 'string' && key.startsWith('#') && !Object.hasOwn(object, key)) {
        const fields = privateFieldsOf(object);
        return fields?.has(key)
          ? this.valueOf(fields.get(key), below)
          : this.unknown({ path: below, unknown: OUTSIDE });
      }
      const found = Object.getOwnPropertyDescriptor(object, key);
      if (!found) return undefined;
      if (!found.get && !found.set) return this.valueOf(found.value, below);
      if (isModule(object)) return this.valueOf(Reflect.get(object, key), below);
      return this.accessor(found.get && this.valueOf(found.get, below), found.set && this.valueOf(found.set, below));
    };
  }

  private ownMember(object: object, key: I.Key, path: string): I.Value {
    const member = Reflect.get(object, key);
    if (typeof member === 'function') this.ownFunctions.add(member);
    return this.valueOf(member, path);
  }

  /** The methods of kripkit's own objects. */
  readonly ownFunctions = new WeakSet<object>();

  private accessor(get: I.Value | undefined, set?: I.Value): I.Ref {
    return new I.Ref(
      new I.Site('accessor', { lookUp: (key) => (key === 'get' ? get : key === 'set' ? set : undefined) }),
      'single',
    );
  }

  private prototypeOf(object: object, path: string): I.Value | undefined {
    const prototype = Object.getPrototypeOf(object);
    if (prototype === null) return new I.Constant(null);
    if ([Object.prototype, Array.prototype, Function.prototype].includes(prototype) || isOwn(object)) return undefined;
    const modelled = Object.entries(CLASSES).find(([, maker]) => maker.prototype === prototype);
    if (modelled) return this.libraryPrototype(modelled[0]);
    if (typeof prototype === 'function') return this.valueOf(prototype, path);
    // What its instances hide is not its own affair.
    if (!this.refs.has(prototype)) {
      const ref = this.objectOf(prototype, path);
      this.refs.set(prototype, ref);
      this.reals.set(ref, prototype);
    }
    return this.refs.get(prototype);
  }

  libraryPrototype(name: string): I.Value {
    return I.initialValueOf((this.library.global(name) as I.Ref).cell('prototype'));
  }
}

/** So that a copy of an object has them too. */
const hiddenKeysOf = (object: object): I.Key[] => [
  I.PROTOTYPE,
  I.REST,
  ...(Array.isArray(object)
    ? ['length']
    : object instanceof Map
      ? ['#keys', '#values']
      : object instanceof Set
        ? ['#items']
        : []),
];

export const isModule = (object: object): boolean =>
  Object.hasOwn(object, '__esModule') ||
  Object.getOwnPropertyDescriptor(object, Symbol.toStringTag)?.value === 'Module';

const importers = new WeakMap<Surroundings, Map<I.Library, Importer>>();

export function importerFor(surroundings: Surroundings, fn: object): Importer {
  const library = codeOfStandIn(fn)?.library ?? standardLibrary();
  if (!importers.has(surroundings)) importers.set(surroundings, new Map());
  return cached(importers.get(surroundings)!, library, () => new Importer(surroundings, library));
}

/** After a real object has been changed. */
export function forgetObject(surroundings: Surroundings, object: object): void {
  for (const importer of importers.get(surroundings)?.values() ?? []) importer.forget(object);
}

/** The interpreter's value for any function of a machine, whether it is running or was read from source. */
export function codeOf(fn: object, surroundings: Surroundings): Code | undefined {
  const importer = importerFor(surroundings, fn);
  const callee = importer.valueOf(fn, '');
  return callee instanceof I.Ref && callee.site.details.code ? { callee, library: importer.library } : undefined;
}
