import path from 'node:path';
import { type Command, Option } from 'commander';
import { type DrawingFormat, diagramOf, RENDERERS } from '../api/drawing.js';
import { KripkitError } from '../automaton/errors.js';
import { SCHEMES, type Scheme } from '../convert/kripke.js';
import { mermaidWarnings } from '../report/draw/mermaid.js';
import { loadOne, type ModelFlags, withModelFlags } from './flags.js';
import { deliver, type OutputFlags, refuseToOverwrite, withOutputFlags } from './output-file.js';
import type { Terminal } from './terminal.js';

interface DrawFlags extends ModelFlags, OutputFlags {
  scheme?: Scheme;
  format?: DrawingFormat;
}

const ENDINGS: Record<string, DrawingFormat> = {
  '.svg': 'svg',
  '.dot': 'dot',
  '.gv': 'dot',
  '.mmd': 'mermaid',
  '.mermaid': 'mermaid',
};

const EXAMPLES = `
Examples:
  kripkit draw src/checkout.ts --out checkout.svg
  kripkit draw door.yaml --scheme reduced --format mermaid`;

function formatOf({ format, out }: DrawFlags): DrawingFormat {
  const ending = path.extname(out ?? '').toLowerCase();
  const chosen = format ?? (ending ? ENDINGS[ending] : 'svg');
  if (chosen) return chosen;
  throw new KripkitError('bad-option', `kripkit cannot draw a ${ending} file.`, {
    hint: 'End the name with .svg, .dot or .mmd, or give --format.',
  });
}

async function draw(file: string, flags: DrawFlags, terminal: Terminal): Promise<void> {
  const format = formatOf(flags);
  refuseToOverwrite(flags.out, flags.force);
  const subject = await loadOne(file, flags);
  const { diagram, notices } = diagramOf(subject, flags.scheme, terminal.controls);
  const text = await RENDERERS[format](diagram);
  const warnings = format === 'mermaid' ? mermaidWarnings(diagram, text) : [];
  deliver(text, [...(subject.model.notices ?? []), ...notices, ...warnings], flags, terminal);
}

export function register(program: Command, terminal: Terminal): void {
  const command = program
    .command('draw')
    .description('draw the automaton, or its Kripke structure')
    .argument('<file>')
    .addOption(new Option('--scheme <scheme>', 'draw the Kripke structure of this scheme').choices(SCHEMES))
    .addOption(
      new Option('--format <format>', 'by default from the ending of --out, or svg').choices(Object.keys(RENDERERS)),
    );
  withModelFlags(withOutputFlags(command))
    .addHelpText('after', EXAMPLES)
    .action((file: string, flags: DrawFlags) => draw(file, flags, terminal));
}
