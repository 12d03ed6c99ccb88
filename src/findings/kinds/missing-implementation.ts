import { findingKind } from '../kind.js';

const CONSEQUENCES = {
  guard: 'XState throws when it is asked. Here it may go either way.',
  action: 'It does nothing.',
  actor: 'XState never starts it. Here it may do whatever its transitions wait for.',
  delay: 'XState does not wait at all.',
};

export const missingImplementation = findingKind({
  name: 'missing-implementation',
  level: 'warning',
  summary: 'A guard, action, actor or delay is named and not provided',
  rule: (evidence) => evidence.inSource('missing-implementation'),
  review: (review) => review.of('missing-implementation'),
  sentence: ({ of, subject, meant }) =>
    `The ${of} ${subject} has no implementation. ${CONSEQUENCES[of]}${meant ? ` Did you mean ${meant}?` : ''}`,
});
