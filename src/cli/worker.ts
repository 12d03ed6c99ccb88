import { parentPort, workerData } from 'node:worker_threads';
import { messageOf } from '../automaton/errors.js';
import { trapForGood } from '../code/live/index.js';
import { inert } from '../report/terminal-text.js';
import { helpWith, type PoolAssignment } from './job-pool.js';
import { runProgram } from './program.js';
import type { Assignment, Message } from './protocol.js';
import type { Terminal } from './terminal.js';

const SECONDS_BETWEEN_PROGRESS = 0.2;

async function runCommand({ argv, interrupt, colour, width }: Assignment): Promise<void> {
  const send = (message: Message) => parentPort!.postMessage(message);
  let nextProgress = 0;

  const terminal: Terminal = {
    print: (text) => send({ kind: 'stdout', text }),
    notify: (text) => send({ kind: 'stderr', text }),
    watch: (paths) => send({ kind: 'watch', paths }),
    colour,
    width,
    threads: { entry: new URL(import.meta.url), interrupt },
    exitCode: 0,
    controls: {
      interrupted: () => Atomics.load(interrupt, 0) === 1,
      guardUserCode: (running) =>
        send({ kind: 'guard', running: running && { ...running, machine: inert(running.machine) } }),
      progress(text) {
        if (process.uptime() < nextProgress) return;
        nextProgress = process.uptime() + SECONDS_BETWEEN_PROGRESS;
        send({ kind: 'progress', text: inert(text) });
      },
    },
  };

  // The user's module runs in this thread. What it prints goes to stderr, and neither it nor its actors may end the run.
  for (const stream of [process.stdout, process.stderr]) {
    stream.write = (chunk: string | Uint8Array) => {
      terminal.notify(Buffer.from(chunk).toString());
      return true;
    };
  }
  process.exit = (code) => {
    throw new Error(`it calls process.exit(${code ?? ''})`);
  };
  const reportStray = (error: unknown) =>
    terminal.notify(`Ignored an error in code that the module started: ${inert(messageOf(error))}\n`);
  process.on('uncaughtException', reportStray).on('unhandledRejection', reportStray);

  await runProgram(argv, terminal);
  send({ kind: 'done', code: terminal.exitCode });
}

trapForGood();

const given = workerData as Assignment | { pool: PoolAssignment };
await ('pool' in given ? helpWith(given.pool, parentPort!) : runCommand(given));
