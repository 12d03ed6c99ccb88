import { findingKind } from '../kind.js';

export const mutatedContext = findingKind({
  name: 'mutated-context',
  level: 'error',
  summary: 'An assign changes the context in place',
  cause: 'place',
  rule: (evidence) => evidence.onSteps('mutated-context'),
  sentence: ({ culprit, path }) =>
    path === undefined
      ? `${culprit} changes its argument.`
      : `${culprit} changes ${path} in place, which corrupts earlier snapshots. Make a new value instead.`,
});
