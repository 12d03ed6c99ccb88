import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MAX_TERMS, printDnf, toDnf } from '../../src/logic/dnf.js';
import { parse } from '../../src/logic/parse.js';
import { agrees } from '../support/random-mealy.js';
import { runs } from '../support/runs.js';

const dnfOf = (text) => toDnf(parse(text), (atom) => atom.name ?? atom.pattern);

const OPERATORS = { '&': (a, b) => a && b, '|': (a, b) => a || b, '->': (a, b) => !a || b, '<->': (a, b) => a === b };
const NAMES = ['a', 'constructor', '__proto__'];

const { guard } = fc.letrec((tie) => ({
  guard: fc.oneof(
    { maxDepth: 5 },
    fc.constantFrom(...NAMES).map((name) => [name, (values) => values[name]]),
    fc.boolean().map((value) => [String(value), () => value]),
    tie('guard').map(([text, holds]) => [`!(${text})`, (values) => !holds(values)]),
    ...Object.entries(OPERATORS).map(([sign, apply]) =>
      fc
        .tuple(tie('guard'), tie('guard'))
        .map(([[a, left], [b, right]]) => [`(${a}) ${sign} (${b})`, (values) => apply(left(values), right(values))]),
    ),
  ),
}));

test('the normal form has the truth table of the guard, and prints as a guard that has it too', () => {
  fc.assert(
    fc.property(guard, ([text, holds]) => {
      for (const dnf of [dnfOf(text), dnfOf(printDnf(dnfOf(text)))]) {
        for (let bits = 0; bits < 8; bits++) {
          const values = Object.fromEntries(NAMES.map((name, i) => [name, Boolean((bits >> i) & 1)]));
          expect(dnf.some((term) => agrees(term, values))).toBe(holds(values));
        }
      }
    }),
    runs(300),
  );
});

test('drops contradictory and repeated terms', () => {
  expect(dnfOf('(a | b) & !a | b & !a')).toEqual([{ a: false, b: true }]);
  expect(dnfOf('a & !a')).toEqual([]);
});

test('prints a name that is not plain as input(…)', () => {
  const dnf = [{ 'n > 3': true, AG: false }];
  expect(dnfOf(printDnf(dnf))).toEqual(dnf);
});

test('refuses past the limit on terms', () => {
  const clauses = (count) => Array.from({ length: count }, (_, i) => `(a${i} | b${i})`).join(' & ');
  expect(dnfOf(clauses(12))).toHaveLength(MAX_TERMS);
  expect(() => dnfOf(clauses(13))).toThrow(/more than 4096 terms/);
  expect(() => dnfOf(clauses(400))).toThrow(/more than 4096 terms/);
});

test('a long chain of equivalences stays small when its result is', () => {
  expect(dnfOf(Array(61).fill('a').join(' <-> '))).toEqual([{ a: true }]);
});
