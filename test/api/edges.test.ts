import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { assign, createMachine } from 'xstate';
import { exportModel } from '../../src/api/convert.js';
import { Invariance } from '../../src/engines/symmetry/invariance.js';
import { SILENT } from '../../src/explore/budget.js';
import { Stopped } from '../../src/explore/stopped.js';
import { draw, forget, KripkitError, replay, verify, verifyAsync } from '../../src/index.js';
import '../../src/vitest/index.js';
import { modelOf } from '../support/data-models.js';

const kripke = {
  kind: 'kripke',
  initial: ['a'],
  states: { a: ['p'], b: ['q'] },
  transitions: [
    ['a', 'b'],
    ['b', 'a'],
  ],
};
const region = {
  initial: 'a',
  states: { a: { on: { GO: { guard: ({ event }) => event.user.ok, target: 'b' } } }, b: { on: { BACK: 'a' } } },
};
const guarded = createMachine({ context: { n: 0 }, on: { ONE: { actions: assign({ n: 1 }) } }, ...region });
const many = (count, item) => Array.from({ length: count }, (_, index) => item(index));

describe('options that would check less than was meant', () => {
  test.each([
    ['a Set of properties', { properties: new Set(['AG p']) }],
    ['a Map of properties', { properties: new Map([['always', 'AG p']]) }],
    ['a Map of observers', { observers: new Map([['bad', { initial: 0, step: () => 0, bad: () => true }]]) }],
    ['a promise of options', Promise.resolve({ properties: ['AG p'] })],
    ['a list with a hole', { fairness: new Array(1) }],
    ['null', null],
  ])('%s is refused', async (_, options) => {
    expect(() => verify(kripke, options)).toThrow(KripkitError);
    expect(() => expect(kripke).toVerify(undefined, options)).toThrow(KripkitError);
    await expect(draw(kripke, options)).rejects.toThrow(KripkitError);
  });
});

test.each([
  { inputs: null },
  { actions: 'charge' },
  { context: null },
  { event: 'GO' },
  { event: { type: 'GO', n: { $bigint: 'ten' } } },
])('a step with %j is not a scenario', (step) => {
  const scenario = { start: { state: ['a'] }, steps: [{ state: ['a'], ...step }] };
  expect(() => replay(guarded, scenario)).toThrow('That is not a scenario.');
});

describe('a pass that speaks of crashes', () => {
  const cases = ['explicit', 'symbolic', 'bounded'].flatMap((engine) => [
    { engine, guards: 'evaluated' },
    { engine, guards: 'free' },
  ]);

  test.each(cases)('is assumed where a guard is unknown, with %j', async (options) => {
    const { properties } = await verifyAsync(guarded, { ...options, properties: ['AG !crashed', 'AG (a | b)'] });
    expect(properties).toMatchObject([
      { verdict: 'holds', assumed: true },
      { verdict: 'holds', assumed: false },
    ]);
  });

  test.each(cases)('is not assumed where nothing is unknown, with %j', async (options) => {
    const plain = createMachine({ initial: 'a', states: { a: { on: { GO: 'b' } }, b: { on: { GO: 'a' } } } });
    const { properties } = await verifyAsync(plain, { ...options, properties: ['AG !crashed'] });
    expect(properties).toMatchObject([{ verdict: 'holds', assumed: false }]);
  });

  test('is assumed under symmetry', () => {
    const twins = createMachine({ type: 'parallel', states: { left: region, right: region } });
    const options = { guards: 'free', symmetry: [['left', 'right']], properties: ['AG !crashed'] };
    expect(verify(twins, options).properties).toMatchObject([{ verdict: 'holds', assumed: true }]);
  });
});

test('a machine with no states is told the fairness that it lacks', () => {
  const store = createMachine({
    context: { n: 0 },
    on: { RESET: { actions: assign({ n: 0 }) }, SET: { actions: assign({ n: 1 }) } },
  });
  const [property] = verify(store, { properties: ['AF context.n == 1'] }).properties;
  expect(property.verdict).toBe('fails');
  expect(property.notes.join()).toContain("'event(SET)'");
});

