// What the interpreter cannot see by itself in a function of a machine: kripkit's own functions, native ones, those of
// packages, and calls of unknowns.

import { shapeOf } from '../../automaton/shapes.js';
import * as I from '../interpret/index.js';
import { identityOf } from '../interpret/operators.js';
import { someDifference } from '../interpret/trie.js';
import { isPure } from '../interpret/unread.js';
import { lastName, type Syntax, textOf } from '../ir/syntax.js';
import { holdsUnknown, partsOf, unknownsIn } from './containers.js';
import { CHANCE, Dependent, isOutside, OUTSIDE, pathTo, type Reading } from './dependent.js';
import { driverOf } from './function-code.js';
import { type CallLog, type HostFunction, hostFunctionOf, withoutLog } from './host-functions.js';
import { MutationWatch } from './mutation.js';
import { ASKS_IF_LOCKED, isOfLanguage, portableAt } from './outer/globals.js';
import { CHANGES } from './outer/surroundings.js';
import { Exporter } from './to-real.js';
import { type Importer, isModule, LazyRecord } from './to-value.js';
import { sourceRead } from './traps.js';
import { attempt, catchingRejections } from './watch.js';

/** A package's function gets this much work, and is then taken for one that cannot be read. */
const MOST_WORK_IN_PACKAGE = 20_000;
/** A path that acts this often at one place, with an unknown deciding each time, is in a loop of unknown length. */
const MOST_UNCERTAIN_REPEATS = 12;
const MOST_ALIASES = 64;
/** Methods of dates and other built-in objects that change their receiver. */
const CHANGES_RECEIVER = /^(set|fill|sort|reverse|copyWithin)/;
/** Functions of packages such as lodash that change their first argument. */
const CHANGES_FIRST = /^(set|unset|update|merge|assign|extend|defaults|pull|remove|fill|reverse)/;
/** Methods of collections that keep their arguments. */
const KEEPS = /^(push|unshift|splice|add|set)$/;

/** Functions of the language that throw on a text that is not well formed. */
const PARSERS = new Set<unknown>([JSON.parse, URL, RegExp, BigInt, atob, decodeURI, decodeURIComponent]);

const CALLS_BACK = '(fns) => { while ($unknown()) for (const fn of fns) try { fn(...$unknown()); } catch {} }';

/** Nothing sound can be said of the call. `why` continues the function's name. */
export class CannotFollow {
  constructor(readonly why: string) {}
}

/** A call of one of kripkit's functions, on one path. */
export interface HostCall extends I.Effect {
  readonly target: HostFunction;
  readonly values: readonly I.Value[];
  readonly forks: number;
}

export interface HostSetting {
  readonly importer: Importer;
  readonly log: CallLog;
  /** Set for code with effects of its own, none of which may be run. */
  readonly isOnlyRead: boolean;
  readonly width: number;
  /** What to do with a `send` to an actor that is not known. */
  readonly sendToUnknown?: HostFunction | undefined;
}

const tooHard = new WeakSet<object>();

export class LiveHost implements I.Host {
  readonly memory: I.Memory;
  readonly width: number;
  /** The paths that have come to a request which has no answer yet. It is their last effect. */
  readonly waiting: I.Path[] = [];
  /** The keys that are written on unknown objects, which may be objects that are known under another name. */
  readonly blindWrites = new Set<I.Key>();
  /** The unread functions that are given objects of the caller's. They are taken not to change them. */
  readonly trusted = new Set<string>();
  /** Set once it has read into an unknown that may be null. */
  mayThrowAt: Reading | undefined;
  /** Set once it has parsed an unknown, with nothing to catch an error. */
  parsesUnknown = false;
  /** While it is above 0, the code at hand runs at some later time, or not at all. */
  private deferring = 0;
  private isInPackage = false;
  private isFollowing: I.Ref | undefined;
  readonly importer: Importer;

  constructor(private readonly setting: HostSetting) {
    const { importer } = setting;
    this.importer = importer;
    this.width = setting.width;
    this.memory = { ...I.UNCHANGED, read: (cell) => importer.read(cell) };
  }

