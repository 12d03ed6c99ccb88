// States hold values by content, which leaves open which objects are one and which are a module's own. Those two things
// are kept beside the values, as labels on paths. Each step gets its own copies, made from the content and the labels.

import { cached } from '../../automaton/lazy.js';
import { type Shape, shapeOf } from '../../automaton/shapes.js';
import { isUnknown } from '../../automaton/unknown.js';
import type { ValueTable } from '../../automaton/values.js';
import { isObject, restOf } from './containers.js';
import type { Surroundings } from './outer/surroundings.js';

/** By path: a constant's number, or a name that all the places of one object have. */
type Labels = ReadonlyMap<string, number | string>;

/** Begins the name of an object that several holders have. Any other name means something within one holder only. */
const COMMON = '&';

/** Something that keeps a value between steps, such as a field. */
export interface Holder {
  readonly name: string;
  readonly value: unknown;
  /** The id of its content. */
  readonly content: number;
  keep(id: number): void;
}

/** The labelled values of one exploration. Each has an id of its own in the table of values. */
export class LabelTable {
  readonly labels = new Map<number, Labels>();
  readonly constants: object[] = [];
  private readonly numbers = new Map<string | object, number>();
  private readonly opaque = new Map<number, boolean>();

  constructor(
    readonly values: ValueTable,
    readonly surroundings: Surroundings,
  ) {}

  intern(content: number, labels: Labels): number {
    if (labels.size === 0) return content;
    return cached(this.numbers, JSON.stringify([content, [...labels].sort(byKey)]), () => {
      const id = this.values.addVariant(content);
      this.labels.set(id, labels);
      return id;
    });
  }

  numberOf(constant: object): number {
    return cached(this.numbers, constant, () => this.constants.push(constant) - 1);
  }

  /** The id of a value's content. What may change out of sight is unknown in it, and so is an open-ended object in memory. */
  contentOf(value: unknown, mayBeOpen = false): number {
    const { values, surroundings } = this;
    const id = values.intern(value);
    if (!isObject(value)) return id;
    if (surroundings.varying.isEmpty && !this.holdsOpaque(id)) return id;
    const masked = surroundings.varying.masked(value, (object) => {
      if (!shapeOf(object)) surroundings.examine(object);
      return mayBeOpen ? undefined : restOf(object);
    });
    return masked === value ? id : values.intern(masked);
  }

  /** A copy of a value, as far as no code is known to get at its parts in another way. */
  copyOf<T>(value: T, copies = new Map<unknown, object>()): T {
    const shape = shapeOf(value);
    if (!shape || copies.has(value) || this.surroundings.isConstant(value as object))
      return (copies.get(value) ?? value) as T;
    const copy = shape.blank(value as object);
    copies.set(value, copy);
    this.surroundings.noteCopy(value as object);
    shape.fill(
      copy,
      shape.parts(value as object).map((part) => this.copyOf(part, copies)),
    );
    return copy as T;
  }

  private holdsOpaque(id: number): boolean {
    return cached(this.opaque, id, () => {
      const objects = new Set([this.values.value(id)]);
      for (const each of objects) {
        const shape = shapeOf(each);
        if (shape ? restOf(each as object) : !isUnknown(each)) return true;
        for (const part of shape?.parts(each as object) ?? []) if (isObject(part)) objects.add(part);
      }
      return false;
    });
  }
}

const byKey = (a: readonly [string, unknown], b: readonly [string, unknown]) => (a[0] < b[0] ? -1 : 1);

const flat = new WeakMap<object, boolean>();

/** Whether a spread copies all of a content. Contents never change and share their parts, so the answer is kept. */
function isFlat(content: object): boolean {
  let answer = flat.get(content);
  if (answer === undefined) {
    answer =
      Object.getPrototypeOf(content) === Object.prototype &&
      Reflect.ownKeys(content).length === Object.keys(content).length &&
      !Object.values(content).some(isObject);
    flat.set(content, answer);
  }
  return answer;
}

/** The objects of one step. */
export class Heap {
  /** Whether a value has been put somewhere that may need labels. */
  isWritten = false;
  private readonly loaded = new Map<unknown, unknown>();
  private readonly common = new Map<string, object>();

  constructor(private readonly table: LabelTable) {}

  isLoaded(holder: unknown): boolean {
    return this.loaded.has(holder);
  }

