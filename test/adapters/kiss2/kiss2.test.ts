import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readKiss2 } from '../../../adapters/kiss2/index.js';
import { behaviour, refusal, scratchFiles, survives, walk } from '../../support/data-models.js';
import { agrees } from '../../support/random-mealy.js';
import { assertVaried, runs, scaled } from '../../support/runs.js';

const write = scratchFiles();
const read = (text) => readKiss2(write('model.kiss2', text));

test('steps are those of the rows that match, bit by bit', () => {
  const bits = fc.string({ unit: fc.constantFrom('0', '1', '-'), minLength: 2, maxLength: 2 });
  const state = fc.constantFrom('a', '01', '__proto__');
  const row = fc.tuple(bits, fc.oneof(state, fc.constant('*')), state, bits);
  fc.assert(
    fc.property(fc.tuple(bits, state, state, bits), fc.array(row), (first, others) => {
      const rows = [first, ...others];
      const { edges } = walk(read(`.i 2\n.o 2\n${rows.map((each) => each.join(' ')).join('\n')}`));
      expect(edges[0].to).toBe(first[1]);
      for (const present of new Set(edges.map(({ to }) => to))) {
        for (const given of ['00', '01', '10', '11']) {
          const matching = rows.filter(
            ([inputs, from]) => [present, '*'].includes(from) && new RegExp(inputs.replaceAll('-', '.')).test(given),
          );
          const values = { i0: given[0] === '1', i1: given[1] === '1' };
          const taken = edges.filter(({ from, step }) => from === present && step.when.some((t) => agrees(t, values)));
          const outputs = ({ actions }) => ['o0', 'o1'].map((name) => Number(actions.includes(name))).join('');
          expect(taken.map(({ to, step }) => [to, outputs(step)])).toEqual(
            matching.map(([, , to, set]) => [to, set.replaceAll('-', '0')]),
          );
        }
      }
    }),
  );
});

test('reads .r, comments, no inputs and an open next state, and keeps lines', () => {
  const model = read('# clock\n.i 0\n.o 1\n.s 3\n.r b\n\na b 1 # out\nb * -\n.e\n');
  expect(behaviour(model)).toEqual(['a tick / o0 -> b', 'b tick -> a', 'b tick -> b', 'start -> b']);
  expect(
    walk(model)
      .automaton.chart()
      .transitions.map(({ locate }) => locate().line),
  ).toEqual([7, 8, 8]);
  expect(model.notices).toEqual([expect.stringContaining('says 3 states'), expect.stringContaining('read as 0')]);
});

test.each([
  ['.i 2\n.o 1\n00 a b 1\n000 a b 1', 4, 'wrong width: 3 input bits'],
  ['.i 2\n.o 1\n00 a b 10', 3, 'wrong width: 2 output bits'],
  ['.i 2\n.o 1\n00 a 1', 3, 'has 3 fields'],
  ['.i 2\n.o 1\n0x a b 1', 3, 'not "x"'],
  ['00 a b 1', 1, 'before ".i"'],
  ['.i 1\n.i 2', 2, 'Duplicate'],
  ['.i two', 1, 'whole number'],
  ['.i 99999999999', 1, 'limit of 4096'],
  ['.i 1\n.o 1\n.p 2\n0 a b 1', 3, 'cut short'],
  ['.i 1\n.o 1\n.r c\n0 a b 1', 3, 'in no row'],
  ['.i 1\n.o 1\n.e\n0 a b 1', 4, 'after the end'],
  ['.latch a b', 1, 'no directive'],
  ['', 1, 'no row'],
])('refuses %j, with the line and the cause', async (text, line, cause) => {
  expect(await refusal(() => read(text))).toMatchObject({ line, text: expect.stringContaining(cause) });
});

test('any damage to a file gives a model or a KripkitError', async () => {
  const words = '.i 2 \n .o 1 \n .s 2 \n .r a \n 0- a b 1 \n 1- * a - \n 11 b b 0 \n .e'.split(' ');
  const damage = fc.tuple(
    fc.nat(words.length),
    fc.oneof(fc.constantFrom('', '0', '#', ...words), fc.string({ unit: 'binary' })),
  );
  let accepted = 0;
  await assertVaried(
    fc.asyncProperty(fc.array(damage, { minLength: 1, maxLength: 3 }), async (changes) => {
      const text = Object.assign([...words], Object.fromEntries(changes)).join(' ');
      accepted += Number(await survives(() => walk(read(text))));
    }),
    runs(1000),
    () => accepted > scaled(10),
  );
});
