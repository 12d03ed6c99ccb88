import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import * as kripkit from '../../src/index.js';
import { judged } from '../support/judged.js';

const { always, alwaysPossible, eventually, leadsTo, never, neverAfter, onlyAfter, reachable } = kripkit;

const shop = {
  kind: 'mealy',
  initial: 'cart',
  states: { cart: {}, 'to pay': {}, F: { final: true } },
  transitions: [
    { from: 'cart', event: 'CHECK OUT', to: 'to pay' },
    { from: 'to pay', event: 'BACK', to: 'cart' },
    { from: 'to pay', event: 'PAY', actions: ['charge'], to: 'F' },
  ],
};

describe('requirements', () => {
  it.each([
    [always({ any: ['cart', 'to pay', 'final'] }), 'G (cart | state("to pay") | final)', 'holds'],
    [never('F'), 'G !state(F)', 'fails'],
    [never({ all: ['cart', { event: 'PAY' }] }), 'G !(cart & event(PAY))', 'holds'],
    [eventually({ event: 'CHECK OUT' }), 'F event("CHECK OUT")', 'holds'],
    [reachable({ not: { formula: 'EF cart' } }), 'EF !EF cart', 'holds'],
    [alwaysPossible('cart'), 'AG EF cart', 'fails'],
    [leadsTo('to pay', 'final'), 'G (state("to pay") -> F final)', 'fails'],
    [onlyAfter('final', { action: 'charge' }), 'G (final -> O action(charge))', 'holds'],
    [neverAfter({ action: 'charge' }, { action: 'charge' }), 'G (action(charge) -> X G !action(charge))', 'holds'],
    [neverAfter('cart', 'to pay'), 'G (state("to pay") -> X G !cart)', 'fails'],
    [always({ all: [] }), 'G true', 'holds'],
  ])('give %s', (formula, text, verdict) => {
    expect(formula).toBe(text);
    expect(judged(shop, formula).verdict).toBe(verdict);
  });

  it('never read a name as a formula', () => {
    expect(() => judged(shop, never('cart | true'))).toThrow('There is no state "cart | true"');
  });

  it.each([[{ event: 'PAY', action: 'charge' }], [{ state: 'cart' }], [undefined], [{ all: 'cart' }]])(
    'refuse the condition %j',
    (condition) => expect(() => never(condition)).toThrow(kripkit.KripkitError),
  );

  it('have their names checked by the compiler', () => {
    const file = 'test/fixtures/requirements/names.ts';
    const flags = '--ignoreConfig --noEmit --strict --skipLibCheck --target es2023 --module nodenext --types node';
    const { stdout } = spawnSync('node_modules/.bin/tsc', [...flags.split(' '), file], { encoding: 'utf8' });
    const lines = readFileSync(file, 'utf8').split('\n');
    const first = lines.indexOf('export const misspelt = [') + 2;
    const misspelt = Array.from({ length: lines.lastIndexOf('];') + 1 - first }, (_, i) => `${file}:${first + i}`);
    expect([...stdout.matchAll(/^(test.*)\((\d+),\d+\): error/gm)].map(([, name, line]) => `${name}:${line}`)).toEqual(
      misspelt,
    );
    expect(misspelt).toHaveLength(15);
  });
});
