// The interpreter's values as real ones, with an unknown for each part that is not one definite value.

import { setField, shapeOf } from '../../automaton/shapes.js';
import { isUnknown, Unknown } from '../../automaton/unknown.js';
import * as I from '../interpret/index.js';
import { type Fields, isRecord, kindOf, ONE_OF_SEVERAL, REST } from './containers.js';
import { outlive, readerOf, realTwinOf, standInFor, twin } from './stand-ins.js';

const ERRORS = { TypeError, RangeError, SyntaxError, ReferenceError, Error };

export interface ExportSetting {
  readonly library: I.Library;
  /** The real object that a reference was made from. */
  realOf(ref: I.Ref): object | undefined;
  unknown(value: I.Value, isObject: boolean): Unknown;
  /** What to keep in place of the parts of a captured object that later calls change. */
  changing?(ref: I.Ref): [I.Key, I.Value][];
}

/** Exports the values of one path. Two places that hold one object get one object. */
export class Exporter {
  private readonly made = new Map<I.Ref, unknown>();
  private readonly unfinished = new Set<I.Ref>();

  constructor(
    private readonly path: I.Path,
    private readonly setting: ExportSetting,
  ) {}

  real(value: I.Value): unknown {
    const view = this.path.view(value);
    if (view instanceof I.Ref) return this.objectOf(view);
    if (view instanceof I.Constant && !I.isOpaque(view)) return view === I.ABSENT ? undefined : view.value;
    const options = I.listed(view) ?? [];
    const cause = () => this.setting.unknown(value, false);
    const areObjects = options.length > 1 && options.every((one) => one instanceof I.Ref && !this.unfinished.has(one));
    if (areObjects)
      return joinReal(
        options.map((one) => this.real(one)),
        cause,
      );
    return this.setting.unknown(value, I.kindsOf(view) === I.Kinds.object && I.optionsOf(view).length === 0);
  }

  /** The objects that it has made for fresh ones. */
  copies(): [I.Ref, object][] {
    return [...this.made].filter((entry): entry is [I.Ref, object] => entry[0].role === 'fresh');
  }

  /** A new object with what a reference holds on this path. Undefined if that cannot be told. */
  contentOf(ref: I.Ref, started: (blank: object) => void = () => {}): object | undefined {
    const { path } = this;
    const prototype = path.view(path.read(ref, I.PROTOTYPE));
    const isA = (name: string) =>
      prototype === I.initialValueOf((this.setting.library.global(name) as I.Ref).cell('prototype'));
    const fill = (blank: object, parts: () => unknown[]) => {
      started(blank);
      shapeOf(blank)!.fill(blank, parts());
      return blank;
    };
    const itemsIn = (list: I.Value) => (list instanceof I.Ref ? I.itemsOf(path, list) : undefined);
    if (ref.kind === 'array') {
      const items = itemsIn(ref);
      return items && fill([], () => items.map((item) => this.real(item)));
    }
    if (ref.kind !== 'object' || prototype instanceof I.Unknown) return undefined;
    if (prototype instanceof I.Ref && (isA('Set') || isA('Map'))) {
      const [keys, values] = (isA('Set') ? ['#items', '#items'] : ['#keys', '#values']).map((key) =>
        itemsIn(path.read(ref, key)),
      );
      if (!keys || !values) return undefined;
      return fill(isA('Set') ? new Set() : new Map(), () =>
        keys.flatMap((key, i) => [this.real(key), this.real(values[i]!)]),
      );
    }
    const error = prototype instanceof I.Ref ? Object.entries(ERRORS).find(([name]) => isA(name))?.[1] : undefined;
    const parent =
      prototype instanceof I.Ref
        ? (error?.prototype ?? this.setting.realOf(prototype))
        : prototype === I.ABSENT
          ? Object.prototype
          : null;
    const keys = I.enumerableKeys(path, ref);
    const vague = keys.filter((key) => I.mayBeAbsent(path.view(path.read(ref, key))));
    const rest = I.ifPresent(path.read(ref, I.REST)) ?? (vague.length > 0 ? path.read(ref, vague[0]!) : undefined);
    const isPlain = parent === Object.prototype;
    if (parent === undefined || (rest && !isPlain)) return undefined;
    const object = error ? new error() : Object.create(parent);
    started(object);
    for (const key of keys.filter((one) => !vague.includes(one))) setField(object, key, this.real(path.read(ref, key)));
    if (rest) object[REST] = this.setting.unknown(rest, false);
    if (ref.site.details.mayBeAnother) object[ONE_OF_SEVERAL] = this.setting.unknown(ref, false);
    return object;
  }

