import { type Command, Option } from 'commander';
import { SCHEMES } from '../convert/kripke.js';
import type { Options } from '../engines/options.js';
import { ENGINES } from '../engines/options.js';
import { type Subject, settingsFor } from '../engines/settings.js';
import { githubReport } from '../report/github.js';
import { junitReport } from '../report/junit.js';
import { exitCodeOf } from '../report/outcome.js';
import { inert, toJsonText } from '../report/terminal-text.js';
import { reportText } from '../report/text.js';
import type { Report } from '../report/types.js';
import { CheckRun, isFolder } from './check-targets.js';
import {
  collect,
  formulasOf,
  type ModelFlags,
  type PropertyFlags,
  toNumber,
  withFlags,
  withModelFlags,
  withPropertyFlags,
} from './flags.js';
import type { Terminal } from './terminal.js';
import { watchedFiles } from './watched-files.js';

interface CheckFlags
  extends ModelFlags,
    PropertyFlags,
    Pick<Options, 'scheme' | 'engine' | 'bound' | 'scenarios' | 'strict'> {
  disjoint?: boolean;
  disjointOn?: string[];
  symmetry?: string[];
  format: (typeof FORMATS)[number];
  maxNodes?: number;
  html?: string;
  emitTest?: string;
  watch?: boolean;
}

const EXAMPLES = `
Examples:
  kripkit check src
  kripkit check src/checkout.ts -p 'G (shipping -> O action(charge))'

Checking a named file runs it, unless it is a hand-written machine. A folder, or --static, runs nothing.`;

const FORMATS = ['text', 'json', 'junit', 'github'] as const;

function formatted(
  report: Report,
  format: CheckFlags['format'],
  { colour, width }: Terminal,
  hasFolder: boolean,
): string {
  if (format === 'text') return reportText(report, colour.stdout, hasFolder, width.stdout);
  return { json: toJsonText, junit: junitReport, github: githubReport }[format](report);
}

function ownOptions({
  scheme,
  engine,
  bound,
  maxNodes,
  scenarios,
  strict,
  disjoint,
  disjointOn,
  symmetry,
}: CheckFlags) {
  const groups = symmetry?.map((list) => list.split(',').map((name) => name.trim()));
  return { scheme, engine, bound, maxNodes, scenarios, strict, disjoint: disjointOn ?? disjoint, symmetry: groups };
}

async function check(targets: readonly string[], flags: CheckFlags, terminal: Terminal): Promise<void> {
  if (flags.watch) terminal.watch(watchedFiles([...targets, ...(flags.properties ?? [])]));
  const files = flags.html || flags.emitTest ? await import('./check-files.js') : undefined;
  files?.refuseToLoseFiles(flags);
  const formulas = formulasOf(flags);
  const flagged = (subject: Subject) => withFlags(subject, flags, ownOptions(flags));
  const run = new CheckRun(terminal, flags, (subject) => settingsFor(flagged(subject), formulas));
  for (const target of targets) await run.target(target);

  const models = run.results.map((result) => result.report);
  // A spec may name its model by a path, which no import shows.
  if (flags.watch) terminal.watch(watchedFiles(models.flatMap(({ file }) => file ?? [])));
  const report: Report = { version: 1, models, ...(run.skipped.length > 0 && { skipped: run.skipped }) };
  terminal.print(formatted(report, flags.format, terminal, targets.some(isFolder)));
  if (flags.html) await files?.writePage(flags.html, report, run.results);
  if (files && flags.emitTest) terminal.notify(`${inert(files.emitTest(flags.emitTest, run.results, flagged))}\n`);
  terminal.exitCode = exitCodeOf(report);
}

export function register(program: Command, terminal: Terminal): void {
  withModelFlags(withPropertyFlags(program.command('check')))
    .description('verify properties, or run the built-in checks')
    .argument('<files or folders...>')
    .addOption(
      new Option('--scheme <scheme>', 'how the machine becomes a Kripke structure (default: step)').choices(SCHEMES),
    )
    .addOption(new Option('--engine <engine>', 'how it is searched (default: explicit)').choices(ENGINES))
    .option('--bound <k>', 'the longest run that the bounded engine tries', toNumber)
    .option('--max-nodes <n>', 'the most BDD nodes that the symbolic engine may hold', toNumber)
    .option('--symmetry <a,b,c>', 'components that are interchangeable (repeatable)', collect)
    .option('--scenarios <n>', 'show up to this many distinct scenarios for each property', toNumber)
    .option('--disjoint', 'graded quantifiers and scenarios use paths that share no step')
    .option(
      '--disjoint-on <state:EVENT>',
      'as --disjoint, but only these transitions may not be shared (repeatable)',
      collect,
    )
    .option('--strict', 'a pass that rests on an unknown counts as undecided')
    .addOption(new Option('--format <format>', 'the form of the report').choices(FORMATS).default('text'))
    .option('--html <file>', 'also write a report page that works offline')
    .option('--emit-test <file>', 'write a vitest file that fails until the counterexamples are gone')
    .addOption(new Option('--watch', 'check again whenever a file changes').conflicts('emitTest'))
    .addHelpText('after', EXAMPLES)
    .action((targets: string[], flags: CheckFlags) => check(targets, flags, terminal));
}
