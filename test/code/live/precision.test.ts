import nodeCrypto from 'node:crypto';
import { transformSync } from 'esbuild';
import { describe, expect, it, vi } from 'vitest';
import { assertEvent } from 'xstate';
import { Unknown } from '../../../src/automaton/unknown.js';
import { ONE_OF_SEVERAL } from '../../../src/code/live/containers.js';
import { Dependent, openEnded, REST } from '../../../src/code/live/index.js';
import { runAssign, runGuard, runValue } from './support.js';

const noSample = new Unknown('has no sample');
const event = openEnded({ type: 'GO' }, noSample);
const context = {
  ready: false,
  a: 0,
  b: 0,
  user: null,
  form: { name: '', age: 3 },
  todos: [
    { id: 1, done: false },
    { id: 2, done: false },
  ],
  picked: [],
  token: new Unknown('is ignored'),
};
const UNKNOWN = expect.any(Dependent);

function plain(answer) {
  expect(answer.kind).toBe('value');
  return answer.value;
}
const guard = (fn, params?) => plain(runGuard(fn, { context, event }, params));
const assign = (fn) => plain(runAssign(fn, { context, event }));
const field = (fn) => plain(runValue(fn, { context, event }));

describe('a guard goes both ways however it reads an unknown', () => {
  it.each([
    [({ event }) => event.card === undefined, 'reads event.card, which has no sample'],
    [({ event: { card } }) => !card, 'reads event.card, which has no sample'],
    [({ event }) => typeof event.card.number === 'string', 'reads event.card.number, which has no sample'],
    [({ event }) => 'card' in event, 'reads event, which has no sample'],
    [({ event }) => ({ ...event }).card, 'reads event.card, which has no sample'],
    [({ event }) => Object.keys(event).length > 1, 'reads event, which has no sample'],
    [({ event }) => event.items.length > 0, 'reads event.items, which has no sample'],
    [({ context }) => context.token ?? false, 'reads context.token, which is ignored'],
    [({ context }) => JSON.stringify(context) === '{}', 'reads context, which is ignored'],
    [() => Date.now() > 0, 'reads Date.now(), which is the clock'],
    [() => new Date().getHours() < 24, 'reads new Date(), which is the clock'],
    [() => performance.now() > 0, 'reads performance.now(), which is the clock'],
    [() => process.hrtime.bigint() > 0n, 'reads process.hrtime.bigint(), which is outside the machine'],
    [() => nodeCrypto.randomInt(9) > 4, 'reads randomInt(), which is random'],
    [() => Math.random() < 1e-9, 'reads Math.random(), which is random'],
    [() => crypto.randomUUID() === '', 'reads crypto.randomUUID(), which is random'],
    [() => crypto.getRandomValues(new Uint8Array(1))[0] > 9, 'reads crypto.getRandomValues(), which is random'],
  ])('%s', (fn, reason) => {
    expect(guard(fn).reason).toBe(reason);
  });

  it('in params, and in an input that is missing', () => {
    expect(guard((_, { n }) => n > 0, { n: noSample }).reason).toBe('reads params.n, which has no sample');
    const made = runAssign(({ input }) => ({ limit: input.limit ?? 3, tries: 0 }), { input: noSample });
    expect(plain(made)).toEqual({ limit: UNKNOWN, tries: 0 });
    expect(plain(made).limit.readings).toEqual([{ path: 'input.limit', unknown: noSample }]);
  });

  it('inside try', () => {
    const parses = ({ event }) => {
      try {
        JSON.parse(event.text);
        return true;
      } catch {
        return false;
      }
    };
    expect(guard(parses)).toEqual(UNKNOWN);
    expect(guard(parses.bind(null))).toEqual(UNKNOWN);
  });

  it('by cloning it', () => {
    const clones = ({ event }) => {
      try {
        return structuredClone(event).ok;
      } catch {
        return false;
      }
    };
    expect(guard(clones)).toEqual(UNKNOWN);
  });

  it('by comparing an object that is one of several', () => {
    const MODES = { fast: { speed: 2 }, slow: { speed: 1 } };
    const mode = field(({ event }) => (event.fast ? MODES.fast : MODES.slow));
    expect(plain(runGuard(({ context }) => context.mode === MODES.fast, { context: { mode } }))).toEqual(UNKNOWN);
  });

  it('through an object that it was put in', () => {
    const viaQuery = ({ event }) => {
      const query = new URLSearchParams();
      query.set('q', event.text);
      return query.size === 0;
    };
    expect(guard(viaQuery)).toEqual(UNKNOWN);
  });
});

describe('a guard stays exact where known values settle it', () => {
  const isReady = (state, message) => state.ready && message.n > 0;
  it.each([
    [({ context, event: { n } }) => context.ready && n > 0, false],
    [({ context, event }) => event.n > 0 && context.ready, false],
    [({ context, event }) => event.n > 0 || !context.ready, true],
    [({ context, event }) => isReady(context, event), false],
    [({ event }) => event.type === 'GO', true],
    [({ event }) => event.ok || !event.ok, true],
    [({ context, event }) => context.picked.includes(event.id), false],
    [({ context, event }) => context.todos.some((todo) => todo.id === event.id && todo.done), false],
  ])('%s', (fn, expected) => {
    expect(guard(fn)).toBe(expected);
  });

  it('sees a variable that has changed since the last exploration', () => {
    let limit = 0;
    const fn = ({ event }) => event.n > 0 && limit > 0;
    expect(guard(fn)).toBe(false);
    limit = 1;
    expect(guard(fn)).toEqual(UNKNOWN);
  });
});

