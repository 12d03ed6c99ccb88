import { anyItemOf, append, grow, itemsOf, newArray, setItems, shuffle } from '../interpret/arrays.js';
import { answerTo, cases, split } from '../interpret/conditions.js';
import { andThen, type Call, type Interpreter, type Native, type Outcome } from '../interpret/contracts.js';
import { iterable } from '../interpret/intrinsics.js';
import {
  join,
  joinAll,
  kindsOf,
  openKindsOf,
  optionsOf,
  sourcesOf,
  TRUTHY,
  unionOfSources,
} from '../interpret/lattice.js';
import { concatenation, constantsIn, equality } from '../interpret/operators.js';
import type { Path } from '../interpret/path.js';
import {
  type Atom,
  BOOLEAN,
  Constant,
  computed,
  FALSE,
  Kinds,
  NUMBER,
  Ref,
  STRING,
  UNDEFINED,
  Unknown,
  unknown,
  type Value,
} from '../interpret/values.js';
import { isInLibrary, textOf } from '../ir/syntax.js';
import { argument, type Rows } from './rows.js';

/** A method, for each array that its receiver may be. */
const method =
  (run: (path: Path, array: Ref, call: Call, it: Interpreter) => Value | Outcome[]): Native =>
  (call, it) =>
    andThen(iterable(it, call.path, call.self, call), (given, list) =>
      cases(given, list).flatMap(({ path, atom }) => {
        const result = run(path, atom as Ref, call, it);
        return Array.isArray(result) ? result : { path, value: result };
      }),
    );

/** The numbers among a call's first arguments, if they are all known. */
function numbersOf({ path, args, more }: Call, count: number): number[] | undefined {
  const constants = args.slice(0, count).map((arg) => constantsIn(path, arg));
  return more || constants.some((one) => one?.length !== 1)
    ? undefined
    : constants.map((one) => one![0]!.value as number);
}

/**
 * A method that moves items about, and takes `numbers` arguments before any that it adds. The real one is applied to
 * the values where their order is known.
 */
const rearranging = (name: 'pop' | 'shift' | 'unshift' | 'splice' | 'reverse', numbers = 0): Native =>
  method((path, array, call) => {
    const [given, added] = [numbersOf(call, numbers), call.args.slice(numbers)];
    const items = given && array.role !== 'summary' ? itemsOf(path, array) : undefined;
    const any = anyItemOf(path, array);
    let result: unknown;
    if (items) {
      result = (items[name] as (...args: unknown[]) => unknown)(...given!, ...added);
      setItems(path, array, items);
    } else shuffle(path, array, joinAll([...added, call.more]));
    if (name === 'reverse') return array;
    if (name === 'unshift') return items ? computed(items.length) : unknown(NUMBER);
    if (name === 'splice') return items ? newArray(path, call, result as Value[]) : newArray(path, call, [], any);
    return items ? ((result as Value | undefined) ?? UNDEFINED) : join(any ?? UNDEFINED, UNDEFINED);
  });

/** In a longer list, an unknown is not tried at each place. */
const LONGEST_SEARCH = 16;

const indexOf = method((given, array, call, it) => {
  const [items, wanted] = [itemsOf(given, array), argument(call, 0)];
  const sources = unionOfSources(sourcesOf(wanted), sourcesOf(given.read(array, 'length')));
  const isHopeless = items && items.length > LONGEST_SEARCH && openKindsOf(given.view(wanted));
  if (!items || isHopeless || call.args.length > 1) return unknown(NUMBER, { sources });
  const outcomes: Outcome[] = [];
  let rest: Path | undefined = given;
  for (const [i, item] of items.entries()) {
    const [found, other]: (Path | undefined)[] = split(
      rest,
      equality(it, rest, [wanted, item], false, false, call),
      TRUTHY,
    );
    if (found) outcomes.push({ path: found, value: new Constant(i) });
    if (!other) return outcomes;
    rest = other;
  }
  return [...outcomes, { path: rest, value: new Constant(-1) }];
});

const includes = method((path, array, call, it) => {
  const [items, wanted] = [itemsOf(path, array)?.map((item) => path.settled(item)), argument(call, 0)];
  const { context = call.node } = call.frame;
  const name = isInLibrary(context) ? undefined : textOf(context);
  const isNotANumber = (value: Value) => value instanceof Constant && Number.isNaN(value.value);
  if (items?.length === 0) return FALSE;
  // Unlike `===`, it finds NaN.
  if (items?.some(isNotANumber) && kindsOf(path.view(wanted)) & Kinds.zero) {
    if (isNotANumber(path.view(wanted))) return computed(true);
    if (!(path.view(wanted) instanceof Constant)) return unknown(BOOLEAN);
  }
  if (items && call.args.length < 2 && items.every((item) => !(item instanceof Unknown))) {
    for (const item of items) if (item instanceof Constant) it.host.compared?.(wanted, item, call);
    return answerTo(path, wanted, { surely: 0, values: items as Atom[] }, name);
  }
  if (items?.includes(wanted) && call.args.length < 2 && wanted instanceof Unknown) return computed(true);
  const sources = [wanted, path.read(array, 'length'), ...(items ?? [])].map(sourcesOf).reduce(unionOfSources);
  return unknown(BOOLEAN, { name: name && 'includes', sources });
});

