// What the interpreter asks of a hand-written machine: which calls are followed, which are actions, and what a call
// that is not read may do.
import {
  andThen,
  bothWays,
  type Call,
  type Cell,
  Constant,
  type Host,
  type Interpreter,
  type Key,
  kindsOf,
  type Memory,
  NativeSite,
  type Outcome,
  openKindsOf,
  optionsOf,
  type Path,
  type Place,
  REFERENCE,
  Ref,
  resultOfUnread,
  split,
  TRUTHY,
  UNDEFINED,
  Unknown,
  unknown,
  userNodeOf,
  type Value,
} from '../../../src/code/interpret/index.js';
import { typeError } from '../../../src/code/interpret/members.js';
import { chainOf } from '../../../src/code/interpret/operators.js';
import { isPure } from '../../../src/code/interpret/unread.js';
import type { FunctionCode, Instruction } from '../../../src/code/ir/ir.js';
import {
  declaredTypeOf,
  isFunction,
  isInLibrary,
  lastName,
  placeOf,
  type Syntax,
} from '../../../src/code/ir/syntax.js';
import { argumentsFor } from './arguments.js';
import { isRunner, mayCallAtOnce } from './call-back.js';
import { codeBehind, forgetContents, forgetFlag, handOut, type Receiver } from './escape.js';
import { ALL_ACTIONS, callsSlot, type Precision, writesSlot } from './precision.js';
import { fileOf, isFollowed, isSleeper, mayBeAction, namesCalledIn } from './scope.js';
import { memberOf, valueAt } from './state.js';
import { handlerName, ownerName } from './task-names.js';
import type { World } from './world.js';

/** Globals that change nothing that they are given, and call nothing later. */
const HARMLESS = /^(console|Math|Number|String|Symbol|Date|Array|Object|JSON|performance|Intl|BigInt|RegExp)\b/;
/** Those of them that throw on bad input. */
const MAY_REFUSE = /^(JSON|Intl|BigInt|RegExp|Array$)/;
/** What is given to these is taken back, and not handed over. */
export const UNSUBSCRIBES = /^(off|un(bind|subscribe|observe|listen)|remove(All|Event)?Listeners?)$/;

const PAUSE = new Constant(undefined);

/** Whether a call is made for its effect. */
function isStatement({ use, node, frame }: Call): boolean {
  if (use !== 'tail') return use === 'statement' || use === 'awaited';
  const type = declaredTypeOf(node);
  const isHandler = frame.depth <= 1 && frame.code?.syntax?.body.type !== 'BlockStatement';
  return type
    ? type.kinds.length === 0 && type.values.every(({ value }) => value === undefined || value === null)
    : isHandler;
}

export class MachineHost implements Host {
  readonly width: number;
  /** Whether any function of the user's has been entered. */
  hasRunUserCode = false;
  /** Where each value was written to the state. */
  readonly writes = new Map<Value, Syntax>();
  readonly visits = new Set<string>();
  readonly reads: Host['reads'];
  readonly compared: Host['compared'];
  readonly tested: Host['tested'];

  constructor(
    private readonly world: World,
    readonly memory: Memory,
    private readonly precision: Precision,
    private readonly isStarting = false,
  ) {
    this.width = precision.width;
    ({ reads: this.reads, compared: this.compared, tested: this.tested } = world.setting.observer ?? {});
  }

  owns({ site }: Ref): boolean {
    const { subject } = this.world.setting;
    return !!subject.ownsModule && fileOf(site.details.node!) === fileOf(subject.node);
  }

  pausesAt(repeat: Instruction, { code, depth }: Call['frame']): boolean {
    if (!code || code !== this.world.setting.subject.turns || depth > 1) return false;
    const { instructions } = code.body();
    const at = instructions.indexOf(repeat);
    return !instructions.some((other, i) => other.op === 'repeat' && i > at && other.target.at <= at);
  }

  enter(call: Call, { site }: Ref): 'follow' | 'quiet' | 'unread' {
    const { scope, observer, options } = this.world.setting;
    const { code } = site.details;
    if (!code || isInLibrary(code.node)) {
      this.act(call, site instanceof NativeSite && site.acts);
      return 'follow';
    }
    const namesObserved = ({ node }: FunctionCode) =>
      [...namesCalledIn(node)].some((name) => options.observed?.action(name) || options.observed?.actor(name));
    if (!isFollowed(call, code, scope, namesObserved)) {
      if (call.use === 'awaited' && isSleeper(code)) this.world.sleepers.add(lastName(call.node));
      return 'unread';
    }
    observer?.called(call, code);
    this.hasRunUserCode = true;
    const isHelper = !!call.isWritten && !isInLibrary(call.node) && !!code.syntax && scope.touches?.(code) === false;
    this.act(call, isHelper && !call.isNew && mayBeAction(code));
    return isHelper || !scope.touches || (call.frame.isQuiet && !scope.touches(code)) ? 'quiet' : 'follow';
  }

