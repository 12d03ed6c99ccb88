import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { ValueTable } from '../../src/automaton/values.js';
import { VectorTable } from '../../src/automaton/vector-table.js';

it('numbers vectors in order of arrival', () => {
  fc.assert(
    fc.property(
      fc.array(fc.tuple(fc.integer({ min: -3, max: 9 }), fc.nat(20)), { minLength: 100, maxLength: 300 }),
      (vectors) => {
        const table = new VectorTable(2);
        const distinct = [...new Set(vectors.map(String))];
        expect(vectors.map((vector) => table.intern(Int32Array.from(vector)))).toEqual(
          vectors.map((vector) => distinct.indexOf(String(vector))),
        );
        expect(distinct.map((_, id) => String(table.read(id)))).toEqual(distinct);
      },
    ),
  );
});

it('gives two values one id exactly when they are deeply equal', () => {
  const atom = fc.constantFrom(0, -0, 1, '1', 1n, Number.NaN, null, undefined);
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 2 },
      atom,
      fc.nat(1).map((time) => new Date(time)),
      fc.array(tie('value'), { maxLength: 2 }),
      fc.array(fc.tuple(fc.constantFrom('a', 'b'), tie('value')), { maxLength: 2 }).map(Object.fromEntries),
      fc.array(atom, { maxLength: 2 }).map((members) => new Set(members)),
      fc.array(fc.tuple(atom, tie('value')), { maxLength: 2 }).map((entries) => new Map(entries)),
    ),
  }));
  fc.assert(
    fc.property(fc.array(value, { minLength: 30, maxLength: 30 }), (values) => {
      const table = new ValueTable();
      const ids = values.map((each) => table.intern(each));
      expect(ids.map((id) => ids.indexOf(id))).toEqual(
        values.map((a) => values.findIndex((b) => isDeepStrictEqual(a, b))),
      );
    }),
  );
});

it('compares cycles by shape, and functions and class instances by identity', () => {
  const table = new ValueTable();
  const ring = (name) => {
    const node = { name };
    return Object.assign(node, { next: node });
  };
  const same = (a, b) => table.intern(a) === table.intern(b);
  expect([
    same(ring('a'), ring('a')),
    same(ring('a'), ring('b')),
    same(
      () => 1,
      () => 1,
    ),
    same(new URL('a:b'), new URL('a:b')),
  ]).toEqual([true, false, false, false]);
});
