// A function is run several times over, but each of its calls to our caller must be made once.
import { OUTSIDE, type Reading } from './dependent.js';
import { refuseViews } from './shield.js';
import { STOP, touch, unwatched, watch } from './watch.js';

type Callable = (this: never, ...args: never[]) => unknown;

const originals = new WeakMap<object, Callable>();
let current: Effects | undefined;

/** What real code is stopped for when it comes to an effect that only the interpreter may have. */
export const ACTION: Reading = { path: 'an actor', unknown: OUTSIDE };

export const isEffect = (value: unknown): boolean => typeof value === 'function' && originals.has(value);

/**
 * Wraps a function or method that the user's code can reach, such as an actor's `send`. Like `spawn`, it is then called
 * exactly once for each call that the code makes, with arguments that may be or hold unknowns.
 */
export function effect<Fn extends Callable>(original: Fn): Fn {
  function standIn(this: unknown, ...args: unknown[]): unknown {
    if (!current || !watch.running) return Reflect.apply(original, this, args);
    current.isAsked = true;
    refuseViews(args);
    if (current.isInterpreted) touch(ACTION, 'throw');
    if (watch.touched) throw STOP;
    return current.perform(standIn, this, args);
  }
  originals.set(standIn, original);
  for (const [name, method] of Object.entries(original))
    Reflect.set(standIn, name, typeof method === 'function' ? effect(method) : method);
  return standIn as unknown as Fn;
}

/** The log of one function's effects. A later run of the function gets the answers of the first. */
export class Effects {
  /** How many calls the present run has made. */
  position = 0;
  /** Whether any path has come to a call, made or not. */
  isAsked = false;
  /** From then on only the interpreter makes calls, since it alone knows whether the code really runs. */
  isInterpreted = false;
  private readonly log: ({ value: unknown } | { error: unknown })[] = [];

  perform(standIn: object, self: unknown, args: unknown[]): unknown {
    if (this.position === this.log.length) {
      try {
        const call = () => Reflect.apply(originals.get(standIn)!, self, args);
        this.log.push({ value: logging(undefined, () => unwatched(call)) });
      } catch (error) {
        this.log.push({ error });
      }
    }
    const entry = this.log[this.position++]!;
    if ('error' in entry) throw entry.error;
    return entry.value;
  }
}

export function logging<T>(effects: Effects | undefined, code: () => T): T {
  const outer = current;
  current = effects;
  try {
    return code();
  } finally {
    current = outer;
  }
}
