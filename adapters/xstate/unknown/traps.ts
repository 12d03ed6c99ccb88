import type { Unknown } from '../../../src/automaton/unknown.js';
import { CHANCE, CLOCK } from './dependent.js';
import { touch, watch } from './watch.js';

type Method = (...args: unknown[]) => unknown;

let installed = false;

/** Runs `work` with the clock and the random sources trapped. They behave as ever outside the user's functions. */
export function withTraps<T>(work: () => T): T {
  if (installed) return work();
  const undo: (() => void)[] = [];
  const replace = (owner: object, key: string, make: (real: Method) => unknown) => {
    const before = Object.getOwnPropertyDescriptor(owner, key);
    const value = make(Reflect.get(owner, key));
    Object.defineProperty(owner, key, { value, configurable: true, writable: true });
    undo.push(() => (before ? Object.defineProperty(owner, key, before) : Reflect.deleteProperty(owner, key)));
  };
  const trap = (owner: object, key: string, path: string, unknown: Unknown) =>
    replace(
      owner,
      key,
      (real) =>
        (...args: unknown[]) =>
          watch.running ? touch({ path, unknown }) : real.apply(owner, args),
    );
  installed = true;
  try {
    trap(Date, 'now', 'Date.now()', CLOCK);
    trap(performance, 'now', 'performance.now()', CLOCK);
    trap(Math, 'random', 'Math.random()', CHANCE);
    trap(crypto, 'randomUUID', 'crypto.randomUUID()', CHANCE);
    trap(crypto, 'getRandomValues', 'crypto.getRandomValues()', CHANCE);
    replace(
      globalThis,
      'Date',
      (real) =>
        new Proxy(real, {
          construct: (target, args, newTarget) =>
            watch.running && args.length === 0
              ? touch({ path: 'new Date()', unknown: CLOCK })
              : Reflect.construct(target, args, newTarget),
        }),
    );
    return work();
  } finally {
    installed = false;
    for (const restore of undo) restore();
  }
}
