import { type Command, Option } from 'commander';
import { KripkitError } from '../automaton/errors.js';
import { SCHEMES } from '../convert/kripke.js';
import { ENGINES, LEVELS, type Options } from '../engines/options.js';
import { exitCodeOf } from '../report/outcome.js';
import { inert } from '../report/terminal-text.js';
import type { Report } from '../report/types.js';
import { wrapText } from '../report/wrap.js';
import { isWholeResult } from '../run/check-job.js';
import { CONFIG_NAME, nearestConfig, noConfig, readConfig } from '../run/config.js';
import { skippedFile } from '../run/merge.js';
import { type Plan, planFor } from '../run/plan.js';
import { FOLDER_LIMITS } from '../run/read-job.js';
import { parseShard, shardOf } from '../run/shard.js';
import { CI_FORMATS, FORMATS, type FormatFlags, formatted } from './check-formats.js';
import { type BaselineFlags, CheckRun } from './check-run.js';
import {
  collect,
  formulasOf,
  type ModelFlags,
  optionsOf,
  type PropertyFlags,
  toNumber,
  withModelFlags,
  withPropertyFlags,
} from './flags.js';
import { threadsFor } from './job-pool.js';
import type { Terminal } from './terminal.js';
import { watchedFiles } from './watched-files.js';

interface CheckFlags
  extends ModelFlags,
    PropertyFlags,
    FormatFlags,
    BaselineFlags,
    Pick<Options, 'scheme' | 'engine' | 'bound' | 'scenarios' | 'strict' | 'failOn' | 'reduce'> {
  disjoint?: boolean;
  disjointOn?: string[];
  symmetry?: string[];
  retime?: boolean;
  exclude?: string[];
  shard?: string;
  threads?: number;
  /** `false` for `--no-config`. */
  config?: string | false;
  maxNodes?: number;
  html?: string;
  emitTest?: string;
  watch?: boolean;
}

const MOST_THREADS = 256;

const EXAMPLES = `
Examples:
  kripkit check src
  kripkit check src/checkout.ts -p 'G (shipping -> O action(charge))'

Checking a named file runs it, unless it is a hand-written machine.
A folder runs nothing but the config's specs, and --static runs nothing at all.`;

function ownOptions(flags: CheckFlags) {
  const { scheme, engine, bound, maxNodes, scenarios, strict, failOn, reduce } = flags;
  const symmetry = flags.symmetry?.map((list) => list.split(',').map((name) => name.trim()));
  return {
    scheme,
    engine,
    bound,
    maxNodes,
    scenarios,
    strict,
    failOn,
    reduce,
    disjoint: flags.disjointOn ?? flags.disjoint,
    symmetry,
    retime: flags.retime,
  };
}

/** The config nearest to the targets if they share one, and else that of the working directory. */
function configFileFor(targets: readonly string[], { config }: CheckFlags): string | undefined {
  if (config !== undefined) return config || undefined;
  const [nearest, ...others] = new Set(targets.map(nearestConfig));
  return (others.length === 0 && nearest) || nearestConfig('.');
}

function threadsOf({ jobs }: Plan, { threads, html, emitTest }: CheckFlags): number {
  if (threads !== undefined && !(Number.isInteger(threads) && threads >= 1 && threads <= MOST_THREADS))
    throw new KripkitError('bad-option', `--threads must be a whole number from 1 to ${MOST_THREADS}.`);
  // A page or a test is made from the machines themselves, which cannot leave their thread.
  return html || emitTest ? 1 : Math.min(jobs.length, threads ?? threadsFor(jobs));
}

function prepare(targets: readonly string[], flags: CheckFlags, terminal: Terminal) {
  const configFile = configFileFor(targets, flags);
  const watch = (paths: (string | false | undefined)[]) =>
    flags.watch && terminal.watch(watchedFiles(paths.flatMap((each) => each || [])));
  watch([...targets, ...(flags.properties ?? []), configFile]);
  const config = configFile === undefined ? noConfig() : readConfig(configFile);
  watch([targets.length === 0 && config.file && config.folder, flags.baseline ?? config.baseline]);
  const whole = planFor({ targets, exclude: flags.exclude ?? [], runsSpecs: !flags.static }, config);
  const formulas = formulasOf(flags);
  const plan =
    flags.shard === undefined ? whole : shardOf(whole, parseShard(flags.shard), config.folder, formulas.length > 0);
  watch(plan.jobs.map(({ file, isNamed }) => isNamed && file));
  const options = {
    selection: { export: flags.export, state: flags.state, static: flags.static },
    defaults: config.failOn ? { failOn: config.failOn } : {},
    limits: FOLDER_LIMITS,
    overrides: optionsOf(flags, ownOptions(flags)),
    formulas,
    identifies: plan.folders.length > 0 && plan.jobs.some(({ isNamed }) => isNamed),
  };
  return {
    run: new CheckRun(plan, options, config, flags, terminal),
    hasFolder: plan.folders.length > 0,
    threads: threadsOf(plan, flags),
  };
}

