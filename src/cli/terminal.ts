import type { Controls } from '../explore/budget.js';

/** What a command may do to the outside world. */
export interface Terminal {
  /** To stdout, which carries only the result. */
  print(text: string): void;
  /** To stderr. */
  notify(text: string): void;
  colour: { stdout: boolean; stderr: boolean };
  controls: Controls;
  exitCode: number;
  /** Files and folders whose changes start the command again. */
  watch?: string[];
}
