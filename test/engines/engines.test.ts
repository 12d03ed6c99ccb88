import { describe, expect, test } from 'vitest';
import { assign, createMachine, fromPromise } from 'xstate';
import { xstateModel } from '../../adapters/xstate/index.js';
import { abro, philosophers as philosophersWithContext } from '../../bench/models.mjs';
import { nowhere } from '../../src/automaton/source.js';
import { verify, verifyAsync } from '../../src/index.js';
import { outcomeOf } from '../../src/report/outcome.js';
import { modelOf, refusal } from '../support/data-models.js';
import {
  bounded,
  check,
  clients,
  expectRealRun,
  expectSameProperties,
  findingsIn,
  philosophers,
  symbolic,
} from '../support/engines.js';

const chartModel = (machine) => xstateModel(machine, { locator: nowhere });
const verdicts = ({ properties }) => properties.map(({ verdict }) => verdict);
const lengths = ({ properties }) => properties.map(({ scenarios }) => scenarios[0]?.steps.length);
const thirty = modelOf(philosophers(30));

describe('models too large to list', () => {
  test('thirty philosophers are counted exactly, and their deadlock is found', () => {
    const report = symbolic(thirty, { properties: ['AG !(p0.eating & p1.eating)', 'EF (p0.eating & p2.eating)'] });
    expect([report.states, verdicts(report), lengths(report)]).toEqual([
      '35414544565691161',
      ['holds', 'holds'],
      [undefined, 6],
    ]);
    expect(report.findings.map(({ kind, scenario }) => [kind, scenario.steps.length])).toEqual([['dead-end', 60]]);
    expectRealRun(thirty, {}, report.findings[0].scenario);
  });

  test('ABRO with sixty signals emits after sixty steps', () => {
    const report = symbolic(chartModel(abro(60)), { properties: ['AG EF emitted', 'G !action(emit)'] });
    expect([report.states, verdicts(report), lengths(report), report.notices]).toEqual([
      String(2n ** 60n),
      ['holds', 'fails'],
      [undefined, 60],
      [],
    ]);
  });

  test('twenty regions that each ask a guard of their own on the same event', () => {
    const region = (i) => ({
      initial: 'a',
      states: { a: { on: { TICK: { target: 'b', guard: `g${i}` } } }, b: { type: 'final' } },
    });
    const states = Object.fromEntries([...Array(20).keys()].map((i) => [`r${i}`, region(i)]));
    const model = chartModel(createMachine({ type: 'parallel', states }));
    const report = symbolic(model, { properties: ['G !final', 'F final'] });
    expect([report.states, verdicts(report), lengths(report)[0]]).toEqual([2 ** 20, ['fails', 'holds'], 1]);
    expect(report.properties.map(({ assumed }) => assumed)).toEqual([true, true]);
    expect(bounded(model, { properties: ['G !final'] }).properties[0]).toMatchObject({
      verdict: 'fails',
      assumed: true,
    });
  });

  test('twenty regions that each wait for a promise, and two timers, under default fairness', () => {
    const upload = (i) => ({
      initial: 'idle',
      states: {
        idle: { on: { [`SEND${i}`]: 'sending' } },
        sending: { invoke: { src: fromPromise(async () => i), onDone: 'idle', onError: i < 2 ? 'resting' : 'idle' } },
        ...(i < 2 && { resting: { after: { 100: 'idle' } } }),
      },
    });
    const states = Object.fromEntries([...Array(20).keys()].map((i) => [`r${i}`, upload(i)]));
    const model = chartModel(createMachine({ type: 'parallel', states }));
    const properties = ['G (r7.sending -> F r7.idle)', 'AG (r0.resting -> AF r0.idle)', 'G !r1.resting'];
    const report = symbolic(model, { properties });
    // With both resting, either timer may have started first.
    expect([report.states, verdicts(report), report.notices]).toEqual([10 * 2 ** 18, ['holds', 'holds', 'fails'], []]);
    expect(report.properties[2].scenarios[0].steps[1].label).toBe('sending_actor_2 fails');
    expect(verdicts(symbolic(model, { properties, defaultFairness: false }))).toEqual(['fails', 'fails', 'fails']);
    expect(verdicts(bounded(model, { properties, bound: 3 }))).toEqual(['undecided', 'undecided', 'fails']);
  });

  test('a formula may name more inputs than the explicit engine can tell apart', () => {
    const inputs = [...Array(40).keys()].map((i) => `x${i}`);
    const transitions = [{ from: 'shut', event: 'try', guard: inputs.join(' & '), to: 'open' }];
    const model = modelOf({ kind: 'mealy', initial: 'shut', inputs, states: { shut: {}, open: {} }, transitions });
    const properties = [`G (event(try) -> ${inputs.map((name) => `input(${name})`).join(' & ')})`, 'G !input(x39)'];
    for (const engine of [symbolic, bounded])
      expect(verdicts(engine(model, { properties }))).toEqual(['holds', 'fails']);
  });

  test('the bounded engine finds a shallow fault, and never passes on a bound that is too small', () => {
    const report = bounded(thirty, { properties: ['G !(p0.eating & p2.eating)', 'G !deadlock'], bound: 6 });
    expect([verdicts(report), lengths(report)[0], report.complete]).toEqual([['fails', 'undecided'], 6, false]);
    expect(report.properties[1].notes).toEqual([
      expect.stringMatching(/^No counterexample of up to 6 steps exists, but a longer one may/),
    ]);
    expect(outcomeOf(bounded(thirty, { bound: 2 }))).toBe('undecided');
  });

  test('the bounded engine proves by induction what no bound could cover', () => {
    const report = bounded(thirty, { properties: ['G (p0.eating -> X (p0.eating | event(done0)))'], bound: 3 });
    expect(verdicts(report)).toEqual(['holds']);
  });
});

