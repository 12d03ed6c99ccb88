// The one entry: call a function with arguments under a host, and get the outcomes of all its paths, or a `Gap`.
import { ARGUMENTS, FIRST_CAPTURE, type FunctionCode, PROMISE, SELF } from '../ir/ir.js';
import { isInLibrary, lastName, type Syntax } from '../ir/syntax.js';
import { newArray } from './arrays.js';
import { cases, split } from './conditions.js';
import {
  andThen,
  type Call,
  type Frame,
  Gap,
  type Host,
  type Interpreter,
  type Library,
  NativeSite,
  type Outcome,
  type Place,
  siteOf,
  type Thread,
  userNodeOf,
} from './contracts.js';
import { Activation, captureKey, registerKey } from './execute.js';
import { mergeOutcomes } from './join.js';
import { another, ifPresent, join, kindOf, optionsOf, sourcesOf } from './lattice.js';
import { typeError } from './members.js';
import { identityOf } from './operators.js';
import type { Path } from './path.js';
import { newPromise } from './promises.js';
import { runRecursively } from './recursion.js';
import { compared } from './trie.js';
import {
  Constant,
  isOpaque,
  type Key,
  Kinds,
  PROTOTYPE,
  REFERENCE,
  Ref,
  UNDEFINED,
  Unknown,
  type Value,
} from './values.js';

const DEEPEST_CALL = 250;
/** Recursion is followed call by call while no unknown decides anything, up to this depth. */
const DEEPEST_PLAIN_RECURSION = 32;

/** Work is counted in instructions and joined cells, so that a result never depends on the computer. */
export class Work {
  /** Told of the work of every interpreter, for a caller that measures a stretch of its own. It may throw. */
  private static meter: ((cost: number) => void) | undefined;
  spent = 0;
  /** The functions that have been seen to call themselves. Their fixpoint is then found once, at the outermost call. */
  readonly recursive = new Set<FunctionCode>();

  constructor(public limit = Number.POSITIVE_INFINITY) {}

  static charge(cost: number): void {
    Work.meter?.(cost);
  }

  static metered<T>(meter: typeof Work.meter, work: () => T): T {
    const outer = Work.meter;
    Work.meter = meter;
    try {
      return work();
    } finally {
      Work.meter = outer;
    }
  }
}

class Calls implements Interpreter {
  private readonly remembered = new Map<string, Value>();

  constructor(
    readonly host: Host,
    readonly library: Library,
    private readonly work: Work,
  ) {}

  spend(node: Syntax): void {
    const cost = 1 + (compared.entries >> 1);
    this.work.spent += cost;
    Work.charge(cost);
    compared.entries = 0;
    if (this.work.spent > this.work.limit) throw new Gap('too-much-work', node);
  }

  remember(key: string, make: () => Value): Value {
    let value = this.remembered.get(key);
    if (!value) {
      value = make();
      this.remembered.set(key, value);
    }
    return value;
  }

  call(call: Call): Outcome[] {
    const view = call.path.view(call.callee);
    if (view instanceof Ref) return this.callRef(call, view);
    const outcomes = cases(call.path, call.callee).flatMap(({ path, atom }) => {
      if (atom instanceof Ref) return this.callRef({ ...call, path }, atom);
      // A model of a library has only the methods that matter.
      const owner = path.view(call.self);
      const isLeftOut =
        call.isWritten &&
        !isInLibrary(call.node) &&
        owner instanceof Ref &&
        owner.kind !== 'array' &&
        !!owner.site.details.node &&
        isInLibrary(owner.site.details.node);
      return !atom || isOpaque(atom) || isLeftOut ? this.callUnknown({ ...call, path }) : typeError(path, call);
    });
    return mergeOutcomes(outcomes, call.frame.isQuiet ? 1 : this.host.width);
  }

