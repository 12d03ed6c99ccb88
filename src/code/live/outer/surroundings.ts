// What the user's functions can see beside their arguments, and which parts of that are constants.

import { types } from 'node:util';
import { cached } from '../../../automaton/lazy.js';
import { shapeOf } from '../../../automaton/shapes.js';
import { isUnknown, type Unknown } from '../../../automaton/unknown.js';
import { isPrimitive } from '../containers.js';
import { CHANCE, CLOCK, OUTSIDE, Outside } from '../dependent.js';
import { mentions, sourceOf, syntaxOf } from '../function-code.js';
import { hostFunctionOf, isOwn } from '../host-functions.js';
import { codeOfStandIn, standsForConstant } from '../stand-ins.js';
import { sourceRead, untrapped } from '../traps.js';
import { type FunctionInternals, internalsOf, privateFieldsOf } from './debugger.js';
import { textOfFunction } from './function-text.js';
import { ASKS_IF_LOCKED, isOfLanguage, isPortable } from './globals.js';
import { type Script, scriptWithId } from './scripts.js';
import { ANY_KEY } from './syntax.js';
import { type Constructors, type Variation, VariationFinder } from './variation.js';
import { Varying } from './varying.js';

const SOURCES = new Map([
  ['performance', CLOCK],
  ['crypto', CHANCE],
]);

/** Code that reaches more functions and objects than this is interpreted, and they are looked at as it comes to them. */
const MOST_FUNCTIONS = 300;
/** An object of a package that has one of these is a store. */
const STORE_METHODS = ['subscribe', 'sub', 'listen', 'getState', 'getSnapshot', 'addEventListener', 'getQueryData'];

export const CHANGES = new Outside('is state outside the machine');

export const unknownFor = (variation: Variation): Unknown =>
  variation.kind === 'loaded' ? new Outside(`was taken from ${variation.source} as its module loaded`) : CHANGES;

/** What is found by looking at one function or object. */
interface Neighbours {
  /** Whether it reads, or is, something that is not a constant. */
  varies: boolean;
  readonly next: unknown[];
  /** The package that it belongs to, and the names of the objects that it shares with other modules. */
  package?: string;
  shared?: string[];
  /** The properties that it reads on the way to those. */
  readonly passes: [holder: object, key: PropertyKey][];
}

export class Surroundings {
  readonly varying = new Varying((object) => this.learnLate(object));
  readonly finder: VariationFinder;
  /** The packages whose functions are called, and are taken to depend on their arguments alone. */
  readonly packages = new Set<string>();
  /** The names of objects that pass for constants, although code that is not loaded could import and change them. */
  readonly shared = new Set<string>();
  /** Whether the code has put an object of its arguments in outside state, through which it may be changed. */
  hasLeaked = false;
  /** Of what interpreted functions capture, the keys that later calls write to, by where the object is made. */
  readonly capturedWrites = new Map<object, Set<string | symbol>>();
  private readonly constants = new WeakSet<object>();
  private readonly internals = new Map<object, FunctionInternals | undefined>();
  private readonly variables = new WeakMap<object, Map<string, unknown>>();
  private readonly neighbours = new WeakMap<object, Neighbours>();
  private steady = new WeakMap<object, boolean>();
  private readonly trusted = new WeakSet<object>();
  private readonly reliedOn = new WeakSet<object>();
  private readonly copied = new WeakSet<object>();

  /** `onLate` is called when something that was already relied on turns out otherwise. */
  constructor(
    constructors: Constructors,
    private readonly onLate: () => void,
  ) {
    this.finder = new VariationFinder(constructors);
  }

  /** Whether code can get at this very object in any step, so that a copy would not do. */
  isConstant(object: object): boolean {
    return this.constants.has(object) || standsForConstant(object);
  }

  addConstants(value: unknown): void {
    for (const todo = [value]; todo.length > 0; ) {
      const next = todo.pop();
      if (typeof next !== 'object' || next === null || isUnknown(next) || this.constants.has(next)) continue;
      this.constants.add(next);
      if (this.copied.has(next)) this.onLate();
      this.examine(next);
      if (shapeOf(next) && !types.isProxy(next)) for (const part of dataOf(next)) todo.push(part);
    }
  }

