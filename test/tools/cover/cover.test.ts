import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import * as xstate from 'xstate';
import { SILENT } from '../../../src/explore/budget.js';
import { cover, replay } from '../../../src/index.js';
import { readNow } from '../../../src/load/reading.js';
import { subjectOfValue } from '../../../src/load/subjects.js';
import { coverModel } from '../../../src/tools/cover/cover-model.js';
import { check } from '../../adapters/xstate/support.js';
import { GUARDS, randomMealy } from '../../support/random-mealy.js';
import { EVERYTHING, randomStatechart, samplesFor } from '../../support/random-statechart.js';
import { assertVaried, LONG, runs, scaled } from '../../support/runs.js';

const { assign, createMachine, fromPromise } = xstate;

/** With no search for source lines. */
function covered(model, options = {}) {
  const subject = readNow(subjectOfValue(model, { entryFiles: () => [] }));
  return coverModel({ model: subject.model, options }, SILENT);
}

const eventsOf = ({ scenarios }) => scenarios.map(({ steps }) => steps.map(({ label, event }) => label ?? event.type));

function mealy(...arrows) {
  const transitions = arrows.map((arrow) => arrow.split(' ')).map(([from, event, to]) => ({ from, event, to }));
  const states = Object.fromEntries(transitions.flatMap(({ from, to }) => [from, to]).map((name) => [name, {}]));
  return { kind: 'mealy', initial: transitions[0].from, states, transitions };
}

describe('on random machines', () => {
  it('fires just the transitions that a plain search finds, on real runs, none of which could be cut', () => {
    const property = fc.property(randomMealy({ names: [...'abcde'] }), (drawn) => {
      const transitions = drawn.transitions.map((each, i) => ({ ...each, actions: [`t${i}`] }));
      const states = Object.fromEntries(Object.keys(drawn.states).map((name) => [name, {}]));
      const possible = transitions.filter(({ guard }) => GUARDS.get(guard).length > 0);
      const reached = new Set([drawn.initial]);
      for (const state of reached) for (const { from, to } of possible) if (from === state) reached.add(to);
      const live = possible.filter(({ from }) => reached.has(from)).map(({ actions }) => actions[0]);

      const { scenarios, uncovered, complete } = covered({ ...drawn, actions: undefined, states, transitions });
      const taken = scenarios.flatMap(({ steps }) => steps.map(({ actions }) => actions[0]));
      expect([new Set(taken), complete]).toEqual([new Set(live), true]);
      expect(uncovered.map(({ from, reason }) => [from, reason]).sort()).toEqual(
        transitions
          .filter(({ actions }) => !live.includes(actions[0]))
          .map(({ from }) => [from, reached.has(from) ? 'dead' : 'unreachable'])
          .sort(),
      );
      for (const { steps } of scenarios) {
        let state = drawn.initial;
        for (const { actions, event } of steps) {
          const transition = transitions[Number(actions[0].slice(1))];
          expect([transition.from, transition.event]).toEqual([state, event.type]);
          state = transition.to;
        }
        expect(taken.filter((name) => name === steps.at(-1).actions[0])).toHaveLength(1);
      }
    });
    fc.assert(property, runs(300));
  });

  it.each([
    ['timers and promises', { timers: true, promises: true, fewRaises: true }],
    ...(LONG ? [['child machines and crashes', { ...EVERYTHING, timers: false }]] : []),
  ])('gives scenarios that a real actor takes, with %s', async (_, features) => {
    vi.spyOn(console, 'warn').mockImplementation(() => {});
    let steps = 0;
    const property = fc.property(randomStatechart(features), (chart) => {
      const machine = chart.build(xstate);
      const options = { ...samplesFor(chart), maxStates: 120 };
      const { findings, complete } = check(machine, options);
      // A real actor takes long to show that a step never ends.
      fc.pre(!findings.some(({ kind }) => kind === 'endless-step'));
      const { scenarios, uncovered } = covered(machine, options);
      for (const scenario of scenarios) {
        expect(replay(machine, scenario).difference).toBeUndefined();
        steps += scenario.steps.length;
      }
      if (!complete) return;
      const dead = uncovered.filter(({ reason }) => reason === 'dead').map(({ from, event }) => `${from}:${event}`);
      const found = findings.filter(({ kind }) => kind === 'dead-transition').map(({ subject }) => subject);
      expect(new Set(dead)).toEqual(new Set(found));
    });
    await assertVaried(property, runs(20), () => steps > scaled(60));
  });
});

