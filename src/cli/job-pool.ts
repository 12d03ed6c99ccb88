// Spreads the files of a folder over threads. Only files that are read, and not run, leave the first thread.
import { availableParallelism, freemem } from 'node:os';
import { type MessagePort, Worker } from 'node:worker_threads';
import { KripkitError } from '../automaton/errors.js';
import type { Controls } from '../explore/budget.js';
import { checkJob, type JobResult } from '../run/check-job.js';
import type { Job } from '../run/plan.js';
import type { RunOptions } from '../run/read-job.js';
import { looksBusy } from '../run/shard.js';

/** Each thread loads the TypeScript parser for itself, which takes as long as checking some files. */
const FILES_PER_THREAD = 8;
const BYTES_PER_THREAD = 2 ** 30;

/** How to start another thread of this program. */
export interface ThreadSource {
  entry: URL;
  /** Set to 1 on Ctrl-C. */
  interrupt: Int32Array;
}

export interface PoolAssignment {
  jobs: readonly Job[];
  options: RunOptions;
  /** For each job, 1 once some thread has taken it. */
  taken: Int32Array;
  interrupt: Int32Array;
}

type PlainError = Pick<KripkitError, 'code' | 'message' | 'source' | 'hint' | 'excerpt'>;
type PlainResult = Omit<JobResult, 'errors'> & { errors: PlainError[] };

const plain = ({ machines, errors, ...rest }: JobResult): PlainResult => ({
  ...rest,
  machines: machines.map(({ report, options, identity, origin }) => ({ report, options, identity, origin })),
  errors: errors.map(({ code, message, source, hint, excerpt }) => ({ code, message, source, hint, excerpt })),
});

/** What a further thread does. It works from the last job back, and leaves one that throws to the first thread. */
export async function helpWith({ jobs, options, taken, interrupt }: PoolAssignment, port: MessagePort): Promise<void> {
  const controls: Controls = { interrupted: () => Atomics.load(interrupt, 0) === 1, progress: () => {} };
  for (const [index, job] of [...jobs.entries()].reverse()) {
    if (job.isNamed || Atomics.exchange(taken, index, 1) === 1) continue;
    port.postMessage({ index, result: plain(await checkJob(job, options, controls)) });
  }
}

/** The number of threads, the first among them, that are worth having. */
export function threadsFor(jobs: readonly Job[]): number {
  const found = jobs.filter(({ isNamed }) => !isNamed);
  if (found.length < 2 * FILES_PER_THREAD) return 1;
  const most = Math.min(
    availableParallelism(),
    1 + Math.floor((process.availableMemory?.() ?? freemem()) / BYTES_PER_THREAD),
  );
  return most < 2 ? 1 : Math.max(1, Math.min(most, Math.floor(found.filter(looksBusy).length / FILES_PER_THREAD)));
}

/** Further threads that take jobs off the first one. Whatever they do not finish, for whatever reason, it does itself. */
export class JobPool {
  private readonly taken: Int32Array;
  private readonly results = new Map<number, PlainResult>();
  private readonly workers: Worker[];
  private readonly ended: Promise<unknown>;

  constructor(
    private readonly jobs: readonly Job[],
    options: RunOptions,
    count: number,
    { entry, interrupt }: ThreadSource,
  ) {
    this.taken = new Int32Array(new SharedArrayBuffer(4 * jobs.length));
    const pool: PoolAssignment = { jobs, options, taken: this.taken, interrupt };
    this.workers = Array.from({ length: count }, () =>
      new Worker(entry, { workerData: { pool } })
        .on('message', ({ index, result }) => this.results.set(index, result))
        .on('error', () => {}),
    );
    this.ended = Promise.all(this.workers.map((worker) => new Promise((resolve) => worker.on('exit', resolve))));
  }

  /** Whether a job was still free, and is now the first thread's. */
  take(index: number): boolean {
    return Atomics.exchange(this.taken, index, 1) === 0;
  }

  /** For a job that another thread took. Undefined if that thread failed. */
  async resultOf(index: number): Promise<JobResult | undefined> {
    if (!this.results.has(index)) await this.ended;
    const result = this.results.get(index);
    const errors = result?.errors.map((error) => new KripkitError(error.code, error.message, error)) ?? [];
    return result && { ...result, job: this.jobs[index]!, errors };
  }

  stop(): void {
    for (const worker of this.workers) void worker.terminate();
  }
}
