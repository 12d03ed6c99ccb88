import { syncBuiltinESMExports } from 'node:module';
import { cached, lazyPackage } from '../../automaton/lazy.js';
import { withUnknownBrowser } from './browser.js';
import { CHANCE, CLOCK, type Reading } from './dependent.js';
import { refuseViews } from './shield.js';
import { STOP, touch, watch } from './watch.js';

type Method = (...args: unknown[]) => unknown;

/** A property to replace. Its trap is made again only if the real function changes, as under fake timers. */
interface Site {
  owner: () => object;
  key: string;
  make: (real: Method) => Method;
  real?: Method;
  trap?: Method;
}

const sources = new WeakMap<object, Reading>();
const reals = new WeakMap<object, object>();

/** What a function reads, if it is the clock or a random source, trapped or not. */
export const sourceRead = (fn: object): Reading | undefined => sources.get(fn);

/** The function that a trap stands in for. Any other function stands for itself. */
export const untrapped = (fn: object): object => reals.get(fn) ?? fn;

/** The real value is handed out at first: a throw would break libraries halfway and leave promises rejected. */
function read(reading: Reading): void {
  if (watch.running && touch(reading, 'go on')) throw STOP;
}

function source(owner: () => object, key: string, reading: Reading): Site {
  const make = (real: Method) => {
    const trap: Method = (...args) => {
      read(reading);
      return real.apply(owner(), args);
    };
    sources.set(real, reading).set(trap, reading);
    // `process.hrtime` has a method of its own.
    return Object.setPrototypeOf(trap, real);
  };
  return { owner, key, make };
}

const NEW_DATE = { path: 'new Date()', unknown: CLOCK };

const dateTraps = new Map<Method, Method>();

const trapDate = (real: Method): Method =>
  cached(
    dateTraps,
    real,
    () =>
      new Proxy(real, {
        apply(target, self, args) {
          read(NEW_DATE);
          return Reflect.apply(target, self, args);
        },
        construct(target, args, newTarget) {
          if (args.length === 0) read(NEW_DATE);
          return Reflect.construct(target, args, reals.has(newTarget) ? target : newTarget);
        },
      }),
  );

/** Cloning refuses a proxy without asking it anything, which would pass for an error in the user's code. */
const trapClone =
  (real: Method): Method =>
  (...args) => {
    if (watch.running) refuseViews(args[0]);
    return real(...args);
  };

const nodeCrypto = lazyPackage<object>('node:crypto');

const SITES: Site[] = [
  source(() => Date, 'now', { path: 'Date.now()', unknown: CLOCK }),
  source(() => performance, 'now', { path: 'performance.now()', unknown: CLOCK }),
  source(() => Math, 'random', { path: 'Math.random()', unknown: CHANCE }),
  source(() => crypto, 'randomUUID', { path: 'crypto.randomUUID()', unknown: CHANCE }),
  source(() => crypto, 'getRandomValues', { path: 'crypto.getRandomValues()', unknown: CHANCE }),
  source(() => process.hrtime, 'bigint', { path: 'process.hrtime.bigint()', unknown: CLOCK }),
  source(() => process, 'hrtime', { path: 'process.hrtime()', unknown: CLOCK }),
  ...['randomUUID', 'randomBytes', 'randomInt', 'randomFillSync'].map((key) =>
    source(nodeCrypto, key, { path: `${key}()`, unknown: CHANCE }),
  ),
  { owner: () => globalThis, key: 'Date', make: trapDate },
  // Libraries recognise dates by `value.constructor === Date`.
  { owner: () => Date.prototype, key: 'constructor', make: trapDate },
  { owner: () => globalThis, key: 'structuredClone', make: trapClone },
];

let installed = false;

/** Runs `work` with the clock and the random sources trapped. They behave as ever outside the user's functions. */
export function withTraps<T>(work: () => T): T {
  if (installed) return work();
  installed = true;
  const holders = SITES.map(install);
  try {
    return work();
  } finally {
    installed = false;
    SITES.forEach((site, index) => {
      if (holders[index]) Reflect.set(holders[index], site.key, site.real);
    });
  }
}

/** As `withTraps`, and also for the browser and what was imported by name from `node:crypto`. It is slow to set up, so it suits a whole search. */
export function withAllTraps<T>(work: () => T): T {
  try {
    return withTraps(() => {
      syncBuiltinESMExports();
      return withUnknownBrowser(work);
    });
  } finally {
    syncBuiltinESMExports();
  }
}

/** For a thread of our own, before it loads the user's modules: a clock that they save, as in `const now = Date.now`, is then a trap. */
export function trapForGood(): void {
  installed = true;
  SITES.forEach(install);
  syncBuiltinESMExports();
}

/** Returns the object that holds the property, which may be a prototype. */
function install(site: Site): object | undefined {
  let holder: object | null = site.owner();
  while (holder && !Object.hasOwn(holder, site.key)) holder = Object.getPrototypeOf(holder);
  if (!holder) return undefined;
  const real = Reflect.get(holder, site.key) as Method;
  if (real !== site.real) {
    site.real = real;
    site.trap = site.make(real);
    reals.set(site.trap, real);
  }
  return Reflect.set(holder, site.key, site.trap) ? holder : undefined;
}
