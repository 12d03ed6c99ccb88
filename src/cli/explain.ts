import type { Command } from 'commander';
import { settingsFor } from '../engines/settings.js';
import { EXIT } from '../report/outcome.js';
import { explanationText } from '../report/tools/explanation.js';
import { explainModel } from '../tools/explain/explain-model.js';
import {
  formulasOf,
  loadOne,
  type ModelFlags,
  type PropertyFlags,
  withModelFlags,
  withPropertyFlags,
} from './flags.js';
import type { Terminal } from './terminal.js';
import { collectList, printAnswer, textOrJson } from './tool-flags.js';

interface ExplainFlags extends ModelFlags, PropertyFlags {
  over?: string[];
  format: 'text' | 'json';
}

const EXAMPLE = `
Examples:
  kripkit explain src/upload.ts -p 'AF done'
  kripkit explain src/upload.ts -p 'AF done' --over 'sending,context.tries < 2'

Exit codes: 0 explained, 2 bad usage or input, 3 a limit was reached.`;

async function explain(file: string, flags: ExplainFlags, terminal: Terminal): Promise<void> {
  const subject = await loadOne(file, flags);
  const explanation = explainModel(
    subject.model,
    settingsFor(subject, formulasOf(flags)),
    flags.over,
    terminal.controls,
  );
  printAnswer(explanation, explanationText, flags.format, terminal);
  terminal.exitCode = explanation.complete ? EXIT.holds : EXIT.undecided;
}

export function register(program: Command, terminal: Terminal): void {
  withModelFlags(withPropertyFlags(program.command('explain')))
    .description('say when a property is guaranteed, and when it is possible')
    .argument('<file>')
    .option(
      '--over <a,b,c>',
      'the atoms that the conditions may use (default: the states, and the conditions in guards)',
      collectList,
    )
    .addOption(textOrJson())
    .addHelpText('after', EXAMPLE)
    .action((file: string, flags: ExplainFlags) => explain(file, flags, terminal));
}
