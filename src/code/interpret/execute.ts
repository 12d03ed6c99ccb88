// Runs one activation of a function for all its paths at once. The thread that is furthest behind goes first, so
// paths that parted meet again, and are joined, before any goes further.
import { type Instruction, type Label, NO_REGISTER, PROMISE } from '../ir/ir.js';
import { isLive } from '../ir/liveness.js';
import { isInLibrary, type Syntax } from '../ir/syntax.js';
import { anyItemOf, argumentsIn, itemAt, lengthOf } from './arrays.js';
import { branch, cases, split } from './conditions.js';
import { type Frame, type Interpreter, type Outcome, type Place, siteOf, type Thread } from './contracts.js';
import { INTRINSICS, makePrototype } from './intrinsics.js';
import { merge, mergeOutcomes } from './join.js';
import { another, IS_NULLISH, IS_UNDEFINED, ifPresent, joinAll, optionsOf, sourcesOf, TRUTHY } from './lattice.js';
import { define, defineAccessor, get, keysMeantBy, set, typeError, writeAnywhere } from './members.js';
import { binary, unary } from './operators.js';
import type { Path } from './path.js';
import { settle, watch } from './promises.js';
import { AWAITED, startTask } from './tasks.js';
import {
  ABSENT,
  ANY,
  booleanOf,
  CONTENT,
  Constant,
  computed,
  internalKey,
  type Key,
  NULLISH,
  newId,
  Ref,
  type Site,
  UNDEFINED,
  Unknown,
  unknown,
  type Value,
} from './values.js';
import { Fixpoint, momentOf } from './widening.js';

const FILTERS = { truthy: TRUTHY, nullish: IS_NULLISH, undefined: IS_UNDEFINED };
const ONE = new Constant(1);

/** The turns of a loop that are followed one by one: with no unknown in sight, and with a known bound. */
const MOST_PLAIN_TURNS = 5000;
const MOST_COUNTED_TURNS = 64;

export const captureKey = (index: number): symbol => internalKey(`capture ${index}`);
export const registerKey = (register: number): string => `%${register}`;

interface Loop {
  turns: number;
  /** How many forks its paths had been through when it was entered. */
  forks: number;
  isUndecided: boolean;
  fixpoint?: Fixpoint;
}

/** The result of an operation: a value on the same path, or several outcomes. */
type Result = Value | Outcome[];

const valuesIn = (registers: readonly Value[], operands: readonly number[]) =>
  operands.map((register) => registers[register]!);

export class Activation {
  private readonly instructions: readonly Instruction[];
  private readonly waiting = new Map<number, Thread[]>();
  private readonly loops = new Map<number, Loop>();
  private readonly outcomes: Outcome[] = [];
  private readonly width: number;

  constructor(
    private readonly it: Interpreter,
    private readonly frame: Frame,
  ) {
    this.instructions = frame.code!.body().instructions;
    this.width = frame.isQuiet ? 1 : it.host.width;
  }

  run(thread: Thread): Outcome[] {
    this.send(0, thread);
    return this.drain();
  }

  /** Goes on after the instruction that a thread waited at. At -1, from the start. */
  resume(at: number, thread: Thread, given: Pick<Outcome, 'value' | 'throws'>): Outcome[] {
    const instruction = this.instructions[at];
    if (instruction?.op === 'repeat') this.send(instruction.target.at, thread);
    else if (instruction) this.deliver(at, thread.registers, [{ ...given, path: thread.path }]);
    else this.send(0, thread);
    return this.drain();
  }

  private drain(): Outcome[] {
    while (this.waiting.size > 0) {
      let at = this.instructions.length;
      for (const one of this.waiting.keys()) if (one < at) at = one;
      const arrived = this.waiting.get(at)!;
      this.waiting.delete(at);
      const threads = arrived.length > 1 ? merge(arrived, this.liveAt(at), this.width) : arrived;
      const instruction = this.instructions[at]!;
      if (instruction.op === 'repeat') this.repeat(at, instruction, threads);
      else for (const thread of threads) this.advance(at, thread, threads.length === 1);
    }
    return mergeOutcomes(this.outcomes, this.width);
  }

  private liveAt(at: number): bigint {
    return this.frame.code!.body().live()[at]!;
  }

