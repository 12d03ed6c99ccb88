import { type Command, Option } from 'commander';
import { readSamples } from '../load/samples.js';
import { EXIT } from '../report/outcome.js';
import { lessonText } from '../report/tools/lesson.js';
import { type LearnOptions, learnFrom, MOST_STATES } from '../tools/learn/lesson.js';
import { LOGICS } from '../tools/learn/operators.js';
import { collect, loadOne, type ModelFlags, type PropertyFlags, toNumber, withModelFlags } from './flags.js';
import type { Terminal } from './terminal.js';
import { collectList, printAnswer, textOrJson } from './tool-flags.js';

interface LearnFlags
  extends ModelFlags,
    PropertyFlags,
    Pick<LearnOptions, 'logic' | 'over' | 'operators' | 'count' | 'maxSize'> {
  good?: string[];
  bad?: string[];
  format: 'text' | 'json';
}

const EXAMPLES = `
Examples:
  kripkit learn samples.trace
  kripkit learn --good before.ts --bad after.ts --logic ctl --count 3

Exit codes: 0 a formula was found, 1 there is none, 2 bad usage or input, 3 a limit was reached first.`;

async function learn(files: readonly string[], flags: LearnFlags, terminal: Terminal): Promise<void> {
  const side = (samples: readonly string[] = [], isGood?: boolean) => samples.map((sample) => ({ sample, isGood }));
  const load = (sample: unknown) => {
    const [, file = String(sample), name = flags.export] = /^(.*)#([^/\\.]+)$/.exec(String(sample)) ?? [];
    return loadOne(file, { ...flags, export: name });
  };
  const samples = [...side(files), ...side(flags.good, true), ...side(flags.bad, false)];
  const lesson = await learnFrom(() => readSamples(samples, load), flags, terminal.controls);
  printAnswer(lesson, lessonText, flags.format, terminal);
  terminal.exitCode = { found: EXIT.holds, none: EXIT.fails, undecided: EXIT.undecided }[lesson.outcome];
}

export function register(program: Command, terminal: Terminal): void {
  const command = program
    .command('learn')
    .description('find the smallest formula that separates good samples from bad')
    .argument('[files...]', '.trace files, or JSON reports, in which witnesses are good and counterexamples bad')
    .option('--good <files...>', 'models (file or file#name) or saved scenarios in which it must hold')
    .option('--bad <files...>', 'models or saved scenarios in which it must fail')
    .addOption(new Option('--logic <logic>', 'the kind of formula (default: ltl)').choices(LOGICS))
    .option('--over <a,b,c>', 'the atoms that it may use (default: the names in the samples)', collectList)
    .option('--operators <!,&,G>', 'the operators that it may use', collectList)
    .option('--count <n>', 'give this many formulas, no two of which mean the same', toNumber)
    .option('--max-size <n>', 'try no formula with more distinct subformulas than this', toNumber)
    .option(
      '--fair <formula>',
      'count only runs of the models in which this is true again and again (repeatable)',
      collect,
    )
    .option('--no-default-fairness', 'a pending timer need not fire, nor a pending promise settle');
  withModelFlags(command)
    .addOption(textOrJson())
    .addHelpText('after', EXAMPLES)
    .action((files: string[], flags: LearnFlags) => learn(files, flags, terminal));
  const maxStates = command.options.find(({ long }) => long === '--max-states')!;
  maxStates.description = `stop after this many states of a model (default: ${MOST_STATES})`;
}