  resume(path: Path, waiting: Ref, given: Pick<Outcome, 'value' | 'throws'>, at: Place): Outcome[] {
    const { code, outer, waitsAt, context, within } = waiting.site.details;
    const registers = Array.from({ length: code!.body().registers }, (_, register) => {
      const saved = path.read(waiting, registerKey(register));
      return ifPresent(saved) ?? UNDEFINED;
    });
    if (code!.isAsync && code!.isGenerator && waiting.kind === 'continuation')
      registers[PROMISE] = newPromise(path, at);
    const { isQuiet, isGuarded, depth } = at.frame;
    const call = { ...at, path, callee: waiting, self: UNDEFINED, args: [] };
    const frame = { code, outer, call, context, within, isQuiet, isGuarded, depth: depth + 1, forks: path.forks };
    if (depth > DEEPEST_CALL) throw new Gap('too-deep', at.node);
    return new Activation(this, frame).resume(waitsAt!, { path, registers }, given);
  }

  private callUnknown(call: Call): Outcome[] {
    const { path, callee, node, args } = call;
    const name =
      callee instanceof Unknown && node.type === 'CallExpression' && node.callee.type === 'MemberExpression'
        ? lastName(node)
        : '';
    const takesCode = args.some((arg) =>
      optionsOf(path.view(arg)).some(
        (atom) => kindOf(atom) === Kinds.function || (atom instanceof Ref && atom.kind === 'task'),
      ),
    );
    const model = takesCode ? this.library.onUnknown(name) : undefined;
    return model instanceof Ref ? this.callRef(call, model) : this.host.unread(call, this);
  }

  private callRef(call: Call, callee: Ref): Outcome[] {
    const { site } = callee;
    if (site.kind !== 'function')
      return site.kind === 'foreign' ? this.host.unread(call, this) : [typeError(call.path, call)];
    const reading = this.host.enter?.(call, callee) ?? 'follow';
    if (reading === 'unread') return this.host.unread(call, this);
    if (site instanceof NativeSite) {
      const result = site.run({ ...call, isWritten: false }, this);
      return Array.isArray(result) ? result : [{ path: call.path, value: result }];
    }
    // `Error('…')` needs no `new`.
    const isNew =
      call.isNew ||
      (site.details.code!.owner && site.details.code!.name?.endsWith('Error') && call.self instanceof Constant);
    const self = isNew ? this.instantiate(call, callee) : call.self;
    const outcomes = this.activate({ ...call, self }, callee, reading === 'quiet');
    if (isNew) return andThen(outcomes, (path, value) => resultOfNew(path, value, self));
    return reading === 'quiet' && !call.frame.isQuiet ? outcomes.map((outcome) => this.named(outcome, call)) : outcomes;
  }

  /** An input that asks about the result of a quiet call is named after the call. */
  private named(outcome: Outcome, call: Call): Outcome {
    const { path, value, throws } = outcome;
    const view = path.view(value);
    if (throws || !(view instanceof Unknown) || isInLibrary(call.node)) return outcome;
    const name = lastName(call.node);
    if (view === value && value.test) return { path, value: new Unknown(value, { ...value, name }) };
    const rename = () => another(view, { name });
    return { path, value: view === value ? this.remember(`${identityOf(value)} as ${name}`, rename) : rename() };
  }

  private instantiate(call: Call, maker: Ref): Ref {
    const { code } = maker.site.details;
    const prototype = ifPresent(call.path.read(maker, 'prototype'));
    const site = siteOf(call, 'object', `new ${code!.id}`, { name: code!.name });
    return call.path.allocate(site, prototype ? [[PROTOTYPE, prototype]] : []);
  }

