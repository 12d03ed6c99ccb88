import type { Controls } from '../explore/budget.js';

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
  exitCode: number;
  /** Start the command again whenever one of these files or folders changes. */
  watch(paths: string[]): void;
}
