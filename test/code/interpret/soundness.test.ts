import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Gap } from '../../../src/code/interpret/index.js';
import { runs } from '../../support/runs.js';
import { admits, fromText, outcomesOf, plain } from './support.js';

// `coin()` and `pick()` are not known to the interpreter. The real program is run with random answers.
const variable = fc.constantFrom('a', 'b', 'c');
const field = fc.constantFrom('o.x', 'o.y', 'p.x', 'p.y', 'o[k]', 'list[0]', 'list[1]', 'p.next?.x');
const place = fc.oneof(
  variable,
  field.filter((one) => !one.includes('?')),
);

const { block } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    fc.oneof(
      variable,
      field,
      fc.constantFrom(
        '0',
        '1',
        "'s'",
        "''",
        'null',
        'true',
        'pick()',
        'list.length',
        'set.size',
        'get()',
        'list.pop()',
        'map.get(k)',
      ),
    ),
    fc.tuple(tie('test'), tie('value'), tie('value')).map(([test, yes, no]) => `(${test} ? ${yes} : ${no})`),
    fc
      .tuple(tie('value'), fc.constantFrom('+', '??', '||', '&&', '-'), tie('value'))
      .map((parts) => `(${parts.join(' ')})`),
    tie('test'),
  ),
  test: fc.oneof(
    { maxDepth: 2 },
    fc.constantFrom(
      'coin()',
      'coin()',
      '(o === p)',
      "('y' in p)",
      "(typeof a === 'string')",
      'list.includes(a)',
      'set.has(b)',
    ),
    tie('value').map((value) => `!${value}`),
    fc.tuple(tie('value'), fc.constantFrom('===', '!==', '<'), tie('value')).map((parts) => `(${parts.join(' ')})`),
    tie('value').map((value) => `(${value} == null)`),
  ),
  block: fc.array(tie('statement'), { maxLength: 4, depthIdentifier: 'block' }).map((all) => all.join('\n')),
  statement: fc.oneof(
    { maxDepth: 3, depthIdentifier: 'block' },
    fc.oneof(
      fc.tuple(place, tie('value')).map(([to, value]) => `${to} = ${value};`),
      fc
        .tuple(fc.constantFrom('list.push', 'list.unshift', 'set.add', 'set.delete', 'put'), tie('value'))
        .map(([fn, value]) => `${fn}(${value});`),
      tie('value').map((value) => `p = { x: ${value}, next: p };`),
      fc.constantFrom(
        'p = o;',
        'o = { ...p };',
        '[o, p] = [p, o];',
        "k = coin() ? 'x' : 'y';",
        'k = String(pick());',
        'delete p.y;',
        'p = p.next ?? p;',
        'list = [...list, a];',
        'map.set(k, a);',
        '{ const v = b; get = () => v; }',
      ),
    ),
    fc
      .tuple(tie('test'), tie('block'), tie('block'))
      .map(([test, yes, no]) => `if (${test}) { ${yes} } else { ${no} }`),
    fc
      .tuple(
        fc.constantFrom(
          'while (coin())',
          'for (let i = 0; i < 2; i++)',
          'for (a of list.slice(0, 2))',
          'for (k in { ...p })',
        ),
        tie('block'),
        tie('test'),
      )
      .map(([head, body, test]) => `${head} { ${body} if (${test}) break; }`),
    fc
      .tuple(tie('block'), tie('test'), tie('block'))
      .map(([body, test, after]) => `try { ${body} if (${test}) throw b; ${after} } catch (e) { c = e; }`),
    fc
      .tuple(tie('block'), tie('block'))
      .map(
        ([before, after]) =>
          `(function deep(own) { const mine = { x: own }; p = mine; ${before} if (coin()) c = deep(mine.x); ${after} return mine.x; })(a);`,
      ),
  ),
}));

const programOf = (body) => `() => {
  let a = 0, b = 's', c = null, k = 'x', o = { x: 1, y: 2 }, p = { x: 3 }, list = [1], get = () => a;
  const set = new Set(), map = new Map(), put = (v) => { b = v; };
  ${body}
  return [a, b, c, o.x, o.y, p.x, p.y, o === p, list, set.size, get()];
}`;

function really(text, answers) {
  let turn = 0;
  const next = () => answers[turn++] ?? 0;
  return new Function('coin', 'pick', `return (${text})()`)(
    () => next() % 3 > 0,
    () => [undefined, 0, 1, 's', 'x', null][next() % 6],
  );
}

test.each([1, 8])('every real result is among the outcomes, with %i paths kept apart', (width) => {
  const answers = fc.array(fc.array(fc.nat(11), { maxLength: 12 }), { minLength: 12, maxLength: 12 });
  const property = fc.property(
    block.filter((body) => body.length < 900),
    answers,
    (body, all) => {
      const text = programOf(body);
      const outcomes = outcomesOf(fromText(text), { width });
      fc.pre(!(outcomes instanceof Gap));
      for (const given of all) {
        const real = really(text, given);
        expect(
          outcomes.some(({ path, value, throws }) => !throws && admits(path, value, real)),
          `${given}`,
        ).toBe(true);
      }
    },
  );
  fc.assert(property, { ...runs(400), maxSkipsPerRun: 0.2 });
});

test('a program that meets no unknown gives exactly its real result', () => {
  const known = block.map((body) =>
    body.replaceAll('coin()', '(turns++ % 3 > 0 && turns < 20)').replaceAll('pick()', 'turns'),
  );
  const property = fc.property(known, (body) => {
    const text = programOf(`let turns = 0; ${body}`);
    const real = really(text, []);
    fc.pre(!real.flat().some((part) => Object(part) === part || String(part).includes('object')));
    const outcomes = outcomesOf(fromText(text));
    fc.pre(!(outcomes instanceof Gap));
    expect(outcomes.map(({ path, value }) => plain(path, value))).toEqual([real]);
  });
  fc.assert(property, runs(300));
});

test('twenty conditions that decide nothing tracked are one path', () => {
  const text = `() => { const config = {}; ${Array.from({ length: 20 }, (_, i) => `if (flag${i}) config.k${i} = ${i};`).join(' ')} return config; }`;
  expect(outcomesOf(fromText(text))).toHaveLength(1);
});