describe('every engine says the same beside a verdict', () => {
  const notesOf = (report) => report.properties[0].notes.filter((note) => /fairness/.test(note));

  test('advice on a fairness constraint, which does make the property hold', () => {
    const [model, properties] = [modelOf(clients(2)), ['G (c0.waiting -> F c0.critical)']];
    const [advice] = notesOf(check(model, { properties }));
    const constraint = /constraint '(.*)'/.exec(advice)[1];
    for (const engine of [symbolic, bounded]) expect(notesOf(engine(model, { properties }))).toEqual([advice]);
    expect(verdicts(symbolic(model, { properties, fairness: [constraint] }))).toEqual(['holds']);
  });

  test('advice to keep default fairness', () => {
    const states = { busy: { after: { 10: 'idle' }, on: { POKE: { actions: 'poke' } } }, idle: { type: 'final' } };
    const model = chartModel(createMachine({ initial: 'busy', states }));
    for (const engine of [check, symbolic, bounded]) {
      expect(notesOf(engine(model, { properties: ['F idle'], defaultFairness: false }))).toEqual([
        expect.stringMatching(/^It holds under default fairness/),
      ]);
    }
  });
});

describe('limits', () => {
  test('the node limit ends in undecided', () => {
    const report = symbolic(thirty, { properties: ['AG true'], maxNodes: 500 });
    expect([verdicts(report), report.complete]).toEqual([['undecided'], false]);
    expect(report.notices).toEqual(['The search was cut short: the limit of 500 BDD nodes was reached.']);
  });

  test('wherever the node limit strikes, no verdict is wrong and nothing passes unchecked', () => {
    const [model, properties] = [
      modelOf(philosophers(4)),
      ['AG !deadlock', 'G F p0.eating', 'AG !(p0.eating & p1.eating)'],
    ];
    const outcomes = new Set();
    for (let maxNodes = 100; maxNodes < 6000; maxNodes = Math.ceil(maxNodes * 1.15)) {
      const report = symbolic(model, { properties, maxNodes });
      for (const [at, truth] of ['fails', 'fails', 'holds'].entries())
        expect([truth, 'undecided']).toContain(verdicts(report)[at]);
      if (report.complete) expect([report.states, report.findings.length]).toEqual([161, 1]);
      outcomes.add(String(verdicts(report)));
    }
    expect([...outcomes]).toEqual(expect.arrayContaining(['undecided,undecided,undecided', 'fails,fails,holds']));
  });

  test.each([symbolic, bounded])('no time ends in undecided', (engine) => {
    expect(verdicts(engine(thirty, { properties: ['AG !deadlock'], timeout: 1e-9 }))).toEqual(['undecided']);
  });

  test('the explicit engine names another that could take the model', () => {
    const advice = (model, options?) =>
      check(model, { maxStates: 50, ...options })
        .notices.slice(1)
        .join();
    expect(advice(thirty)).toMatch(/^This model can be checked without listing its states: try --engine symbolic/);
    expect(advice(chartModel(philosophersWithContext(5)))).toMatch(
      /^This model may be within reach of --engine symbolic/,
    );
    expect(advice(thirty, { properties: ['E>1 F p0.eating'] })).toBe('');
  });
});

