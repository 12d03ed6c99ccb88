/** What the main thread hands the worker that does the job. */
export interface Assignment {
  argv: string[];
  /** Set to 1 on Ctrl-C. */
  interrupt: Int32Array;
  colour: { stdout: boolean; stderr: boolean };
}

export type Message =
  | { kind: 'stdout' | 'stderr' | 'progress'; text: string }
  | /** User code runs from now until the next such message, and should be done within `seconds`. */ {
      kind: 'guard';
      seconds: number | undefined;
    }
  | /** With `watch`, the job is to be done again whenever one of those files or folders changes. */ {
      kind: 'done';
      code: number;
      watch?: string[] | undefined;
    };