  /** Notes that a copy stands in for an object, since no code was known to get at it. */
  noteCopy(original: object): void {
    this.copied.add(original);
  }

  /** Notes that what an object holds has been read as it is. */
  relyOn(object: object): void {
    this.reliedOn.add(object);
  }

  /** Whether a function, or the functions that a value holds, may really be called: all that they can see is constant. */
  isSteady(value: object): boolean {
    let steady = this.steady.get(value);
    if (steady === undefined) {
      steady = this.walk(value);
      this.steady.set(value, steady);
    }
    return steady;
  }

  /** For what is known to see nothing new, such as a function that steady code has made. */
  trust(fn: object): void {
    this.trusted.add(fn);
  }

  /** The value of a name that a function does not declare. It may be an unknown. */
  variable(fn: object, name: string): unknown {
    this.examine(fn);
    const variables = this.variables.get(fn);
    return variables?.has(name) ? variables.get(name) : this.valueOf(fn, name);
  }

  internalsOf(fn: object): FunctionInternals | undefined {
    return cached(this.internals, fn, () => internalsOf(fn));
  }

  /** Undefined for the project's own code, and for native functions. */
  packageOf(fn: object): string | undefined {
    return this.scriptOf(fn)?.package;
  }

  /** With no need to find its script, if it has no free variables: then it makes no difference. */
  isFromPackage(fn: object): boolean {
    return textOfFunction(fn)?.uses.length !== 0 && this.packageOf(fn) !== undefined;
  }

  /** Code of the machine has been seen to write to what passed for a constant. */
  noteWrite(object: object, key: PropertyKey | undefined): void {
    this.reliedOn.add(object);
    this.varying.add(object, key, CHANGES);
  }

  noteCapturedWrite(site: object, key: string | symbol): void {
    const keys = cached(this.capturedWrites, site, () => new Set());
    if (keys.has(key)) return;
    keys.add(key);
    this.onLate();
  }

  noteLeak(): void {
    if (this.hasLeaked) return;
    this.hasLeaked = true;
    this.onLate();
  }

  /** Finds out which parts of an object vary, and what it leads to. */
  examine(value: object): Neighbours {
    let found = this.neighbours.get(value);
    if (!found) {
      found = { varies: false, next: [], passes: [] };
      this.neighbours.set(value, found);
      if (typeof value === 'function') this.examineFunction(value, found);
      else if (this.hidesState(value, found)) this.varying.add(value, undefined, CHANGES);
    }
    return found;
  }

  private learnLate(object: object): void {
    this.steady = new WeakMap();
    if (this.reliedOn.has(object)) this.onLate();
  }

  private walk(start: object): boolean {
    const seen = new Set([start]);
    const holders: object[] = [];
    let functions = 0;
    for (const each of seen) {
      if (isUnknown(each) || this.trusted.has(each) || (each !== start && this.steady.get(each) === true)) continue;
      if (typeof each === 'function' && ++functions > MOST_FUNCTIONS) return false;
      // What a step makes is memory, and only the code in it counts.
      const isMemory = !this.constants.has(each) && shapeOf(each);
      const { varies, next, passes, ...origin } = isMemory ? memoryOf(each) : this.examine(each);
      if (origin.package) this.packages.add(origin.package);
      for (const name of origin.shared ?? []) this.shared.add(name);
      if (varies || this.varying.hasAny(each) || passes.some(([holder, key]) => this.varying.at(holder, key)))
        return false;
      if (this.inheritsVarying(each)) return false;
      for (const [holder] of passes) holders.push(holder);
      for (const part of next) if (!isPrimitive(part)) seen.add(part as object);
    }
    // A later function may have shown that an earlier object varies.
    const passes = [...seen].flatMap((each) => this.neighbours.get(each)?.passes ?? []);
    if (
      [...seen].some((each) => this.varying.hasAny(each)) ||
      passes.some(([holder, key]) => this.varying.at(holder, key))
    )
      return false;
    for (const each of [...[...seen].filter((one) => this.neighbours.has(one)), ...holders]) this.reliedOn.add(each);
    return true;
  }

  private inheritsVarying(object: object): boolean {
    const parent = this.varying.isEmpty ? null : Object.getPrototypeOf(object);
    return parent !== null && (this.varying.hasAny(parent) || this.inheritsVarying(parent));
  }