  unread(call: Call, it: Interpreter): Outcome[] {
    const { path, callee, args, node } = call;
    const name = lastName(userNodeOf(call));
    const global = callee instanceof Unknown ? (callee.path ?? '') : '';
    this.act(call, !call.isNew);
    if (global === 'eval') this.setAnyState(path, call);
    if (/^(assert|invariant)$/.test(name) && !global.startsWith('console') && args[0] && call.isWritten) {
      const [holds, fails] = split(
        path,
        args[0],
        TRUTHY,
        call.frame.isQuiet ? undefined : { name: args[0] instanceof Unknown ? (args[0].name ?? name) : name },
      );
      return [...(holds ? [{ path: holds, value: UNDEFINED }] : []), ...(fails ? [typeError(fails, call)] : [])];
    }
    const isGivenCode =
      !global.startsWith('console') &&
      args.some((arg) => optionsOf(path.view(arg)).some((atom) => atom instanceof Ref && atom.kind === 'function'));
    // A function that is written in the call cannot be one that is taken back.
    const takesBack = UNSUBSCRIBES.test(name) && !(node.type === 'CallExpression' && node.arguments.some(isFunction));
    const isHarmless = ((HARMLESS.test(global) || isPure(call)) && !isGivenCode) || takesBack;
    const outcomes = isHarmless ? [{ path, value: UNDEFINED }] : this.handOver(call, it);
    const isGuarded = call.frame.isGuarded || (!!call.instruction?.handler && !isInLibrary(node));
    const mayThrow =
      isGuarded &&
      call.use !== 'awaited' &&
      (call.isWritten || callee instanceof Unknown) &&
      (HARMLESS.test(global)
        ? MAY_REFUSE.test(global)
        : !isPure(call) || !!(kindsOf(path.view(call.self)) & REFERENCE));
    return andThen(outcomes, (next) => {
      const finish = (last: Path) => ({ path: last, value: resultOfUnread(it, { ...call, path: last }) });
      if (!mayThrow) return [finish(next)];
      const [throws, returns] = bothWays(next, unknown(), call.frame.isQuiet ? undefined : { name: `${name}.throws` });
      throws.thrownAt = undefined;
      return [finish(returns), { path: throws, value: unknown(undefined, { name: 'error' }), throws: true }];
    });
  }