  enter(call: I.Call, callee: I.Ref): 'follow' | 'unread' {
    const { importer } = this;
    const real = importer.realOf(callee);
    if (callee === importer.library.global('Math.random')) return 'unread';
    if (!real || this.isFollowing === callee) {
      this.isFollowing = undefined;
      return 'follow';
    }
    const isOwn = hostFunctionOf(real) || importer.ownFunctions.has(real);
    if (isOwn || !callee.site.details.code) return 'unread';
    return importer.surroundings.isFromPackage(real) && !call.isNew ? 'unread' : 'follow';
  }

  unread(call: I.Call, it: I.Interpreter): I.Outcome[] {
    const { importer } = this;
    const callee = call.path.view(call.callee);
    const named = callee instanceof I.Unknown ? callee.path : undefined;
    if (named?.startsWith('console.')) return [{ path: call.path, value: I.UNDEFINED }];
    if (callee === importer.library.global('Math.random'))
      return [{ path: call.path, value: importer.unknown({ path: 'Math.random()', unknown: CHANCE }, I.NUMBER) }];
    const real = callee instanceof I.Ref ? importer.realOf(callee) : portableAt(named);
    if (typeof real !== 'function') {
      const { sendToUnknown } = this.setting;
      const isSend = sendToUnknown && call.node.type === 'CallExpression' && lastName(call.node) === 'send';
      const mayBeActor =
        isSend && this.comesFromCaller(call.self) && I.openKindsOf(call.path.view(call.self)) & I.Kinds.object;
      // Outside state may hold an actor that was saved earlier.
      if (isSend && !mayBeActor && this.isOuterState(call.self) && call.args[0])
        sendToUnknown.later?.(OUTSIDE, this.exporter(call.path).real(call.args[0]));
      return mayBeActor ? this.act({ ...call, args: [call.self, ...call.args] }, sendToUnknown) : this.opaque(call, it);
    }
    const source = sourceRead(real);
    if (source) return [{ path: call.path, value: importer.unknown(source) }];
    const asked = ASKS_IF_LOCKED.find((name) => real === Object[name]);
    if (asked && !this.isInPackage && !(call.path.view(call.args[0] ?? I.UNDEFINED) instanceof I.Constant))
      return [{ path: call.path, value: importer.unknown({ path: `Object.${asked}()`, unknown: OUTSIDE }, I.BOOLEAN) }];
    const target = hostFunctionOf(real);
    if (target) return this.act(call, target);
    if (importer.ownFunctions.has(real)) {
      const listeners = this.reachable(call).filter((ref) => ref.kind === 'function' && ref.role !== 'single');
      return this.callLater(it, call, listeners).flatMap((path) =>
        this.runOwn({ ...call, path }, real as () => unknown),
      );
    }
    const bound =
      callee instanceof I.Ref && !callee.site.details.code && !isOfLanguage(real)
        ? importer.surroundings.internalsOf(real)?.bound
        : undefined;
    if (!bound) return this.run(call, real) ?? this.follow(call, real, it) ?? this.opaque(call, it);
    const [inner, self, ...first] = [bound.target, bound.self, ...bound.args].map((each) =>
      importer.valueOf(each, lastName(call.node)),
    );
    return it.call({ ...call, callee: inner!, self: self!, args: [...first, ...call.args] });
  }

  writeOutside({
    path,
    target,
    key,
    value,
  }: {
    path: I.Path;
    target: I.Value;
    key: I.Key | undefined;
    value: I.Value;
  }): I.Path[] {
    if (!this.comesFromCaller(target)) this.noteLeaks(this.reachable({ path, args: [value] }));
    const mayBeLeaked = this.importer.surroundings.hasLeaked && this.isOuterState(target);
    if (key !== undefined && (mayBeLeaked || this.comesFromCaller(target))) this.blindWrites.add(key);
    return [path];
  }

