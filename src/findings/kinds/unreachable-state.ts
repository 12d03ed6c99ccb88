import { findingKind } from '../kind.js';

export const unreachableState = findingKind({
  name: 'unreachable-state',
  level: 'error',
  summary: 'No run enters a state',
  rule: ({ chart, occurring }) =>
    chart.states
      .filter(
        ({ name, kind }) => occurring && !occurring.entered.has(name) && kind !== 'history' && kind !== 'component',
      )
      .map(({ name, optional, locate }) => ({ subject: name, isMild: optional, locate })),
  sentence: ({ subject }) => `No run ever reaches ${subject}.`,
});