  private send(at: number, thread: Thread): void {
    const others = this.waiting.get(at);
    if (others) others.push(thread);
    else this.waiting.set(at, [thread]);
  }

  /** Runs a thread until it forks, ends, or comes to where another may. */
  private advance(from: number, thread: Thread, isAlone: boolean): void {
    const { it, frame, instructions } = this;
    for (let at = from; ; ) {
      const instruction = instructions[at]!;
      it.spend(instruction.node);
      const place = { node: instruction.node, frame, instruction };
      const next = this.control(at, instruction, thread, place);
      if (next === undefined) return;
      const mustWait = instructions[next]!.op === 'repeat' || this.waiting.has(next);
      const hasJumped = next !== at + 1 || instruction.op === 'branch';
      if (mustWait || (hasJumped && (!isAlone || this.waiting.size > 0))) {
        this.send(next, thread);
        return;
      }
      at = next;
    }
  }

  /** Runs one instruction. Gives the next one, unless the thread has been dealt with. */
  private control(at: number, instruction: Instruction, thread: Thread, place: Place): number | undefined {
    const { path, registers } = thread;
    const first = instruction.args.length > 0 ? registers[instruction.args[0]!]! : UNDEFINED;
    switch (instruction.op) {
      case 'jump':
        return instruction.target.at;
      case 'branch': {
        const ways = branch(this.it, path, first, FILTERS[instruction.test], place);
        const [on, away] = instruction.expected ? ways : [ways[1], ways[0]];
        if (!on || !away) return on ? at + 1 : instruction.target.at;
        this.undecided(instruction.loop);
        this.send(at + 1, { path: on, registers });
        this.send(instruction.target.at, { path: away, registers: [...registers] });
        return undefined;
      }
      case 'next':
        this.next(at, instruction, thread, place);
        return undefined;
      case 'return':
        this.finish(path, registers, first, place);
        return undefined;
      case 'throw':
        if (!instruction.isRethrow && !isInLibrary(instruction.node)) path.thrownAt = instruction.node;
        this.deliver(at, registers, [{ path, value: first, throws: true }]);
        return undefined;
      case 'await':
        // At the top of a module nothing else goes on meanwhile, and only the value is lost.
        if (!this.frame.code!.isAsync) {
          if (instruction.to !== NO_REGISTER) registers[instruction.to] = unknown();
          return at + 1;
        }
        watch(path, first);
        startTask(path, this.waitingSite(at, place, 'promise'), [
          ...this.saved(at + 1, thread, instruction),
          [AWAITED, first],
        ]);
        this.outcomes.push({ path, value: registers[PROMISE]! });
        return undefined;
      case 'yield':
        this.finish(
          path,
          registers,
          first,
          place,
          path.allocate(this.waitingSite(at, place), this.saved(at + 1, thread, instruction)),
        );
        return undefined;
      default: {
        if (this.mayThrow(instruction, path, registers))
          this.deliver(at, registers, [typeError(path.fork(sourcesOf(first)), place)]);
        const result = this.operate(instruction, thread, place);
        if (!Array.isArray(result)) {
          if (instruction.to !== NO_REGISTER) registers[instruction.to] = result;
          return at + 1;
        }
        const [only] = result;
        if (result.length !== 1 || only!.throws) {
          this.deliver(at, registers, result);
          return undefined;
        }
        thread.path = only!.path;
        if (instruction.to !== NO_REGISTER) registers[instruction.to] = only!.value;
        return at + 1;
      }
    }
  }

  private mayThrow(instruction: Instruction, path: Path, registers: readonly Value[]): boolean {
    const { host } = this.it;
    if (!host.mayThrowOn || !(instruction.handler || this.frame.isGuarded)) return false;
    const { op, args } = instruction;
    const isIn = op === 'binary' && instruction.operator === 'in';
    const isUse = op === 'get' || op === 'set' || (op === 'intrinsic' && instruction.name === 'iterable');
    const operand = isIn || isUse ? path.view(registers[args[Number(isIn)]!]!) : undefined;
    return (
      operand instanceof Unknown &&
      (op === 'get' ? operand.open & NULLISH : operand.open) !== 0 &&
      host.mayThrowOn(operand)
    );
  }