  provenanceOfMember(whole: I.Value, key: I.Key | undefined): I.Provenance | undefined {
    const [reading, ...others] = this.importer.readingsOf(I.sourcesOf(whole));
    if (!reading || !(whole instanceof I.Unknown)) return undefined;
    if (whole.open & I.NULLISH && whole.path !== I.SPREAD && !isOutside(reading.unknown)) this.mayThrowAt ??= reading;
    const isNameable =
      key !== undefined && key !== 'length' && reading.path.length <= 80 && !reading.path.endsWith(')');
    if (!isNameable || others.length > 0 || whole.name !== reading.path) return undefined;
    return this.importer.provenanceOf({ ...reading, path: pathTo(reading.path, key) });
  }

  mayThrowOn(_operand: I.Unknown): boolean {
    return true;
  }

  /** An unknown with what it was computed from, as far as that has been kept track of. */
  dependent(sources: readonly I.Slot[] | undefined, isObject = false): Dependent {
    const own = this.importer.readingsOf(sources);
    const others = [...this.importer.touched].filter(({ unknown }) => own.length === 0 || isOutside(unknown));
    const readings = [...new Set([...own, ...others])];
    if (readings.length === 0) readings.push(...this.importer.openRecords);
    return new Dependent(
      readings.length > 0 ? readings : [{ path: 'something that is not followed', unknown: OUTSIDE }],
      isObject,
    );
  }

  exporter(path: I.Path): Exporter {
    const { importer } = this;
    return new Exporter(path, {
      library: importer.library,
      realOf(ref) {
        const real = importer.realOf(ref);
        return real instanceof LazyRecord ? real.whole() : real;
      },
      changing: ({ site }) =>
        Array.from(importer.surroundings.capturedWrites.get(site) ?? [], (key) => [
          key,
          importer.unknown({ path: site.details.name ?? 'a captured value', unknown: CHANGES }),
        ]),
      unknown: (value, isObject) => this.dependent(I.sourcesOf(path.view(value)) ?? I.sourcesOf(value), isObject),
    });
  }

  /** Goes on as if some functions were called any number of times, with anything, and not now. */
  callLater(it: I.Interpreter, at: I.Call, fns: readonly I.Value[]): I.Path[] {
    if (fns.length === 0) return [at.path];
    const callee = driverOf(CALLS_BACK, it.library);
    const { node, frame, path } = at;
    const outcomes = this.deferred(() =>
      it.call({ node, frame, path, callee, self: I.UNDEFINED, args: [I.newArray(path, at, fns)] }),
    );
    return I.mergeOutcomes(outcomes, 1).map((outcome) => outcome.path);
  }

  deferred<T>(code: () => T): T {
    this.deferring++;
    try {
      return code();
    } finally {
      this.deferring--;
    }
  }

  protected comesFromCaller(value: I.Value): boolean {
    return this.importer.readingsOf(I.sourcesOf(value)).some(({ unknown }) => !isOutside(unknown));
  }

  protected isOuterState(value: I.Value): boolean {
    return this.importer.readingsOf(I.sourcesOf(value)).some(({ unknown }) => unknown === CHANGES);
  }

  private noteLeaks(kept: readonly I.Ref[]): void {
    if (kept.some((ref) => this.isCallers(ref))) this.importer.surroundings.noteLeak();
  }

  private act(call: I.Call, target: HostFunction): I.Outcome[] {
    const { path, node, args, more } = call;
    const earlier = path.effects as HostCall[];
    const here = earlier.filter((effect) => effect.node === node);
    const isEndless =
      here.length >= MOST_UNCERTAIN_REPEATS && here.every(({ forks }, i) => forks < (here[i + 1] ?? path).forks);
    if (isEndless && !this.deferring) throw new CannotFollow('acts an unknown number of times');
    if (this.deferring > 0) {
      if (!target.later) throw new CannotFollow('hands its work to code that kripkit cannot follow');
      const exporter = this.exporter(path);
      target.later(...args.map((arg) => exporter.real(arg)));
      return [{ path, value: I.UNDEFINED }];
    }
    const values = more ? [...args, more] : args;
    // Paths that do the same things may be joined.
    const name = JSON.stringify([
      earlier.length,
      call.instruction?.id,
      ...[call.callee, ...values].map((value) => identityOf(path.view(value)) ?? I.newId()),
    ]);
    const effect: HostCall = { name, node, isTracked: true, target, values, forks: path.forks };
    path.effects = [...earlier, effect];
    if (target.role === 'command') return [{ path, value: I.UNDEFINED }];
    const answer = this.setting.log.answers[earlier.filter((each) => each.target.role === 'request').length];
    if (!answer) this.waiting.push(path);
    if (!answer || (answer.place && answer.place !== node)) return [];
    const { outcome } = answer;
    const given = 'error' in outcome ? outcome.error : outcome.value;
    return [{ path, value: this.importer.valueOf(given, textOf(node)), throws: 'error' in outcome }];
  }