  private scriptOf(fn: object): Script | undefined {
    const location = this.internalsOf(fn)?.location;
    return location && scriptWithId(location.scriptId);
  }

  private valueOf(fn: object, name: string): unknown {
    if (name.startsWith('cov_')) return OUTSIDE;
    const scopes = isPortable(name) && name in globalThis ? undefined : this.internalsOf(fn)?.scopes.slice(0, -1);
    const scope = scopes?.find((each) => Object.hasOwn(each, name));
    if (scope && !name.startsWith('__vite_ssr_import_meta')) return scope[name];
    return isPortable(name) && name in globalThis ? Reflect.get(globalThis, name) : (SOURCES.get(name) ?? OUTSIDE);
  }

  private examineFunction(given: object, found: Neighbours): void {
    const fn = untrapped(given);
    if (codeOfStandIn(fn) || sourceRead(fn)) found.varies = true;
    if (found.varies || hostFunctionOf(fn) || (!textOfFunction(fn) && isOfLanguage(fn))) return;
    const text = textOfFunction(fn);
    // V8 does not tell what `this` is to an arrow function.
    found.varies =
      text?.usesThis === true && syntaxOf(fn)?.type === 'ArrowFunctionExpression' && this.packageOf(fn) === undefined;
    found.varies ||= ASKS_IF_LOCKED.some((name) => mentions(fn, name)) && this.packageOf(fn) === undefined;
    if (text?.uses.length === 0) return;
    const internals = this.internalsOf(fn);
    if (internals?.bound) {
      const { target, self, args } = internals.bound;
      for (const part of [self, ...args]) this.addConstants(part);
      return void found.next.push(target, self, ...args);
    }
    if (!text) return;
    const script = this.scriptOf(fn);
    found.varies ||= script?.package === 'node' && !isOfLanguage(fn);
    if (script?.package === 'node' || script?.package === 'kripkit') return;
    const declared = (name: string) => script?.variables()?.at(script.positionOf(internals!.location!), name);
    if (script?.package !== undefined) {
      found.package = script.package;
      // What is at the top of a package's module is its own affair. What a call of it has made is state, as in a store.
      const own = internals!.scopes.slice(0, -2);
      const made = text.uses.filter(({ name }) =>
        own.some((scope) => Object.hasOwn(scope, name) && typeof scope[name] !== 'function'),
      );
      found.varies = made.some(({ name }) =>
        declared(name)?.writes.some(({ level, path }) => level !== declared(name)!.level && path.length <= 1),
      );
      return;
    }
    const variables = new Map<string, unknown>();
    this.variables.set(given, variables);
    for (const { name, path, isCalled } of text.uses) {
      const variable = declared(name);
      const variations = (depth: number) =>
        variable ? this.finder.inVariable(script!, variable, path.slice(0, depth)) : [];
      const replaced = (depth: number) =>
        variations(depth).find((each) => each.path.length === 0 && each.kind !== 'mutated');
      let value = cached(variables, name, () => {
        const held = this.valueOf(fn, name);
        return isUnknown(held) ? held : !variable ? CHANGES : replaced(0) ? unknownFor(replaced(0)!) : held;
      });
      found.varies ||= isUnknown(value);
      let [depth, holder]: [number, unknown] = [0, undefined];
      for (; depth < path.length && path[depth] !== ANY_KEY && isTransparent(value); depth++) {
        const [key, next] = [path[depth]!, replaced(depth + 1)];
        const { value: part, get } = Object.getOwnPropertyDescriptor(value, key) ?? {};
        // A loader's getter for an export follows a variable, which has been seen to.
        const isExport =
          (value as Record<symbol, unknown>)[Symbol.toStringTag] === 'Module' || Object.hasOwn(value, '__esModule');
        if (!Object.hasOwn(value, key) || (get && !isExport)) break;
        if (next) this.varying.add(value, key, unknownFor(next));
        else if (variations(depth).some((each) => each.path.length === 0)) this.varying.add(value, undefined, CHANGES);
        found.passes.push([value, key]);
        if (!isExport && shapeOf(value)) this.addConstants(value);
        [holder, value] = [value, get ? Reflect.get(value, key) : part];
        if (isExport) holder = undefined;
      }
      for (const variation of variations(depth)) this.varying.addPath(value, variation.path, unknownFor(variation));
      const isMethod = isCalled && depth === path.length && typeof value === 'function' && holder !== undefined;
      const reached =
        isMethod && (textOfFunction(value as object)?.usesThis || this.packageOf(value as object))
          ? [value, holder]
          : [value];
      for (const each of reached) this.addConstants(each);
      found.next.push(...reached);
      const isData = (each: unknown) => shapeOf(each) && !Object.isFrozen(each);
      if (variable && !isCalled && (isData(holder) || isData(value)) && this.finder.isShared(script!, variable))
        found.shared = [
          ...(found.shared ?? []),
          script!.variables()!.isModuleVariable(variable) ? (path[0] ?? name) : name,
        ];
    }
  }