describe('an assign makes unknown only what depends on an unknown', () => {
  let nextId = 0;
  const withName = (form, name) => ({ ...form, name });
  it.each([
    [({ context, event }) => ({ ...context, user: event.user }), { user: UNKNOWN, token: UNKNOWN }],
    [({ event }) => (event.ok ? { a: 1 } : { b: 2 }), { a: UNKNOWN, b: UNKNOWN }],
    [({ event }) => (event.ok ? { a: 1, b: 1 } : { a: 1 }), { a: 1, b: UNKNOWN }],
    [({ event }) => ({ a: 1, ...(event.ok && { b: 2 }) }), { a: 1, b: UNKNOWN }],
    [({ context, event }) => ({ form: { ...context.form, name: event.value } }), { form: { name: UNKNOWN, age: 3 } }],
    [({ context, event }) => ({ form: withName(context.form, event.value) }), { form: { name: UNKNOWN, age: 3 } }],
    [({ context }) => ({ a: context.a + 1, user: { since: Date.now() } }), { a: 1, user: { since: UNKNOWN } }],
    [({ context, event }) => ({ picked: [...context.picked, event.id], a: 1 }), { picked: [UNKNOWN], a: 1 }],
    [
      ({ event }) => ({ user: { id: nextId++, name: event.name }, a: 1 }),
      { user: { id: UNKNOWN, name: UNKNOWN }, a: 1 },
    ],
    [({ event }) => ({ user: { ...event }, a: 1 }), { user: { type: 'GO', [REST]: UNKNOWN }, a: 1 }],
    [
      ({ context, event }) => ({
        todos: context.todos.map((todo) => (todo.id === event.id ? { ...todo, done: true } : todo)),
      }),
      {
        todos: [
          { id: 1, done: UNKNOWN, [ONE_OF_SEVERAL]: UNKNOWN },
          { id: 2, done: UNKNOWN, [ONE_OF_SEVERAL]: UNKNOWN },
        ],
      },
    ],
  ])('%s', (fn, expected) => {
    expect(assign(fn)).toEqual(expected);
  });

  it('after assertEvent and logging', () => {
    const log = vi.spyOn(console, 'log').mockImplementation(() => {});
    const fn = ({ event }) => {
      assertEvent(event, 'GO');
      console.log(event.user);
      return { user: event.user, a: 1 };
    };
    expect(assign(fn)).toEqual({ user: UNKNOWN, a: 1 });
    log.mockRestore();
  });

  it('after a loop over an unknown list', () => {
    const fn = ({ event }) => {
      const totals = { sum: 0, calls: 1 };
      for (const item of event.items) totals.sum += item.price;
      return { a: totals.sum, b: totals.calls };
    };
    expect(assign(fn)).toEqual({ a: UNKNOWN, b: 1 });
  });

  it('around callbacks that are given to an unknown', () => {
    const fn = ({ event }) => ({ user: event.output.caseOf({ Right: (data) => data.load(), Left: () => null }), a: 1 });
    expect(assign(fn)).toEqual({ user: UNKNOWN, a: 1 });
  });

  it('with forty independent defaults', () => {
    const fields = Array.from({ length: 40 }, (_, index) => `f${index}: event.f${index} ?? ${index}`);
    const update = assign(new Function(`return ({ event }) => ({ ${fields}, a: 1 })`)());
    expect(update.a).toBe(1);
    expect(update[REST]).toBeUndefined();
  });

  it('but every field when the keys are unknown', () => {
    const update = assign(({ event }) => ({ ...event.patch, a: 1 }));
    expect(update).toMatchObject({ a: 1, ready: UNKNOWN, form: UNKNOWN, [REST]: UNKNOWN });
    const next = { ...context, ...update };
    expect(plain(runGuard(({ context }) => context.other === undefined, { context: next }))).toEqual(UNKNOWN);
  });

  it('also where it is bound', () => {
    const update = assign((({ event }) => ({ user: event.user })).bind(null));
    expect(update).toEqual({ user: UNKNOWN });
  });

  const source = `({ context, event }) => {
    const name = (form) => form?.name ?? 'none';
    return { a: context.a + 1, form: { ...context.form, name: name(event.form) } };
  }`;
  it.each([{ minify: true }, { keepNames: true }, { target: 'es2019' }])('as compiled with %o', (options) => {
    const { code } = transformSync(`result.fn = ${source}`, options);
    const result = { fn: undefined };
    new Function('result', code)(result);
    expect(assign(result.fn)).toEqual({ a: 1, form: { name: UNKNOWN, age: 3 } });
  });

  it('with coverage counters in it', () => {
    const counts = { s: [0], b: [[0, 0]] };
    const text = '({ event }) => { cov_1x().s[0]++; return { a: 1, b: event.ok ? (cov_1x().b[0][0]++, 1) : 2 }; }';
    expect(assign(new Function('cov_1x', `return ${text}`)(() => counts))).toEqual({ a: 1, b: UNKNOWN });
  });
});

it('keeps an event open-ended when it is passed on', () => {
  const passed = plain(runValue(({ event }) => ({ ...event, type: 'NEXT' }), { context, event }));
  expect(passed).toEqual({ type: 'NEXT', [REST]: UNKNOWN });
});