  private runOwn({ path, self, args, node }: I.Call, real: () => unknown): I.Outcome[] {
    const exporter = this.exporter(path);
    const result = Reflect.apply(
      real,
      exporter.real(self),
      args.map((arg) => exporter.real(arg)),
    );
    return [{ path, value: this.importer.valueOf(result, textOf(node)) }];
  }

  /** Really calls a function, if that is harmless and all that it is given is known. */
  private run(call: I.Call, real: object): I.Outcome[] | undefined {
    const { importer, setting } = this;
    const { surroundings } = importer;
    const { path, node, isNew } = call;
    const isHarmless =
      isOfLanguage(real) ||
      ((!setting.isOnlyRead || surroundings.packageOf(real) === 'xstate') && surroundings.isSteady(real));
    const self =
      call.self instanceof I.Ref && !this.isNamespace(call.self)
        ? call.self
        : call.self instanceof I.Constant
          ? call.self
          : I.UNDEFINED;
    if (!isHarmless || call.more || !this.areKnown(path, [self, ...call.args], isOfLanguage(real))) return undefined;
    const exporter = this.exporter(path);
    const [receiver, ...args] = [self, ...call.args].map((value) => exporter.real(value));
    if ([receiver, ...args].some(holdsUnknown)) return undefined;
    const watch = new MutationWatch();
    for (const value of [receiver, ...args]) watch.add(value);
    const fn = real as () => unknown;
    const result = withoutLog(() =>
      catchingRejections(() =>
        attempt(() => (isNew ? Reflect.construct(fn, args) : Reflect.apply(fn, receiver, args))),
      ),
    );
    if (watch.undo()) return undefined;
    if ('touched' in result)
      return isOfLanguage(real) ? [{ path, value: importer.unknown(result.touched) }] : undefined;
    if ('error' in result && Object(result.error).name === 'ReferenceError') return undefined;
    for (const [ref, copy] of exporter.copies()) importer.alias(copy, ref);
    if ('error' in result) path.thrownAt = node;
    return [
      {
        path,
        value: importer.valueOf('error' in result ? result.error : result.value, textOf(node)),
        throws: 'error' in result,
      },
    ];
  }

  private isNamespace(ref: I.Ref): boolean {
    const real = this.importer.realOf(ref);
    return real ? real === Math || real === JSON || isModule(real) : ref.kind === 'function';
  }

  private areKnown(path: I.Path, values: readonly I.Value[], isNative: boolean): boolean {
    const { importer } = this;
    const seen = new Set(values.map((value) => path.view(value)));
    for (const value of seen) {
      if (value instanceof I.Unknown) return false;
      if (value instanceof I.Constant) continue;
      const real = importer.realOf(value);
      if (real) {
        const whole = real instanceof LazyRecord ? real.whole() : real;
        const mayRunCode =
          this.setting.isOnlyRead && isNative && [whole, ...partsOf(whole)].some((part) => typeof part === 'function');
        if (mayRunCode || hasWritten(path) || !importer.surroundings.isSteady(whole)) return false;
      } else if (!['object', 'array', 'regexp'].includes(value.kind) || value.role === 'summary') return false;
      else for (const key of path.keys(value)) if (key !== I.PROTOTYPE) seen.add(path.view(path.read(value, key)));
    }
    return true;
  }