  /** What a holder had when the step began. */
  load(holder: unknown, id: number): unknown {
    return cached(this.loaded, holder, () =>
      this.build(this.table.values.value(id), this.table.labels.get(id), '', new Map()),
    );
  }

  /**
   * Gives each holder the id of its value with its labels. `holders` lists those that the step has read or written, and
   * is asked for all only where an object is in several, so that other steps do not depend on the rest.
   */
  save(holders: (all: boolean) => Holder[]): void {
    if (!this.isWritten) return;
    let all = holders(this.common.size > 0);
    let census = this.count(all);
    if (this.common.size === 0 && [...census.repeated.values()].includes('common')) {
      all = holders(true);
      census = this.count(all);
    }
    const commonNames = new Map<object, string>();
    for (const holder of census.repeated.size > 0 ? all.toSorted((a, b) => (a.name < b.name ? -1 : 1)) : all) {
      const labels = new Map<string, number | string>();
      const ownNames = new Map<object, string>();
      const ancestors = new Set<object>();
      const label = (part: unknown, path: string): void => {
        if (!isObject(part)) return;
        if (this.isPinned(part)) return void labels.set(path, this.table.numberOf(part));
        const repeats = census.repeated.get(part);
        if (repeats === 'common')
          labels.set(
            path,
            cached(commonNames, part, () => COMMON + holder.name + path),
          );
        else if (repeats)
          labels.set(
            path,
            cached(ownNames, part, () => path),
          );
        const shape = shapeOf(part);
        if (!shape || ancestors.has(part)) return;
        ancestors.add(part);
        this.mapParts(part, shape, path, label);
        ancestors.delete(part);
      };
      if (census.hasConstants || census.repeated.size > 0) label(holder.value, '');
      holder.keep(this.table.intern(holder.content, labels));
    }
  }

  /** Finds the objects that are in more than one place: within one holder, or in several. */
  private count(holders: readonly Holder[]) {
    const census = { repeated: new Map<object, 'own' | 'common'>(), hasConstants: false };
    const firstHolders = new Map<object, Holder>();
    const visit = (value: unknown, holder: Holder): void => {
      if (!isObject(value)) return;
      if (this.isPinned(value)) census.hasConstants = true;
      else if (!firstHolders.has(value)) {
        const shape = shapeOf(value);
        if (shape) firstHolders.set(value, holder);
        for (const part of shape?.parts(value) ?? []) visit(part, holder);
      } else if (firstHolders.get(value) !== holder) census.repeated.set(value, 'common');
      else if (!census.repeated.has(value)) census.repeated.set(value, 'own');
    };
    for (const holder of holders) visit(holder.value, holder);
    return census;
  }

  /** Content tells opaque objects apart by itself, unless they are masked. */
  private isPinned(object: object): boolean {
    const { surroundings } = this.table;
    if (!surroundings.isConstant(object)) return false;
    surroundings.relyOn(object);
    return shapeOf(object) !== undefined || surroundings.varying.hasAny(object);
  }

  private build(content: unknown, labels: Labels | undefined, path: string, own: Map<string, object>): unknown {
    if (!isObject(content)) return content;
    const label = labels?.get(path);
    if (typeof label === 'number') return this.table.constants[label];
    const named = label?.startsWith(COMMON) ? this.common : own;
    if (label !== undefined && named.has(label)) return named.get(label);
    if (label === undefined && isFlat(content)) return { ...content };
    const shape = shapeOf(content);
    if (!shape) return content;
    const copy = shape.blank(content);
    if (label !== undefined) named.set(label, copy);
    const parts = labels
      ? this.mapParts(content, shape, path, (part, below) => this.build(part, labels, below, own))
      : shape.parts(content).map((part) => this.build(part, undefined, '', own));
    shape.fill(copy, parts);
    return copy;
  }

  /** A path goes by keys and not by their order, which equal values need not share. */
  private mapParts(
    object: object,
    shape: Shape,
    path: string,
    change: (part: unknown, path: string) => unknown,
  ): unknown[] {
    const parts = shape.parts(object);
    const paths = new Set<string>();
    return parts.map((part, i) => {
      if (!isObject(part)) return part;
      if (!shape.paired) return change(part, `${path}/${i}`);
      let below = `${path}/${this.table.contentOf(parts[i - (i % 2)])}${i % 2 ? '' : 'k'}`;
      while (paths.has(below)) below += '+';
      paths.add(below);
      return change(part, below);
    });
  }
}
