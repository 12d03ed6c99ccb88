import { findingKind } from '../kind.js';

export const unhandledEvent = findingKind({
  name: 'unhandled-event',
  level: 'warning',
  summary: 'An event is declared or sent, and no state handles it',
  review: (review) => review.of('unhandled-event'),
  cause: 'subject',
  sentence: ({ subject, isSent, meant }) =>
    isSent
      ? `${subject} is sent here, and no state handles it, so nothing happens.${meant ? ` Did you mean ${meant}?` : ''}`
      : `${subject} is declared, and no state handles it, so sending it does nothing.`,
});
