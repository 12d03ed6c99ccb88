import fc from 'fast-check';
import { expect, test } from 'vitest';
import { assign, createMachine } from 'xstate';
import { settingsFor } from '../../../src/engines/settings.js';
import { characterise, explain, quotient } from '../../../src/index.js';
import { modelOfValue } from '../../../src/load/values.js';
import { isPropositional } from '../../../src/logic/classify.js';
import { parse } from '../../../src/logic/parse.js';
import { explainModel } from '../../../src/tools/explain/explain-model.js';
import { LONG, runs } from '../../support/runs.js';
import {
  allFormulas,
  bisimilar,
  CTL,
  formulas,
  holdsIn,
  kripkeOf,
  reachable,
  structures,
  truth,
  verdictsOf,
} from '../learn/naive.js';

const PROPS = ['p', 'q', 'r'];
const vocabularies = fc.constantFrom(['p'], ['p', 'q']);

test('the conditions are the classes inside the property, and those that touch it', () => {
  const property = fc.property(structures(7, PROPS), formulas(PROPS, CTL, 2), vocabularies, (structure, text, over) => {
    const states = reachable(structure);
    const [holds, alike] = [truth(parse(text), structure), bisimilar(structure, structure, over)];
    const explanation = explain(kripkeOf(structure, PROPS), text, { over });
    expect(explanation.complete).toBe(true);
    for (const [direction, howMany] of [
      ['sufficient', 'every'],
      ['necessary', 'some'],
    ]) {
      const expected = states.filter((state) =>
        states.filter((other) => alike(state, other))[howMany]((other) => holds[other]),
      );
      const { formula, states: named } = explanation[direction];
      expect(named.toSorted()).toEqual(expected.map((state) => `s${state}`).sort());
      expect(states.filter((state) => truth(parse(formula), structure)[state])).toEqual(expected);
      expect(formula).not.toMatch(over.length === 1 ? /[qr]\b/ : /r\b/);
      const labelOf = (state) => over.filter((prop) => structure.labels[state].includes(prop)).join();
      const needsTime = expected.some((one) =>
        states.some((other) => !expected.includes(other) && labelOf(one) === labelOf(other)),
      );
      expect(isPropositional(parse(formula))).toBe(!needsTime);
    }
  });
  fc.assert(property, runs(80));
});

test('no formula with up to three subformulas is a weaker sufficient or a stronger necessary condition', () => {
  const small = allFormulas(['p'], CTL, 3);
  const property = fc.property(structures(6, PROPS), formulas(PROPS, CTL, 2), (structure, text) => {
    const { sufficient, necessary } = explain(kripkeOf(structure, PROPS), text, { over: ['p'] });
    const [holds, weakest, strongest] = [text, sufficient.formula, necessary.formula].map((each) =>
      truth(parse(each), structure),
    );
    const implies = (a, b) => reachable(structure).every((state) => !a[state] || b[state]);
    for (const rival of small.map(({ formula }) => truth(formula, structure))) {
      expect(implies(rival, weakest)).toBe(implies(rival, holds));
      expect(implies(strongest, rival)).toBe(implies(holds, rival));
    }
  });
  fc.assert(property, runs(25));
});

test('under fairness, the conditions are still sufficient and necessary', () => {
  const property = fc.property(structures(6, PROPS), formulas(PROPS, CTL, 2), (structure, text) => {
    const [model, fairness] = [kripkeOf(structure, PROPS), ['r']];
    fc.pre(verdictsOf(model, ['true'], { fairness })[0] === 'holds');
    const { sufficient, necessary } = explain(model, text, { over: ['p'], fairness });
    const claims = [`AG ((${sufficient.formula}) -> (${text}))`, `AG ((${text}) -> (${necessary.formula}))`];
    expect(verdictsOf(model, claims, { fairness })).toEqual(['holds', 'holds']);
  });
  fc.assert(property, runs(40));
});

const chain = (length) => ({
  next: Array.from({ length }, (_, state) => [Math.min(state + 1, length - 1)]),
  labels: Array.from({ length }, (_, state) => ({ 0: ['q'], [length - 1]: ['p'] })[state] ?? []),
});

test('a condition that looks far ahead is built from the reasons why states differ', () => {
  const { sufficient } = explain(kripkeOf(chain(40), PROPS), 's20', { over: ['p'] });
  expect(truth(parse(sufficient.formula), chain(40)).flatMap((value, state) => (value ? [state] : []))).toEqual([20]);
});

test.runIf(LONG)('where no formula can be written, the states are still given', () => {
  expect(explain(kripkeOf(chain(210), PROPS), 'q', { over: ['p'] })).toMatchObject({
    complete: false,
    sufficient: { formula: null, states: ['s0'], propositional: 'false' },
  });
});