  /** Sends each outcome of an instruction to the next one, or to where a throw goes. */
  private deliver(at: number, given: Value[], outcomes: readonly Outcome[]): void {
    const { to, handler, node } = this.instructions[at]!;
    for (const { path, value, throws } of outcomes) {
      const registers = [...given];
      if (!throws) {
        if (to !== NO_REGISTER) registers[to] = value;
        this.send(at + 1, { path, registers });
      } else if (handler) {
        registers[handler.register] = value;
        this.send(handler.label.at, { path, registers });
      } else this.end({ path, value, throws }, registers, node);
    }
  }

  private finish(path: Path, registers: Value[], value: Value, place: Place, rest?: Ref): void {
    const cells: [Key, Value][] = [
      ['value', value],
      ['done', booleanOf(!rest)],
      ['rest', rest ?? UNDEFINED],
    ];
    const result = this.frame.code!.isGenerator ? path.allocate(siteOf(place, 'object', 'yielded'), cells) : value;
    this.end({ path, value: result }, registers, place.node);
  }

  private end(outcome: Outcome, registers: Value[], node: Syntax): void {
    if (!this.frame.code!.isAsync) {
      this.outcomes.push(outcome);
      return;
    }
    this.it.spend(node);
    const promise = registers[PROMISE]!;
    for (const path of settle(outcome.path, promise, outcome.value, !!outcome.throws))
      this.outcomes.push({ path, value: promise });
  }

  private waitingSite(at: number, place: Place, task?: 'promise' | 'turn'): Site {
    const { code, outer } = this.frame;
    const details = { code, outer, waitsAt: at, ...(task && { task }) };
    return siteOf(place, task ? 'task' : 'continuation', `${place.instruction!.id} ${outer?.id}`, details);
  }

  /** The registers that are still needed when a thread goes on at an instruction. */
  private saved(next: number, { registers }: Thread, { to, handler }: Instruction): [Key, Value][] {
    const live = this.liveAt(next) | (handler ? this.liveAt(handler.label.at) : 0n);
    const isNeeded = (register: number) => isLive(live, register) && register !== to && register !== handler?.register;
    return registers.flatMap((value, register) =>
      isNeeded(register) ? [[registerKey(register), value] as [Key, Value]] : [],
    );
  }

  private loopAt(at: number, forks: number): Loop {
    if (!this.loops.has(at)) this.loops.set(at, { turns: 0, forks, isUndecided: false });
    return this.loops.get(at)!;
  }

  private undecided(loop: Label | undefined): void {
    if (loop) this.loopAt(loop.at, -1).isUndecided = true;
  }

  private repeat(at: number, instruction: Instruction & { op: 'repeat' }, threads: readonly Thread[]): void {
    const head = instruction.target.at;
    const place = { node: instruction.node, frame: this.frame, instruction };
    if (this.it.host.pausesAt?.(instruction, this.frame)) {
      for (const thread of threads) {
        startTask(thread.path, this.waitingSite(at, place, 'turn'), this.saved(head, thread, instruction));
        this.outcomes.push({ path: thread.path, value: UNDEFINED });
      }
      return;
    }
    for (const inner of this.loops.keys()) if (inner >= head && inner < at) this.loops.delete(inner);
    const loop = this.loopAt(at, threads[0]!.path.forks);
    const hasForked = loop.turns > 0 && (threads.length > 1 || threads[0]!.path.forks !== loop.forks);
    const isEndless = loop.isUndecided || (hasForked && !instruction.hasTest);
    const mostTurns = isEndless ? 1 + Number(this.width > 1) : hasForked ? MOST_COUNTED_TURNS : MOST_PLAIN_TURNS;
    if (++loop.turns > mostTurns) loop.fixpoint ??= new Fixpoint(momentOf(threads[0]!.path), this.liveAt(head));
    const grown = new Map<string | number, Thread>();
    for (const [i, thread] of threads.entries()) {
      this.it.spend(instruction.node);
      // What is asked in each turn may get a new answer.
      thread.path.epoch = newId();
      const added = loop.fixpoint?.add(thread) ?? { identity: i, grown: thread };
      if (added.grown) grown.set(added.identity, added.grown);
    }
    for (const thread of grown.values()) this.send(head, thread);
  }

