import { findingKind } from '../kind.js';

export const overwrittenHandle = findingKind({
  name: 'overwritten-handle',
  level: 'warning',
  summary: 'A live timer, socket, worker or subscription is replaced without being ended',
  cause: 'subject',
  rule: (evidence) => evidence.inSource('overwritten-handle'),
  sentence: ({ subject, holds }) =>
    holds === 'timer'
      ? `${subject} gets a new timer while the old one is still pending, so the old one fires and can no longer be cleared.`
      : `${subject} is replaced while what it holds is still open, so two are at work and the first can no longer be ended.`,
});
