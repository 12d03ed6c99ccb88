import fc from 'fast-check';
import { beforeAll, expect, test, vi } from 'vitest';
import * as xstate from 'xstate';
import { verifyFrom } from '../../../src/api/verify.js';
import { randomStatechart, samplesFor } from '../../support/random-statechart.js';
import { RealSystem } from '../../support/real-actor.js';
import { assertVaried, scaled } from '../../support/runs.js';
import { difference, isStep, movesOf, standsFor } from './lockstep.js';
import { automatonOf, graphOf, stepsFrom } from './support.js';

const RUNS = scaled(20);
const choices = fc.noShrink(fc.noBias(fc.array(fc.nat(), { minLength: 12, maxLength: 12 })));

beforeAll(() => void vi.spyOn(console, 'warn').mockImplementation(() => {}));

test.each([
  ['samples withheld', {}, true],
  ['samples withheld and a field ignored', { unknownFields: new Map([['a', 'is ignored']]) }, false],
  ['guards free', { guards: 'free' }, false],
])('with %s, every run of a real actor is a run of the model', async (_, environment, children) => {
  let uncertainSteps = 0;
  await assertVaried(
    fc.property(
      randomStatechart({ fewRaises: true, timers: true, promises: true, children }),
      choices,
      (chart, picks) => {
        const machine = chart.build(xstate);
        const automaton = automatonOf(machine, environment);
        const real = new RealSystem(xstate, machine);
        let edges = stepsFrom(automaton);
        for (const pick of picks) {
          // The model's claims stop at a step that never ends, or passes a limit.
          if (real.endless || real.seen().status === 'crashed' || real.hasNamesakes) return;
          if (edges.length > 30 || edges.some(({ state }) => automaton.gap(state))) return;
          edges = edges.filter((edge) => !difference(automaton, edge, real, true));
          expect(edges.length).toBeGreaterThan(0);
          uncertainSteps += Number(edges.some(({ step }) => step.doubt));
          const states = [...new Map(edges.map(({ state }) => [state.join(), state])).values()];
          const next = [];
          for (const state of states) {
            next.push(...stepsFrom(automaton, state));
            if (automaton.gap(state) || next.length > 60) return;
          }
          const moves = movesOf(real);
          const move = moves
            .map((_, i) => moves[(pick + i) % moves.length])
            .find((each) => {
              real.make(each);
              return isStep(each, real);
            });
          if (!move) return;
          edges = next.filter(({ step }) => standsFor(step, move, real));
        }
      },
    ),
    { numRuns: RUNS },
    () => uncertainSteps > scaled(5),
  );
});

const SHAPES = [
  'AG (P -> AF Q)',
  'EF (P & Q)',
  'AG EF P',
  'AG !P',
  'EG !P',
  'A[!P U Q]',
  'AX EX P',
  'AG (P -> EX Q)',
  'AF P',
  'EF AG P',
];

test('a verdict that is not assumed is the verdict with samples', async () => {
  const compared = { holds: 0, fails: 0, assumed: 0 };
  await assertVaried(
    fc.property(randomStatechart({ fewRaises: true, timers: true, promises: true }), choices, (chart, picks) => {
      const machine = chart.build(xstate);
      const automaton = automatonOf(machine, samplesFor(chart));
      const { starts, nodes, isComplete } = graphOf(automaton, 60);
      fc.pre(
        isComplete &&
          nodes.length > 2 &&
          ![...starts, ...nodes.flatMap(({ edges }) => edges)].some(({ step }) => step.fault),
      );
      const ignore = picks[0] % 3 ? ['b'] : [];
      const unknownFields = new Map(ignore.map((field) => [field, 'is ignored']));
      const withheld = graphOf(automatonOf(machine, { unknownFields }), 60);
      fc.pre(withheld.isComplete && withheld.nodes.some(({ edges }) => edges.some(({ step }) => step.doubt)));
      const atoms = [
        'context.b',
        'context.a == 1',
        'deadlock',
        'event(P)',
        ...automaton
          .chart()
          .states.filter(({ kind }) => kind !== 'history')
          .map(({ name }) => name),
      ];
      const atom = (i: number) => atoms[picks[i] % atoms.length];
      const properties = SHAPES.map((shape, i) =>
        shape.replace(/\b[PQ]\b/g, (letter) => atom(letter === 'P' ? i : i + 1)),
      );
      const [exact, vague] = [samplesFor(chart), { ignore }].map((options) =>
        verifyFrom(() => [], machine, { properties, ...options }),
      );
      vague.properties.forEach(({ verdict, assumed, formula }, i) => {
        if (verdict === 'undecided') return;
        compared[assumed ? 'assumed' : verdict]++;
        if (!assumed) expect(verdict, formula).toBe(exact.properties[i].verdict);
      });
    }),
    { numRuns: Math.ceil(RUNS / 2) },
    () => Math.min(...Object.values(compared)) > 0,
  );
});
