import { findingKind } from '../kind.js';

export const crash = findingKind({
  name: 'crash',
  level: 'error',
  summary: 'A guard, an assign or a callback throws, or an actor fails and nothing handles that',
  cause: 'place',
  rule: (evidence) =>
    evidence.onSteps('crash').flatMap((fault) => {
      if (fault.cause !== 'uncaught') return fault;
      // Where values are joined, many a harmless read may seem to be of `undefined`.
      return fault.isWritten || !fault.route?.assumed ? { ...fault, isMild: true } : [];
    }),
  sentence(fault) {
    if (fault.cause === 'throw') return `${fault.culprit} throws: ${fault.thrown}`;
    if (fault.cause !== 'uncaught')
      return `${fault.actor ?? 'An actor'} fails, and no transition handles that, so the machine stops.`;
    const what = fault.isWritten ? `the code throws ${fault.thrown}` : `${fault.thrown} fails`;
    return `In a timer, promise or callback, ${what}. Nothing catches that, so the rest of that work is lost.`;
  },
});
