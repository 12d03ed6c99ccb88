import fc from 'fast-check';
import { expect, test } from 'vitest';
import { KripkitError } from '../../../src/index.js';
import { MAX_POSITIONS, MAX_PROPOSITIONS, parseTraceFile } from '../../../src/tools/learn/trace-file.js';
import { runs } from '../../support/runs.js';

const SAMPLE = '1,0;0,1::1\n0,0\n---\n1,1;0,0;0,1::2\n---\nG,F,!,prop\n---\n2\n---\nF(x0)';
const parse = (text) => parseTraceFile(text, 'a.trace');
const shown = ({ runs }) =>
  runs.map(({ name, positions, loop }) => [name, positions.map(({ propositions }) => propositions.join()), loop]);

function errorOf(text) {
  try {
    parse(text);
  } catch (error) {
    return error;
  }
}

test('reads runs, their loops and the operators', () => {
  const { good, bad, operators } = parse(SAMPLE);
  expect(shown(good)).toEqual([
    ['a.trace:1', ['x0', 'x1'], 1],
    ['a.trace:2', [''], 0],
  ]);
  expect(shown(bad)).toEqual([['a.trace:4', ['x0,x1', '', 'x1'], 2]]);
  expect(operators).toEqual(['G', 'F', '!']);
});

test('what follows the operators is not read', () => {
  expect(parse(SAMPLE.replace('2\n---\nF(x0)', 'anything ((\n---\nat all'))).toEqual(parse(SAMPLE));
});

test.each([
  ['1,0;0,2\n---\n1,1', /found "2"/, 1, 7],
  ['1,0\n---\n1,1;1', /has 2 values, but this one has 1/, 3, 5],
  ['1,0;0,1::2\n---\n1,1', /from 0 to 1, not at "2"/, 1, 10],
  ['1;\n---\n1', /found nothing/, 1, 3],
  ['1\n0', /no bad run/, 1, 1],
  ['', /no good run/, 1, 1],
  ['1\n---\n0\n---\nG,Z', /no operator "Z"/, 5, 1],
])('refuses %j at its place', (text, message, line, column) => {
  expect(errorOf(text)).toMatchObject({
    code: 'bad-file',
    message: expect.stringMatching(message),
    source: { line, column },
  });
});

test('refuses what is past its limits', () => {
  expect(errorOf(`${'1;'.repeat(MAX_POSITIONS)}1\n---\n0`).code).toBe('too-large');
  expect(errorOf(`${'1,'.repeat(MAX_PROPOSITIONS)}1\n---\n0`).code).toBe('too-large');
});

test('any text gives well-formed runs or a KripkitError', () => {
  const pieces = fc.constantFrom(
    '0',
    '1',
    ',',
    ';',
    '::',
    ':',
    '\n',
    '---',
    '\n---\n',
    ' ',
    '-1',
    '9'.repeat(30),
    'G',
    '#',
    '\0',
    '__proto__',
    '𝟏',
  );
  const edited = fc
    .array(fc.tuple(fc.nat(SAMPLE.length), fc.nat(3), pieces), { maxLength: 4 })
    .map((edits) => edits.reduce((text, [at, cut, piece]) => text.slice(0, at) + piece + text.slice(at + cut), SAMPLE));
  const property = fc.property(
    fc.oneof(
      edited,
      fc.array(pieces).map((all) => all.join('')),
      fc.string({ unit: 'binary' }),
    ),
    (text) => {
      const error = errorOf(text);
      if (error) return error instanceof KripkitError && error.source.line >= 1;
      const { good, bad } = parse(text);
      return [...good.runs, ...bad.runs].every(
        ({ positions, loop }) => Number.isInteger(loop) && loop < positions.length,
      );
    },
  );
  fc.assert(property, runs(2000));
});