async function check(targets: readonly string[], flags: CheckFlags, terminal: Terminal): Promise<void> {
  const files = flags.html || flags.emitTest ? await import('./check-files.js') : undefined;
  let prepared: ReturnType<typeof prepare> | undefined;
  try {
    prepared = prepare(targets, flags, terminal);
    files?.refuseToLoseFiles(flags);
    await prepared.run.checkAll(prepared.threads);
  } catch (error) {
    if (error instanceof KripkitError && CI_FORMATS.some((format) => format === flags.format)) {
      const skipped = [skippedFile(error.source?.file ?? targets[0] ?? '.', error)];
      const report: Report = prepared?.run.finish(error).report ?? { version: 1, models: [], skipped };
      terminal.print(await formatted(report, flags, terminal, false));
    }
    throw error;
  }

  const { report, machines } = prepared.run.finish();
  // A spec may name its model by a path, which no import shows.
  if (flags.watch) terminal.watch(watchedFiles(report.models.flatMap(({ file }) => file ?? [])));
  terminal.print(await formatted(report, flags, terminal, prepared.hasFolder));
  for (const notice of report.notices ?? []) terminal.notify(`${wrapText(inert(notice), terminal.width.stderr)}\n`);
  if (flags.html) await files?.writePage(flags.html, report, machines.filter(isWholeResult));
  if (files && flags.emitTest)
    terminal.notify(`${inert(files.emitTest(flags.emitTest, machines.filter(isWholeResult)))}\n`);
  terminal.exitCode = exitCodeOf(report);
}

export function register(program: Command, terminal: Terminal): void {
  withModelFlags(withPropertyFlags(program.command('check')))
    .description('verify properties, or run the built-in checks')
    .argument('[files or folders...]', `what to check (default: what ${CONFIG_NAME} lists)`)
    .addOption(
      new Option('--scheme <scheme>', 'how the machine becomes a Kripke structure (default: step)').choices(SCHEMES),
    )
    .addOption(new Option('--engine <engine>', 'how it is searched (default: explicit)').choices(ENGINES))
    .option('--bound <k>', 'the longest run that the bounded engine tries', toNumber)
    .option('--max-nodes <n>', 'the most BDD nodes that the symbolic engine may hold', toNumber)
    .option(
      '--reduce',
      'check each property on the part of the machine that it depends on (default: past 250,000 states)',
    )
    .option('--no-reduce', 'always list the whole machine')
    .option('--symmetry <a,b,c>', 'components that are interchangeable (repeatable)', collect)
    .option('--retime', "move and merge a circuit's registers first")
    .option('--scenarios <n>', 'show up to this many distinct scenarios for each property', toNumber)
    .option('--disjoint', 'graded quantifiers and scenarios use paths that share no step')
    .option(
      '--disjoint-on <state:EVENT>',
      'as --disjoint, but only these transitions may not be shared (repeatable)',
      collect,
    )
    .option('--strict', 'a pass that rests on an unknown counts as undecided')
    .option('--exclude <glob>', 'leave these files out (repeatable)', collect)
    .option('--shard <n/m>', 'check only this share of the files, as in 2/4')
    .option('--threads <n>', 'read a folder in this many threads (default: one for each core)', toNumber)
    .option('--config <file>', `read settings from this file (default: the nearest ${CONFIG_NAME})`)
    .option('--no-config', 'read no config')
    .addOption(
      new Option('--fail-on <level>', 'findings of this level or worse fail the run, even with properties').choices(
        LEVELS,
      ),
    )
    .option('--baseline <file>', 'count only the findings that this file does not list')
    .option('--no-baseline', "count the findings in the config's baseline too")
    .addOption(new Option('--write-baseline', "record today's findings as known").conflicts('watch'))
    .addOption(new Option('--format <format>', 'the form of the report').choices(FORMATS).default('text'))
    .option('--no-junit-file', "leave out a test case's file attribute, which Jenkins's xUnit plugin refuses")
    .option('--html <file>', 'also write a report page that works offline')
    .option('--emit-test <file>', 'write a vitest file that fails until the counterexamples are gone')
    .addOption(new Option('--watch', 'check again whenever a file changes').conflicts('emitTest'))
    .addHelpText('after', EXAMPLES)
    .action((targets: string[], flags: CheckFlags) => check(targets, flags, terminal));
}