  private next(at: number, instruction: Instruction & { op: 'next' }, thread: Thread, place: Place): void {
    const [list, index] = instruction.args.map((register) => thread.registers[register]!) as [Value, Value];
    const silent = { ...place, frame: { ...this.frame, isQuiet: true } };
    for (const { path, atom } of cases(thread.path, list)) {
      const array = atom as Ref;
      const position = path.view(index);
      const isInside = binary(this.it, path, '<', index, path.read(array, 'length'), silent);
      const isCounted = position instanceof Constant;
      const hasPlace =
        isCounted && (lengthOf(path, array) !== undefined || ifPresent(path.read(array, String(position.value))));
      const item = hasPlace ? itemAt(path, array, position.value as number) : anyItemOf(path, array);
      const [inside, beyond] = item ? split(path, isInside, TRUTHY) : [undefined, path];
      if (inside && beyond) this.undecided(instruction.loop);
      if (beyond) this.send(instruction.target.at, { path: beyond, registers: [...thread.registers] });
      if (!inside) continue;
      const registers = [...thread.registers];
      registers[instruction.to] = sourcesOf(list) ? another(item!, { sources: sourcesOf(list) }) : item!;
      registers[instruction.args[1]!] = isCounted
        ? computed((position.value as number) + 1)
        : binary(this.it, path, '+', index, ONE, silent);
      this.send(at + 1, { path: inside, registers });
    }
  }

  private load(path: Path, box: Value): Value {
    if (box instanceof Ref) return path.read(box, CONTENT);
    const contents = optionsOf(path.view(box)).map((one) => (one instanceof Ref ? path.read(one, CONTENT) : undefined));
    const value = contents.length === 1 ? contents[0] : joinAll(contents.map((one) => one && path.view(one)));
    const present = (value && ifPresent(value)) ?? UNDEFINED;
    return contents.length === 1 && !(present instanceof Unknown)
      ? present
      : another(path.view(present), { sources: sourcesOf(box) });
  }

  private store(given: Path, box: Value, value: Value, place: Place): Result {
    return cases(given, box).map(({ path, atom }) => {
      if (!(atom instanceof Ref)) return { path, value };
      define(
        this.it,
        path,
        atom,
        CONTENT,
        value,
        place,
        atom.role === 'summary' ? { sources: sourcesOf(box) } : undefined,
      );
      return { path, value };
    });
  }

  /** Whether a name is that of a module's variable that is assigned, and so names no constant. */
  private isVariable(node: Syntax): boolean {
    const found =
      node.type === 'Identifier' && !/^[A-Z]/.test(node.name) ? this.frame.outer!.resolve(node.name) : undefined;
    return found instanceof Ref && !!found.site.details.variable?.isAssigned;
  }

  /** The box of an outer name, unless other code may change it at any time. */
  private outerBox(found: Value): Ref | undefined {
    const isBox = found instanceof Ref && found.kind === 'box';
    return isBox && (!found.site.details.isShared || this.it.host.owns?.(found)) ? found : undefined;
  }

