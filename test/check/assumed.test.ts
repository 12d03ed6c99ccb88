import fc from 'fast-check';
import { expect, it } from 'vitest';
import { judged as judgedOn } from '../support/judged.js';
import { ctlFormulas, ctlText, naiveCtl } from '../support/random-ctl.js';
import { modelOf, resolved, SIZE, systems } from '../support/random-doubts.js';
import { assertVaried, runs } from '../support/runs.js';

const judged = (system, formula, options?) => judgedOn(modelOf(system), formula, options);

it('gives the verdict of the model with free unknowns, and calls it assumed if any other outcome differs', async () => {
  const picks = fc.array(fc.array(fc.nat(2), { minLength: 2 * SIZE, maxLength: 2 * SIZE }), {
    minLength: 12,
    maxLength: 12,
  });
  const seen = new Set();
  await assertVaried(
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
    runs(2000),
    () => seen.size === 5,
  );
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
