import { findingKind } from '../kind.js';

export const crash = findingKind({
  name: 'crash',
  level: 'error',
  summary: 'A guard or assign throws, or an actor fails and nothing handles that',
  isOfItsPlace: true,
  rule: (evidence) => evidence.onSteps('crash'),
  sentence: (fault) =>
    fault.cause === 'throw'
      ? `${fault.culprit} throws: ${fault.thrown}`
      : `${fault.actor ?? 'An actor'} fails, and no transition handles that, so the machine stops.`,
});
