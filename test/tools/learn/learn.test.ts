import fc from 'fast-check';
import { expect, test } from 'vitest';
import { assign, createMachine } from 'xstate';
import { verifyFrom } from '../../../src/api/verify.js';
import { learn } from '../../../src/index.js';
import { readSamples } from '../../../src/load/samples.js';
import { learnFrom } from '../../../src/tools/learn/lesson.js';
import { scratchFiles } from '../../support/data-models.js';
import { holdsIn, kripkeOf, reachable, structures, verdictsOf } from './naive.js';

const saved = scratchFiles();

const PROPS = ['x0', 'x1', 'x2'];

function traceFile(name, lassos, isGood) {
  const lineOf = (lasso) => {
    const states = reachable(lasso);
    const positions = states.map((state) => PROPS.map((prop) => +lasso.labels[state].includes(prop)).join());
    return `${positions.join(';')}::${states.indexOf(lasso.next[states.at(-1)][0])}`;
  };
  return saved(
    name,
    [...lassos.filter(isGood).map(lineOf), '---', ...lassos.filter((each) => !isGood(each)).map(lineOf)].join('\n'),
  );
}

const lassos = fc.sample(structures(9, PROPS, 1), { numRuns: 150, seed: 3 });

function expectSeparates({ formulas }, good, bad, options = {}) {
  expect(formulas.length).toBeGreaterThan(0);
  const texts = formulas.map(({ formula }) => formula);
  expect(verdictsOf(good, texts, options)).toEqual(texts.map(() => 'holds'));
  expect(verdictsOf(bad, texts, options)).toEqual(texts.map(() => 'fails'));
}

test('further formulas come by size, separate too, and differ in meaning', async () => {
  const isGood = (lasso) => holdsIn('x0 U x1', lasso);
  const few = lassos.slice(0, 14);
  const { formulas } = await learn(traceFile('until.trace', few, isGood), { count: 5 });
  const sizes = formulas.map(({ size }) => size);
  expect(sizes).toEqual(sizes.toSorted());
  for (const { formula } of formulas) expect(few.map((lasso) => holdsIn(formula, lasso))).toEqual(few.map(isGood));
  const many = fc.sample(structures(7, PROPS, 1), { numRuns: 1500, seed: 4 });
  expect(new Set(formulas.map(({ formula }) => many.map((lasso) => +holdsIn(formula, lasso)).join(''))).size).toBe(5);
});

test('a search that is interrupted gives a formula that separates, and says that it may not be the smallest', async () => {
  const isGood = (lasso) => holdsIn('(x0 <-> X x1) <-> (X X x2 U (x0 & X x0))', lasso);
  let isInterrupted = false;
  const controls = {
    interrupted: () => isInterrupted,
    progress: (text) => {
      isInterrupted ||= text.startsWith('size');
    },
  };
  const samples = [{ sample: traceFile('hard.trace', lassos, isGood) }];
  const lesson = await learnFrom(() => readSamples(samples, undefined), {}, controls);
  expect(lesson).toMatchObject({ outcome: 'found', smallest: false });
  expect(lesson.notes.join(' ')).toMatch(/interrupted.*may not be the smallest/);
  expect(lassos.map((lasso) => holdsIn(lesson.formulas[0].formula, lasso))).toEqual(lassos.map(isGood));
});

test('two ways to write one run cannot be separated, and are named', async () => {
  const { outcome, inseparable } = await learn(saved('twins.trace', '1\n1;0::0\n---\n0\n1;0;1;0;1::1'));
  expect(outcome).toBe('none');
  expect(inseparable).toEqual([
    { bad: expect.stringMatching(/twins.trace:5$/), good: [expect.stringMatching(/twins.trace:2$/)] },
  ]);
});

test('operators that cannot separate are proved so', async () => {
  const lesson = await learn(saved('stutter.trace', '1;0::1\n---\n1;1;0::2\n---\n!,&,F,G,U'));
  expect(lesson).toMatchObject({ outcome: 'none', notes: ['No formula with these operators separates the samples.'] });
});

const toggle = (more = {}, limit = 2) =>
  createMachine({
    initial: 'off',
    context: { uses: 0 },
    states: {
      off: {
        on: {
          ON: {
            guard: ({ context }) => context.uses < limit,
            target: 'on',
            actions: assign({ uses: ({ context }) => context.uses + 1 }),
          },
          FIX: { actions: assign({ uses: 0 }) },
        },
      },
      on: { after: { 10: 'off' }, on: { POKE: { actions: 'beep' }, ...more } },
    },
  });

