import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readDot } from '../../../adapters/dot/index.js';
import { writeDot } from '../../../adapters/dot/write.js';
import { behaviour, modelOf, refusal, scratchFiles, walk } from '../../support/data-models.js';
import { randomMealy } from '../../support/random-mealy.js';
import { runs } from '../../support/runs.js';

const write = scratchFiles();
const read = (text) => readDot(write('model.dot', text));
const START = '__start0 [label="" shape=none]; __start0 -> a';

describe('dialects', () => {
  test.each([
    ['a slash', `a -> b [label="GET/200"]; ${START}`, ['a GET / 200 -> b']],
    ['more slashes', `a->b[label="ACK(V,0) / x / y & z"] ${START}`, ['a ACK(V,0) / x / y & z -> b']],
    ['a transition a line', `a -> b [label="i/o\\nj/p\\l"]; ${START}`, ['a i / o -> b', 'a j / p -> b']],
    ['a broken line', `a -> b [label="i\\n/ o\\np"]; ${START}`, ['a i / o p -> b']],
    ['no output', `a -> b [label=go]; b [shape=doublecircle]; ${START}`, ['a go -> b (final)']],
    ['a red node', 'label=""\nb\na [color="red" label="zero"]\na -> b [label="i/o"]', ['a i / o -> b']],
    ['a label on the start', 'a -> b [label="i/o"]; __start0 -> a [label=<i<br />o>]', ['a i / o -> b']],
    [
      'inputs over an output',
      `a -> b [label=<i | j<br />o / p &amp; q>]; ${START}`,
      ['a i / o / p & q -> b', 'a j / o / p & q -> b'],
    ],
    [
      'a table',
      `a -> b [label=<<table><tr><td>i</td><td>/</td><td>o+p</td></tr><tr><td>j</td><td>/</td><td>q</td></tr></table>>] ${START}`,
      ['a i / o+p -> b', 'a j / q -> b'],
    ],
    ['markup in a plain label', `a -> b [label="<br>/<b>"]; ${START}`, ['a <br> / <b> -> b']],
    [
      'defaults, chains and subgraphs',
      `edge [label="i/o"]; /* } */ a:n -> {b c} -> d // {\n${START}`,
      ['a i / o -> b', 'a i / o -> c', 'b i / o -> d', 'c i / o -> d'],
    ],
  ])('%s', async (_, body, steps) => {
    expect(behaviour(await read(`digraph "g" {\n${body}\n}`))).toEqual([...steps, 'start -> a']);
  });
});

describe('outputs on states', () => {
  const readWith = (nodes, label) =>
    read(`digraph { ${nodes}; a -> b [label="${label}"]; b -> b [label=j]; ${START} }`);

  test.each([
    ['records', 'node [shape=record]; a [label="a|0"]; b [label="b|1"]', '0', '1'],
    ['no shape', 'a [label="zero|0"]; b [label="one|1"]', '0', '1'],
    ['braces, ports and escapes', 'node [shape=Mrecord]; a [label="{ a | <p> 0 }"]; b [label="b|x\\|y"]', '0', 'x|y'],
    ['slashes', 'a [label="0 / off"]; b [label="1 / on"]', 'off', 'on'],
  ])('are entry actions: %s', async (_, nodes, first, second) => {
    const model = await readWith(nodes, 'i');
    expect(behaviour(model)).toEqual([`a i / ${second} -> b`, `b j / ${second} -> b`, `start / ${first} -> a`]);
    expect(model.notices).toEqual([expect.stringContaining('entry actions')]);
  });

  test('are not made of the names in a Mealy machine', async () => {
    const model = await readWith('a [label="i|j"]; b [label="i/o"]', 'i/o');
    expect([behaviour(model), model.notices]).toEqual([['a i / o -> b', 'b j -> b', 'start -> a'], []]);
  });
});

test.each([
  ['i:0.25', 'i:0.75', 'i', 'i', /dropped/],
  ['i : 0.33', 'i : 0.67', 'i', 'i', /dropped/],
  ['i/o:0.1', 'i/p:0.9', 'i / o', 'i / p', /dropped/],
  ['i (50%)', 'i [p=0.5]', 'i', 'i', /dropped/],
  ['0.5', '0.5', 'step', 'step', /dropped/],
  ['i:1.0', 'j:1.0', 'i', 'j', /dropped/],
  ['speed:0.2', 'speed:0.5', 'speed:0.2', 'speed:0.5', /part of a name/],
  ['set:0', 'set:1', 'set:0', 'set:1', /^$/],
  ['i/TLS 1.0', 'j/TLS 1.2', 'i / TLS 1.0', 'j / TLS 1.2', /^$/],
])('numbers on edges: %s and %s', async (first, second, toB, toC, notice) => {
  const model = await read(`digraph { a -> b [label="${first}"]; a -> c [label="${second}"]; ${START} }`);
  expect(behaviour(model)).toEqual([`a ${toB} -> b`, `a ${toC} -> c`, 'start -> a']);
  expect(model.notices.join()).toMatch(notice);
});

