import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readDataFile } from '../../../adapters/data/index.js';
import { verify } from '../../../src/index.js';
import { behaviour, modelInFile, modelOf, refusal, scratchFiles, survives, walk } from '../../support/data-models.js';
import { runs } from '../../support/runs.js';

const write = scratchFiles();
const HEAD = 'kind: mealy\ninitial: a\ninputs: [ready]\nstates:\n  a:\n  b: {}\ntransitions:\n';
const withTransition = (fields) => `${HEAD}  - from: a\n    event: go\n${fields.map((f) => `    ${f}\n`).join('')}`;

describe('a wrong model names the line and the cause', () => {
  test.each([
    [withTransition(['to: limbo']), 10, 'undeclared state "limbo"'],
    [withTransition(['to: b', 'guard: redy']), 11, 'Did you mean ready?'],
    [withTransition(['to: b', 'guard: b']), 11, 'write state(b)'],
    [withTransition(['to: b', 'guard: AG ready']), 11, 'A guard cannot read AG ready'],
    [withTransition(['to: b', 'guard: ready &']), 11, 'the formula ends'],
    [withTransition(['to: b', 'guard: !ready']), 11, 'needs quotes'],
    [withTransition(['to: b', 'guard: ! ready']), 11, 'needs quotes'],
    [withTransition(['to: b', 'gaurd: ready']), 11, 'Did you mean guard?'],
    [withTransition(['target: b']), 10, 'Did you mean to?'],
    [withTransition(['to: b', 'to: a']), 11, 'Duplicate key "to"'],
    [withTransition(['to: 1']), 10, 'Write "1" in quotes'],
    [withTransition(['to: b', 'actions: beep']), 11, 'Write ["beep"]'],
    [withTransition([]), 8, 'transitions[0].to is missing'],
    ['kind: mealy\ninitial: z\nstates: {a: {}}', 2, 'undeclared state "z"'],
    ['kind: mealey', 1, 'Did you mean mealy?'],
    ['kind: mealy\nversion: 2\nfuture: true', 2, 'Upgrade kripkit'],
    ['kind: mealy\ninitial: a\nstates:\n  a: {nested: {initial: b, states: {b: {}}}}\n  a.b: {}', 5, 'Two states'],
    ['kind: network\ncomponents: {}', 2, 'at least one component'],
    ['kind: kripke\ninitial: s\nprops: [p]\nstates:\n  s: [q]', 5, 'undeclared proposition "q"'],
    ['kind: kripke\ninitial: s\nstates:\n  s: ["!p"]', 4, 'four-valued'],
    ['kind: kripke\ninitial: []\nstates: {}', 2, 'must not be empty'],
    ['kind: kripke\ninitial: s\nstates: {s: []}\ntransitions:\n  - [s, s, s]', 5, 'a pair'],
    ['kind: mealy\n---\nkind: mealy', 2, 'one document'],
    ['kind: mealy\nstates: &s\n  a: *s', 3, 'inside its own anchor'],
    ['kind: mealy\nstates: [a\nb: 1', 3, 'not valid YAML'],
    [`a: ${'['.repeat(5000)}${']'.repeat(5000)}`, 1, 'more than 200 levels'],
    ['\n', 1, 'is empty'],
  ])('YAML %#', async (text, line, cause) => {
    const found = await refusal(() => modelInFile(write('model.yaml', text)));
    expect(found).toMatchObject({ line, text: expect.stringContaining(cause) });
  });

  test.each([
    ['{"states": {\n"a": {},\n"\\u0061": {}}}', 3, 'Duplicate key "a". It is first written on line 2.'],
    ['{"a": [1,\n2,\n]}', 3, 'trailing commas'],
    ['{\n// note\n}', 2, 'no comments'],
    ['{"a":\n"open}', 2, 'not closed'],
    ['{}\n{}', 2, 'the end of the file'],
    ['['.repeat(100_000) + ']'.repeat(100_000), 1, 'more than 200 levels'],
    ['{"kind": "mealy", "initial": "a", "states": {\n"a": {},\n"__proto__": {"entry": 3}}}', 3, 'must be a list'],
  ])('JSON %#', async (text, line, cause) => {
    const found = await refusal(() => modelInFile(write('model.json', text)));
    expect(found).toMatchObject({ line, text: expect.stringContaining(cause) });
  });

  test('an automaton that contains itself', async () => {
    const loop = { kind: 'mealy', initial: 'a', states: { a: {} } };
    loop.states.a.nested = loop;
    expect((await refusal(() => modelOf(loop))).code).toBe('too-large');
  });
});

