import { findingKind } from '../kind.js';

export const deadTransition = findingKind({
  name: 'dead-transition',
  level: 'warning',
  summary: 'A transition is never taken, though its state is reached',
  rule: ({ chart, occurring }) =>
    chart.transitions
      .filter(({ id, from }) => occurring?.entered.has(from) && !occurring.fired.has(id))
      .map((transition) => ({ ...transition, subject: `${transition.from}:${transition.event}` })),
  sentence({ from, to, event, label, guard }) {
    const trigger = label ?? event;
    const what = `The transition${trigger && ` ${trigger}`}${guard ? ` [${guard}]` : ''}`;
    return `${what} from ${from || 'the root'}${to.length ? ` to ${to.join(', ')}` : ''} is never taken.`;
  },
});
