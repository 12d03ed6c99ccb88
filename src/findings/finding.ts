import type { Source } from '../automaton/source.js';
import type { Scenario } from '../trace/scenario.js';
import type { Level } from './kind.js';
import type { FindingName } from './kinds/index.js';

export interface Finding {
  kind: FindingName;
  level: Level;
  subject: string;
  message: string;
  /** Present when the only ways to it rest on how an unknown turns out. */
  assumed?: true;
  source?: Source;
  scenario?: Scenario;
}

/** A finding that does not count, since a comment silences it or the baseline lists it. */
export interface Suppressed extends Finding {
  by: 'comment' | 'baseline';
  /** Where the comment is, and the reason that it gives. */
  comment?: Source;
  reason?: string;
}
