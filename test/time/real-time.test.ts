import fc from 'fast-check';
import { afterEach, describe, expect, test } from 'vitest';
import * as xstate from 'xstate';
import { replay } from '../../src/index.js';
import { CREDIT } from '../../src/time/frontier.js';
import { check } from '../adapters/xstate/support.js';
import { reportOn } from '../support/judged.js';
import { ctlFormulas, ctlText } from '../support/random-ctl.js';
import { assertVaried, runs, scaled } from '../support/runs.js';
import { EVENTS, OPTIONS, timedCharts, UNIT } from './random-timed-charts.js';
import { Ticks } from './ticks.js';

const LEAVES = ['a.s0', 'a.s1.s3', 'a.s1.s4', 'a.s2', 'b.s0', 'b.s1', 'b.s2'];
const ABOUT_JOB = ['running(job)', 'started(job)', 'done(job)', 'abandoned(job)'];
const LETTERS = ['p', 'q', 'r'];
const WRITTEN = [
  'AG EF p',
  'AG (p -> EF q)',
  'AG (p -> EX q)',
  'EF (p & AF q)',
  'EF AG p',
  'G (p -> F q)',
  'G (p -> (!r S q))',
  'F G p | G F q',
  'G (p -> X (q | X r))',
  'E[G F p & G F !p]',
];
/** On many charts, one of these is true only of some of the moments at which a state is entered. */
const FORCED = LEAVES.flatMap((here) => LEAVES.map((next) => `EF (${here} & AX ${next})`));
const USUAL = { ...CREDIT };

const ways = fc.constantFrom({}, {}, { reduce: true }, { engine: 'symbolic' });
const picks = fc.array(fc.nat(), { minLength: 3, maxLength: 3 });

/** The atoms that p, q and r stand for. */
function atomsFor({ source }, numbers: number[]): string[] {
  const atoms = [...LEAVES, ...LEAVES, 'event(A)', ...(source.includes("'job'") ? ABOUT_JOB : [])];
  return numbers.map((number) => atoms[number % atoms.length]);
}

function graphOf({ machine }) {
  const ticks = new Ticks(machine);
  const nodes = ticks.graph(1500);
  fc.pre(nodes !== undefined);
  return { ticks, nodes };
}

function expectToReplay({ machine }, properties): void {
  for (const scenario of properties.flatMap(({ scenarios }) => scenarios))
    expect(replay(machine, scenario), JSON.stringify(scenario)).toEqual({ matches: true });
}

afterEach(() => void Object.assign(CREDIT, USUAL));

