import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { KripkitError } from '../../src/automaton/errors.js';
import { parse } from '../../src/logic/parse.js';
import { print } from '../../src/logic/print.js';
import { assertVaried, runs, scaled } from '../support/runs.js';

function errorOf(text) {
  try {
    parse(text);
  } catch (error) {
    return error;
  }
}

describe('parse', () => {
  it.each([
    ['a | b & c', 'a | (b & c)'],
    ['a -> b -> c', 'a -> (b -> c)'],
    ['a <-> b -> c', 'a <-> (b -> c)'],
    ['AG a | b', 'AG a | b'],
    ['a->b', 'a -> b'],
    ['logged-in & form.step2', 'logged-in & form.step2'],
    ['E[a | b U c & d]', 'E[(a | b) U (c & d)]'],
    ['A(a W b)', 'A[a W b]'],
    ['A G p', 'AG p'],
    ['□◇a ∧ ¬b → c', '(G F a & !b) -> c'],
    ['G (a -> (b S c))', 'G (a -> (b S c))'],
    ['!a U X b', '!a U X b'],
    ['E>2 F p && A<=1 G p', 'E>2 F p & A<=1 G p'],
    ['E>1 [p U q]', 'E>1 [p U q]'],
    ['AG context.a + 1 * 2 <= context.b[0].c', 'AG context.a + (1 * 2) <= context.b[0].c'],
    ['((context.a - 1) % 2 = -1)', '(context.a - 1) % 2 == -1'],
    ['context.n-1 > 0', 'context.n - 1 > 0'],
    ["context.role != 'a b' || context.user == null", 'context.role != "a b" | context.user == null'],
    ['!context.ready', '!context.ready'],
    ['Mx(context.n ≤ 1) & mx(a)', 'Mx(context.n <= 1) & mx(a)'],
    [
      'event(xstate.done.actor.0-a) | action("a b") | input(/x[)/]\\d/i)',
      'event(xstate.done.actor.0-a) | action("a b") | input(/x[)/]\\d/i)',
    ],
    ['final() & состояние', 'final() & состояние'],
    ['AG (A -> EF X)', 'AG (state(A) -> EF state(X))'],
  ])('reads %s', (text, printed) => {
    expect(print(parse(text))).toBe(printed);
  });

  it.each([
    ['AG (a -> EF b', /Expected "\)".*column 14/],
    ['a &', /the formula ends \(column 4\)/],
    ['a b', /found "b" \(column 3\)/],
    ['a & b U c', /parentheses.*\(a & b\) U c or as a & \(b U c\)/],
    ['a U b U c', /parentheses/],
    ['event("open', /never closed/],
    ['event(/(/)', /regular expression/],
    ['E>=2 F p', /Expected ">"/],
    ['count < 3', /Only memory can be compared/],
    ['', /the formula ends/],
  ])('refuses %s', (text, message) => {
    expect(errorOf(text)).toMatchObject({ code: 'bad-formula', message: expect.stringMatching(message) });
  });

  it('points at the column and suggests the nearest operator', () => {
    expect(errorOf('AG evnt(GO)')).toMatchObject({ excerpt: 'AG evnt(GO)\n   ^', hint: 'Did you mean event?' });
  });

  it.each([
    ['brackets', `${'('.repeat(40_000)}a${')'.repeat(40_000)}`],
    ['negations', `${'!'.repeat(90_000)}a`],
    ['implications', 'a->'.repeat(30_000)],
    ['sums', `${'1+'.repeat(40_000)}1 > 0`],
    ['length', 'a'.repeat(100_001)],
  ])('refuses too much: %s', (_, text) => {
    expect(errorOf(text).code).toBe('too-large');
  });

  it('takes a long flat list', () => {
    expect(errorOf(Array(10_000).fill('a').join(' & '))).toBeUndefined();
  });

  it('gives a formula that survives printing, or a KripkitError, for any text', async () => {
    const pieces = [
      'a',
      'b.c',
      'A',
      'E',
      'AG',
      'EX',
      'G',
      'F',
      'O',
      'U',
      'S',
      'W',
      '!',
      '&',
      '|',
      '->',
      '<->',
      '(',
      ')',
      '[',
      ']',
      '>',
      '<=',
      '==',
      '1',
      '-',
      '+',
      '"',
      '/',
      'context.x',
      'context',
      'event(e)',
      'state(',
      'Mx',
      'true',
      'null',
      '□',
      '\\',
      '.',
    ];
    const texts = fc.oneof(fc.string({ unit: 'binary' }), {
      weight: 9,
      arbitrary: fc
        .tuple(fc.array(fc.constantFrom(...pieces), { maxLength: 7 }), fc.constantFrom('', ' '))
        .map(([parts, gap]) => parts.join(gap)),
    });
    let parsed = 0;
    await assertVaried(
      fc.property(texts, (text) => {
        const error = errorOf(text);
        if (error) return void expect(error).toBeInstanceOf(KripkitError);
        parsed++;
        const printed = print(parse(text));
        expect(print(parse(printed))).toBe(printed);
      }),
      runs(20_000),
      () => parsed > scaled(300),
    );
  });
});
