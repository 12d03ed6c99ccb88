import { findingKind } from '../kind.js';

export const unhandledRejection = findingKind({
  name: 'unhandled-rejection',
  level: 'warning',
  summary: 'An invoked promise has no onError',
  rule: (evidence) => evidence.inSource('unhandled-rejection'),
  sentence: ({ promise, effect }) =>
    `The promise ${promise} has no onError, so the machine ${effect === 'crash' ? 'crashes' : 'stays where it is'} if it rejects.`,
});