const retry = createMachine({
  initial: 'trying',
  context: { tries: 0 },
  states: {
    trying: {
      on: { OK: 'done', FAIL: { target: 'waiting', actions: assign({ tries: ({ context }) => context.tries + 1 }) } },
    },
    waiting: {
      after: { 100: [{ guard: ({ context }) => context.tries < 2, target: 'trying' }, { target: 'failed' }] },
    },
    done: { type: 'final' },
    failed: { type: 'final' },
  },
});

test('memory and events can be atoms', () => {
  expect(explain(retry, 'EF done', { over: ['context.tries < 2'] }).sufficient).toEqual({
    formula: 'context.tries < 2',
    states: ['trying', 'done'],
    partly: ['waiting'],
  });
  expect(explain(retry, 'waiting', { over: ['event(FAIL)'] }).necessary.formula).toBe('event(FAIL)');
});

test('a search that is stopped gives the conditions without temporal operators, and says so', () => {
  const model = modelOfValue(kripkeOf(chain(5), PROPS), { entryFiles: () => [] });
  let isExplored = false;
  const controls = {
    interrupted: () => isExplored,
    progress() {},
    guardUserCode: (seconds) => {
      isExplored = seconds === undefined;
    },
  };
  const explanation = explainModel(model, settingsFor({ model, options: { properties: ['EX p'] } }), ['p'], controls);
  expect(explanation).toMatchObject({ complete: false, sufficient: { formula: 'p' }, necessary: { formula: 'true' } });
  expect(explanation.notes.join()).toMatch(/interrupted.*may not be the weakest/);
});

test('nothing is claimed of a model that was not explored in full', () => {
  expect(explain(kripkeOf(chain(50), PROPS), 'AF p', { over: ['p'], maxStates: 5 })).toMatchObject({
    complete: false,
    sufficient: { formula: null, states: [] },
  });
});

test.each([
  [{ over: ['don'] }, /no state "don"/],
  [{ over: [] }, /"over" must be a list/],
  [{ over: ['EF done'] }, /cannot have a temporal operator/],
  [{ over: ['done'], ovre: 1 }, /no option "ovre"/],
])('refuses %j', (options, message) => {
  expect(() => explain(retry, 'EF done', options)).toThrow(message);
});

test('the quotient is bisimilar to the model, and has no two bisimilar states', () => {
  const property = fc.property(structures(8, PROPS), vocabularies, (structure, over) => {
    const { model, classes } = quotient(kripkeOf(structure, PROPS), { over });
    const names = Object.keys(model.states);
    const next = names.map((name) =>
      model.transitions.filter(([from]) => from === name).map(([, to]) => names.indexOf(to)),
    );
    const small = { next, labels: Object.values(model.states) };
    const matches = bisimilar(structure, small, over);
    expect(matches(0, names.indexOf(model.initial[0]))).toBe(true);
    for (const state of reachable(structure)) {
      expect(names.filter((_, index) => matches(state, index))).toEqual(
        names.filter((name) => classes[name].includes(`s${state}`)),
      );
    }
    expect(Object.values(classes).flat()).toHaveLength(reachable(structure).length);
    expect(verdictsOf(model, ['AG EX true'])).toEqual(['holds']);
  });
  fc.assert(property, runs(60));
});

test('the characterising formula holds in exactly the bisimilar models', () => {
  const others = fc.sample(structures(3, ['p']), 150);
  const property = fc.property(structures(4, ['p', 'q']), (structure) => {
    const formula = characterise(kripkeOf(structure, PROPS), { over: ['p'] });
    for (const other of [structure, ...others])
      expect(holdsIn(formula, other)).toBe(bisimilar(structure, other, ['p'])(0, 0));
  });
  fc.assert(property, runs(20));
});

test('with no atoms given, it takes the states and the conditions in the guards', () => {
  const LIMIT = 2;
  const machine = createMachine(
    {
      initial: 'trying',
      context: { tries: 0, waits: 0, user: { isAdmin: false }, note: 'unread' },
      states: {
        trying: {
          on: {
            FAIL: [{ guard: 'mayRetry', actions: assign({ tries: ({ context }) => context.tries + 1 }) }, 'failed'],
            WAIT: {
              guard: ({ context: { waits } }) => waits < LIMIT,
              actions: assign({ waits: ({ context }) => context.waits + 1 }),
            },
            SUDO: { guard: ({ context }) => !context.user.isAdmin, actions: assign({ user: { isAdmin: true } }) },
          },
        },
        failed: { type: 'final' },
      },
    },
    { guards: { mayRetry: ({ context }) => context.tries < 3 } },
  );
  const { over, sufficient } = explain(machine, 'AX trying');
  expect(over).toEqual([
    'trying',
    'failed',
    'context.tries < 3',
    'context.user.isAdmin',
    'context.waits < 1',
    'context.waits < 2',
  ]);
  expect(sufficient.formula).toBe('context.tries < 3');
});
