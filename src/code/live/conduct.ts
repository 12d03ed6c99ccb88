// What a function may do whatever it is given, found by following it with every argument unknown.

import { Unknown } from '../../automaton/unknown.js';
import * as I from '../interpret/index.js';
import { someDifference } from '../interpret/trie.js';
import { lastName } from '../ir/syntax.js';
import { openEnded } from './containers.js';
import { CannotFollow, LiveHost } from './host.js';
import { CallLog, hostFunctionOf } from './host-functions.js';
import { outcomesOf, type Request } from './interpret.js';
import { importerFor } from './to-value.js';
import { withTraps } from './traps.js';
import { unwatched } from './watch.js';

/** Stands for whatever a function is given. */
export const ANY_ARGUMENT = new Unknown('may be anything');

export const anyRecord = <Known extends object>(known: Known): Known => openEnded(known, ANY_ARGUMENT);

export interface Conduct {
  /** Whether it calls one of kripkit's functions, now or later. */
  acts: boolean;
  /** Whether it calls `send` on outside state, which may be an actor that was saved there. */
  sendsThroughState: boolean;
  /** Whether it writes to anything that it did not make. */
  writes: boolean;
  /** Whether it has a way to throw, or uses the insides of its arguments, which might. */
  throws: boolean;
  /** Whether it comes to a `throw` statement on its only path. */
  alwaysThrows: boolean;
  /** The constants that the unknown at `path` is compared with. */
  compared(path: string): unknown[];
  /** Whether the code looks inside the unknown at `path`. */
  inspects(path: string): boolean;
  /** Whether every path returns something truthy. */
  isAlwaysTrue: boolean;
  /** Whether it was too much to follow. */
  isTooMuch: boolean;
}

class BlindHost extends LiveHost {
  readonly comparisons: [path: string | undefined, constant: unknown][] = [];
  readonly inspected = new Set<string | undefined>();
  usesArguments = false;
  writes = false;
  acts = false;
  sendsThroughState = false;

  compared(subject: I.Value, { value }: I.Constant): void {
    if (subject instanceof I.Unknown) this.comparisons.push([subject.name, value]);
  }

  override provenanceOfMember(whole: I.Value, key: I.Key | undefined): I.Provenance | undefined {
    if (whole instanceof I.Unknown) this.inspected.add(whole.name);
    return super.provenanceOfMember(whole, key);
  }

  override mayThrowOn(operand: I.Unknown): boolean {
    return this.comesFromCaller(operand);
  }

  override writeOutside(write: Parameters<LiveHost['writeOutside']>[0]): I.Path[] {
    // Outside state may be given a part of the arguments, or hold one already.
    const mayLeak = this.comesFromCaller(write.value) && I.kindsOf(write.path.view(write.value)) & I.Kinds.object;
    this.writes ||= this.comesFromCaller(write.target) || this.isOuterState(write.target) || Boolean(mayLeak);
    return [write.path];
  }

  wrote(_path: I.Path, ref: I.Ref): void {
    this.writes ||= ref.role === 'single';
  }

  override unread(call: I.Call, it: I.Interpreter): I.Outcome[] {
    const callee = call.path.view(call.callee);
    const isLogging = callee instanceof I.Unknown && callee.path?.startsWith('console.');
    const real = callee instanceof I.Ref ? this.importer.realOf(callee) : undefined;
    this.acts ||= real !== undefined && hostFunctionOf(real) !== undefined;
    const isSend = call.node.type === 'CallExpression' && lastName(call.node) === 'send';
    this.acts ||= isSend && this.comesFromCaller(call.self);
    this.sendsThroughState ||= isSend && this.isOuterState(call.self);
    // It may be an array or a set.
    this.writes ||= this.comesFromCaller(call.self) && call.use === 'statement' && !isSend && !isLogging;
    for (const operand of isLogging ? [] : [call.callee, call.self, ...call.args]) {
      const view = call.path.view(operand);
      if (view instanceof I.Unknown) this.inspected.add(view.name);
      this.usesArguments ||=
        view instanceof I.Ref
          ? view.kind !== 'function' &&
            (view.role !== 'single' || !this.importer.surroundings.isConstant(this.importer.realOf(view) ?? {}))
          : this.comesFromCaller(view);
    }
    return super.unread(call, it);
  }

  protected override throwsOf(call: I.Call): I.Outcome[] {
    return call.instruction?.handler ? super.throwsOf(call) : [];
  }
}

export function conductOf(request: Pick<Request, 'fn' | 'args' | 'surroundings' | 'driver'>): Conduct {
  const importer = importerFor(request.surroundings, request.fn);
  const host = new BlindHost({ importer, log: new CallLog(), isOnlyRead: true, width: 1 });
  let outcomes: I.Outcome[] | undefined;
  let isTooMuch = false;
  try {
    outcomes = withTraps(() =>
      unwatched(() => outcomesOf(host, { ...request, defers: true }, { ...I.TOP, isGuarded: true })),
    );
  } catch (error) {
    if (![CannotFollow, I.Gap, TypeError, RangeError].some((kind) => error instanceof kind)) throw error;
    isTooMuch = error instanceof I.Gap;
  }
  const isTrue = ({ path, value, throws }: I.Outcome) => throws || !I.partition(path.view(value), I.TRUTHY)[1];
  const writes = outcomes?.some(({ path }) => someDifference(path.heap, undefined, ({ ref }) => ref.role === 'single'));
  return {
    isTooMuch,
    acts: host.acts || !outcomes,
    sendsThroughState: host.sendsThroughState,
    writes: host.writes || (writes ?? true),
    throws: host.usesArguments || host.parsesUnknown || (outcomes?.some(({ throws }) => throws) ?? true),
    alwaysThrows:
      outcomes?.length === 1 &&
      outcomes[0]!.throws === true &&
      outcomes[0]!.path.forks === 0 &&
      outcomes[0]!.path.thrownAt?.type === 'ThrowStatement',
    compared: (path) => host.comparisons.filter(([name]) => name === path).map(([, constant]) => constant),
    inspects: (path) => !outcomes || host.inspected.has(path),
    isAlwaysTrue: outcomes?.every(isTrue) ?? false,
  };
}
