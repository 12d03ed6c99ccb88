import { describe, expect, it, vi } from 'vitest';
import { Unknown } from '../../../src/automaton/unknown.js';
import { callKnown, Dependent, openEnded, shield, UNSURE, withTraps } from '../../../src/code/live/index.js';
import { runAssign, runGuard } from './support.js';

const event = openEnded({ type: 'GO' }, new Unknown('has no sample'));
const UNKNOWN = { kind: 'value', value: expect.any(Dependent) };
const fresh = () => ({ user: null, items: [{ done: false }] });
const guard = (fn) => runGuard(fn, { context: fresh(), event });

describe('throws', () => {
  it('on known values are crashes, whatever else was read', () => {
    const crash = { kind: 'crash', error: new TypeError("Cannot read properties of null (reading 'name')") };
    expect(guard(({ context }) => context.user.name)).toEqual(crash);
    expect(guard(({ context, event }) => event.name === context.user.name)).toEqual(crash);
  });

  it('that an unknown causes are not', () => {
    expect(guard(({ event }) => event.a.b.c())).toEqual(UNKNOWN);
    const checks = ({ event }) => {
      if (!event.user) throw new Error('no user');
      return true;
    };
    expect(guard(checks)).toEqual({ kind: 'value', value: true });
  });
});

describe('a loop on an unknown ends', () => {
  const loops = [
    ({ event }) => {
      let n = 0;
      while (n < event.limit) n++;
      return n > 100;
    },
    () => {
      let tries = 0;
      for (;;) if (Math.random() < 1e-12 || tries++ < 0) return tries > 1000;
    },
    () => {
      const start = Date.now();
      while (Date.now() - start < 1e9);
      return start > 0;
    },
    ({ event }) => {
      for (;;) {
        try {
          if (event.ok) return event.value;
        } catch {}
      }
    },
    ({ event }) => {
      const depth = (node) => (node ? 1 + Math.max(depth(node.left), depth(node.right)) : 0);
      return depth(event.tree) > 50;
    },
  ];
  it.each(loops)('%s', (fn) => {
    expect(guard(fn)).toEqual(UNKNOWN);
    expect(guard(fn.bind(null))).toEqual(UNKNOWN);
  });
});

describe('the context is not written to', () => {
  it.each([
    ({ context, event }) => context.items.push(event.item),
    ({ context, event }) => Object.assign(context, event.patch),
    ({ context, event }) => Object.assign(context.items[event.index], { done: true }),
  ])('%s', (fn) => {
    const context = fresh();
    expect(runAssign(fn, { context, event })).toEqual({ kind: 'mutation' });
    expect(context).toEqual(fresh());
  });

  it('through a method of a class either', () => {
    class Cart {
      items = [];
      add(item) {
        this.items.push(item);
      }
    }
    const answer = runAssign(({ context, event }) => context.cart.add(event.item), {
      context: { cart: new Cart() },
      event,
    });
    expect(answer).toEqual({ kind: 'mutation' });
  });

  it('nor is an unknown left in the variables around the function', () => {
    const seen = [];
    let last = 0;
    const fn = ({ event }) => {
      last = event.n;
      seen.push(event.n);
      return last === 0 && seen.length === 0;
    };
    expect(guard(fn)).toEqual(UNKNOWN);
    expect([seen, last]).toEqual([[], 0]);
  });
});

it('leaves no rejected promise behind when it stops an async helper', async () => {
  const rejected = vi.fn();
  process.on('unhandledRejection', rejected);
  const save = async (message) => message.text;
  guard(({ event }) => save(event).then(() => true));
  await new Promise((resolve) => setImmediate(resolve));
  process.off('unhandledRejection', rejected);
  expect(rejected).not.toHaveBeenCalled();
});

it('hands out no unknown through a shielded value', () => {
  const snapshot = { context: shield({ n: 1, token: new Unknown('is ignored') }, 'snapshot') };
  const self = { getSnapshot: () => snapshot };
  expect(runGuard(({ self }) => self.getSnapshot().context.token === undefined, { self })).toEqual(UNKNOWN);
  expect(runGuard(({ self }) => self.getSnapshot().context.n === 1, { self }).value).toBe(true);
});

describe('the traps', () => {
  const sources = () => [Date, Date.now, Math.random, performance.now, crypto.randomUUID, structuredClone];

  it('are taken down even after a throw', () => {
    const before = sources();
    expect(() => withTraps(() => withTraps(() => JSON.parse('{')))).toThrow(SyntaxError);
    expect(sources()).toEqual(before);
  });

  it('stop only the user’s functions, and only when they ask for the time', () => {
    withTraps(() => {
      expect(Date.now()).toBeGreaterThan(0);
      expect(callKnown(() => Date.now(), {})).toBe(UNSURE);
      expect(callKnown(() => Date(), {})).toBe(UNSURE);
      expect(callKnown(() => new Date(5), {})).toEqual(new Date(5));
      expect(callKnown(() => new Date(5) instanceof Date, {})).toBe(true);
      expect(callKnown(() => new Date(5).constructor === Date, {})).toBe(true);
    });
  });

  it('work over fake timers', () => {
    vi.useFakeTimers();
    try {
      expect(guard(() => new Date().getFullYear() > 0)).toEqual(UNKNOWN);
      expect(guard(() => Date.now() > 0)).toEqual(UNKNOWN);
    } finally {
      vi.useRealTimers();
    }
  });
});