describe.each([
  ['with the usual credit for zones', USUAL],
  ['where the first search gives up counting', { ...USUAL, usual: -1 }],
])('on random charts, %s', (_, credit) => {
  test('branching and linear formulas have the verdicts that real actors give them tick by tick', async () => {
    Object.assign(CREDIT, credit);
    let [timed, undecided, all] = [0, 0, 0];
    const formulas = fc.array(ctlFormulas(LETTERS, 2).map(ctlText), { minLength: 4, maxLength: 4 });
    await assertVaried(
      fc.property(timedCharts, picks, formulas, fc.boolean(), ways, (chart, numbers, random, isFair, way) => {
        const { nodes } = graphOf(chart);
        const atoms = atomsFor(chart, numbers);
        const propsAt = (labels) => [
          ...LETTERS.filter((_, i) => labels.includes(atoms[i])),
          ...labels.filter((label) => LEAVES.includes(label) || /Moves?$/.test(label)),
        ];
        const kripke = {
          kind: 'kripke',
          initial: ['n0'],
          props: [...LETTERS, ...LEAVES, 'timersMove', 'jobMoves'],
          states: Object.fromEntries(nodes.map(({ labels }, id) => [`n${id}`, propsAt(labels)])),
          transitions: nodes.flatMap(({ next }, id) => next.map((to) => [`n${id}`, `n${to}`])),
        };
        const texts = [...WRITTEN, ...(credit === USUAL ? FORCED : []), ...random];
        const real = reportOn(kripke, { properties: texts, fairness: isFair ? ['timersMove', 'jobMoves'] : [] });
        const { properties } = check(chart.machine, {
          ...OPTIONS,
          ...way,
          properties: texts.map((text) => text.replace(/\b[pqr]\b/g, (letter) => atoms[LETTERS.indexOf(letter)])),
          defaultFairness: isFair,
        });
        for (const [i, { formula, verdict }] of properties.entries()) {
          all++;
          if (verdict === 'undecided') undecided++;
          else expect(verdict, formula).toBe(real.properties[i].verdict);
        }
        expectToReplay(chart, properties);
        if (properties.some(({ scenarios }) => scenarios[0]?.steps[0]?.time !== undefined)) timed++;
      }),
      runs(40),
      () => timed > scaled(15),
    );
    expect(undecided).toBeLessThan(all / 4);
  });

  test('a time bound holds just if no real actor is late, and the worst case is exact', async () => {
    Object.assign(CREDIT, credit);
    const seen = { holds: 0, fails: 0 };
    await assertVaried(
      fc.property(timedCharts, picks, fc.nat(6), (chart, numbers, units) => {
        const { ticks, nodes } = graphOf(chart);
        const [p, q] = atomsFor(chart, numbers);
        const has = (atom) => (labels) => labels.includes(atom);
        const questions = [
          { text: `G (${p} -> F<=${units * UNIT}ms ${q})`, trigger: has(p), response: has(q) },
          ...LEAVES.map((leaf) => ({
            text: `G (${leaf} -> F<=${units * UNIT}ms !${leaf})`,
            trigger: has(leaf),
            response: (labels) => !labels.includes(leaf),
          })),
        ];
        const { properties } = check(chart.machine, { ...OPTIONS, properties: questions.map(({ text }) => text) });
        for (const [i, { text, trigger, response }] of questions.entries()) {
          const { verdict, worstCase, vacuous, notes } = properties[i];
          const isLate = (bound) => ticks.isLate(nodes, trigger, response, bound);
          expect(verdict, text).toBe(isLate(units) ? 'fails' : 'holds');
          if (notes.includes('No bound would hold.')) expect(isLate(units + 4), text).toBe(true);
          if (worstCase > 0)
            expect([isLate(worstCase / UNIT - 1), isLate(worstCase / UNIT)], text).toEqual([true, false]);
          if (!vacuous) seen[verdict]++;
        }
        expectToReplay(chart, properties);
      }),
      runs(40),
      () => Math.min(seen.holds, seen.fails) > scaled(30),
    );
  });
});

test('the states that are found unreachable are those that no real actor reaches', async () => {
  let unreached = 0;
  await assertVaried(
    fc.property(timedCharts, (chart) => {
      const reached = new Set(graphOf(chart).nodes.flatMap(({ labels }) => labels));
      const subjects = check(chart.machine, OPTIONS)
        .findings.filter(({ kind }) => kind === 'unreachable-state')
        .map(({ subject }) => subject);
      const isReported = (leaf) => subjects.some((state) => leaf === state || leaf.startsWith(`${state}.`));
      expect(LEAVES.filter(isReported)).toEqual(LEAVES.filter((leaf) => !reached.has(leaf)));
      unreached += subjects.length;
    }),
    runs(60),
    () => unreached > scaled(20),
  );
});

test('an actor on XState’s own simulated clock, a millisecond at a time, is only ever where it can be', () => {
  const script = fc.array(fc.oneof(fc.constantFrom(...EVENTS), fc.nat(2 * UNIT)), { minLength: 40, maxLength: 40 });
  fc.assert(
    fc.property(timedCharts, fc.noShrink(script), ({ machine }, moves) => {
      const clock = new xstate.SimulatedClock();
      const actor = xstate.createActor(machine, { clock }).start();
      const seen = new Set();
      for (const move of moves.flatMap((each) => (typeof each === 'number' ? Array(each).fill(1) : each))) {
        if (move === 1) clock.increment(1);
        else actor.send({ type: move });
        seen.add(`EF (${LEAVES.filter((leaf) => actor.getSnapshot().matches(leaf)).join(' & ')})`);
      }
      for (const { formula, verdict } of check(machine, { ...OPTIONS, properties: [...seen] }).properties)
        expect(verdict, formula).toBe('holds');
    }),
    runs(60),
  );
});
