import { findingKind } from '../kind.js';

export const unknownState = findingKind({
  name: 'unknown-state',
  level: 'warning',
  summary: 'Code asks a machine about a state or tag that it lacks',
  review: (review) => review.of('unknown-state'),
  cause: 'subject',
  sentence: ({ subject, isTag, meant }) =>
    `The machine has no ${isTag ? 'tag' : 'state'} ${subject}, so this ${isTag ? 'hasTag' : 'matches'} is always false.${meant ? ` Did you mean ${meant}?` : ''}`,
});
