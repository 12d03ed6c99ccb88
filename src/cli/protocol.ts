/** What the main thread hands the worker that does the job. */
export interface Assignment {
  argv: string[];
  /** Set to 1 on Ctrl-C. */
  interrupt: Int32Array;
  colour: { stdout: boolean; stderr: boolean };
  width: { stdout: number; stderr: number };
}

export type Message =
  | { kind: 'stdout' | 'stderr' | 'progress'; text: string }
  // See `Controls.guardUserCode`.
  | { kind: 'guard'; running: { machine: string; seconds: number } | undefined }
  // Do the job again whenever one of these files or folders changes.
  | { kind: 'watch'; paths: string[] }
  | { kind: 'done'; code: number };