  /** Interprets a function of a package, unless that is too much or would show nothing. */
  private follow(call: I.Call, real: object, it: I.Interpreter): I.Outcome[] | undefined {
    const { importer, setting } = this;
    const callee = call.path.view(call.callee);
    const from =
      callee instanceof I.Ref && callee.site.details.code ? importer.surroundings.packageOf(real) : undefined;
    if (from === undefined || from === 'node' || tooHard.has(real) || importer.surroundings.examine(real).varies)
      return undefined;
    const model =
      from === 'immer' && lastName(call.node) === 'produce' ? importer.library.global('immer:produce') : undefined;
    if (model instanceof I.Ref) return it.call({ ...call, callee: model });
    const isEffectful = setting.isOnlyRead && from !== 'xstate';
    if (
      isEffectful &&
      !this.isInPackage &&
      !this.reachable(call).some((ref) => ref.kind === 'function' || this.isCallers(ref))
    )
      return undefined;
    this.isFollowing = callee as I.Ref;
    if (this.isInPackage) return it.call(call);
    this.isInPackage = true;
    try {
      const outcomes = I.interpreterFor(this, it.library, new I.Work(MOST_WORK_IN_PACKAGE)).call({
        ...call,
        path: call.path.copy(),
      });
      // A package that was not set up for this place may well seem to throw.
      const kept = outcomes.filter(({ throws }) => !throws || from === 'xstate');
      return kept.length > 0 ? [...kept, ...(from === 'xstate' ? [] : this.throwsOf(call))] : undefined;
    } catch (error) {
      if (!(error instanceof I.Gap)) throw error;
      tooHard.add(real);
      return undefined;
    } finally {
      this.isInPackage = false;
    }
  }

  private isCallers(ref: I.Ref): boolean {
    const real = this.importer.realOf(ref);
    return (
      real !== undefined &&
      (real instanceof LazyRecord || (shapeOf(real) !== undefined && !this.importer.surroundings.isConstant(real)))
    );
  }

  /** The objects that a call is given, and what the code has put in those that it made. */
  private reachable({ path, self, args, more }: Pick<I.Call, 'path' | 'args'> & Partial<I.Call>): I.Ref[] {
    const refsIn = (value: I.Value | undefined) =>
      value ? I.optionsOf(path.view(value)).filter((atom) => atom instanceof I.Ref) : [];
    const found = new Set([self, ...args, more].flatMap(refsIn));
    for (const ref of found) {
      const keys =
        ref.role === 'single' || ref.kind === 'function' ? [] : path.keys(ref).filter((key) => key !== I.PROTOTYPE);
      for (const key of keys) for (const part of refsIn(path.read(ref, key))) found.add(part);
    }
    return [...found];
  }

  protected throwsOf({ path, frame, instruction, node }: I.Call): I.Outcome[] {
    if (!frame.isGuarded && !instruction?.handler) return [];
    return [
      {
        path: path.fork(),
        value: this.importer.unknown({ path: `what ${lastName(node)} throws`, unknown: OUTSIDE }),
        throws: true,
      },
    ];
  }

