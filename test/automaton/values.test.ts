import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SequenceTable } from '../../src/automaton/sequence-table.js';
import { Unknown } from '../../src/automaton/unknown.js';
import { ValueTable } from '../../src/automaton/values.js';
import { runs } from '../support/runs.js';

const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    fc.constantFrom(0, -0, 1, Number.NaN, '', '1', 1n, null, undefined),
    fc.array(tie('value'), { maxLength: 2 }),
    fc.dictionary(fc.constantFrom('a', 'b', '__proto__'), tie('value'), { maxKeys: 2, noNullPrototype: true }),
    fc
      .subarray([1, 2])
      .chain((members) => fc.shuffledSubarray(members))
      .map((members) => new Set(members)),
    fc.array(fc.tuple(fc.constantFrom(1, 2), tie('value')), { maxLength: 2 }).map((entries) => new Map(entries)),
    fc.constantFrom(0, 1).map((time) => new Date(time)),
  ),
}));

test('two values get one id exactly when they are deeply equal', () => {
  fc.assert(
    fc.property(fc.array(value, { minLength: 15, maxLength: 15 }), (values) => {
      const table = new ValueTable();
      const ids = values.map((each) => table.intern(each));
      values.forEach((first, i) => {
        expect(isDeepStrictEqual(table.value(ids[i]), first)).toBe(true);
        expect(values.map((second) => isDeepStrictEqual(first, second))).toEqual(ids.map((id) => id === ids[i]));
      });
    }),
  );
});

const areSame = (first, second, table = new ValueTable()) => table.intern(first) === table.intern(second);

test('instances are compared by content only if they can hide nothing', () => {
  class Money {
    constructor(readonly cents: number) {}
  }
  class Vault {
    name = 'vault';
    #cents: number;
    constructor(cents: number) {
      this.#cents = cents;
    }
    get cents() {
      return this.#cents;
    }
  }
  expect([
    areSame(new Money(1), new Money(1)),
    areSame(new Money(1), new Money(2)),
    areSame(new Money(1), { cents: 1 }),
  ]).toEqual([true, false, false]);
  expect([areSame(new Error('x'), new Error('x')), areSame(new Error('x'), new Error('y'))]).toEqual([true, false]);
  expect([areSame(Uint8Array.of(1), Uint8Array.of(1)), areSame(Uint8Array.of(1), Uint8Array.of(2))]).toEqual([
    true,
    false,
  ]);
  expect([areSame(new Vault(1), new Vault(2)), areSame(new WeakMap(), new WeakMap())]).toEqual([false, false]);
});

test('cycles and unknowns are compared by shape', () => {
  const loop = (n) => {
    const node = { n, next: {} };
    node.next = { back: node };
    return node;
  };
  expect([
    areSame(loop(1), loop(1)),
    areSame(loop(1), loop(2)),
    areSame([new Unknown('a')], [new Unknown('b')]),
  ]).toEqual([true, false, true]);
});

test('a kept value shares its parts with equal values', () => {
  const table = new ValueTable();
  const item = table.value(table.intern({ id: 1 }));
  expect(table.value(table.intern([{ id: 1 }]))[0]).toBe(item);
});

test('order counts only when asked, and is noticed otherwise', () => {
  const table = new ValueTable();
  expect([areSame(new Set([1, 2]), new Set([2, 1]), table), table.mergedOrders]).toEqual([true, true]);
  expect(areSame(new Set([1, 2]), new Set([2, 1]), new ValueTable(true))).toBe(false);
});

test('a table of lists numbers them as a map of their text would', () => {
  fc.assert(
    fc.property(
      fc.array(fc.array(fc.integer({ min: -2, max: 2 }), { maxLength: 4 }), { maxLength: 300, size: 'max' }),
      (lists) => {
        const [table, ids] = [new SequenceTable(), new Map([['', 0]])];
        for (const list of lists) if (!ids.has(String(list))) ids.set(String(list), ids.size);
        expect(lists.map((list) => table.intern(list))).toEqual(lists.map((list) => ids.get(String(list))));
        expect(lists.map((list) => table.read(table.intern(list)))).toEqual(lists);
      },
    ),
    runs(20),
  );
});