describe('a model with a context', () => {
  const model = chartModel(
    createMachine({
      initial: 'idle',
      context: { tries: 0 },
      states: {
        idle: { on: { GO: 'loading', CHECK: { guard: ({ event }) => event.ok, target: 'done' } } },
        loading: {
          invoke: { src: fromPromise(async () => 1), onDone: 'done', onError: 'waiting' },
          on: { POKE: { actions: 'poke' } },
        },
        waiting: {
          after: {
            100: [
              {
                guard: ({ context }) => context.tries < 2,
                target: 'loading',
                actions: assign({ tries: ({ context }) => context.tries + 1 }),
              },
              { target: 'done' },
            ],
          },
        },
        done: { type: 'final' },
      },
    }),
  );
  const properties = [
    'F final',
    'G context.tries < 2',
    'AG (loading -> AF !loading)',
    'G (action(poke) -> O event(GO))',
    'AX loading',
    'G F action(poke)',
  ];

  test.each([true, false])('with defaultFairness %s', (defaultFairness) => {
    const options = { properties, defaultFairness };
    const expected = check(model, options);
    expect(verdicts(expected)[0]).toBe(defaultFairness ? 'holds' : 'fails');
    for (const report of [symbolic(model, options), bounded(model, options)]) {
      expectSameProperties(model, options, report, expected);
      expect([report.states, findingsIn(report), report.assumptions]).toEqual([
        expected.states,
        findingsIn(expected),
        expected.assumptions,
      ]);
      expect(report.notices).toEqual([]);
    }
  });

  test('is taken from its explored graph where no relation can be learned, and an incomplete one never passes', () => {
    const ticking = chartModel(
      createMachine({
        context: { n: 0 },
        on: {
          TICK: { guard: ({ context }) => context.n < 1500, actions: assign({ n: ({ context }) => context.n + 1 }) },
        },
      }),
    );
    const options = { properties: ['AG context.n <= 1500', 'G context.n < 3'] };
    const report = symbolic(ticking, options);
    expectSameProperties(ticking, options, report);
    expect(report.notices).toEqual([
      expect.stringMatching(/explored graph.*because context.n takes more than 1024 values/),
    ]);
    expect(verdicts(symbolic(ticking, { ...options, maxStates: 9 }))).toEqual(['undecided', 'fails']);
  });
});

describe('what an engine cannot do is refused by name', () => {
  const model = clients(2);
  test.each([
    [{ scheme: 'ssvv' }, /does not support the scheme ssvv/],
    [{ scenarios: 2 }, /more than one scenario/],
    [{ disjoint: true }, /disjoint paths/],
    [{ observers: { any: { initial: 0, step: () => 0, bad: () => false } } }, /observers/],
    [{ properties: ['A<=1 G c0.idle'] }, /graded quantifiers/],
    [{ properties: ['AG Mx(c0.idle)'] }, /Mx and mx/],
    [{ properties: ['AG AF O c0.idle'] }, /past operators inside a nested quantifier/],
    [{ properties: ['AG c0.idel'] }, /Did you mean c0.idle/],
    [{ properties: ['AG context.n'] }, /has no memory/],
    [{ from: 'nowhere' }, /no such state/],
  ])('%j', async (options, message) => {
    for (const engine of ['symbolic', 'bounded'])
      expect((await refusal(() => verifyAsync(model, { ...options, engine }))).text).toMatch(message);
  });

  test('a four-valued model', async () => {
    const fourValued = {
      kind: 'kripke',
      logic: 'four-valued',
      initial: ['a'],
      states: { a: ['p', '!p'] },
      transitions: [],
    };
    expect((await refusal(() => verify(fourValued, { engine: 'symbolic' }))).text).toMatch(/four-valued/);
  });

  test('the bounded engine, for a formula that no run refutes or without await', async () => {
    const options = { engine: 'bounded', properties: ['AG EF c0.idle'] };
    expect((await refusal(() => verifyAsync(model, options))).text).toMatch(
      /only LTL and ACTL, and EF .*c0.idle says that some run exists/,
    );
    expect((await refusal(() => verify(model, options))).text).toMatch(/verifyAsync/);
  });
});
