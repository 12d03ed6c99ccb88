import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { judged } from '../../support/judged.js';
import { holdsOnLasso, lassosFrom, ltlFormulas } from '../../support/naive-ltl.js';
import { graphOfKripke, kripkeModels } from '../../support/random-ctl.js';
import { scaled } from '../../support/runs.js';

const RUNS = scaled(300);

/** Arrows lead only forwards, so every run ends in one state and all runs can be listed. */
const forwardModels = kripkeModels(6).map((model) => ({
  ...model,
  transitions: [
    ...new Map(
      model.transitions.filter(([a, b]) => a !== b).map((pair) => [pair.toSorted().join(), pair.toSorted()]),
    ).values(),
  ],
}));

/** CTL* in which a quantifier ranges over the runs that share the whole past. */
function holdsAfter(model, history, formula) {
  const { next } = graphOfKripke(model);
  const runs = [history];
  const isOver = (run) => next(run.at(-1))[0] === run.at(-1);
  for (const run of runs) if (!isOver(run)) runs.push(...next(run.at(-1)).map((to) => [...run, to]));
  const truths = runs.filter(isOver).map((run) => {
    const upTo = (at) => Array.from({ length: at + 1 }, (_, i) => run[i] ?? run.at(-1));
    const has = (state, part, at) =>
      part.kind === 'name' ? model.states[state].includes(part.name) : holdsAfter(model, upTo(at), part);
    return holdsOnLasso(formula.operand, run, run.length - 1, has, history.length - 1);
  });
  return formula.kind === 'A' ? truths.every(Boolean) : truths.some(Boolean);
}

describe('CTL*', () => {
  const future = { unary: '! X F G', binary: '& | -> U R W' };
  const past = ltlFormulas({ depth: 2, unary: '! Y O H', binary: '& S' });
  const over = (atoms, options) =>
    fc
      .tuple(ltlFormulas({ atoms: ['p', 'q', '#', '#'], depth: 2, ...options }), atoms)
      .map(([text, atom]) => text.replaceAll('#', `(${atom})`));
  const quantified = fc
    .tuple(fc.constantFrom('A', 'E'), over(past, future))
    .map(([quantifier, path]) => `${quantifier}[${path}]`);

  it('lets a nested quantifier look back along the whole run', () => {
    fc.assert(
      fc.property(forwardModels, over(quantified, {}), (model, text) => {
        const expected = holdsAfter(model, ['s0'], { kind: 'A', operand: text });
        expect(judged(model, text).verdict).toBe(expected ? 'holds' : 'fails');
      }),
      { numRuns: RUNS },
    );
  });

  it('labels a nested path formula wherever it is asked about', () => {
    fc.assert(
      fc.property(kripkeModels(4), ltlFormulas({ depth: 2, ...future }), (model, path) => {
        const { next, has } = graphOfKripke(model);
        const satisfies = ({ letters, loop }) =>
          holdsOnLasso(path, letters, loop, (state, { name }) => has(state, name));
        const { verdict } = judged(model, `AX E[${path}]`);
        // A witness may have to visit two far states before it loops. Such long ones are sought only when needed.
        const lengths = verdict === 'holds' ? [6, 10] : [6];
        const hasWitness = (state) => lengths.some((most) => [...lassosFrom([state], next, most)].some(satisfies));
        expect(verdict).toBe(next('s0').every(hasWitness) ? 'holds' : 'fails');
      }),
      { numRuns: RUNS },
    );
  });

  it.each([
    ['AG E[Y F p]', {}, 'A past operator over a future operator is not supported inside a nested quantifier: Y F p'],
    ['AG Mx(O p)', {}, 'a past operator or a path formula is not supported in it'],
    ['mx(F p)', {}, 'a past operator or a path formula is not supported in it'],
    ['F p', { fairness: ['AG O p'] }, 'A past operator is not supported in a fairness constraint'],
  ])('refuses %s with %j', (formula, options, message) => {
    const model = { kind: 'kripke', initial: ['s'], states: { s: ['p'] }, transitions: [] };
    expect(() => judged(model, formula, options)).toThrow(message);
  });
});
