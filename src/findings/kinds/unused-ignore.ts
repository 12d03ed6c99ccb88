import { findingKind, type Occurrence } from '../kind.js';

export const unusedIgnore = findingKind({
  name: 'unused-ignore',
  level: 'warning',
  summary: 'A kripkit-ignore comment silences nothing',
  // One machine cannot tell, since a file may hold several: see `src/run/unused-ignores.ts`.
  rule: (): (Occurrence & { hint?: string | undefined })[] => [],
  sentence({ subject, hint }) {
    if (!subject) return 'This comment silences nothing, since it names no kind. Write kripkit-ignore KIND: reason.';
    return hint
      ? `This comment silences nothing, since no kind of finding is called ${subject}. ${hint}`
      : `This comment silences nothing: there is no ${subject} on its line or the next.`;
  },
});
