import fc from 'fast-check';
import { expect, it } from 'vitest';
import { checkModel } from '../../src/api/engines.js';
import { settingsFor } from '../../src/api/settings.js';
import { SILENT } from '../../src/explore/budget.js';
import { ctlFormulas, ctlText, naiveCtl } from '../support/random-ctl.js';

const SIZE = 4;
const target = fc.nat(SIZE - 1);
// An event has one outcome, or two that an unknown chooses between. `null` fires nothing.
const event = fc.oneof(fc.tuple(target), fc.tuple(target, target), fc.tuple(target, fc.constant(null)));
const systems = fc.array(fc.record({ labels: fc.subarray(['p', 'q']), events: fc.array(event, { maxLength: 2 }) }), {
  minLength: SIZE,
  maxLength: SIZE,
});

function modelOf(system) {
  const plain = { when: [{}], actions: [], transitions: [] };
  const steps = system.map(({ events }) =>
    events.flatMap((outcomes, i) => {
      const doubt = outcomes.length > 1 ? { trigger: `e${i}`, exhaustive: !outcomes.includes(null) } : undefined;
      return outcomes
        .filter((to) => to !== null)
        .map((to) => ({ to, step: { ...plain, event: { type: `e${i}` }, doubt } }));
    }),
  );
  const automaton = {
    width: 1,
    inputs: 'read',
    starts: (emit) => emit(Int32Array.of(0), plain),
    steps([state], emit) {
      for (const { to, step } of steps[state]) emit(Int32Array.of(to), step);
    },
    chart: () => ({ states: [], transitions: [] }),
    vocabulary: () => ({ events: ['e0', 'e1'], actions: [], inputs: [], tags: [], propositions: ['p', 'q'] }),
    leaves: ([state]) => [`s${state}`],
    status: () => 'running',
    test:
      (_, name) =>
      ([state]) =>
        system[state].labels.includes(name),
  };
  return { name: 'random', kind: 'kripke', instantiate: () => automaton };
}

/** One way for the unknowns to turn out: each event keeps its first outcome, its second, or both. */
function resolved(system, picks) {
  const successors = system.map(({ events }, state) =>
    events
      .flatMap((outcomes, i) =>
        outcomes.length === 1 || picks[2 * state + i] === 2 ? outcomes : [outcomes[picks[2 * state + i]]],
      )
      .filter((to) => to !== null),
  );
  return {
    nodes: system.map((_, state) => state),
    next: (state) => (successors[state].length ? successors[state] : [state]),
    has: (state, atom) => (atom === 'deadlock' ? successors[state].length === 0 : system[state].labels.includes(atom)),
  };
}

function judged(system, formula, options = {}) {
  const model = modelOf(system);
  return checkModel(model, settingsFor({ model, options: { properties: [formula], ...options } }), SILENT).report
    .properties[0];
}

it('gives the verdict of the model with free unknowns, and calls it assumed if any other outcome differs', () => {
  const picks = fc.array(fc.array(fc.nat(2), { minLength: 2 * SIZE, maxLength: 2 * SIZE }), {
    minLength: 12,
    maxLength: 12,
  });
  const seen = new Set();
  fc.assert(
    fc.property(
      systems,
      ctlFormulas(['p', 'q', 'deadlock'], 2),
      fc.subarray(['q']),
      picks,
      (system, formula, fairness, worlds) => {
        const { verdict, assumed } = judged(system, ctlText(formula), { fairness });
        seen.add(`${verdict} ${assumed}`);
        if (verdict === 'undecided') return;
        for (const world of [Array(2 * SIZE).fill(2), ...(assumed ? [] : worlds)]) {
          const naive = naiveCtl(resolved(system, world), fairness);
          expect(naive.isFair(0) && naive.holds(formula, 0) ? 'holds' : 'fails').toBe(verdict);
        }
      },
    ),
    { numRuns: 2000 },
  );
  expect(seen.size).toBe(5);
});

const leaf = (...labels) => ({ labels, events: [] });

it('is sure where every outcome of an unknown leads to the goal', () => {
  const system = [{ labels: [], events: [[1, 2]] }, leaf('p'), leaf('p', 'q'), leaf()];
  expect(judged(system, 'EF p')).toMatchObject({ verdict: 'holds', assumed: false });
  expect(judged(system, 'EF q')).toMatchObject({ verdict: 'holds', assumed: true });
  expect(judged(system, 'EF q', { strict: true }).verdict).toBe('undecided');
});

it('minds that a state whose only exit is unknown may have none', () => {
  const system = [{ labels: [], events: [[1, null]] }, leaf('p'), leaf(), leaf()];
  expect(judged(system, 'AF p')).toMatchObject({ verdict: 'holds', assumed: true });
  expect(judged(system, '!deadlock')).toMatchObject({ verdict: 'holds', assumed: true });
});
