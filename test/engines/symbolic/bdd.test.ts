import fc from 'fast-check';
import { expect, test } from 'vitest';
import { countOf, isTrueOf, pick, sizeOf } from '../../../src/engines/symbolic/bdd/inspect.js';
import { DEFAULT_BDD_LIMITS, Manager } from '../../../src/engines/symbolic/bdd/manager.js';
import { ONE, ZERO } from '../../../src/engines/symbolic/bdd/nodes.js';
import { Budget } from '../../../src/explore/budget.js';
import { Stopped } from '../../../src/explore/stopped.js';
import { runs } from '../../support/runs.js';

const managerWith = (limits) =>
  new Manager(new Budget({ maxStates: 1, timeout: 600 }), { ...DEFAULT_BDD_LIMITS, ...limits });
const bitsOf = (bdd, count) => Array.from({ length: count }, () => bdd.nodes.addPair(false));

const WIDTH = 5;
const ROWS = [...Array(2 ** WIDTH).keys()];
const tables = fc.array(fc.boolean(), { minLength: ROWS.length, maxLength: ROWS.length });

test.each([
  ['left alone', {}],
  ['collected and sifted before every operation', { collectFrom: 0, siftFrom: 1 }],
])('operations agree with truth tables, %s', (_, limits) => {
  const property = fc.property(tables, tables, fc.nat(ROWS.length - 1), (f, g, mask) => {
    const bdd = managerWith(limits);
    const bits = bitsOf(bdd, WIDTH);
    const inRow = (row) => bits.filter((_, at) => (row >> at) & 1);
    const build = (table) =>
      bdd.scope(() =>
        bdd.any(ROWS.filter((row) => table[row]).map((row) => bdd.cube(bits, (bit) => inRow(row).includes(bit)))),
      );
    const tableOf = (h) => ROWS.map((row) => isTrueOf(bdd.nodes, h, new Set(inRow(row))));
    const [a, b, cube] = [build(f), build(g), bdd.cube(inRow(mask))];

    expect(tableOf(bdd.and(a, b))).toEqual(ROWS.map((row) => f[row] && g[row]));
    expect(bdd.or(a, bdd.not(b))).toBe(build(ROWS.map((row) => f[row] || !g[row])));
    const some = (row) => ROWS.some((other) => (other | mask) === (row | mask) && f[other] && g[other]);
    expect(tableOf(bdd.andExists(a, b, cube))).toEqual(ROWS.map(some));
    expect(bdd.and(bdd.restrict(a, b), b)).toBe(bdd.and(a, b));
    const rotation = new Map(bits.map((bit, at) => [bit, bits[(at + 1) % WIDTH]]));
    expect(tableOf(bdd.rename(a, rotation))).toEqual(ROWS.map((row) => f[(row >> 1) | ((row & 1) << (WIDTH - 1))]));
    const twins = new Map(inRow(mask).map((bit) => [bit, bit + 1]));
    expect(bdd.toTwins(a, cube)).toBe(bdd.rename(a, twins));
    expect(countOf(bdd.nodes, a, WIDTH)).toBe(BigInt(f.filter(Boolean).length));
    expect(isTrueOf(bdd.nodes, a, pick(bdd.nodes, a))).toBe(a !== ZERO);
  });
  fc.assert(property, runs(40));
});

/** That two words are equal. With one word above the other it has exponentially many nodes. */
function equality(bdd, width) {
  const [left, right] = [bitsOf(bdd, width), bitsOf(bdd, width)];
  const same = (at) => bdd.any([true, false].map((value) => bdd.cube([left[at], right[at]], () => value)));
  return bdd.fold(left.keys(), ONE, (soFar, at) => bdd.and(soFar, same(at)));
}

test('sifting rescues a bad order', () => {
  const bdd = managerWith({ maxNodes: 20_000, collectFrom: 256, siftFrom: 256 });
  const equal = equality(bdd, 24);
  expect(sizeOf(bdd.nodes, equal)).toBeLessThan(2000);
  expect(countOf(bdd.nodes, equal, 48)).toBe(2n ** 24n);
});

test('the node limit counts only what is still needed', () => {
  const bdd = managerWith({ maxNodes: 2000, siftFrom: Number.POSITIVE_INFINITY });
  for (let round = 0; round < 10; round++) expect(bdd.briefly(() => sizeOf(bdd.nodes, equality(bdd, 8)))).toBe(764);
  expect(() => equality(bdd, 12)).toThrow(new Stopped('the limit of 2,000 BDD nodes was reached'));
});
