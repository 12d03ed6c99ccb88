import { findingKind } from '../kind.js';

export const endlessStep = findingKind({
  name: 'endless-step',
  level: 'error',
  summary: 'Eventless transitions or raised events never settle',
  rule: (evidence) => evidence.onSteps('endless-step'),
  sentence({ subject, limit }) {
    if (!limit)
      return `Eventless transitions or raised events go round through ${subject} for ever, so the step never ends.`;
    const spent = limit.of === 'actors' ? `starting ${limit.most} actors` : `${limit.most} microsteps`;
    return `A step through ${subject} has not ended after ${spent}.`;
  },
});
