import type { Locate } from '../automaton/source.js';
import type { Route } from '../explore/routes.js';
import type { Evidence } from './evidence.js';
import type { Review } from './review.js';

export type Level = 'error' | 'warning';

/** One place where a rule applies. A kind adds what its sentence needs. */
export interface Occurrence {
  subject: string;
  locate: Locate;
  /** The shortest run that shows it. */
  route?: Route | undefined;
  /** Set where this one deserves no more than a warning. */
  isMild?: boolean | undefined;
}

/** One built-in check. To add one, write a file in `kinds` and list it in `kinds/index.ts`. */
export interface FindingKind<Name extends string = string, Found extends Occurrence = Occurrence> {
  name: Name;
  level: Level;
  /** What it means, in one line. */
  summary: string;
  rule?(evidence: Evidence): Found[];
  /** A rule that waits until the findings are read, so that a passing test does not pay for it. */
  review?(review: Review): Found[];
  sentence(found: Found): string;
  /** What makes two findings one mistake: one place with one sentence, or one subject. By default, a subject and a place. */
  cause?: 'place' | 'subject';
}

export const findingKind = <const Name extends string, Found extends Occurrence>(
  kind: FindingKind<Name, Found>,
): FindingKind<Name, Found> => kind;
