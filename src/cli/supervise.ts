import { Worker } from 'node:worker_threads';
import { EXIT } from '../report/outcome.js';
import { DEFAULT_WIDTH } from '../report/wrap.js';
import type { Assignment, Message } from './protocol.js';

const PROGRESS_AFTER_SECONDS = 1;
/** How long the user's own code may overrun a time limit before it is taken to be stuck. */
const GRACE_SECONDS = 5;
const LEAST_WIDTH = 40;
const INTERRUPTED = 130;

interface WorkerEnding {
  code: number;
  /** What to watch, unless the command is not to run again. */
  watch: string[] | undefined;
}

function wantsColour(stream: NodeJS.WriteStream): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (NO_COLOR) return false;
  return FORCE_COLOR ? FORCE_COLOR !== '0' : stream.isTTY === true && TERM !== 'dumb';
}

function columnsOf(stream: NodeJS.WriteStream): number | undefined {
  const columns = Math.floor(Number(process.env.COLUMNS)) || (stream.isTTY ? stream.columns : 0);
  return columns > 0 ? Math.max(columns, LEAST_WIDTH) : undefined;
}

/** Keeps one line of progress on a terminal, and clears it before anything else is written. */
class Screen {
  private readonly quietUntil = process.uptime() + PROGRESS_AFTER_SECONDS;
  private showsProgress = false;

  progress(text: string): void {
    if (!process.stderr.isTTY || process.uptime() < this.quietUntil) return;
    process.stderr.write(`\r${text.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
    this.showsProgress = true;
  }

  write(stream: NodeJS.WriteStream, text: string | Uint8Array): void {
    if (this.showsProgress) process.stderr.write('\r\x1b[K');
    this.showsProgress = false;
    stream.write(text);
  }
}

/**
 * Runs a command in a worker thread. The search never yields, so only a free main thread can hear Ctrl-C, outlive an
 * endless guard or a full heap, and stop the actors that a user's module starts.
 */
export function supervise(argv: string[]): Promise<WorkerEnding> {
  const interrupt = new Int32Array(new SharedArrayBuffer(4));
  const workerData: Assignment = {
    argv,
    interrupt,
    colour: { stdout: wantsColour(process.stdout), stderr: wantsColour(process.stderr) },
    width: { stdout: columnsOf(process.stdout) ?? DEFAULT_WIDTH, stderr: columnsOf(process.stderr) ?? Infinity },
  };
  const worker = new Worker(new URL('./cli-worker.js', import.meta.url), { workerData, stdout: true, stderr: true });
  const screen = new Screen();
  let watchdog: NodeJS.Timeout | undefined;

  return new Promise((resolve) => {
    let isOver = false;
    const watched: string[] = [];
    const finish = (code: number, complaint = '') => {
      if (isOver) return;
      isOver = true;
      screen.write(process.stderr, complaint && `${complaint}\n`);
      clearTimeout(watchdog);
      process.off('SIGINT', onInterrupt);
      void worker.terminate();
      resolve({ code, watch: watched.length && !interrupt[0] ? watched : undefined });
    };
    const onInterrupt = () => {
      if (Atomics.exchange(interrupt, 0, 1)) finish(INTERRUPTED, 'Interrupted. Nothing was decided.');
      else
        screen.write(
          process.stderr,
          '\nStopping to report what was found so far. Press Ctrl-C again to quit at once.\n',
        );
    };
    const guard = ({ running }: Extract<Message, { kind: 'guard' }>) => {
      clearTimeout(watchdog);
      if (!running) return;
      const complaint = `Undecided: the time limit passed within one step of ${running.machine}. A guard or assign may never return.`;
      watchdog = setTimeout(
        () => finish(EXIT.undecided, complaint),
        Math.min(2 ** 31 - 1, (running.seconds * 1.25 + GRACE_SECONDS) * 1000),
      );
    };

    process.on('SIGINT', onInterrupt);
    worker.on('message', (message: Message) => {
      if (message.kind === 'done') finish(message.code);
      else if (message.kind === 'watch') for (const each of message.paths) watched.push(each);
      else if (message.kind === 'guard') guard(message);
      else if (message.kind === 'progress') screen.progress(message.text);
      else screen.write(process[message.kind], message.text);
    });
    worker.on('error', (error: NodeJS.ErrnoException) => {
      const isFull = error.code === 'ERR_WORKER_OUT_OF_MEMORY';
      finish(
        isFull ? EXIT.undecided : EXIT.badInput,
        isFull
          ? 'Undecided: memory ran out. Set a lower --max-states to see what was found so far.'
          : `kripkit stopped: ${error.message}`,
      );
    });
    worker.on('exit', () => finish(EXIT.badInput, 'kripkit stopped before it had a result.'));
  });
}