test('every transition has its line', async () => {
  const text = `digraph {\n${START}\nb -> a [label="k/-"]\n"a" -> b [label="i/->"]\n\na -> b [label="j/-"]\n}`;
  const { transitions } = walk(await read(text)).automaton.chart();
  expect(transitions.map(({ event, locate }) => `${event} ${locate().line}`)).toEqual(['k 3', 'i 4', 'j 6']);
});

test.each([
  ['digraph {\na -> b [label="i/o"]\n}', 1, 'no initial state'],
  [`digraph {\n${START}\na -> b [label="i/o"]\na -> b\n}`, 4, 'a -> b has no label'],
  [`digraph {\n${START}\na -> b [label="/o"]\n}`, 3, 'no input'],
  [`digraph {\n${START}\n__start1 -> b\n}`, 3, 'more than one initial state'],
  ['digraph {\n\na -> ;\n}', 3, 'not valid DOT'],
  [`strict digraph { ${START}\na -> b [label="i/o"]\na -> b [label="j/o"] }`, 3, 'merges this edge'],
  [`digraph { ${START}\na -> b [label="i/o" dir=both] }`, 2, 'which way'],
  [`digraph { ${START}; edge [label="i/o"]\n${'a -> '.repeat(3000)} b }`, 2, 'memory exhausted'],
  ['graph { a -- b }', 1, 'not directed'],
  [`digraph { ${START} }\ndigraph { b }`, 2, 'one graph'],
  ['', 1, 'no graph'],
  [`digraph ${'{'.repeat(5000)}`, 1, 'more than 200 levels'],
  [`digraph { kripkit=mealy; ${START}\na -> a [label="go [wet]"] }`, 2, '"wet" is not declared'],
  [`digraph { kripkit=mealy; ${START}\na -> a [label="go on"] }`, 2, 'Cannot read the label'],
  ['digraph { kripkit=drawing }', 1, 'a drawing, not a model'],
])('refuses %#, with the line and the cause', async (text, line, cause) => {
  expect(await refusal(() => read(text))).toMatchObject({ line, text: expect.stringContaining(cause) });
});

describe('what is written reads back the same', () => {
  const pieces = [
    'a',
    ' ',
    '"',
    '\\',
    '\\n',
    '\n',
    '\r',
    '/',
    ',',
    '[',
    ']',
    '&amp;',
    '<b>',
    '%',
    '__start',
    'é',
    '😀',
    '__proto__',
    '\\N',
  ];
  const name = fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 3 }).map((all) => all.join(''));
  const names = (count) => fc.uniqueArray(name, { minLength: count, maxLength: count });
  const again = (definition) => read(writeDot('a "name"', definition));

  test('Mealy automata, whatever their names', async () => {
    const automata = fc.tuple(names(3), names(2)).chain(([states, events]) => randomMealy({ names: states, events }));
    await fc.assert(
      fc.asyncProperty(automata, async (definition) => {
        expect(behaviour(await again(definition))).toEqual(behaviour(modelOf(definition)));
      }),
      runs(25),
    );
  });

  test('automata with one output a step, whatever their names', async () => {
    await fc.assert(
      fc.asyncProperty(names(3), async ([state, event, action]) => {
        const transitions = [{ from: state, event, actions: [action], to: state }];
        const definition = { kind: 'mealy', initial: state, states: Object.fromEntries([[state, {}]]), transitions };
        expect((await again(definition)).data.definition).toEqual(definition);
      }),
      runs(25),
    );
  });

  test('names that look like probabilities', async () => {
    const transitions = [{ from: 'a', event: 'set:1.0', actions: [], to: 'a' }];
    const definition = { kind: 'mealy', initial: 'a', states: { a: {} }, transitions };
    expect((await again(definition)).data.definition).toEqual(definition);
  });

  test('the usual dialect is kept where it says everything', () => {
    const transitions = [{ from: 'a', event: 'GET', actions: ['200 OK'], to: 'a' }];
    const text = writeDot('m', { kind: 'mealy', initial: 'a', states: { a: {} }, transitions });
    expect(text).toContain('[label="GET / 200 OK"]');
    expect(text).not.toContain('kripkit');
  });

  test('Kripke structures', async () => {
    const definition = {
      kind: 'kripke',
      logic: 'four-valued',
      initial: ['s', 't'],
      props: ['p', 'q r'],
      states: { s: ['p', '!p'], t: ['q r'], u: [] },
      transitions: [['s', 'u']],
    };
    expect((await again(definition)).data.definition).toEqual(definition);
  });
});