describe('the scenarios', () => {
  it('take the way out last', () => {
    expect(eventsOf(cover(mealy('a QUIT z', 'a GO b', 'b BACK a', 'b SPIN b')))).toEqual([
      expect.arrayContaining(['GO', 'BACK', 'SPIN', 'QUIT']),
    ]);
  });

  it('are one for a long chain, and several short ones for a large star', () => {
    const chain = Array.from({ length: 60 }, (_, i) => `s${i} GO s${i + 1}`);
    expect(eventsOf(cover(mealy(...chain))).map(({ length }) => length)).toEqual([60]);
    const star = Array.from({ length: 50 }, (_, i) => [`hub OUT${i} s${i}`, `s${i} BACK hub`]);
    const lengths = eventsOf(cover(mealy(...star.flat()))).map(({ length }) => length);
    expect([lengths.length <= 5, Math.max(...lengths) <= 22, lengths.reduce((a, b) => a + b)]).toEqual([
      true,
      true,
      100,
    ]);
  });

  it('wait for timers, and settle promises both ways', () => {
    const machine = createMachine({
      initial: 'loading',
      states: {
        loading: {
          invoke: { id: 'load', src: fromPromise(async () => 1), onDone: 'ready', onError: 'failed' },
          after: { 500: 'failed' },
        },
        failed: { on: { RETRY: 'loading' } },
        ready: { type: 'final' },
      },
    });
    const found = covered(machine);
    expect(new Set(eventsOf(found).flat())).toEqual(new Set(['load is done', 'load fails', 'after 500 ms', 'RETRY']));
    expect(found.scenarios.map((scenario) => replay(machine, scenario))).toEqual([{ matches: true }]);
  });

  it('count for real where the counter has no end, and rest on an unknown only where they must', () => {
    const found = covered(
      createMachine({
        context: { n: 0 },
        initial: 'a',
        states: {
          a: {
            on: {
              ADD: { actions: assign({ n: ({ context }) => context.n + 1 }) },
              GO: { guard: ({ context }) => context.n >= 3, target: 'b' },
              SKIP: { guard: ({ event }) => event.allowed, target: 'b' },
            },
          },
          b: { on: { END: 'c' } },
          c: {},
        },
      }),
    );
    expect(eventsOf(found)).toEqual([['ADD', 'ADD', 'ADD', 'GO', 'END'], ['SKIP']]);
    expect(found.scenarios.map(({ assumed }) => assumed)).toEqual([undefined, true]);
  });
});

it.runIf(LONG)('takes no run that the lengths of the timers rule out, even where a field keeps growing', () => {
  const { scenarios } = covered(
    createMachine({
      context: { n: 0 },
      on: { ADD: { actions: assign({ n: ({ context }) => context.n + 1 }) } },
      initial: 'intro',
      states: {
        intro: {
          after: { 500: 'late' },
          initial: 'first',
          on: { SKIP: '.second' },
          states: { first: { after: { 400: 'second' } }, second: { after: { 300: '#shown' } } },
        },
        late: {},
        shown: { id: 'shown' },
      },
    }),
  );
  const toShown = eventsOf({ scenarios }).filter((events) => events.includes('after 300 ms'));
  expect(toShown).toHaveLength(1);
  expect(toShown[0]).toContain('SKIP');
  expect(toShown[0]).not.toContain('after 400 ms');
});

describe('at a limit', () => {
  it.runIf(LONG)('searches on for a transition that lies far from the start', () => {
    const machine = createMachine({
      context: { n: 0 },
      initial: 'a',
      states: {
        a: {
          on: {
            ADD: [
              { guard: ({ context }) => context.n >= 21_000, target: 'b' },
              { actions: assign({ n: ({ context }) => context.n + 1 }) },
            ],
          },
        },
        b: {},
      },
    });
    const { complete, scenarios } = covered(machine, { exact: ['n'] });
    expect([complete, scenarios.map(({ steps }) => steps.length)]).toEqual([true, [21_001]]);
  });

  it('calls no transition dead', () => {
    const { complete, uncovered } = cover(mealy('a GO b', 'b GO c', 'c GO d', 'x GO a'), { maxStates: 2 });
    expect([complete, new Set(uncovered.map(({ reason }) => reason))]).toEqual([false, new Set(['unexplored'])]);
  });

  it('is complete once every transition has fired, however many states there are', () => {
    const toggle = (i) => ({ initial: 'off', states: { off: { on: { [`ON${i}`]: 'on' } }, on: {} } });
    const states = Object.fromEntries(Array.from({ length: 30 }, (_, i) => [`r${i}`, toggle(i)]));
    const found = covered(createMachine({ type: 'parallel', states }), { maxStates: 1000 });
    expect([found.complete, found.uncovered, new Set(eventsOf(found).flat()).size]).toEqual([true, [], 30]);
  });
});