  writeOutside({ path, target, key, value }: Parameters<NonNullable<Host['writeOutside']>>[0], at: Place): Path[] {
    const { state, machine } = this.world;
    handOut(path, value, this.receiver(at, typeof key === 'string' ? key : undefined));
    const [view, given] = [path.view(target), path.view(value)];
    if (
      !state ||
      state.root !== machine ||
      state.keys[0] !== key ||
      !(view instanceof Unknown) ||
      view.path !== undefined
    )
      return [path];
    const own = new Set([machine, ...chainOf(path, machine)].flatMap((one) => (one ? path.keys(one) : [])));
    const mayBeMachine = view.type?.keys()?.every((one) => own.has(one) || /^(#|__)/.test(one)) ?? true;
    const mayBeState =
      state.keys.length > 1 || openKindsOf(given) || optionsOf(given).some((atom) => state.domain.has(atom));
    if (!mayBeMachine || !mayBeState || this.isStarting) return [path];
    this.world.notice(
      userNodeOf(at),
      `assigns ${state.name} on an object that may be this machine, so both cases are explored`,
    );
    const [isThis, isAnother] = bothWays(path, target, undefined);
    isThis.write(machine, key!, value);
    return [isThis, isAnother];
  }

  wrote(path: Path, ref: Ref, key: Key, value: Value, at: Place): void {
    const { state, setting } = this.world;
    setting.observer?.wrote?.(path, ref, key, value, at);
    if (ref.role !== 'fresh') this.noteWrite(path, ref.cell(key), value, userNodeOf(at));
    if (!state?.keys.includes(key) || (state.keys.length === 1 && ref !== state.root)) return;
    this.writes.set(value, userNodeOf(at));
    const now = ref.role === 'fresh' && !this.isStarting ? undefined : memberOf(state, this.stateOn(path));
    if (now && !this.isStarting) this.visits.add(now.name);
  }

  signal(name: string, { path, args, frame }: Call): Value | undefined {
    const { stores, assumptions } = this.world;
    const [first, second, third] = args.map((arg) => path.view(arg));
    if (name === 'store' && this.isStarting) stores.push({ cell: first as Ref, events: second as Ref | undefined });
    if (name === 'restores') assumptions.add(RESTORES);
    if (name === 'pause') return PAUSE;
    if (name !== 'handlerName') return undefined;
    const [tag, key] = [second, third].map((one) => String((one as Constant).value)) as [string, string];
    const isCode = optionsOf(first!).some((atom) => atom instanceof Ref && atom.kind === 'function');
    return isCode ? new Constant(handlerName(frame.context, tag, key)) : undefined;
  }

  receiver(at: Place, name?: string): Receiver {
    const { machine, exposed, setting } = this.world;
    const onRegister = () => setting.observer?.registers(at);
    return {
      node: userNodeOf(at),
      name: name ?? `${ownerName(at.frame.within)}.callback`,
      machine,
      exposed,
      onRegister,
    };
  }

  private noteWrite(path: Path, cell: Cell, value: Value, node: Syntax): void {
    const name = writesSlot(cell.slot);
    if (!this.precision.slots.has(name) || path.effects.some((one) => one.name === name && one.node === node)) return;
    const values = [path.memory.read(cell), value].map((one) => path.view(one));
    path.effects = [...path.effects, { name, node, values, isTracked: true }];
  }

  private stateOn(path: Path): Value {
    return valueAt(this.world.state!, (ref, key) => path.view(path.read(ref, key)));
  }

  /** A call that a formula names is an action wherever it is. Any other is one if it `mayShow`, and is a statement. */
  private act(call: Call, mayShow: boolean): void {
    const { path, node, frame } = call;
    if (!call.isWritten || isInLibrary(node) || !('callee' in node) || node.callee.type === 'Super') return;
    const { observed } = this.world.setting.options;
    const isIndirect = node.callee.type === 'MemberExpression' && /^(call|apply)$/.test(lastName(node));
    const name = lastName(isIndirect ? (node.callee as Syntax & { object: Syntax }).object : node);
    const isNamed = !!observed?.action(name) || this.precision.slots.has(callsSlot(name));
    if (
      name.startsWith('%') ||
      !(isNamed || (mayShow && !frame.isQuiet && isStatement(call) && !/^(then|catch|finally)$/.test(name)))
    )
      return;
    const isTracked = isNamed || !!observed?.allActions || this.precision.slots.has(ALL_ACTIONS);
    path.effects = [...path.effects, { name, node, isTracked }];
  }

  private setAnyState(path: Path, at: Place): void {
    const { state } = this.world;
    const holder =
      state &&
      valueAt({ root: state.root, keys: state.keys.slice(0, -1) }, (ref, key) => path.view(path.read(ref, key)));
    const any = unknown();
    this.writes.set(any, userNodeOf(at));
    if (holder instanceof Ref) path.write(holder, state!.keys.at(-1)!, any);
  }

  private handOver(call: Call, it: Interpreter): Outcome[] {
    const { path, args, more } = call;
    const { state, machine, setting } = this.world;
    const node = userNodeOf(call);
    const first = path.view(args[0] ?? UNDEFINED);
    const topic =
      first instanceof Constant && args.length > 1 && (typeof first.value === 'string' || first.name)
        ? (first.name ?? String(first.value))
        : undefined;
    const receiver = this.receiver(call, topic === undefined ? `${lastName(node)}.callback` : `on.${topic}`);
    let outcomes: Outcome[] = [{ path, value: UNDEFINED }];
    for (const arg of more ? [...args, more] : args) {
      const view = path.view(arg);
      if (view === machine) this.givenTheMachine(call);
      else if (view instanceof Ref && view.site.details.cellKey && view !== state?.root) forgetFlag(path, view);
      else if (call.isWritten) forgetContents(path, arg, (key) => !!state?.keys.includes(key));
      handOut(path, arg, receiver);
    }
    for (const callee of args.map((arg) => path.view(arg))) {
      const code = callee instanceof Ref && callee.kind === 'function' ? codeBehind(path, callee) : undefined;
      if (
        !code ||
        setting.scope.touches?.(code) === false ||
        (this.isStarting && !isRunner(node)) ||
        !mayCallAtOnce(call, code, topic !== undefined)
      )
        continue;
      const place = placeOf(node)!;
      this.world.assumptions.add(
        `${lastName(node)} (${place.file}:${place.line}) may call back before it returns, but only once.`,
      );
      outcomes = andThen(outcomes, (next) => {
        const [now, later] = bothWays(
          next,
          unknown(),
          call.frame.isQuiet ? undefined : { name: `${lastName(node)}.callsBack` },
        );
        const given = argumentsFor(now, code.syntax?.params ?? [], undefined, call);
        return [
          ...it.call({ ...call, ...given, path: now, callee, self: unknown(), isWritten: false }),
          { path: later, value: UNDEFINED },
        ];
      });
    }
    return outcomes;
  }

  /** A method or a callback that is given the machine is a listener. A named function is made to work on it. */
  private givenTheMachine(call: Call): void {
    const { state, machine } = this.world;
    const { node, callee } = call;
    if (!state || state.root !== machine || !state.isPublic || isInLibrary(node)) return;
    const isNamed =
      node.type === 'CallExpression' &&
      node.callee.type === 'Identifier' &&
      callee instanceof Unknown &&
      callee.path !== undefined;
    if (isNamed && !this.isStarting) this.setAnyState(call.path, call);
    else this.world.assumptions.add('Code that is given the machine does not assign its state.');
  }
}

export const RESTORES = 'The store starts from its first state: one that is restored from storage is not checked.';
