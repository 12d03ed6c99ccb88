import { expect, test } from 'vitest';
import { inlineName } from '../../../adapters/xstate/chart/names.js';

test('an inline guard keeps its name under coverage', () => {
  const { guard } = new Function(`return { guard: ({ event }) => {
    /* istanbul ignore next */ cov_ux6().f[3]++;
    cov_ux6().s[12]++;
    return event.amount > 1;
  } }`)();
  expect(inlineName(guard)).toBe('event.amount > 1');
});
