import { Command, CommanderError } from 'commander';
import { KripkitError } from '../automaton/errors.js';
import { errorText } from '../report/error-text.js';
import { EXIT } from '../report/outcome.js';
import { ownVersion } from '../run/version.js';
import type { Terminal } from './terminal.js';

type CommandModule = { register(program: Command, terminal: Terminal): void };

/** Only the command that is asked for is loaded. */
const COMMANDS = new Map<string, () => Promise<CommandModule>>([
  ['check', () => import('./check.js')],
  ['cover', () => import('./cover.js')],
  ['draw', () => import('./draw.js')],
  ['convert', () => import('./convert.js')],
  ['repair', () => import('./repair.js')],
  ['learn', () => import('./learn.js')],
  ['explain', () => import('./explain.js')],
]);

const FOOTER = `
Example:
  kripkit check src/checkout.ts -p 'AG EF final'

Exit codes: 0 holds, 1 fails, 2 bad usage or input, 3 undecided.`;

function describeFailure(error: unknown, { colour, width }: Terminal): string {
  if (error instanceof KripkitError) return errorText(error, colour.stderr, width.stderr);
  return `kripkit failed, and nothing was decided. This is a bug in kripkit.\n${error instanceof Error ? error.stack : error}\n`;
}

export async function runProgram(argv: readonly string[], terminal: Terminal): Promise<void> {
  try {
    const program = new Command('kripkit')
      .description('A model checker for the state machines that you already have.')
      .configureOutput({ writeOut: terminal.print, writeErr: terminal.notify })
      .exitOverride();
    const asked = COMMANDS.get(argv[0] ?? '');
    if (!asked) program.version(ownVersion()).addHelpText('after', FOOTER);
    for (const load of asked ? [asked] : COMMANDS.values()) (await load()).register(program, terminal);
    await program.parseAsync(argv, { from: 'user' });
  } catch (error) {
    if (!(error instanceof CommanderError)) terminal.notify(describeFailure(error, terminal));
    terminal.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : EXIT.badInput;
  }
}
