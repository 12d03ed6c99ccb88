import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { judged, statesOf } from '../support/judged.js';
import { graphOfKripke, kripkeModels } from '../support/random-ctl.js';
import { scaled } from '../support/runs.js';

const RUNS = scaled(300);

/** The first 40 states of the run that a looping scenario stands for. */
function spelt(scenario) {
  const states = statesOf(scenario);
  const turn = scenario.steps.length - scenario.loop;
  while (states.length < 40) states.push(states.at(turn ? -turn : -1));
  return states.join();
}

describe('several scenarios', () => {
  it('are the shortest paths to a first violation, each once', () => {
    fc.assert(
      fc.property(kripkeModels(5), fc.integer({ min: 2, max: 6 }), (model, scenarios) => {
        const { next, has } = graphOfKripke(model);
        const violates = (path) => has(path.at(-1), 'q') && path.slice(0, -1).some((state) => has(state, 'p'));
        const found = judged(model, 'G (q -> !Y O p)', { scenarios }).scenarios;
        fc.pre(found.every(({ loop }) => loop === null));
        const lengths = [];
        for (let paths = [['s0']]; paths.length > 0 && paths[0].length <= 7; ) {
          lengths.push(...paths.filter(violates).map((path) => path.length));
          paths = paths
            .filter((path) => !violates(path))
            .flatMap((path) => next(path.at(-1)).map((to) => [...path, to]));
        }
        const shown = found.map(statesOf);
        expect(shown.every(violates)).toBe(true);
        expect(new Set(shown.map(String)).size).toBe(shown.length);
        expect(shown.map(({ length }) => length).filter((length) => length <= 7)).toEqual(lengths.slice(0, scenarios));
      }),
      { numRuns: RUNS },
    );
  });

  it('are distinct infinite runs, and as many as the graded quantifier counts', () => {
    fc.assert(
      fc.property(kripkeModels(5), fc.integer({ min: 2, max: 6 }), (model, scenarios) => {
        const found = judged(model, 'F p', { scenarios }).scenarios;
        const lengths = found.map(({ steps }) => steps.length);
        expect(new Set(found.map(spelt)).size).toBe(found.length);
        expect(lengths).toEqual(lengths.toSorted((a, b) => a - b));
        if (found.length < scenarios) expect(judged(model, `A<=${found.length} F p`).verdict).toBe('holds');
      }),
      { numRuns: RUNS },
    );
  });

  it('are not told again with a pause in them', () => {
    const fork = {
      kind: 'kripke',
      initial: ['s'],
      states: { s: [], a: [], t: ['q'] },
      transitions: [
        ['s', 't'],
        ['s', 'a'],
        ['a', 't'],
      ],
    };
    const { scenarios } = judged(fork, 'G !q', { scenarios: 5, mayIdle: true });
    expect(scenarios.map((each) => statesOf(each).join(''))).toEqual(['st', 'sat']);
  });
});
