import { existsSync, lstatSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import type { Command } from 'commander';
import { KripkitError, messageOf } from '../automaton/errors.js';
import { displayPath } from '../automaton/source.js';
import { inert } from '../report/terminal-text.js';
import type { Terminal } from './terminal.js';

function alreadyExists(file: string): KripkitError {
  return new KripkitError('bad-file', `${displayPath(file)} already exists.`, { hint: 'Add --force to overwrite it.' });
}

/** Call this before long work, so that the refusal comes at once. */
export function refuseToOverwrite(file: string | undefined, force = false): void {
  if (file !== undefined && !force && existsSync(file)) throw alreadyExists(file);
}

/** Makes the file and its folders. One that exists is replaced only with `force`, and then whole or not at all. */
export function writeOutput(file: string, text: string, force = false): void {
  refuseToOverwrite(file, force);
  const draft = `${file}.${process.pid}.tmp`;
  try {
    mkdirSync(path.dirname(file), { recursive: true });
    if (!existsSync(file)) writeFileSync(file, text, { flag: 'wx' });
    // A link or a device such as /dev/stdout is written through, not replaced.
    else if (!lstatSync(file).isFile()) writeFileSync(file, text);
    else {
      writeFileSync(draft, text, { mode: lstatSync(file).mode });
      renameSync(draft, file);
    }
  } catch (cause) {
    if (existsSync(draft)) rmSync(draft);
    throw new KripkitError('bad-file', `Cannot write ${displayPath(file)}: ${messageOf(cause)}.`, { cause });
  }
}

export interface OutputFlags {
  out?: string;
  force?: boolean;
}

export function withOutputFlags(command: Command): Command {
  return command
    .option('-o, --out <file>', 'write to this file, not to stdout')
    .option('--force', 'overwrite the file if it exists');
}

/** The result goes to `--out` or stdout, and what there is to say about it goes to stderr. */
export function deliver(text: string, notices: readonly string[], flags: OutputFlags, terminal: Terminal): void {
  if (flags.out === undefined) terminal.print(text);
  else writeOutput(flags.out, text, flags.force);
  for (const notice of notices) terminal.notify(`${inert(notice)}\n`);
}
