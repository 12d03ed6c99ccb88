import type { Controls } from '../explore/budget.js';
import type { ThreadSource } from './job-pool.js';

/** What a command may do to the outside world. */
export interface Terminal {
  /** To stdout, which carries only the result. */
  print(text: string): void;
  /** To stderr. */
  notify(text: string): void;
  colour: { stdout: boolean; stderr: boolean };
  /** The longest line. Errors that no person is watching are not wrapped, so that a script can match them. */
  width: { stdout: number; stderr: number };
  controls: Controls;
  /** Absent where no further thread can be started. */
  threads?: ThreadSource;
  exitCode: number;
  /** Start the command again whenever one of these files or folders changes. */
  watch(paths: string[]): void;
}