  private hidesState(object: object, found: Neighbours): boolean {
    if (isOwn(object)) return false;
    if (types.isProxy(object) || object === globalThis || isNativeIterator(object)) return true;
    const { next } = found;
    const own = dataOf(object);
    const isStore = () => STORE_METHODS.some((name) => name in object);
    const methods: object[] = own.filter((part) => typeof part === 'function');
    for (let prototype = Object.getPrototypeOf(object); prototype; prototype = Object.getPrototypeOf(prototype)) {
      const maker: unknown = Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
      if (typeof maker === 'function' && isLanguageClass(maker)) break;
      const from = typeof maker === 'function' ? this.packageOf(maker) : undefined;
      if (from === 'kripkit') return false;
      // An object of the host keeps its state out of sight.
      if (
        from === 'node' ||
        from === 'jsdom' ||
        from === 'happy-dom' ||
        (typeof maker === 'function' && !textOfFunction(maker))
      )
        return true;
      if (from !== undefined) {
        found.package = from;
        const hasSetter = Object.values(Object.getOwnPropertyDescriptors(prototype)).some(({ set }) => set);
        return isStore() || hasSetter;
      }
      methods.push(...dataOf(prototype).filter((part) => typeof part === 'function'));
      if (typeof maker === 'function' && sourceOf(maker).includes('#'))
        next.push(...(privateFieldsOf(object)?.values() ?? []));
      // A function that is called with `new` writes to `this` only while it makes the object.
      if (typeof maker === 'function' && !sourceOf(maker).startsWith('class'))
        methods.splice(methods.indexOf(maker), 1);
    }
    if (isStore() && methods.some((method) => this.packageOf(method))) return true;
    for (const { path, replaces } of methods.flatMap((method) =>
      codeOfStandIn(method) ? [] : (textOfFunction(method)?.writesToThis ?? []),
    )) {
      if (shapeOf(object) && (replaces || path.length > 0) && !path[0]!.startsWith('#'))
        this.varying.addPath(object, path, CHANGES);
      else return true;
    }
    for (const part of own) next.push(part);
    next.push(...methods);
    if (!shapeOf(object)) for (const part of next) this.addConstants(part);
    return false;
  }
}

/** What an object holds, and its getters and setters, none of which is run. */
function dataOf(object: object): unknown[] {
  if (object instanceof Map) return [...object].flat();
  if (object instanceof Set || Array.isArray(object)) return [...object];
  if (ArrayBuffer.isView(object)) return [];
  return Reflect.ownKeys(object).flatMap((key) => {
    const { value, get, set } = Object.getOwnPropertyDescriptor(object, key)!;
    return key === 'stack' ? [] : get || set ? [get, set] : [value];
  });
}

function memoryOf(object: object): Neighbours {
  const next = dataOf(object);
  for (
    let each = Object.getPrototypeOf(object);
    each && !isLanguageClass(each.constructor);
    each = Object.getPrototypeOf(each)
  )
    next.push(...dataOf(each));
  return { varies: false, next, passes: [] };
}

const isNativeIterator = (object: object): boolean =>
  /^\[object .*(Iterator( Helper)?|Generator)\]$/.test(Object.prototype.toString.call(object));

/** Whether its properties can be read with no code run. */
const isTransparent = (value: unknown): value is object =>
  !isPrimitive(value) && !isUnknown(value) && !types.isProxy(value);

/** The classes of the language, in whichever realm. */
const isLanguageClass = (maker: { name: string }): boolean =>
  (isPortable(maker.name) || maker.name in Intl || maker.name === 'TypedArray') && !textOfFunction(untrapped(maker));
