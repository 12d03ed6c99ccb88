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
