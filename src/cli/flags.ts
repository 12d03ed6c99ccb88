import { type Command, InvalidArgumentError, Option } from 'commander';
import type { WrittenFormula } from '../check/property.js';
import { type Options, overridden, validOptions } from '../engines/options.js';
import { DEFAULT_LIMITS, type Subject } from '../engines/settings.js';
import type { MachineSelection } from '../load/modules.js';
import { readPropertyList } from '../load/property-list.js';
import { readLater } from '../load/reading.js';
import { onlySubject, subjectsOfFile } from '../load/subjects.js';

/** The flags that say which model is meant and how it runs. */
export interface ModelFlags
  extends MachineSelection,
    Pick<Options, 'from' | 'final' | 'guards' | 'mayIdle' | 'maxStates' | 'timeout' | 'ignore' | 'exact' | 'atMost'> {}

export interface PropertyFlags {
  property?: string[];
  properties?: string[];
  fair?: string[];
  defaultFairness?: boolean;
}

export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export function toNumber(text: string): number {
  const number = Number(text.replaceAll('_', ''));
  if (text.trim() === '' || Number.isNaN(number)) throw new InvalidArgumentError('It must be a number.');
  return number;
}

function toEventLimit(text: string, earlier: Record<string, number> = {}): Record<string, number> {
  const [, type, count] = /^(.+)=(\d+)$/s.exec(text) ?? [];
  if (type === undefined) throw new InvalidArgumentError('It must be an event and a whole number, as in ADD=3.');
  return { ...earlier, [type]: Number(count) };
}

export function withModelFlags(command: Command): Command {
  return command
    .option('--export <name>', 'which machine of the file')
    .option('--state <name>', 'which field or variable is the state of a hand-written machine')
    .option('--static', "read charts from source, and run none of the file's code")
    .option('--from <state>', 'start in this state, not the initial one')
    .option('--final <state>', 'a proper end of a hand-written machine (repeatable)', collect)
    .addOption(
      new Option('--guards <mode>', 'evaluate guards on the context, or make each a free input').choices([
        'evaluated',
        'free',
      ]),
    )
    .option('--ignore <field>', 'treat a context field as unknown (repeatable)', collect)
    .option('--exact <field>', 'keep a context field exact however many values it takes (repeatable)', collect)
    .option('--at-most <event=n>', 'only runs with at most n of an outside event (repeatable)', toEventLimit)
    .option('--may-idle', 'the environment may stop sending events for ever')
    .option('--max-states <n>', `stop after this many states (default: ${DEFAULT_LIMITS.maxStates})`, toNumber)
    .option('--timeout <seconds>', `stop after this long (default: ${DEFAULT_LIMITS.timeout})`, toNumber);
}

export function withPropertyFlags(command: Command): Command {
  return command
    .option('-p, --property <formula>', 'a formula that must hold (repeatable)', collect)
    .option('--properties <file>', 'formulas, one a line, each with an optional "name:" in front', collect)
    .option('--fair <formula>', 'count only runs in which this is true again and again (repeatable)', collect)
    .option('--no-default-fairness', 'a pending timer need not fire, nor a pending promise settle');
}

export function formulasOf({ property = [], properties = [] }: PropertyFlags): WrittenFormula[] {
  return [...property.map((text) => ({ text })), ...properties.flatMap(readPropertyList)];
}

/** The options that the flags give. `more` holds the command's own. */
export function optionsOf(flags: ModelFlags & PropertyFlags, more: Record<string, unknown> = {}): Options {
  const { from, final, guards, mayIdle, maxStates, timeout, ignore, exact, atMost, fair: fairness } = flags;
  const defaultFairness = flags.defaultFairness === false ? false : undefined;
  return validOptions({
    from,
    final,
    guards,
    mayIdle,
    maxStates,
    timeout,
    ignore,
    exact,
    atMost,
    fairness,
    defaultFairness,
    ...more,
  });
}

export function withFlags(
  subject: Subject,
  flags: ModelFlags & PropertyFlags,
  more?: Record<string, unknown>,
): Subject {
  return { ...subject, options: overridden(subject.options, optionsOf(flags, more)) };
}

/** For the commands that work on exactly one model. */
export async function loadOne(
  file: string,
  flags: ModelFlags & PropertyFlags,
  more?: Record<string, unknown>,
): Promise<Subject> {
  const subjects = await readLater(subjectsOfFile(file, flags));
  return withFlags(
    onlySubject(subjects, file, (name) => `--export ${name}`),
    flags,
    more,
  );
}
