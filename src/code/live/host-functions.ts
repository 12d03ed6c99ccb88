// The functions that kripkit hands to the user's code. That code may be run and then interpreted, along several paths,
// but each call that it really makes must reach kripkit once.
import { OUTSIDE } from './dependent.js';
import { refuseViews } from './shield.js';
import { STOP, touch, unwatched, watch } from './watch.js';

type Callable = (this: never, ...args: never[]) => unknown;

/** A `command` gives nothing, and is put off until the code has ended. A `request` acts and gives something. */
export interface HostFunction {
  readonly role: 'command' | 'request';
  call(...args: unknown[]): unknown;
  /** Told of a call that may come at some later time, or never. Without it, such a call cannot be followed. */
  later?(...args: unknown[]): void;
}

/** The calls that the user's function at hand has made. */
export class CallLog {
  /** What each request gave. A later run of the function gets the answers of the first. `place` is where it was made. */
  readonly answers: { outcome: { value: unknown } | { error: unknown }; place?: object }[] = [];
  /** Of the present run. */
  commands: (() => void)[] = [];
  private position = 0;

  /** Runs the function for real, afresh. */
  run<T>(code: () => T): T {
    const outer = current;
    [current, this.commands, this.position] = [this, [], 0];
    try {
      return code();
    } finally {
      current = outer;
    }
  }

  ask(request: () => unknown): unknown {
    if (this.position === this.answers.length) this.answer(request);
    const { outcome } = this.answers[this.position++]!;
    if ('error' in outcome) throw outcome.error;
    return outcome.value;
  }

  answer(request: () => unknown, place?: object): void {
    try {
      this.answers.push({ outcome: { value: unwatched(request) }, ...(place && { place }) });
    } catch (error) {
      this.answers.push({ outcome: { error }, ...(place && { place }) });
    }
  }
}

let current: CallLog | undefined;
const roles = new WeakMap<object, HostFunction>();
const ownPrototypes = new WeakSet<object>();

export const hostFunctionOf = (fn: object) => roles.get(fn);

/** Its arguments may be or hold unknowns. */
export function hostFunction<Fn extends Callable>(role: HostFunction['role'], original: Fn, later?: Fn): Fn {
  function wrapper(...args: unknown[]): unknown {
    const call = () => Reflect.apply(original, undefined, args);
    if (!watch.running) return call();
    refuseViews(args);
    // Without a log, it is a library that the interpreter has called, on a path that may not be taken.
    if (!current) touch({ path: 'an actor', unknown: OUTSIDE }, 'throw');
    if (!current || watch.touched) throw STOP;
    return role === 'request' ? current.ask(call) : void current.commands.push(call);
  }
  roles.set(wrapper, { role, call: original, later } as unknown as HostFunction);
  return wrapper as unknown as Fn;
}

export function withoutLog<T>(code: () => T): T {
  const outer = current;
  current = undefined;
  try {
    return code();
  } finally {
    current = outer;
  }
}

/** The instances of such a class are kripkit's own. Their members only tell things, so they are really called. */
export function declareOwn(prototype: object): void {
  ownPrototypes.add(prototype);
}

export const isOwn = (object: object): boolean => ownPrototypes.has(Object.getPrototypeOf(object));
