// The built-in objects and the modelled packages, made from their rows when they are first named.
import { cached } from '../../automaton/lazy.js';
import { type Library, native, TOP } from '../interpret/contracts.js';
import { interpreterFor, Work } from '../interpret/interpreter.js';
import { functionOf, LOADING } from '../interpret/modules.js';
import { commit, Path, UNCHANGED } from '../interpret/path.js';
import {
  ANY,
  Constant,
  type Key,
  newId,
  type Outer,
  Ref,
  Site,
  type SiteKind,
  UNDEFINED,
  unknown,
  type Value,
} from '../interpret/values.js';
import type { FunctionCode } from '../ir/ir.js';
import { lowerExpression } from '../ir/lower.js';
import { parseExpression } from '../ir/syntax.js';
import { ARRAYS } from './arrays.js';
import { CELLS } from './cells.js';
import { MOBX } from './mobx.js';
import { OBJECTS } from './objects.js';
import { ALIASES, PACKAGES } from './packages.js';
import { PRIMITIVES } from './primitives.js';
import { REACT } from './react.js';
import { argument, type Row, type Rows } from './rows.js';
import { STORES } from './stores.js';
import { VUE } from './vue.js';
import { WAITING } from './waiting.js';

const BUILT_INS: Rows = {
  ...OBJECTS,
  ...ARRAYS,
  ...PRIMITIVES,
  ...WAITING,
  ...CELLS,
  ...REACT,
  ...VUE,
  ...MOBX,
  ...STORES,
  ...PACKAGES,
};

/** For each kind of value, the prefix of its methods' rows, and the real prototype, to tell what else it has. */
const PROTOTYPES: Partial<Record<SiteKind | 'string' | 'primitive', [string, object]>> = {
  array: ['Array', Array.prototype],
  function: ['Function', Function.prototype],
  promise: ['Promise', Promise.prototype],
  regexp: ['RegExp', Object.create(RegExp.prototype, { lastIndex: {} })],
  string: ['String', String.prototype],
  primitive: ['Number', Number.prototype],
  task: ['Timeout', { hasRef: undefined }],
};

/** Methods that mean the same on whatever has them, if they are given a function or a timer. */
const ON_UNKNOWN = new Map([
  ...['then', 'catch', 'finally'].map((name) => [name, `Promise#${name}`] as const),
  ...'forEach map filter flatMap find findIndex some every reduce'
    .split(' ')
    .map((name) => [name, `Array#${name}`] as const),
  ...'setTimeout setInterval clearTimeout clearInterval requestAnimationFrame cancelAnimationFrame'
    .split(' ')
    .map((name) => [name, name] as const),
  ['nextTick', '$nextTick'],
]);

/** Projects wrap React's effects to run on a server too, under names like these. */
const WRAPPED_EFFECT = /^use(Isomorphic|Iso|Enhanced|Safe|Client|Universal)?(Layout)?Effect$/;

const lowered = new Map<string, FunctionCode>();

export class StandardLibrary implements Library, Outer {
  readonly id = newId();
  private readonly rows: Map<string, Row>;
  private readonly owners: Set<string>;
  private readonly values = new Map<string, Value | undefined>();
  private readonly foreign = new Map<string, Value>();

  /** A host may add rows, such as those of its own package. */
  constructor(more: Rows = {}) {
    const $package: Row = (call) => this.row(String((argument(call, 0) as Constant).value))!;
    this.rows = new Map(Object.entries({ ...BUILT_INS, $package, ...more }));
    this.owners = new Set([...this.rows.keys()].flatMap((name) => /^\w+(?=[.(])|^.+:/.exec(name)?.[0] ?? []));
  }

  resolve(name: string): Value {
    return this.row(name) ?? this.global(name);
  }

  global(name: string): Value {
    const own = name.startsWith('$') ? undefined : this.row(name.replace(/^%/, '$'));
    return own ?? cached(this.foreign, name, () => unknown(ANY, { name, path: name }));
  }

  member(of: SiteKind | 'string' | 'primitive', key: Key): Value | undefined {
    const [prefix, real] = PROTOTYPES[of] ?? ['Object', Object.prototype];
    if (typeof key === 'symbol')
      return key === Symbol.iterator && of === 'array' ? this.row('Array#values') : undefined;
    const isInherited = key !== 'constructor' || of === 'object';
    const row = this.row(`${prefix}#${key}`) ?? (isInherited ? this.row(`Object#${key}`) : undefined);
    return row ?? (key in real ? unknown(ANY, { name: key, path: `${prefix}.prototype.${key}` }) : undefined);
  }

  onUnknown(name: string): Value | undefined {
    return this.row(ON_UNKNOWN.get(name) ?? '');
  }

  /** The model of an export of a package. Undefined if there is none, or the package is not modelled. */
  packageExport = (specifier: string, name: string): Value | undefined => {
    const plain = specifier.replace(/^node:/, '');
    const prefix = `${Object.hasOwn(ALIASES, plain) ? ALIASES[plain] : plain}:`;
    if (!this.owners.has(prefix)) {
      const isEffect = !specifier.startsWith('.') && WRAPPED_EFFECT.test(name);
      return isEffect ? this.row(name === 'useEffect' ? 'react:useEffect' : 'react:useLayoutEffect') : undefined;
    }
    if (name !== '*' && (name !== 'default' || this.rows.has(prefix + name))) return this.row(prefix + name);
    return cached(
      this.foreign,
      prefix,
      () => new Ref(new Site('object', { lookUp: this.membersOf(prefix) }), 'single'),
    );
  };

  /** A row's value, by its name. */
  row(name: string): Value | undefined {
    if (!this.values.has(name)) this.values.set(name, this.make(name));
    return this.values.get(name);
  }

  private membersOf(prefix: string): (key: Key) => Value | undefined {
    return (key) => {
      if (typeof key === 'symbol' || (prefix.endsWith('.') && /^(call|apply|bind)$/.test(key))) return undefined;
      if (prefix === 'Symbol.' && typeof Reflect.get(Symbol, key) === 'symbol')
        return new Constant(Reflect.get(Symbol, key));
      if (key === 'prototype')
        return new Ref(new Site('object', { lookUp: this.membersOf(`${prefix.slice(0, -1)}#`) }), 'single');
      return this.row(prefix + key) ?? unknown(ANY, { name: key, path: prefix + key });
    };
  }

  private make(name: string): Value | undefined {
    const row = this.rows.get(name);
    if (typeof row === 'string') return this.evaluate(row);
    if (row) return typeof row === 'function' ? native(row, { name }) : native(row.acts, { name }, true);
    if (!this.owners.has(name) || name.endsWith(':')) return undefined;
    const details = { name, lookUp: this.membersOf(`${name}.`) };
    return native(
      (call, it) => it.call({ ...call, callee: this.row(`${name}()`) ?? unknown(), isNew: false }),
      details,
    );
  }

  private evaluate(text: string): Value {
    const code = cached(lowered, text, () => lowerExpression(parseExpression({ text: `(${text})`, isLibrary: true })));
    const call = {
      node: code.node,
      frame: TOP,
      path: new Path(UNCHANGED),
      callee: functionOf(code, this),
      self: UNDEFINED,
      args: [],
    };
    const { path, value } = interpreterFor(LOADING, this, new Work())
      .call(call)
      .find(({ throws }) => !throws)!;
    commit(path);
    return value;
  }
}
