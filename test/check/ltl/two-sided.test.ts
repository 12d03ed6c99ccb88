import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { judged, reportOn } from '../../support/judged.js';
import { holdsOnLasso, lassosFrom, ltlFormulas } from '../../support/naive-ltl.js';
import { kripkeModels, PROPS } from '../../support/random-ctl.js';
import { modelOf, resolved, SIZE, systems } from '../../support/random-doubts.js';
import { assertVaried, scaled } from '../../support/runs.js';

const RUNS = scaled(250);

/** A system with its unknowns settled, as a Kripke model. */
function asKripke({ nodes, next, has }) {
  return {
    kind: 'kripke',
    initial: ['s0'],
    props: ['p', 'q'],
    states: Object.fromEntries(nodes.map((node) => [`s${node}`, ['p', 'q'].filter((atom) => has(node, atom))])),
    transitions: nodes.flatMap((node) => next(node).map((to) => [`s${node}`, `s${to}`])),
  };
}

describe('LTL and graded formulas with unknown guards', () => {
  const picks = fc.array(fc.nat(2), { minLength: 2 * SIZE, maxLength: 2 * SIZE });
  const graded = fc.constantFrom('E>1 F p', 'A<=1 F p', 'E>1 G p', 'A<=1 [p U q]', 'E>1 F O p');

  it('are assumed wherever the unknowns could change the verdict', async () => {
    const seen = new Set();
    const worlds = fc.array(picks, { minLength: 4, maxLength: 4 });
    await assertVaried(
      fc.property(systems, ltlFormulas({ atoms: ['p', 'q'] }), worlds, (system, formula, outcomes) => {
        const { verdict, assumed } = judged(modelOf(system), formula);
        seen.add(`${verdict} ${assumed}`);
        for (const world of [Array(2 * SIZE).fill(2), ...(assumed ? [] : outcomes)])
          expect(judged(asKripke(resolved(system, world)), formula).verdict).toBe(verdict);
      }),
      { numRuns: RUNS },
      () => seen.size === 4,
    );
  });

  it('count only the paths that are there for sure', () => {
    // A Kripke model would take two steps between the same states for one.
    const isSimple = ({ events }) => new Set(events.flat()).size === events.flat().length;
    const simple = systems.map((system) =>
      system.map((state) => (isSimple(state) ? state : { ...state, events: [[0]] })),
    );
    fc.assert(
      fc.property(simple, graded, picks, fc.boolean(), (system, formula, world, disjoint) => {
        const { verdict, assumed } = judged(modelOf(system), formula, { disjoint });
        const settled = asKripke(resolved(system, assumed ? Array(2 * SIZE).fill(2) : world));
        expect(judged(settled, formula, { disjoint }).verdict).toBe(verdict);
      }),
      { numRuns: RUNS },
    );
  });

  it('are as exact about that as their CTL twins', () => {
    const twins = fc.constantFrom(
      ['G p', 'AG p'],
      ['F p', 'AF p'],
      ['G (p -> F q)', 'AG (p -> AF q)'],
      ['G F p', 'AG AF p'],
    );
    fc.assert(
      fc.property(systems, twins, (system, properties) => {
        const [ltl, ctl] = reportOn(modelOf(system), { properties }).properties;
        expect({ ...ltl, name: '', formula: '' }).toEqual({ ...ctl, name: '', formula: '' });
      }),
    );
  });

  it('are not assumed where every outcome of an unknown breaks them', () => {
    const loop = (to, ...labels) => ({ labels, events: [[to]] });
    const system = [{ labels: ['p'], events: [[1, 2]] }, loop(0), loop(0, 'q'), loop(3)];
    expect(judged(modelOf(system), 'F G p')).toMatchObject({ verdict: 'fails', assumed: false });
    expect(judged(modelOf(system), 'F G !q')).toMatchObject({ verdict: 'fails', assumed: true });
  });
});

describe('LTL on an incomplete search', () => {
  it('never passes, and fails only where the whole model does', async () => {
    const seen = new Set();
    const fairness = fc.subarray(PROPS, { maxLength: 1 });
    const formulas = fc.tuple(fc.constantFrom('', 'E', '!E'), ltlFormulas()).map(([top, path]) => `${top} (${path})`);
    await assertVaried(
      fc.property(
        kripkeModels(7),
        formulas,
        fc.integer({ min: 1, max: 4 }),
        fairness,
        (model, formula, maxStates, fair) => {
          const { complete, properties } = reportOn(model, { properties: [formula], maxStates, fairness: fair });
          if (complete) return;
          seen.add(properties[0].verdict);
          if (properties[0].verdict === 'fails')
            expect(judged(model, formula, { fairness: fair }).verdict).toBe('fails');
        },
      ),
      { numRuns: 2 * RUNS },
      () => String([...seen].sort()) === 'fails,undecided',
    );
  });
});

describe('LTL over unknown memory', () => {
  const machine = {
    kind: 'x-machine',
    initial: 'off',
    memory: { level: 0 },
    events: [{ type: 'FLIP' }],
    functions: { flip: (memory) => ({ memory }) },
    transitions: [
      { from: 'off', fn: 'flip', to: 'on' },
      { from: 'on', fn: 'flip', to: 'off' },
    ],
  };

  it('is decided only as every value of it would decide', async () => {
    const seen = new Set();
    const words = fc.array(fc.boolean(), { minLength: 4, maxLength: 4 });
    await assertVaried(
      fc.property(ltlFormulas({ atoms: ['on', 'context.level'] }), words, (formula, levels) => {
        const { verdict } = judged(machine, formula, { ignore: ['level'] });
        seen.add(verdict);
        const has = (at, atom) => (atom.kind === 'name' ? at % 2 === 1 : levels[at]);
        const [{ letters, loop }] = lassosFrom([0], (at) => [(at + 1) % 4], 3);
        if (verdict !== 'undecided') expect(holdsOnLasso(formula, letters, loop, has)).toBe(verdict === 'holds');
      }),
      { numRuns: RUNS },
      () => seen.size === 3,
    );
  });
});
