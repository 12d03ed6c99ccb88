import { expect, it } from 'vitest';
import { fieldFlow, fieldsRead } from '../../../src/code/live/index.js';

const FIELDS = ['a', 'b', 'c', 'log'];
const isBig = (state) => state.b > 9;

it.each([
  [({ context }) => context.a > 0, ['a']],
  [({ context: { a, c }, event }) => (event.ok ? a : c), ['a', 'c']],
  [({ context }) => context.a && isBig(context), ['a', 'b']],
  [({ context }) => [...context.log, 'click'], ['log']],
  [({ context, event }) => event.items.some((item) => item.n > context.c), ['c']],
  [({ context, enqueue }) => context.a && void enqueue.raise({ type: 'X', n: context.b }), ['a', 'b']],
  [({ event }) => event.n, []],
  [({ context, event }) => context[event.key], FIELDS],
  [(({ context }) => context.a).bind(null), FIELDS],
])('finds the fields that %s reads', (fn, expected) => {
  expect([...fieldsRead(fn, FIELDS)].sort()).toEqual(expected);
});

it.each([
  [({ context }) => ({ ...context, a: context.b + 1, log: [...context.log, 1] }), { a: ['b'], log: ['log'] }],
  [({ context }) => (context.c ? { a: 1 } : {}), { a: ['a', 'c'] }],
  [({ event }) => ({ b: event.n }), { b: [] }],
])('finds what each field that %s writes depends on', (fn, expected) => {
  const flow = [...fieldFlow(fn, FIELDS)].map(([field, sources]) => [field, [...sources].sort()]);
  expect(Object.fromEntries(flow)).toEqual(expected);
});