  /** A call of which nothing is known. It may change what the code has made, call back, and return any of it. */
  private opaque(call: I.Call, it: I.Interpreter): I.Outcome[] {
    const { importer } = this;
    const { node, isNew } = call;
    const given = this.reachable(call);
    const callee = call.path.view(call.callee);
    const real =
      callee instanceof I.Ref
        ? importer.realOf(callee)
        : portableAt(callee instanceof I.Unknown ? callee.path : undefined);
    const isNative = typeof real === 'function' && isOfLanguage(real);
    const isHarmless = isPure(call) || (isNative && !CHANGES_RECEIVER.test(lastName(node)));
    const sources = this.sourcesOfResult(call, given, isHarmless);
    if (PARSERS.has(real) && !this.deferring && this.throwsOf({ ...call, path: call.path.copy() }).length === 0) {
      this.parsesUnknown = true;
      this.mayThrowAt ??= this.dependent(sources).readings[0];
    }
    const tools = given.flatMap((ref) => toolsIn(importer.realOf(ref)));
    if (tools.some(({ later }) => !later)) throw new CannotFollow('hands its work to code that kripkit cannot follow');
    const callbacks = given.filter(
      (ref) => ref.kind === 'function' && (ref.role !== 'single' || hostFunctionOf(importer.realOf(ref) ?? {})),
    );
    const own = given.filter((ref) => ref.kind === 'object' || ref.kind === 'array');
    const subject = isNative
      ? call.self
      : (real || textOf(node).startsWith('_.')) && CHANGES_FIRST.test(lastName(node))
        ? call.args[0]
        : undefined;
    const changed = isHarmless
      ? []
      : own.filter((ref) => ref.role !== 'single' || ref === (subject && call.path.view(subject)));
    if (!isHarmless && KEEPS.test(lastName(node)) && this.isOuterState(call.self)) this.noteLeaks(own);
    if (!isHarmless && own.some((ref) => this.isCallers(ref) && !changed.includes(ref)))
      this.trusted.add(textOf('callee' in node ? (node.callee as Syntax) : node, 30));

    return this.callLater(it, call, callbacks).flatMap((path) => {
      for (const ref of changed) havoc(path, ref, new I.Unknown({ options: own, open: I.ANY }, { sources }));
      if (!isHarmless) path.epoch = I.newId();
      const options = call.use === 'statement' || isNew || isHarmless ? [] : this.withParts(path, own);
      const make = () =>
        new I.Unknown({ options, open: isNew ? I.Kinds.object : I.ANY }, { name: textOf(node), sources });
      const identities = [call.callee, call.self, ...call.args].map((value) =>
        value instanceof I.Ref ? undefined : identityOf(value),
      );
      const value =
        isHarmless && !identities.includes(undefined) ? it.remember(`${identities}@${path.epoch}`, make) : make();
      return [...this.throwsOf({ ...call, path }), { path, value }];
    });
  }

  private sourcesOfResult(call: I.Call, given: readonly I.Ref[], isHarmless: boolean): readonly I.Slot[] | undefined {
    const { importer } = this;
    const { path, callee, node } = call;
    const inside = given.flatMap((ref) => {
      const real = importer.realOf(ref);
      if (ref.role === 'fresh') return path.keys(ref).map((key) => path.read(ref, key));
      const held =
        isHarmless || !(real instanceof LazyRecord) ? unknownsIn(real instanceof LazyRecord ? real.whole() : real) : [];
      return held.map((unknown) => importer.unknown({ path: ref.site.details.name ?? '', unknown }));
    });
    const [own] = importer.readingsOf(I.sourcesOf(path.view(callee)));
    const isFromOutside = !this.comesFromCaller(callee) && (own || !isHarmless);
    const result = own
      ? { ...own, path: own.path.endsWith(')') ? own.path : `${own.path}()` }
      : { path: `${lastName(node)}()`, unknown: OUTSIDE };
    const operands = isFromOutside
      ? [...call.args, ...inside, importer.unknown(result)]
      : [callee, call.self, ...call.args, ...inside];
    return operands.map((value) => I.sourcesOf(path.view(value))).reduce(I.unionOfSources, undefined);
  }

  private withParts(path: I.Path, refs: readonly I.Ref[]): I.Ref[] {
    const found = new Set(refs);
    for (const ref of found) {
      if (found.size > MOST_ALIASES || !this.isCallers(ref)) continue;
      for (const key of I.enumerableKeys(path, ref)) {
        const part = path.read(ref, key);
        if (part instanceof I.Ref && (part.kind === 'object' || part.kind === 'array')) found.add(part);
      }
    }
    return [...found];
  }
}

function havoc(path: I.Path, ref: I.Ref, anything: I.Unknown): void {
  for (const key of I.enumerableKeys(path, ref)) path.write(ref, key, I.join(I.another(anything), I.ABSENT));
  path.write(ref, I.REST, I.another(anything));
  if (ref.kind === 'array') path.write(ref, 'length', I.unknown(I.NUMBER));
  else if (path.read(ref, I.PROTOTYPE) !== I.ABSENT) path.write(ref, I.PROTOTYPE, I.unknown(I.Kinds.object));
}

/** kripkit's functions that a real value is, or holds directly. */
function toolsIn(real: object | undefined): HostFunction[] {
  return [real, ...partsOf(real)].flatMap((part) => (typeof part === 'function' && hostFunctionOf(part)) || []);
}

const hasWritten = (path: I.Path): boolean => someDifference(path.heap, undefined, ({ ref }) => ref.role === 'single');