test('a getter that throws under a formula is named', () => {
  class Queue {
    items = [];
    get first() {
      return this.items[0].id;
    }
  }
  const machine = createMachine({ context: { queue: new Queue() }, initial: 'a', states: { a: {} } });
  expect(() => verify(machine, { properties: ['AG context.queue.first == 1'] })).toThrow(
    expect.objectContaining({ code: 'bad-formula', message: expect.stringContaining('The getter "first" throws') }),
  );
});

describe('a long list of atoms is not a deep formula', () => {
  test('for the symbolic engine', () => {
    const properties = [`AG (${many(20_000, (index) => 'ab'[index % 2]).join('|')})`];
    expect(verify(guarded, { engine: 'symbolic', properties }).properties[0].verdict).toBe('holds');
  });

  test('for forget', () => {
    const atoms = many(6000, (index) => `a${index}`);
    expect(forget(atoms.join('&'), ['a0'])).toEqual({ formula: atoms.slice(1).join(' & '), exact: true });
  });
});

test('the contradictions behind a chain of releases are found', () => {
  const both = ['p', '!p', 'q', '!q'];
  const model = { ...kripke, logic: 'four-valued', states: { a: both, b: both } };
  const [property] = verify(model, { properties: [`${'A[q R '.repeat(40)}p${']'.repeat(40)}`] }).properties;
  expect(property.value).toBe('both');
  expect(property.contradictions).toHaveLength(4);
});

test('an observer that reads very many inputs ends at the time limit', () => {
  const inputs = many(30, (index) => `x${index}`);
  const transitions = [{ from: 'a', event: 'E', to: 'a' }];
  const model = { kind: 'mealy', inputs, initial: 'a', states: { a: {} }, transitions };
  const count = {
    initial: 0,
    step: (_, step) => Object.values(step.inputs).filter(Boolean).length,
    bad: (n) => n > 30,
  };
  const [property] = verify(model, { observers: { count }, timeout: 0.5 }).properties;
  expect(property.verdict).toBe('undecided');
  expect(property.notes.join()).toContain('the time limit of 0.5 s was reached');
});

test('a limit that ends the built-in checks under symmetry leaves the report incomplete', () => {
  const occur = vi.spyOn(Invariance.prototype, 'occur').mockImplementation(() => {
    throw new Stopped('memory ran low');
  });
  onTestFinished(() => occur.mockRestore());
  const twins = createMachine({ type: 'parallel', states: { left: region, right: region } });
  const { complete, notices } = verify(twins, { guards: 'free', symmetry: [['left', 'right']] });
  expect(complete).toBe(false);
  expect(notices).toContain('The built-in checks were cut short: memory ran low.');
});

test('an observer that reads an input at the start is told that it has no value', () => {
  const transitions = [{ from: 'a', event: 'E', guard: 'x', to: 'a' }];
  const model = { kind: 'mealy', inputs: ['x'], initial: 'a', states: { a: {} }, transitions };
  const early = { initial: (start) => start.inputs.x, step: (memory) => memory, bad: (memory) => memory };
  expect(verify(model, { observers: { early } }).properties).toMatchObject([
    { verdict: 'undecided', notes: ['It reads the input x at the start, where no input has a value.'] },
  ]);
});

test.each(['smv', 'promela'])('a long chain of weak untils is refused for %s', (language) => {
  const subject = { model: modelOf(kripke), options: {} };
  const chain = (length) => [{ text: `${'(q W '.repeat(length)}p${')'.repeat(length)}` }];
  expect(exportModel(subject, language, chain(5), SILENT).notices).toEqual([]);
  expect(() => exportModel(subject, language, chain(40), SILENT)).toThrow('is too long once each W is written out');
});
