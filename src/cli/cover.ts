import { readFileSync, statSync } from 'node:fs';
import type { Command } from 'commander';
import { KripkitError } from '../automaton/errors.js';
import { displayPath } from '../automaton/source.js';
import { plural } from '../automaton/words.js';
import type { Subject } from '../engines/settings.js';
import { COVER_SIGNATURE, coverTestFile } from '../report/cover-test-file.js';
import { EXIT } from '../report/outcome.js';
import { inert } from '../report/terminal-text.js';
import { coverText } from '../report/tools/cover.js';
import { type Cover, coverModel } from '../tools/cover/cover-model.js';
import { replaySubject } from '../tools/replay/replay.js';
import { accessTo } from './emit-test.js';
import { loadOne, type ModelFlags, withModelFlags } from './flags.js';
import { refuseToOverwrite, writeOutput } from './output-file.js';
import type { Terminal } from './terminal.js';
import { printAnswer, textOrJson } from './tool-flags.js';

interface CoverFlags extends ModelFlags {
  format: 'text' | 'json';
  emitTest?: string;
  force?: boolean;
}

const EXAMPLE = `
Example:
  kripkit cover src/checkout.ts --emit-test test/checkout.cover.test.ts

Exit codes: 0 every transition that can fire is covered, 2 bad usage or input, 3 a limit was reached.`;

function refuseToLose(file: string, force: boolean | undefined): void {
  const existing = statSync(file, { throwIfNoEntry: false });
  if (existing && !(existing.isFile() && readFileSync(file, 'utf8').includes(COVER_SIGNATURE)))
    throw new KripkitError('bad-file', `${displayPath(file)} already exists, and cover did not write it.`, {
      hint: 'Choose another name.',
    });
  refuseToOverwrite(file, force);
}

function assertReplayable({ model, options }: Subject): void {
  if (!model.realActor || !model.runsUserCode)
    throw new KripkitError(
      'unsupported',
      `A test replays on a real XState actor, and ${model.name} cannot be run as one.`,
      {
        hint: 'That takes an exported XState 5 machine, without --static. For a driver of your own, use --format json.',
      },
    );
  if (options.from !== undefined)
    throw new KripkitError(
      'bad-option',
      'A real actor starts in its initial state, so no test can start from another.',
    );
}

/** Each scenario is tried on a real actor first, so that the file passes as it is written. Says what it did. */
function emitTest(file: string, subject: Subject, { name, scenarios }: Cover, force: boolean | undefined): string {
  if (scenarios.length === 0) return `No transition fires, so ${displayPath(file)} was not written.`;
  const tried = scenarios.map((scenario) => ({
    scenario,
    obstacle: replaySubject(subject, scenario).difference?.message,
  }));
  writeOutput(file, coverTestFile(name, accessTo(subject, file), tried), force);
  const skipped = tried.filter(({ obstacle }) => obstacle).length;
  const wrote = `Wrote ${displayPath(file)}, with ${plural(tried.length, 'test')}.`;
  return skipped
    ? `${wrote} Skipped, since a real actor does not take their steps: ${skipped}. The file says why; most often a payload needs a sample.`
    : wrote;
}

async function cover(file: string, flags: CoverFlags, terminal: Terminal): Promise<void> {
  if (flags.emitTest !== undefined) refuseToLose(flags.emitTest, flags.force);
  const subject = await loadOne(file, flags);
  if (flags.emitTest !== undefined) assertReplayable(subject);
  const found = coverModel(subject, terminal.controls);
  printAnswer(found, coverText, flags.format, terminal);
  terminal.exitCode = found.complete ? EXIT.holds : EXIT.undecided;
  if (flags.emitTest !== undefined)
    terminal.notify(`${inert(emitTest(flags.emitTest, subject, found, flags.force))}\n`);
}

export function register(program: Command, terminal: Terminal): void {
  withModelFlags(program.command('cover'))
    .description('find few and short scenarios that fire every transition that can fire')
    .argument('<file>')
    .addOption(textOrJson())
    .option('--emit-test <file>', 'write a vitest file that replays them on a real actor')
    .option('--force', 'overwrite that file, if cover wrote it')
    .addHelpText('after', EXAMPLE)
    .action((file: string, flags: CoverFlags) => cover(file, flags, terminal));
}