  private objectOf(ref: I.Ref): unknown {
    const known = this.made.get(ref) ?? this.setting.realOf(ref) ?? realTwinOf(ref);
    if (known) return known;
    const isGone = ref.role === 'summary' || (ref.role === 'fresh' && this.path.read(ref, I.MADE) === I.ABSENT);
    if (isGone) return this.setting.unknown(ref, false);
    // The library's iterators are arrays, which real code could not use as such.
    if (ref.kind === 'array' && this.path.read(ref, '#iterator') !== I.ABSENT) return this.setting.unknown(ref, true);
    if (ref.kind === 'function') return standInFor(this.kept(ref), this.setting.library);
    const special = readerOf(this.setting.library)?.twinOf(ref, (key) => this.real(this.path.read(ref, key)));
    if (special && ref.role === 'single') twin(ref, special);
    if (special) return special;
    const { node } = ref.site.details;
    const pattern = ref.kind === 'regexp' && node?.type === 'Literal' ? node.regex : undefined;
    if (pattern) return new RegExp(pattern.pattern, pattern.flags);
    this.unfinished.add(ref);
    const object = this.contentOf(ref, (blank) => {
      this.made.set(ref, blank);
      if (ref.role === 'single') twin(ref, blank);
    });
    this.unfinished.delete(ref);
    return object ?? this.setting.unknown(ref, ref.kind === 'foreign' || ref.kind === 'promise');
  }

  /** A function that outlives its call keeps what it has captured, as this path left it. */
  private kept(closure: I.Ref): I.Ref {
    const fresh = new Set(closure.role === 'fresh' ? [closure] : []);
    for (const ref of fresh) {
      for (const cell of ref.cells.values()) {
        cell.initial = this.path.settled(this.path.content(cell));
        for (const part of I.optionsOf(cell.initial))
          if (part instanceof I.Ref && part.role === 'fresh') fresh.add(part);
      }
    }
    for (const ref of fresh) {
      outlive(ref);
      for (const [key, value] of this.setting.changing?.(ref) ?? []) {
        const isThere = I.initialValueOf(ref.cell(key)) !== I.ABSENT;
        ref.cell(key).initial = isThere ? value : I.join(value, I.ABSENT);
      }
      const real = this.made.get(ref);
      if (real) twin(ref, real as object);
    }
    return closure;
  }
}

/** One value that stands for any of several. What they have in common stays known, but not which object it is. */
export function joinReal(values: readonly unknown[], cause: () => Unknown, depth = 0): unknown {
  const [first] = values;
  if (values.every((value) => Object.is(value, first))) return first;
  const keys = isRecord(first) ? Reflect.ownKeys(first).filter((key) => key !== ONE_OF_SEVERAL) : [];
  const isAlike = (value: unknown) =>
    isRecord(value) &&
    keys.every((key) => key in value) &&
    Reflect.ownKeys(value).every((key) => keys.includes(key) || key === ONE_OF_SEVERAL);
  if (depth > 20 || kindOf(first) !== 'record' || !values.every(isAlike)) return cause();
  const joined: Fields = { [ONE_OF_SEVERAL]: cause() };
  for (const key of keys) {
    const parts = values.map((value) => (value as Fields)[key]);
    setField(joined, key, parts.every(isUnknown) ? parts[0] : joinReal(parts, cause, depth + 1));
  }
  return joined;
}

/** A value that was worked out before any step, such as a part of a chart that is read from source. */
export function toReal(value: I.Value, library: I.Library, origin = 'cannot be worked out from the source'): unknown {
  const unknown = (_: I.Value, isObject: boolean) => new Unknown(origin, isObject);
  return new Exporter(new I.Path(I.UNCHANGED), { library, realOf: realTwinOf, unknown }).real(value);
}
