import { findingKind } from '../kind.js';

const PARTS: Record<string, string> = {
  machine: 'the machine',
  state: 'a state',
  transition: 'a transition',
  invoke: 'an invoke',
};

export const unknownKey = findingKind({
  name: 'unknown-key',
  level: 'warning',
  summary: 'XState ignores a key of the config',
  rule: (evidence) => evidence.inSource('unknown-key'),
  review: (review) => review.of('unknown-key'),
  sentence({ subject, part, version, meant, isRenamed, home }) {
    const ignored = `XState ${version} ignores the key ${subject} on ${PARTS[part]}, so what it says never happens.`;
    if (isRenamed) return `${ignored} Version ${version} has ${meant} in its place.`;
    return home ? `${ignored} It belongs on ${PARTS[home]}.` : meant ? `${ignored} Did you mean ${meant}?` : ignored;
  },
});
