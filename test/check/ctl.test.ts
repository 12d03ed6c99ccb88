import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { report as verify } from '../support/data-models.js';
import { ctlFormulas, ctlText, graphOfKripke, kripkeModels, naiveCtl, PROPS } from '../support/random-ctl.js';
import { assertVaried, LONG, runs } from '../support/runs.js';

const formulas = ctlFormulas([...PROPS, 'deadlock']);
const judged = (model, formula, options = {}) => verify(model, { properties: [formula], ...options }).properties[0];

describe('CTL', () => {
  it('agrees with the definition, with and without fairness', () => {
    fc.assert(
      fc.property(kripkeModels(), formulas, fc.subarray(PROPS, { maxLength: 2 }), (model, formula, fairness) => {
        const naive = naiveCtl(graphOfKripke(model), fairness);
        const expected = naive.isFair('s0') ? (naive.holds(formula, 's0') ? 'holds' : 'fails') : 'undecided';
        const { verdict, scenarios } = judged(model, ctlText(formula), { fairness });
        expect(verdict).toBe(expected);
        if (verdict === 'fails') expect(scenarios[0].kind).toBe('counterexample');
      }),
      runs(1500),
    );
  });

  it('never passes on part of a model, and fails there only if the whole model fails', async () => {
    const seen = new Set();
    await assertVaried(
      fc.property(
        kripkeModels(8),
        formulas,
        fc.subarray(PROPS, { maxLength: 1 }),
        fc.integer({ min: 1, max: 5 }),
        (model, formula, fairness, maxStates) => {
          const { complete, properties } = verify(model, { properties: [ctlText(formula)], fairness, maxStates });
          if (complete) return;
          seen.add(properties[0].verdict);
          if (properties[0].verdict === 'fails')
            expect(naiveCtl(graphOfKripke(model), fairness).holds(formula, 's0')).toBe(false);
        },
      ),
      runs(1500),
      () => String([...seen].sort()) === 'fails,undecided',
    );
  });

  const fork = {
    kind: 'kripke',
    initial: ['a', 'b'],
    states: { a: ['p'], b: ['q'] },
    transitions: [
      ['a', 'a'],
      ['b', 'b'],
    ],
  };

  it('must hold in every initial state', () => {
    expect(judged(fork, 'p | q').verdict).toBe('holds');
    expect(judged(fork, 'p').scenarios[0].start.state).toEqual(['b']);
  });

  it('says when fairness hides states, or leaves no run at all', () => {
    expect(judged(fork, 'AG p', { fairness: ['p'] })).toMatchObject({
      verdict: 'holds',
      notes: [expect.stringContaining('no fair run')],
    });
    expect(judged(fork, 'true', { fairness: ['p', 'q'] })).toMatchObject({
      verdict: 'undecided',
      notes: [expect.stringContaining('every fairness constraint')],
    });
  });

  it('flags a pass whose premise is never met', () => {
    expect(judged(fork, 'AG ((p & q) -> AF false)')).toMatchObject({ verdict: 'holds', vacuous: true });
    expect(judged(fork, 'AG (p -> AX (q -> p))')).toMatchObject({ verdict: 'holds', vacuous: true });
    expect(judged(fork, 'AG (p -> AX p)')).toMatchObject({ verdict: 'holds', vacuous: false });
  });

  it.runIf(LONG)('handles a chain of 200,000 states without recursing', () => {
    const chain = {
      kind: 'x-machine',
      initial: 'a',
      memory: { n: 0 },
      events: [{ type: 'T' }],
      functions: { up: ({ n }) => (n < 199_999 ? { memory: { n: n + 1 } } : undefined) },
      transitions: [{ from: 'a', fn: 'up', to: 'a' }],
    };
    const { states, properties } = verify(chain, {
      exact: ['n'],
      properties: ['AF deadlock', 'AG context.n < 199999'],
    });
    expect([states, properties[0].verdict, properties[1].scenarios[0].steps.length]).toEqual([
      200_000,
      'holds',
      199_999,
    ]);
  });
});

describe('advice on fairness', () => {
  const editor = {
    kind: 'mealy',
    initial: 'editing',
    states: { editing: {}, saved: { final: true }, lost: {} },
    transitions: [
      { from: 'editing', event: 'TYPE', to: 'editing' },
      { from: 'editing', event: 'SAVE', to: 'saved' },
    ],
  };

  it('names a constraint under which the property really holds', () => {
    const [, constraint] = /'(.*)'/.exec(judged(editor, 'AF saved').notes[0]);
    expect(constraint).toBe('event(SAVE) | !editing');
    expect(judged(editor, 'AF saved', { fairness: [constraint] }).verdict).toBe('holds');
  });

  it('names none where no constraint helps', () => {
    const leaky = {
      ...editor,
      transitions: [
        ...editor.transitions,
        { from: 'editing', event: 'DROP', to: 'lost' },
        { from: 'lost', event: 'TYPE', to: 'lost' },
      ],
    };
    expect(judged(leaky, 'AF saved')).toMatchObject({ verdict: 'fails', notes: [] });
  });
});