test('accepts and refuses the same texts as JSON.parse', async () => {
  const damaged = fc
    .tuple(fc.json({ maxDepth: 3 }), fc.nat(), fc.constantFrom('', ',', '"', '\\', ':', '}', '0', '\n', '-'))
    .map(([text, at, sign]) => text.slice(0, at % text.length) + sign + text.slice((at % text.length) + 1));
  await fc.assert(
    fc.asyncProperty(damaged, async (text) => {
      let isJson = true;
      try {
        JSON.parse(text);
      } catch {
        isJson = false;
      }
      const read = () => {
        const { value, locator } = readDataFile(write('fuzz.json', text));
        locator(value, []);
      };
      if (!(await survives(read)) && isJson) expect((await refusal(read)).text).toContain('Duplicate key');
      else expect(await survives(read)).toBe(isJson);
    }),
    runs(400),
  );
});

test.each([
  ['chart.json', '{"states": {\n  "a": {"on": {\n    "GO": "b",\n    "TRY": [\n      "a",\n      "b"]}}}}'],
  ['chart.yaml', 'states:\n  a: {on: {\n    GO: b,\n    TRY: [\n      a,\n      b]}}'],
])('finds places in %s, from any object in it', (name, text) => {
  const { value, locator } = readDataFile(write(name, text));
  const { a } = value.states;
  expect(locator(value, ['states', 'a', 'on', 'GO', 0])).toMatchObject({ line: 3, column: 5 });
  expect(locator(a, ['on', 'TRY', 1, 'target'])).toMatchObject({ line: 6, column: 7 });
  expect(locator(a, ['after', 500])).toMatchObject({ line: 2, column: 3 });
  expect(locator({}, [])).toBeUndefined();
});

test('YAML anchors and merges reuse an automaton, and keep its lines', () => {
  const text = `kind: network
components:
  one: &lamp
    initial: off
    states: { off: , on: }
    transitions:
      - { from: off, event: flip, to: on }
  two: *lamp
  three: { <<: *lamp, initial: off }`;
  const [, { step }] = walk(modelInFile(write('lamps.yml', text))).edges;
  expect(step.transitions.map(({ locate }) => locate().line)).toEqual([7, 7, 7]);
});

test.each(['json', 'yaml'])('names such as __proto__ are ordinary in %s', (extension) => {
  const text = `{"kind": "mealy", "initial": "__proto__", "inputs": ["__proto__"],
    "states": {"__proto__": {}, "constructor": {}},
    "transitions": [{"from": "__proto__", "event": "toString", "guard": "!__proto__", "to": "constructor"}]}`;
  expect(behaviour(modelInFile(write(`names.${extension}`, text)))).toEqual([
    '__proto__ toString [{"__proto__":false}] -> constructor',
    'start -> __proto__',
  ]);
});

test('a byte-order mark, UTF-16 and CRLF change nothing', () => {
  const windows = `\uFEFF${readFileSync('samples/remote.yaml', 'utf8').replaceAll('\n', '\r\n')}`;
  const saved = modelInFile(write('пульт.yaml', Buffer.from(windows, 'utf16le')));
  expect(behaviour(saved)).toEqual(behaviour(modelInFile('samples/remote.yaml')));
});

test('a model with no kind is not taken for an XState config', async () => {
  const file = write('kindless.yaml', withTransition(['to: b']).replace('kind: mealy', ''));
  expect((await refusal(() => verify(file))).text).toContain('has no "kind"');
});

test('schema/model.json is what scripts/model-schema.mjs writes', () => {
  const fresh = write('schema.json');
  execFileSync(process.execPath, ['scripts/model-schema.mjs', fresh]);
  expect(readFileSync('schema/model.json', 'utf8')).toBe(readFileSync(fresh, 'utf8'));
});
