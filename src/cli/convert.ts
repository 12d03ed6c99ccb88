import { type Command, Option } from 'commander';
import { convertModel } from '../api/conversion.js';
import { loadOne, type ModelFlags, withModelFlags } from './flags.js';
import { deliver, type OutputFlags, refuseToOverwrite, withOutputFlags } from './output-file.js';
import type { Terminal } from './terminal.js';

const TARGETS = ['json', 'dot'] as const;

interface ConvertFlags extends ModelFlags, OutputFlags {
  to: (typeof TARGETS)[number];
}

const EXAMPLES = `
Examples:
  kripkit convert learned.dot --to json --out learned.json

What the result does not keep of the model is said on stderr.`;

async function convert(file: string, flags: ConvertFlags, terminal: Terminal): Promise<void> {
  refuseToOverwrite(flags.out, flags.force);
  const subject = await loadOne(file, flags);
  const { text, notices } = convertModel(subject, flags.to, terminal.controls);
  deliver(text, [...(subject.model.notices ?? []), ...notices], flags, terminal);
}

export function register(program: Command, terminal: Terminal): void {
  const command = program
    .command('convert')
    .description('write the model in another format')
    .argument('<file>')
    .addOption(new Option('--to <format>', 'the format to write').choices(TARGETS).makeOptionMandatory());
  withModelFlags(withOutputFlags(command))
    .addHelpText('after', EXAMPLES)
    .action((file: string, flags: ConvertFlags) => convert(file, flags, terminal));
}
