import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parse } from '../../src/logic/parse.js';
import { judged, statesOf } from '../support/judged.js';
import { holdsOnLasso, holdsOnScenario, lassosFrom, ltlFormulas } from '../support/naive-ltl.js';
import { ctlFormulas, ctlText, graphOfKripke, kripkeModels, naiveCtl } from '../support/random-ctl.js';
import { assertVaried, scaled } from '../support/runs.js';

const RUNS = scaled(400);
const labels = fc.array(fc.subarray(['p', '!p', 'q', '!q']), { minLength: 5, maxLength: 5 });
const models = fc.tuple(kripkeModels(5), labels).map(([model, lists]) => ({
  ...model,
  logic: 'four-valued',
  props: ['p', 'q'],
  states: Object.fromEntries(Object.keys(model.states).map((name, i) => [name, lists[i]])),
}));

const DUALS = {
  '&': '|',
  '|': '&',
  AX: 'EX',
  EX: 'AX',
  AF: 'EG',
  EG: 'AF',
  AG: 'EF',
  EF: 'AG',
  AU: 'ER',
  ER: 'AU',
  EU: 'AR',
  AR: 'EU',
};

/** Kamide and Kanbe's embedding: a two-valued formula over the labels `p` and `!p`, true where this one is verified or falsified. */
function embedded(formula, verified) {
  if (typeof formula === 'string') return verified ? formula : `!${formula}`;
  const [operator, a, b] = formula;
  if (operator === '!') return embedded(a, !verified);
  if (operator === '->') return [verified ? '->' : '&', embedded(a, true), embedded(b, verified)];
  if (operator === '<->') return embedded(['&', ['->', a, b], ['->', b, a]], verified);
  if (operator.endsWith('W')) return embedded([`${operator[0]}R`, b, ['|', a, b]], verified);
  return [verified ? operator : DUALS[operator], ...formula.slice(1).map((part) => embedded(part, verified))];
}

/** The same for LTL: true where `formula` is verified, or else where it is not falsified. */
function side(formula, sure) {
  const { kind, operand, left, right } = formula;
  if (kind === 'name') return sure ? formula : { kind: 'not', operand: { kind, name: `!${formula.name}` } };
  if (kind === 'iff')
    return side(
      { kind: 'and', left: { kind: 'implies', left, right }, right: { kind: 'implies', left: right, right: left } },
      sure,
    );
  if (operand) return { kind, operand: side(operand, kind === 'not' ? !sure : sure) };
  return { kind, left: side(left, kind === 'implies' || sure), right: side(right, sure) };
}

const VALUES = { 'true false': 'true', 'false true': 'false', 'true true': 'both', 'false false': 'neither' };

describe('four-valued models', () => {
  it('give the verified and falsified states of the embedding into CTL', async () => {
    const seen = new Set();
    await assertVaried(
      fc.property(models, ctlFormulas(['p', 'q']), (model, formula) => {
        const graph = graphOfKripke(model);
        const reachable = new Set(['s0']);
        for (const state of reachable) for (const next of graph.next(state)) reachable.add(next);
        const [verified, falsified] = [true, false].map((wanted) =>
          [...reachable].filter((state) => naiveCtl(graph).holds(embedded(formula, wanted), state)).sort(),
        );
        const report = judged(model, ctlText(formula));
        expect([report.verified.toSorted(), report.falsified.toSorted()]).toEqual([verified, falsified]);
        expect(report.value).toBe(VALUES[`${verified.includes('s0')} ${falsified.includes('s0')}`]);
        expect(report.verdict).toBe(verified.includes('s0') ? 'holds' : 'fails');
        if (report.verdict === 'fails') expect(report.scenarios.length).toBeGreaterThan(0);
        expect(report.contradictions.length > 0).toBe(report.value === 'both');
        for (const { state, proposition } of report.contradictions)
          expect(model.states[state]).toEqual(expect.arrayContaining([proposition, `!${proposition}`]));
        seen.add(report.value);
      }),
      { numRuns: RUNS },
      () => seen.size === 4,
    );
  });

  it('check LTL, with scenarios on which the formula is not verified', () => {
    fc.assert(
      fc.property(models, ltlFormulas({ atoms: ['p', 'q'] }), (model, text) => {
        const has = (state, { name }) => model.states[state].includes(name);
        const [sure, possible] = [true, false].map((wanted) => side(parse(text), wanted));
        const onAllRuns = (formula, prefix, more) =>
          [...lassosFrom(prefix, graphOfKripke(model).next, more)].map(({ letters, loop }) =>
            holdsOnLasso(formula, letters, loop, has),
          );
        const { verdict, value, scenarios } = judged(model, text);
        if (verdict === 'holds') expect(onAllRuns(sure, ['s0'], 4)).not.toContain(false);
        if (value === 'true' || value === 'neither') expect(onAllRuns(possible, ['s0'], 4)).not.toContain(false);
        expect(scenarios.length > 0).toBe(verdict === 'fails');
        for (const scenario of scenarios) {
          if (scenario.loop === null) expect(onAllRuns(sure, statesOf(scenario), 3)).not.toContain(true);
          else expect(holdsOnScenario(sure, scenario, ({ state }, atom) => has(state[0], atom))).toBe(false);
        }
      }),
      { numRuns: RUNS },
    );
  });

  const ward = {
    kind: 'kripke',
    logic: 'four-valued',
    initial: ['a'],
    states: { a: [], b: ['p', '!p'], c: ['p', 'q', '!q'], d: ['!p', 'q', '!q'] },
    transitions: [
      ['a', 'b'],
      ['a', 'c'],
      ['c', 'd'],
    ],
  };

  it('do not read a -> b as !a | b in a scenario', () => {
    const [scenario] = judged(ward, 'AG (p -> q)').scenarios;
    expect(statesOf(scenario)).toEqual(['a', 'b']);
    expect(scenario.summary).toBe(
      'After step 1, p is labelled both true and false and q is labelled neither true nor false, so (p -> q) is not verified.',
    );
    expect(statesOf(judged(ward, 'AG (!p | q)').scenarios[0])).toEqual(['a']);
  });

  it('blame only the labels that a both comes from', () => {
    expect(judged(ward, 'AX (state(c) -> q)')).toMatchObject({
      value: 'both',
      contradictions: [{ state: 'c', proposition: 'q' }],
    });
  });

  it('give no value after an incomplete search', () => {
    expect(judged(ward, '!(EF state(d) -> false)', { maxStates: 1 })).toMatchObject({ verdict: 'undecided' });
  });

  it.each([
    ['E>1 F p', {}, 'Graded quantifiers are not supported on a four-valued model'],
    ['AF p', { fairness: ['q'] }, 'Fairness constraints are not supported on a four-valued model'],
  ])('refuse %s with %j', (formula, options, message) => {
    expect(() => judged(ward, formula, options)).toThrow(message);
  });
});
