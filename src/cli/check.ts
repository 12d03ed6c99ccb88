import { type Command, Option } from 'commander';
import type { Options } from '../api/options.js';
import { type Subject, settingsFor } from '../api/settings.js';
import { SCHEMES } from '../convert/kripke.js';
import { exitCodeOf } from '../report/outcome.js';
import { toJsonText } from '../report/terminal-text.js';
import { reportText } from '../report/text.js';
import { ENGINES, type Report } from '../report/types.js';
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

interface CheckFlags
  extends ModelFlags,
    PropertyFlags,
    Pick<Options, 'scheme' | 'engine' | 'bound' | 'scenarios' | 'strict'> {
  disjoint?: boolean;
  disjointOn?: string[];
  symmetry?: string[];
  format: 'text' | 'json';
}

const EXAMPLES = `
Examples:
  kripkit check src
  kripkit check src/checkout.ts -p 'G (shipping -> O action(charge))'

Checking a named file runs it, unless it is a hand-written machine. A folder, or --static, runs nothing.`;

async function check(targets: readonly string[], flags: CheckFlags, terminal: Terminal): Promise<void> {
  const { scheme, engine, bound, scenarios, strict } = flags;
  const own = {
    scheme,
    engine,
    bound,
    scenarios,
    strict,
    disjoint: flags.disjointOn ?? flags.disjoint,
    symmetry: flags.symmetry?.map((list) => list.split(',').map((name) => name.trim())),
  };
  const formulas = formulasOf(flags);
  const run = new CheckRun(terminal, flags, (subject: Subject) =>
    settingsFor(withFlags(subject, flags, own), formulas),
  );
  for (const target of targets) await run.target(target);

  const report: Report = {
    version: 1,
    models: run.results.map((result) => result.report),
    ...(run.skipped.length > 0 && { skipped: run.skipped }),
  };
  terminal.print(
    flags.format === 'json' ? toJsonText(report) : reportText(report, terminal.colour.stdout, targets.some(isFolder)),
  );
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
    .option('--symmetry <a,b,c>', 'components that are interchangeable (repeatable)', collect)
    .option('--scenarios <n>', 'show up to this many distinct scenarios for each property', toNumber)
    .option('--disjoint', 'graded quantifiers and scenarios use paths that share no step')
    .option(
      '--disjoint-on <state:EVENT>',
      'as --disjoint, but only these transitions may not be shared (repeatable)',
      collect,
    )
    .option('--strict', 'a pass that rests on an unknown counts as undecided')
    .addOption(new Option('--format <format>', 'the form of the report').choices(['text', 'json']).default('text'))
    .addHelpText('after', EXAMPLES)
    .action((targets: string[], flags: CheckFlags) => check(targets, flags, terminal));
}
