import { type Command, Option } from 'commander';
import { convertModel, exportModel } from '../api/convert.js';
import { KripkitError } from '../automaton/errors.js';
import {
  formulasOf,
  loadOne,
  type ModelFlags,
  type PropertyFlags,
  withModelFlags,
  withPropertyFlags,
} from './flags.js';
import { deliver, type OutputFlags, refuseToOverwrite, withOutputFlags } from './output-file.js';
import type { Terminal } from './terminal.js';

const TARGETS = ['json', 'dot', 'smv', 'promela'] as const;

interface ConvertFlags extends ModelFlags, PropertyFlags, OutputFlags {
  to: (typeof TARGETS)[number];
}

const EXAMPLES = `
Examples:
  kripkit convert learned.dot --to json --out learned.json
  kripkit convert table.yaml --to promela -p 'G !deadlock' --out table.pml

What the result does not keep of the model is said on stderr.`;

async function convert(file: string, flags: ConvertFlags, terminal: Terminal): Promise<void> {
  refuseToOverwrite(flags.out, flags.force);
  const subject = await loadOne(file, flags);
  const [{ to }, formulas] = [flags, formulasOf(flags)];
  const isExport = to === 'smv' || to === 'promela';
  if (!isExport && formulas.length > 0)
    throw new KripkitError('bad-option', 'A model file does not hold properties.', {
      hint: 'They go with --to smv and --to promela.',
    });
  const { text, notices } = isExport
    ? exportModel(subject, to, formulas, terminal.controls)
    : convertModel(subject, to, terminal.controls);
  deliver(text, [...(subject.model.notices ?? []), ...notices], flags, terminal);
}

export function register(program: Command, terminal: Terminal): void {
  const command = program
    .command('convert')
    .description('write the model in another format')
    .argument('<file>')
    .addOption(new Option('--to <format>', 'the format to write').choices(TARGETS).makeOptionMandatory());
  withPropertyFlags(withModelFlags(withOutputFlags(command)))
    .addHelpText('after', EXAMPLES)
    .action((file: string, flags: ConvertFlags) => convert(file, flags, terminal));
}
