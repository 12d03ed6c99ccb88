import { findingKind } from '../kind.js';

export const conflictingTargets = findingKind({
  name: 'conflicting-targets',
  level: 'warning',
  summary: 'A transition has two targets that cannot be active together',
  rule: (evidence) => evidence.inSource('conflicting-targets'),
  sentence: ({ trigger, targets: [one, other] }) =>
    `The transition ${trigger} leads to both ${one} and ${other}, which cannot be active together: XState enters both at once, and shows only one.`,
});
