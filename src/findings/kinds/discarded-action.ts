import { findingKind } from '../kind.js';

export const discardedAction = findingKind({
  name: 'discarded-action',
  level: 'warning',
  summary: 'assign, raise or the like is called inside a function, and so does nothing',
  review: (review) => review.of('discarded-action'),
  sentence: ({ subject, within }) =>
    `${subject}(…) inside ${within} does nothing: it only makes an action, and nothing performs that. Use it as the action itself, or enqueue it in enqueueActions.`,
});