/** `for…of` stops where the array does, even if the callback changes it. */
const each = (before: string, body: string, after: string) =>
  `function (fn, self) { ${before} let i = 0; for (const item of this) { const result = fn.call(self, item, i, this); ${body} i++; } ${after} }`;

export const ARRAYS: Rows = {
  'Array#push': method((path, array, { args, more }) => {
    append(path, array, args);
    grow(path, array, more);
    return path.read(array, 'length');
  }),
  'Array#pop': rearranging('pop'),
  'Array#shift': rearranging('shift'),
  'Array#unshift': rearranging('unshift'),
  'Array#splice': rearranging('splice', 2),
  'Array#reverse': rearranging('reverse'),
  'Array#slice': method((path, array, call) => {
    const [items, bounds] = [itemsOf(path, array), numbersOf(call, 2)];
    return items && bounds
      ? newArray(path, call, items.slice(...bounds))
      : newArray(path, call, [], anyItemOf(path, array));
  }),
  'Array#join': method((path, array, call, it) => {
    const glue = call.args[0] ?? new Constant(',');
    const items = itemsOf(path, array);
    const isPlain = items?.every((item) => !(kindsOf(path.view(item)) & (Kinds.null | Kinds.undefined)));
    return isPlain
      ? concatenation(
          it,
          path,
          items!.flatMap((item, i) => (i > 0 ? [glue, item] : item)),
        )
      : unknown(STRING);
  }),
  'Array#indexOf': indexOf,
  'Array#includes': includes,
  $shuffle: method((path, array, call) => {
    shuffle(path, array, call.args[0]);
    return array;
  }),
  'Array#lastIndexOf': 'function (x) { return this.findLastIndex((item) => item === x); }',
  'Array#at': 'function (i) { return this[i < 0 ? this.length + i : i]; }',
  'Array#forEach': each('', '', ''),
  'Array#map': each('const all = [];', 'all.push(result);', 'return all;'),
  'Array#filter': each('const all = [];', 'if (result) all.push(item);', 'return all;'),
  'Array#flatMap': each(
    'const all = [];',
    'if (Array.isArray(result)) all.push(...result); else all.push(result);',
    'return all;',
  ),
  'Array#find': each('', 'if (result) return item;', ''),
  'Array#findIndex': each('', 'if (result) return i;', 'return -1;'),
  'Array#some': each('', 'if (result) return true;', 'return false;'),
  'Array#every': each('', 'if (!result) return false;', 'return true;'),
  'Array#findLast': 'function (fn) { return this[this.findLastIndex(fn)]; }',
  'Array#findLastIndex':
    'function (fn) { for (let i = this.length - 1; i >= 0; i--) if (fn(this[i], i, this)) return i; return -1; }',
  'Array#reduce': `function (fn, ...first) {
    let i = 0, isEmpty = first.length === 0, all = first[0];
    for (const item of this) { all = isEmpty ? item : fn(all, item, i, this); isEmpty = false; i++; }
    if (isEmpty) $refuse();
    return all;
  }`,
  'Array#reduceRight':
    'function (fn, ...first) { let i = this.length - (first.length ? 0 : 1); return [...this].reverse().reduce((all, item) => fn(all, item, --i, this), ...first); }',
  'Array#concat': 'function (...parts) { return [...this, ...parts.flatMap((part) => part)]; }',
  'Array#flat': `function (depth = 1) {
    if (depth === 1) return this.flatMap((item) => item);
    let all = [...this];
    for (let i = 0; i < depth && all.some((item) => Array.isArray(item)); i++) all = all.flatMap((item) => item);
    return all;
  }`,
  // By insertion, which is stable as the language demands.
  'Array#sort': `function (compare = (a, b) => (String(a) > String(b) ? 1 : -1)) {
    if (!$isKnown(this.length)) { for (const a of this) compare(a, this[$unknown()] ?? a); return $shuffle.call(this); }
    for (let i = 1; i < this.length; i++) {
      for (let j = i; j > 0; j--) {
        const order = compare(this[j - 1], this[j]);
        if (!$isKnown(order)) return $shuffle.call(this);
        if (!(order > 0)) break;
        [this[j - 1], this[j]] = [this[j], this[j - 1]];
      }
    }
    return this;
  }`,
  'Array#fill':
    'function (item, ...range) { if (range.length || !$isKnown(this.length)) return $shuffle.call(this, item); for (let i = 0; i < this.length; i++) this[i] = item; return this; }',
  'Array#copyWithin': 'function () { return $shuffle.call(this); }',
  'Array#toSorted': 'function (compare) { return [...this].sort(compare); }',
  'Array#toReversed': 'function () { return [...this].reverse(); }',
  'Array#toSpliced': 'function (...args) { const all = [...this]; all.splice(...args); return all; }',
  'Array#with': 'function (i, item) { const all = [...this]; all[i < 0 ? all.length + i : i] = item; return all; }',
  $asIterator: "(items) => $define(items, '#iterator', true)",
  'Array#keys': 'function () { return $asIterator(this.map((_, i) => i)); }',
  'Array#values': 'function () { return $asIterator([...this]); }',
  'Array#entries': 'function () { return $asIterator(this.map((item, i) => [i, item])); }',
  // The iterators of collections are arrays, so an array also answers as an iterator.
  'Array#next': 'function () { const done = this.length === 0; return { done, value: this.shift() }; }',
  'Array()': `function (...items) {
    if (items.length !== 1 || typeof items[0] !== 'number') return items;
    const all = []; all.length = items[0]; return all;
  }`,
  'Array.of': '(...items) => items',
  'Array.from': `(source, fn = (item) => item) => {
    if (!$isKnown(source) || typeof source === 'string' || Array.isArray(source) || source[Symbol.iterator]) return [...source].map(fn);
    const all = [];
    for (let i = 0; i < source.length; i++) all.push(fn(source[i], i));
    return all;
  }`,
  'Array.isArray': (call) => {
    const [value, view] = [argument(call, 0), call.path.view(argument(call, 0))];
    const values = optionsOf(view).filter((atom) => atom instanceof Ref && atom.kind === 'array');
    if (optionsOf(view).some((atom) => atom instanceof Ref && atom.kind === 'foreign')) return unknown(BOOLEAN);
    return answerTo(call.path, value, { surely: 0, maybe: openKindsOf(view) & Kinds.object, values }, 'isArray');
  },
  Map: `class Map {
    #keys = []; #values = [];
    constructor(entries) { for (const [key, value] of entries ?? []) this.set(key, value); }
    get size() { return this.#keys.length; }
    has(key) { return this.#keys.includes(key); }
    get(key) { const i = this.#keys.indexOf(key); return i < 0 ? undefined : this.#values[i]; }
    set(key, value) {
      const i = this.#keys.indexOf(key);
      if (i < 0) { this.#keys.push(key); this.#values.push(value); } else this.#values[i] = value;
      return this;
    }
    delete(key) {
      const i = this.#keys.indexOf(key);
      if (i < 0) return false;
      this.#keys.splice(i, 1); this.#values.splice(i, 1);
      return true;
    }
    clear() { this.#keys.length = 0; this.#values.length = 0; }
    keys() { return $asIterator([...this.#keys]); }
    values() { return $asIterator([...this.#values]); }
    entries() { return $asIterator(this.#keys.map((key, i) => [key, $item(this.#values, i)])); }
    forEach(fn) { let i = 0; for (const value of this.#values) fn(value, $item(this.#keys, i++), this); }
    [Symbol.iterator]() { return this.entries(); }
  }`,
  Set: `class Set {
    #items = [];
    constructor(items) { for (const item of items ?? []) this.add(item); }
    get size() { return this.#items.length; }
    has(item) { return this.#items.includes(item); }
    add(item) { if (!this.#items.includes(item)) this.#items.push(item); return this; }
    delete(item) { const i = this.#items.indexOf(item); if (i >= 0) this.#items.splice(i, 1); return i >= 0; }
    clear() { this.#items.length = 0; }
    keys() { return $asIterator([...this.#items]); }
    values() { return $asIterator([...this.#items]); }
    entries() { return $asIterator(this.#items.map((item) => [item, item])); }
    forEach(fn) { for (const item of this) fn(item, item, this); }
    [Symbol.iterator]() { return $asIterator([...this.#items]); }
  }`,
  WeakMap: 'class WeakMap extends Map {}',
  WeakSet: 'class WeakSet extends Set {}',
  /** The item at an index that is inside the array. */
  $item: (call) =>
    cases(call.path, argument(call, 0)).map(({ path, atom }) => {
      const [index] = numbersOf({ ...call, path, args: call.args.slice(1) }, 1) ?? [];
      const item = index === undefined ? undefined : itemsOf(path, atom as Ref)?.[index];
      return { path, value: item ?? anyItemOf(path, atom as Ref) ?? UNDEFINED };
    }),
};