  private frameFor(call: Call, callee: Ref, isQuiet: boolean): Frame {
    const { code, outer, context, within } = callee.site.details;
    const caller = call.frame;
    const isOurs = isInLibrary(code!.node);
    const isCalledByUser = !isInLibrary(userNodeOf(call));
    if (caller.depth > DEEPEST_CALL) throw new Gap('too-deep', userNodeOf(call));
    return {
      code,
      outer,
      call,
      context: isOurs ? (isCalledByUser ? userNodeOf(call) : (context ?? userNodeOf(call))) : undefined,
      within: isOurs ? (caller.within ?? within) : code,
      // A helper is as quiet as its caller, but the code that it is given to call is not.
      isQuiet: isQuiet || (isOurs && caller.isQuiet),
      isGuarded: caller.isGuarded || (!!call.instruction?.handler && !isInLibrary(call.node)),
      depth: caller.depth + 1,
      forks: call.path.forks,
    };
  }

  private entryOf(call: Call, callee: Ref, code: FunctionCode): Thread {
    const { path, args, more } = call;
    const { registers: size, parameters, takesAllArguments } = code.body();
    const registers = new Array<Value>(size).fill(UNDEFINED);
    const sources = callee.role === 'summary' ? sourcesOf(call.callee) : undefined;
    registers[SELF] = call.self;
    if (takesAllArguments) registers[ARGUMENTS] = newArray(path, { node: code.node, frame: call.frame }, args, more);
    if (code.isAsync && !code.isGenerator) registers[PROMISE] = newPromise(path, call);
    for (const i of code.captures.keys()) {
      const box = path.read(callee, captureKey(i));
      registers[FIRST_CAPTURE + i] = sources ? another(box, { sources }) : box;
    }
    for (let i = 0; i < parameters; i++) {
      registers[FIRST_CAPTURE + code.captures.length + i] = args[i] ?? (more ? join(more, UNDEFINED) : UNDEFINED);
    }
    return { path, registers };
  }

  private activate(call: Call, callee: Ref, isQuiet: boolean): Outcome[] {
    const frame = this.frameFor(call, callee, isQuiet);
    const code = frame.code!;
    const entry = this.entryOf(call, callee, code);
    if (code.isGenerator) return this.generator(call, frame, entry);
    const earlier: Frame[] = [];
    for (let outer: Frame | undefined = call.frame; outer && !frame.context; outer = outer.call?.frame) {
      if (outer.code === code) earlier.push(outer);
    }
    const { recursive } = this.work;
    const isPlain = earlier.length < DEEPEST_PLAIN_RECURSION && earlier.at(-1)?.forks === frame.forks;
    if (isPlain || (earlier.length === 0 && !recursive.has(code))) return new Activation(this, frame).run(entry);
    const deeper = earlier.find(({ recursion }) => recursion)?.recursion;
    if (deeper) return deeper(entry);
    recursive.add(code);
    return runRecursively(entry, code.body().live()[0]!, (thread, recursion) =>
      new Activation(this, { ...frame, recursion }).run(thread),
    );
  }

  private generator(call: Call, frame: Frame, { path, registers }: Thread): Outcome[] {
    const { code, outer } = frame;
    const site = siteOf({ node: code!.node, frame }, 'continuation', `start ${code!.id} ${outer?.id}`, {
      code,
      outer,
      waitsAt: -1,
    });
    const saved = registers.map((value, register): [Key, Value] => [registerKey(register), value]);
    const start = path.allocate(
      site,
      saved.filter(([, value]) => value !== UNDEFINED),
    );
    const callee = this.library.global(code!.isAsync ? '%asyncGenerator' : '%generator');
    return this.call({ ...call, path, callee, args: [start], more: undefined, isNew: false, isWritten: false });
  }
}

/** A constructor may return another object. */
function resultOfNew(given: Path, value: Value, self: Value): Outcome[] {
  const [other, own] = split(given, value, { surely: REFERENCE });
  return [...(other ? [{ path: other, value }] : []), ...(own ? [{ path: own, value: self }] : [])];
}

/** What is remembered of unknowns lasts as long as the interpreter, so each call from outside gets a new one. */
export const interpreterFor = (host: Host, library: Library, work: Work): Interpreter => new Calls(host, library, work);
