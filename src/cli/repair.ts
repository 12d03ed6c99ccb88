import { statSync } from 'node:fs';
import type { Command } from 'commander';
import { KripkitError } from '../automaton/errors.js';
import type { Model } from '../automaton/model.js';
import { displayPath } from '../automaton/source.js';
import { settingsFor } from '../engines/settings.js';
import { EXIT } from '../report/outcome.js';
import { inert, toJsonText } from '../report/terminal-text.js';
import { repairsText } from '../report/tools/repairs.js';
import { CHANGE_KINDS } from '../tools/repair/changes.js';
import { type RepairOptions, repairModel } from '../tools/repair/repair-model.js';
import { repairedModel } from '../tools/repair/repaired-model.js';
import {
  formulasOf,
  loadOne,
  type ModelFlags,
  type PropertyFlags,
  toNumber,
  withModelFlags,
  withPropertyFlags,
} from './flags.js';
import { deliver, type OutputFlags, refuseToOverwrite } from './output-file.js';
import type { Terminal } from './terminal.js';
import { collectList, printAnswer, textOrJson } from './tool-flags.js';

interface RepairFlags
  extends ModelFlags,
    PropertyFlags,
    OutputFlags,
    Pick<RepairOptions, 'allow' | 'count' | 'bound' | 'strict'> {
  format: 'text' | 'json';
}

const EXAMPLES = `
Examples:
  kripkit repair src/checkout.ts -p 'G (shipping -> O action(charge))'
  kripkit repair door.yaml --properties door.properties --allow remove-transition --out fixed.yaml

Exit codes: 0 repaired or nothing to repair, 1 there is no repair, 2 bad usage or input, 3 undecided.`;

function identityOf(file: string): string | undefined {
  try {
    const { dev, ino } = statSync(file, { bigint: true });
    return `${dev} ${ino}`;
  } catch {
    return undefined;
  }
}

function checkOutput(out: string, file: string, model: Model, flags: RepairFlags): void {
  if (!model.data) {
    throw new KripkitError(
      'bad-option',
      `--out writes only Mealy, network and Kripke models, and ${model.name} is not one.`,
      {
        hint: 'Leave it out, and make the change at the line that is shown.',
      },
    );
  }
  const inputs = [file, model.file ?? file, ...(flags.properties ?? [])];
  if (identityOf(out) !== undefined && inputs.map(identityOf).includes(identityOf(out))) {
    throw new KripkitError('bad-option', `${displayPath(out)} is an input, and repair never edits one.`, {
      hint: 'Give --out another name.',
    });
  }
  if (!/\.(json|ya?ml)$/i.test(out))
    throw new KripkitError('bad-option', 'The name after --out must end in .json or .yaml.');
  refuseToOverwrite(out, flags.force);
}

async function repair(file: string, flags: RepairFlags, terminal: Terminal): Promise<void> {
  const { out, bound, strict } = flags;
  const subject = await loadOne(file, flags, { bound, strict });
  const { model } = subject;
  if (out !== undefined) checkOutput(out, file, model, flags);
  const settings = settingsFor(subject, formulasOf(flags));
  const { report, first } = await repairModel(model, settings, flags, terminal.controls);
  printAnswer(report, repairsText, flags.format, terminal);
  terminal.exitCode = { repaired: EXIT.holds, 'not-needed': EXIT.holds, none: EXIT.fails, undecided: EXIT.undecided }[
    report.outcome
  ];
  if (out === undefined) return;
  if (terminal.exitCode !== EXIT.holds) return terminal.notify(`${inert(displayPath(out))} was not written.\n`);
  const { definition, notices } = repairedModel(model, first, settings);
  const text = /\.json$/i.test(out)
    ? toJsonText(definition)
    : (await import('yaml')).stringify(definition, { aliasDuplicateObjects: false });
  deliver(
    text,
    [`Wrote ${displayPath(out)}${report.repairs.length ? ', with the first repair made' : ', unchanged'}.`, ...notices],
    flags,
    terminal,
  );
}

export function register(program: Command, terminal: Terminal): void {
  withModelFlags(withPropertyFlags(program.command('repair')))
    .description('find small changes that make the properties hold')
    .argument('<file>')
    .option('--allow <kinds>', `which of ${CHANGE_KINDS.join(', ')} to use (default: all that apply)`, collectList)
    .option('--count <n>', 'list up to this many repairs (default: 3 that remove, and 3 edits)', toNumber)
    .option(
      '--bound <k>',
      'the longest counterexample to ask the SAT solver for; repairs are checked with no bound',
      toNumber,
    )
    .option('--strict', 'a pass that rests on an unknown is no repair')
    .option('-o, --out <file>', 'write a data model with the first repair made, as JSON or YAML')
    .option('--force', 'overwrite that file if it exists, unless it is the input')
    .addOption(textOrJson())
    .addHelpText('after', EXAMPLES)
    .action((file: string, flags: RepairFlags) => repair(file, flags, terminal));
}