  private operate(instruction: Instruction, { path, registers }: Thread, place: Place): Result {
    const { it, frame } = this;
    const { args: operands } = instruction;
    const first = operands.length > 0 ? registers[operands[0]!]! : UNDEFINED;
    const second = operands.length > 1 ? registers[operands[1]!]! : UNDEFINED;
    const third = operands.length > 2 ? registers[operands[2]!] : undefined;
    switch (instruction.op) {
      case 'constant':
        return new Constant(instruction.value, frame.context ? undefined : instruction.node);
      case 'name': {
        if (!(first instanceof Constant) || frame.context || this.isVariable(instruction.node)) return first;
        // `initialState.status` says what a value is for, and not what it is called.
        const isRole =
          /^(initial|default)/i.test(instruction.name) ||
          (typeof first.value === 'string' && !/^[A-Z]/.test(textOfRoot(instruction.node)));
        return new Constant(first.value, instruction.node, first.name ?? (isRole ? undefined : instruction.name));
      }
      case 'outer': {
        const found = frame.outer!.resolve(instruction.name);
        const box = this.outerBox(found);
        if (box) it.host.reads?.(box, CONTENT, place);
        if (box) return ifPresent(path.read(box, CONTENT)) ?? UNDEFINED;
        if (!(found instanceof Ref) || found.kind !== 'box') return found;
        return it.remember(`${found.id}@${path.epoch}`, () => unknown(ANY, { name: instruction.name }));
      }
      case 'setOuter': {
        const box = this.outerBox(frame.outer!.resolve(instruction.name));
        return box ? this.store(path, box, first, place) : set(it, path, unknown(), instruction.name, first, place);
      }
      case 'box': {
        const { variable } = instruction;
        return path.allocate(siteOf(place, 'box', `box ${variable.id}`, { variable, name: variable.name }), [
          [CONTENT, first],
        ]);
      }
      case 'load':
        it.host.reads?.(first, CONTENT, place);
        return this.load(path, first);
      case 'store':
        return this.store(path, first, second, place);
      case 'object':
        return path.allocate(
          siteOf(place, instruction.isArray ? 'array' : 'object'),
          instruction.isArray ? [['length', new Constant(0)]] : [],
        );
      case 'get':
        it.host.reads?.(first, instruction.key ?? second, place);
        if (first instanceof Ref && instruction.key !== undefined && first.kind !== 'foreign') {
          // Most reads are of a plain property that is there.
          const own = path.read(first, instruction.key);
          if (own instanceof Constant ? own !== ABSENT : own instanceof Ref && own.kind !== 'accessor') return own;
        }
        return get(it, path, first, instruction.key ?? second, place);
      case 'set':
        return set(it, path, first, instruction.key ?? third!, second, place);
      case 'define':
        return this.define(instruction, path, [first, second, third!], place);
      case 'closure':
        return this.closure(instruction, path, valuesIn(registers, operands), place);
      case 'unary':
        return unary(it, path, instruction.operator, first);
      case 'binary':
        return binary(it, path, instruction.operator, first, second, place);
      case 'intrinsic':
        return INTRINSICS[instruction.name](it, path, valuesIn(registers, operands), place);
      case 'call': {
        const { isNew, use } = instruction;
        const args = valuesIn(registers, operands).slice(2);
        const { node } = instruction;
        const call = {
          node,
          frame,
          instruction,
          path,
          callee: first,
          self: second,
          args,
          more: undefined,
          isNew,
          use,
          isWritten: true,
        };
        if (!instruction.isSpread) return it.call(call);
        return cases(path, third!).flatMap(({ path: chosen, atom }) =>
          it.call({ ...call, path: chosen, ...argumentsIn(chosen, atom as Ref) }),
        );
      }
      default:
        return first;
    }
  }

  private define(
    instruction: Instruction & { op: 'define' },
    given: Path,
    [object, value, key]: Value[],
    place: Place,
  ): Result {
    return cases(given, object!).map(({ path, atom }) => {
      if (!(atom instanceof Ref)) return { path, value: UNDEFINED };
      const keys = instruction.key === undefined ? keysMeantBy(path, key!) : [instruction.key];
      const weak = keys && keys.length > 1 ? { sources: sourcesOf(key!) } : undefined;
      if (!keys) writeAnywhere(this.it, path, atom, key!, value!, place);
      for (const one of keys ?? []) {
        if (instruction.as === 'value') define(this.it, path, atom, one, value!, place, weak);
        else defineAccessor(path, atom, one, instruction.as, value!, place);
      }
      return { path, value: UNDEFINED };
    });
  }

  private closure({ code }: Instruction & { op: 'closure' }, path: Path, boxes: Value[], place: Place): Ref {
    const { outer } = this.frame;
    const site = siteOf(place, 'function', `${code.id} ${outer?.id}`, { code, outer });
    const closure = path.allocate(
      site,
      boxes.map((box, i) => [captureKey(i), box]),
    );
    const isOrdinary = code.syntax && code.syntax.type !== 'ArrowFunctionExpression' && !code.owner;
    if (isOrdinary && !code.isAsync && !isInLibrary(code.node)) makePrototype(path, closure, place, false);
    return closure;
  }
}

/** The first name of `State.Idle`, or the last if it is `this.OPEN`. */
function textOfRoot(node: Syntax): string {
  if (node.type === 'Identifier') return node.name;
  if (node.type !== 'MemberExpression') return '';
  const own = node.property.type === 'Identifier' ? node.property.name : '';
  return /^[A-Z]/.test(own) ? own : textOfRoot(node.object);
}
