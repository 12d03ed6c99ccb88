import { argumentsIn } from '../interpret/arrays.js';
import { answerTo, cases } from '../interpret/conditions.js';
import { andThen, type Call, type Interpreter, type Native, type Outcome, siteOf } from '../interpret/contracts.js';
import { copyProperties, iterable, keysOf } from '../interpret/intrinsics.js';
import { ifPresent, join, joinAll, mapOptions, mayBeAbsent, sourcesOf, TRUTHY } from '../interpret/lattice.js';
import { define, defineAccessor, keysMeantBy, ownProperty, set, writeAnywhere } from '../interpret/members.js';
import { equality } from '../interpret/operators.js';
import type { Path } from '../interpret/path.js';
import {
  ABSENT,
  ANY,
  BOOLEAN,
  booleanOf,
  type Cell,
  Constant,
  FROZEN,
  type Key,
  PROTOTYPE,
  Ref,
  TRUE,
  UNDEFINED,
  unknown,
  type Value,
  WRAPPED,
} from '../interpret/values.js';
import { argument, type Rows } from './rows.js';

const DEEPEST_COPY = 8;

/** A function of an object, which does nothing to one that is not known. */
const onObject =
  (run: (path: Path, ref: Ref, call: Call) => Value | undefined, otherwise?: Value): Native =>
  (call) =>
    cases(call.path, argument(call, 0)).map(({ path, atom }) => {
      const isKnown = atom instanceof Ref && atom.kind !== 'foreign';
      return {
        path,
        value:
          (isKnown ? run(path, atom, call) : otherwise && unknown(ANY, { sources: sourcesOf(argument(call, 0)) })) ??
          argument(call, 0),
      };
    });

/** Changes an object without an assignment. To one that is not known, that is a write like any other. */
const changing =
  (change: (path: Path, ref: Ref, call: Call, it: Interpreter) => void, keyOf: (call: Call) => Key | Value): Native =>
  (call, it) => {
    const value = argument(call, 0);
    return cases(call.path, value).flatMap(({ path, atom }) => {
      if (atom instanceof Constant) return { path, value };
      if (!atom || atom.kind === 'foreign')
        return andThen(set(it, path, value, keyOf(call), call.args.at(-1)!, call), (next) => [{ path: next, value }]);
      change(path, atom, call, it);
      return { path, value };
    });
  };

/** A deep copy of data, with what each of its cells was given. Functions and other code's objects are shared. */
function copyOf(path: Path, original: Value, cells = new Map<Cell, Value>()): Value {
  const copies = new Map<Ref, Ref>();
  const copy = (value: Value, depth: number): Value => {
    const view = path.view(value);
    const mapped = mapOptions(view, (atom) => {
      const isData = atom instanceof Ref && (atom.kind === 'object' || atom.kind === 'array');
      if (!isData || depth > DEEPEST_COPY || atom.site.details.cellKey) return atom;
      if (copies.has(atom) && atom.role !== 'summary') return copies.get(atom);
      const made = path.allocate(atom.site);
      copies.set(atom, made);
      for (const key of path.keys(atom).filter((one) => one !== FROZEN)) {
        const content = path.read(atom, key);
        const part = key === PROTOTYPE ? content : copy(content, depth + (atom.role === 'summary' ? 3 : 1));
        path.put(made.cell(key), part);
        cells.set(made.cell(key), part);
      }
      return made;
    })!;
    return mapped === view ? value : mapped;
  };
  return copy(original, 0);
}

/** Immer's `produce`: the recipe changes a copy, and the base stays the result if it changes nothing. */
const produce: Native = (call, it) => {
  const cells = new Map<Cell, Value>();
  const base = argument(call, 0);
  const draft = copyOf(call.path, base, cells);
  const refs = new Set([...cells.keys()].map(({ ref }) => ref));
  const recipe = { ...call, callee: argument(call, 1), args: [draft, ...call.args.slice(2)] };
  return andThen(it.call(recipe), (path, result) => {
    const isChanged = [...refs].some((ref) =>
      [...ref.cells.values()].some((cell) => path.content(cell) !== (cells.get(cell) ?? ABSENT)),
    );
    const view = path.view(result);
    const kept = isChanged ? draft : base;
    const given = mapOptions(view, (atom) => (atom instanceof Constant && atom.value === undefined ? undefined : atom));
    return [{ path, value: given === view ? result : given ? join(given, path.view(kept)) : kept }];
  });
};

const assign: Native = (call, it) => {
  const target = argument(call, 0);
  const sources = [...call.args.slice(1), ...(call.more ? [join(call.more, UNDEFINED)] : [])];
  return cases(call.path, target).flatMap(({ path, atom }) => {
    const step = (next: Path, source: Value) =>
      atom instanceof Ref && atom.kind !== 'foreign'
        ? copyProperties(it, next, atom, source, call, { assigns: true })
        : set(it, next, target, unknown(), source, call);
    const done = sources.reduce<Outcome[]>(
      (all, source) => andThen(all, (next) => step(next, source)),
      [{ path, value: target }],
    );
    return andThen(done, (last) => [{ path: last, value: target }]);
  });
};

const hasOwn: Native = (call, it) =>
  cases(call.path, argument(call, 0)).map(({ path, atom }) => {
    const keys = keysMeantBy(path, argument(call, 1));
    const own =
      atom instanceof Ref && atom.kind !== 'foreign' && keys
        ? joinAll(keys.map((key) => path.view(ownProperty(it, path, atom, key))))
        : undefined;
    const isSure = own && keys!.every((key) => !mayBeAbsent(path.view(path.read(atom as Ref, key))));
    const value =
      own === ABSENT || isSure
        ? booleanOf(!!isSure)
        : unknown(BOOLEAN, { name: 'hasOwn', sources: own && sourcesOf(own) });
    return { path, value };
  });

