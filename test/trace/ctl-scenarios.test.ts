import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { report as verify } from '../support/data-models.js';
import { ctlFormulas, ctlText, graphOfKripke, kripkeModels, naiveCtl, PROPS } from '../support/random-ctl.js';
import { assertVaried, runs, scaled } from '../support/runs.js';

const scenariosOf = (model, formula, options = {}) =>
  verify(model, { properties: [formula], ...options }).properties[0].scenarios;
const statesOf = ({ start, steps }) => [start, ...steps].map(({ state }) => state[0]);

describe('scenarios of CTL formulas', () => {
  it('are runs of the model, whose loops close and are fair', async () => {
    const seen = { counterexample: 0, witness: 0, steps: 0, fairLoops: 0 };
    await assertVaried(
      fc.property(kripkeModels(), ctlFormulas(), fc.subarray(PROPS, { maxLength: 2 }), (model, formula, fairness) => {
        const graph = graphOfKripke(model);
        const [{ verdict, scenarios }] = verify(model, { properties: [ctlText(formula)], fairness }).properties;
        if (verdict === 'fails') expect(scenarios).not.toEqual([]);
        for (const scenario of scenarios) {
          seen[scenario.kind]++;
          seen.steps += scenario.steps.length;
          const states = statesOf(scenario);
          expect(states[0]).toBe('s0');
          for (let i = 1; i < states.length; i++) expect(model.transitions).toContainEqual([states[i - 1], states[i]]);
          if (scenario.loop === null) continue;
          seen.fairLoops += Number(fairness.length > 0);
          expect(states[scenario.loop]).toBe(states.at(-1));
          if (scenario.loop === scenario.steps.length) expect(graph.has(states.at(-1), 'deadlock')).toBe(true);
          for (const atom of fairness)
            expect(states.slice(scenario.loop).some((state) => graph.has(state, atom))).toBe(true);
        }
      }),
      runs(1000),
      () => Math.min(...Object.values(seen)) > scaled(10),
    );
  });

  it('are shortest as a whole, not leg by leg', () => {
    fc.assert(
      fc.property(kripkeModels(7), (model) => {
        const graph = graphOfKripke(model);
        const violates = (path) => graph.has(path.at(-1), 'q') && path.some((state) => graph.has(state, 'p'));
        let paths = [['s0']];
        while (paths.length && !paths.some(violates)) {
          const longer = paths.flatMap((path) => graph.next(path.at(-1)).map((next) => [...path, next]));
          const distinct = new Map(
            longer.map((path) => [`${path.at(-1)} ${path.some((state) => graph.has(state, 'p'))}`, path]),
          );
          paths = paths[0].length > 15 ? [] : [...distinct.values()];
        }
        const [scenario] = scenariosOf(model, 'AG (p -> AG !q)');
        expect(scenario && statesOf(scenario).length).toBe(paths[0]?.length);
        if (scenario) expect(violates(statesOf(scenario))).toBe(true);
      }),
      runs(500),
    );
  });

  it('reach the premise and then loop without the conclusion', () => {
    fc.assert(
      fc.property(kripkeModels(), (model) => {
        const [scenario] = scenariosOf(model, 'AG (p -> AF q)');
        expect(!scenario).toBe(naiveCtl(graphOfKripke(model)).holds(['AG', ['->', 'p', ['AF', 'q']]], 's0'));
        if (!scenario) return;
        const labels = statesOf(scenario).map((state) => model.states[state]);
        const quietFrom = (i) => labels.slice(Math.min(i, scenario.loop)).every((each) => !each.includes('q'));
        expect(scenario.loop).not.toBeNull();
        expect(labels.some((each, i) => each.includes('p') && quietFrom(i))).toBe(true);
      }),
      runs(500),
    );
  });

  const door = {
    kind: 'mealy',
    initial: 'closed',
    states: { closed: {}, open: {}, broken: {} },
    transitions: [
      { from: 'closed', event: 'PUSH', to: 'open', actions: ['creak'] },
      { from: 'open', event: 'PULL', to: 'closed' },
      { from: 'open', event: 'KICK', to: 'broken' },
    ],
  };

  it('show each conjunct that fails', () => {
    expect(scenariosOf(door, 'AG !open & EF open & AG !broken').map(({ formula }) => formula)).toEqual([
      'AG !open',
      'AG !broken',
    ]);
  });

  it.each([
    ['AG EF closed', 'Step 2 reaches broken, and no run from there reaches closed.'],
    ['AF broken', 'Steps 1 and 2 can repeat for ever, and broken is never reached.'],
    ['AG !deadlock', 'After step 2, the machine is stuck.'],
  ])('close with a sentence for %s', (formula, sentence) => {
    expect(scenariosOf(door, formula)[0].summary).toBe(sentence);
  });

  it('stay put where the environment may go quiet', () => {
    expect(scenariosOf(door, 'AF open', { mayIdle: true })[0]).toMatchObject({ steps: [], loop: 0 });
  });
});