test.each(['ltl', 'ctl'])('%s tells a timer that must fire from one that can be put off for ever', async (logic) => {
  const [good, bad] = [toggle(), toggle({ POKE: { target: 'on', reenter: true, actions: 'beep' } })];
  const lesson = await learn({ good: [good], bad: [bad] }, { logic });
  expect(lesson.smallest).toBe(true);
  expectSeparates(lesson, good, bad);
});

test('equal machines with timers cannot be separated', async () => {
  expect((await learn({ good: [toggle()], bad: [toggle()] })).inseparable).toEqual([
    { bad: 'sample 2', good: ['sample 1'] },
  ]);
});

test('memory can be an atom', async () => {
  const lesson = await learn({ good: [toggle()], bad: [toggle({}, 3)] }, { over: ['context.uses <= 2', 'on'] });
  expect(lesson.formulas).toEqual([{ formula: 'G context.uses <= 2', size: 2 }]);
});

test('a difference too deep to enumerate is still found', async () => {
  const [good, bad] = [toggle({}, 5), toggle({}, 6)];
  const lesson = await learn({ good: [good], bad: [bad] }, { over: ['on', 'event(FIX)', 'event(POKE)'], timeout: 1 });
  expectSeparates(lesson, good, bad);
});

test('a model that only lost runs needs CTL', async () => {
  const model = (next) => kripkeOf({ next, labels: [[], ['p'], []] }, ['p']);
  const samples = { good: [model([[1, 2], [1], [2]])], bad: [model([[2], [1], [2]])] };
  expect(await learn(samples)).toMatchObject({ outcome: 'none', notes: [expect.stringMatching(/Try CTL/)] });
  expect((await learn(samples, { logic: 'ctl' })).formulas).toEqual([{ formula: 'EF p', size: 2 }]);
});

test('a name that only one model has is used only as a last resort, and that is said', async () => {
  const model = (labels) => ({ kind: 'kripke', initial: ['s'], states: { s: labels }, transitions: [['s', 's']] });
  expect(await learn({ good: [model(['p'])], bad: [model([])] })).toMatchObject({
    formulas: [{ formula: 'p' }],
    notes: [expect.stringMatching(/sample 2 has no p/)],
  });
});

test('in a saved report, witnesses are good and counterexamples bad', async () => {
  const models = [verifyFrom(() => [], toggle(), { properties: ['EF action(beep)', 'AG !event(FIX)'] })];
  const lesson = await learn(saved('report.json', JSON.stringify({ version: 1, models })));
  expect(lesson).toMatchObject({ good: 1, bad: 1, smallest: true, formulas: [{ size: 2 }] });
  expect(lesson.notes).toEqual(['A scenario that ends was taken to stay in its last state for ever.']);
});

test('a model can be told from a scenario', async () => {
  const start = { state: ['off'] };
  const bad = { start, steps: [{ event: { type: 'FIX' }, state: ['on'] }], loop: 0 };
  const { formulas } = await learn({ good: [toggle()], bad: [bad] });
  expect(verdictsOf(toggle(), [formulas[0].formula])).toEqual(['holds']);
});

test('a model that was not explored in full decides nothing', async () => {
  expect(await learn({ good: [toggle()], bad: [toggle({}, 3)] }, { maxStates: 2 })).toMatchObject({
    outcome: 'undecided',
    formulas: [],
  });
});

const run = { start: { state: ['a'] }, steps: [], loop: 0 };

test.each([
  [{ good: [run], bad: [] }, {}, /1 good and 0 bad/],
  [{ good: [run], bad: [{ ...run, loop: 4 }] }, {}, /loop must be null, or a whole number from 0 to 0/],
  [{ good: [run], bad: [{ ...run, steps: [{ state: 'a' }] }] }, {}, /steps.0.state must be a list/],
  [{ good: [run], bad: [run] }, { over: ['b'] }, /no state "b"/],
  [{ good: [run], bad: [run] }, { over: ['final'] }, /does not record final/],
  [{ good: [run], bad: [run] }, { operators: ['AG'] }, /LTL has no operator "AG"/],
  [{ good: [run], bad: [run] }, { count: 0 }, /"count" must be a whole number/],
  [{ good: [run] }, {}, /must be a path, or lists/],
  ['missing.trace', {}, /no such file/],
])('refuses %j with %j', async (samples, options, message) => {
  await expect(learn(samples, options)).rejects.toThrow(message);
});