const apply: Native = (call, it) => {
  const run = (path: Path, given: Pick<Call, 'args' | 'more'>) =>
    it.call({ ...call, path, callee: call.self, self: argument(call, 0), ...given });
  return cases(call.path, argument(call, 1)).flatMap(({ path: given, atom }) => {
    if (atom instanceof Constant) return run(given, { args: [], more: undefined });
    return andThen(iterable(it, given, atom ?? argument(call, 1), call), (next, list) =>
      cases(next, list).flatMap(({ path, atom: array }) => run(path, argumentsIn(path, array as Ref))),
    );
  });
};

export const OBJECTS: Rows = {
  'Object()': '(value) => value ?? {}',
  'Object.keys': (call) => keysOf(call.path, argument(call, 0), true, call),
  'Object.getOwnPropertyNames': '(object) => [...Object.keys(object), ...$unknown()]',
  'Object.values': '(object) => Object.keys(object).map((key) => object[key])',
  'Object.entries': '(object) => Object.keys(object).map((key) => [key, object[key]])',
  'Object.fromEntries':
    '(entries) => { const all = {}; for (const [key, value] of entries) all[key] = value; return all; }',
  'Object.assign': assign,
  'Object.freeze': onObject((path, ref) => void path.write(ref, FROZEN, TRUE)),
  'Object.seal': '(object) => object',
  'Object.preventExtensions': '(object) => object',
  'Object.create':
    '(parent, properties) => Object.defineProperties(Object.setPrototypeOf({}, parent), properties ?? {})',
  'Object.setPrototypeOf': changing(
    (path, ref, call) => path.write(ref, PROTOTYPE, argument(call, 1)),
    () => '__proto__',
  ),
  'Object.getPrototypeOf': onObject((path, ref) => ifPresent(path.read(ref, PROTOTYPE)) ?? unknown(), TRUE),
  'Object.defineProperties':
    '(object, all) => { for (const key of Object.keys(all)) Object.defineProperty(object, key, all[key]); return object; }',
  'Object.defineProperty': `(object, key, { get, set, value }) => {
    if (get) $define(object, key, get, 'get');
    if (set) $define(object, key, set, 'set');
    return get || set ? object : $define(object, key, value);
  }`,
  $define: changing(
    (path, ref, call, it) => {
      const [keys, value, as] = [
        keysMeantBy(path, argument(call, 1)),
        argument(call, 2),
        (argument(call, 3) as Constant).value,
      ];
      if (keys?.length !== 1) writeAnywhere(it, path, ref, argument(call, 1), as ? unknown() : value, call);
      else if (as) defineAccessor(path, ref, keys[0]!, as as 'get' | 'set', value, call);
      else define(it, path, ref, keys[0]!, value, call);
    },
    (call) => argument(call, 1),
  ),
  'Object.is': (call, it) => {
    const [a, b] = [call.path.view(argument(call, 0)), call.path.view(argument(call, 1))];
    if (a instanceof Constant && b instanceof Constant && typeof a.value === 'number')
      return booleanOf(Object.is(a.value, b.value));
    return equality(it, call.path, [argument(call, 0), argument(call, 1)], false, false, call);
  },
  'Object.hasOwn': hasOwn,
  'Object#hasOwnProperty': 'function (key) { return Object.hasOwn(this, key); }',
  'Object#constructor': 'Object',
  'Array#constructor': 'Array',
  'Reflect.get': '(object, key) => object[key]',
  'Reflect.set': '(object, key, value) => { object[key] = value; return true; }',
  'Reflect.has': '(object, key) => key in object',
  'Reflect.apply': '(fn, self, args) => fn.apply(self, args)',
  'Reflect.ownKeys': 'Object.keys',
  'Reflect.defineProperty': '(...args) => !!Object.defineProperty(...args)',
  'Reflect.deleteProperty': '(object, key) => delete object[key]',
  'Function#call': (call, it) =>
    it.call({ ...call, callee: call.self, self: argument(call, 0), args: call.args.slice(1) }),
  'Function#apply': apply,
  'Function#bind': `function (self, ...first) {
    const fn = this;
    const bound = (...rest) => fn.call(self, ...first, ...rest);
    return first.length === 0 ? $wraps(bound, fn) : bound;
  }`,
  $wraps: onObject((path, ref, call) => void path.write(ref, WRAPPED, argument(call, 1))),
  'Boolean()': (call) => answerTo(call.path, argument(call, 0), TRUTHY),
  structuredClone: (call) => copyOf(call.path, argument(call, 0)),
  $produce: produce,
  'Symbol()': (call, it) => {
    const description = call.path.view(argument(call, 0));
    const text =
      description instanceof Constant && description.value !== undefined ? String(description.value) : undefined;
    // One that is made later may be one of many, and is as good as an object.
    return it.host.isLoading ? new Constant(Symbol(text), call.node) : call.path.allocate(siteOf(call, 'foreign'));
  },
  'Symbol.for': (call) => {
    const key = call.path.view(argument(call, 0));
    return key instanceof Constant ? new Constant(Symbol.for(String(key.value)), call.node) : unknown();
  },
  Error: `(() => {
    class Error { constructor(message, options) { this.message = message ?? ''; if (options) this.cause = options.cause; } }
    Error.prototype.name = 'Error';
    Object.setPrototypeOf(Error, $unknown());
    return Object.defineProperty(Error.prototype, 'stack', { get: () => String($unknown()) }).constructor;
  })()`,
  ...Object.fromEntries(
    ['TypeError', 'RangeError', 'SyntaxError', 'ReferenceError'].map((name) => [
      name,
      `class ${name} extends Error { name = '${name}'; }`,
    ]),
  ),
};
