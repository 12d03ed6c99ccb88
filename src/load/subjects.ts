import path from 'node:path';
import { readAiger } from '../../adapters/aiger/index.js';
import { readDataFile } from '../../adapters/data/index.js';
import { readKiss2 } from '../../adapters/kiss2/index.js';
import { KripkitError } from '../automaton/errors.js';
import type { Model } from '../automaton/model.js';
import { displayPath } from '../automaton/source.js';
import { listSome } from '../automaton/suggest.js';
import { readText } from '../automaton/text-file.js';
import { isScript } from '../code/project/index.js';
import { type Options, validOptions } from '../engines/options.js';
import type { Subject } from '../engines/settings.js';
import { type MachineSelection, ModuleReader } from './modules.js';
import { dotModel, type Loading } from './reading.js';
import { DATA_KINDS } from './signs.js';
import { isSpec, modelOfValue, type ValueOrigin } from './values.js';

const bare = (model: Model): Subject => ({ model, options: {} });

function* subjectsOfSource(file: string, selection: MachineSelection): Loading<Subject[]> {
  const subjects: Subject[] = [];
  for (const held of yield* new ModuleReader(file, selection).read()) {
    const subject = 'model' in held ? bare(held.model) : yield* subjectOfValue(held.spec, held.origin, selection);
    subjects.push(
      held.exportName === undefined ? subject : { ...subject, origin: { file, exportName: held.exportName } },
    );
  }
  return subjects;
}

/** Every machine in a file, or the one selected. */
export function* subjectsOfFile(file: string, selection: MachineSelection = {}): Loading<Subject[]> {
  if (isScript(file)) return yield* subjectsOfSource(file, selection);
  if (/\.(dot|gv)$/i.test(file)) return [bare(yield* dotModel(file))];
  if (/\.kiss2?$/i.test(file)) return [bare(readKiss2(file))];
  if (/\.a[ai]g$/i.test(file)) {
    const { model, properties } = readAiger(file);
    return [{ model, options: properties.length ? { properties } : {} }];
  }
  if (/\.(json|ya?ml)$/i.test(file)) {
    const { value, locator } = readDataFile(file);
    return [
      { ...(yield* subjectOfValue(value, { file, locator, entryFiles: () => [] }, selection)), origin: { file } },
    ];
  }
  readText(file);
  throw new KripkitError('bad-file', `The ending of ${displayPath(file)} does not say what kind of model it holds.`, {
    hint: 'kripkit reads .ts, .tsx, .js, .jsx, .mjs, .cjs, .json, .yaml, .dot, .kiss2, .aag and .aig files.',
  });
}

export function onlySubject(subjects: readonly Subject[], file: string, how: (name: string) => string): Subject {
  if (subjects.length === 1) return subjects[0]!;
  const names = subjects.map(({ model }) => model.name);
  throw new KripkitError('bad-option', `${displayPath(file)} holds several machines: ${listSome(names)}.`, {
    hint: `Choose one, as in ${how(names[0]!)}.`,
  });
}

const specsBeingRead = new Set<string>();

/** `'./door.ts#Door'` */
function* subjectAtPath(reference: string, base: string, selection: MachineSelection): Loading<Subject> {
  const [, relative = reference, name] = /^(.*)#([^/\\.]+)$/.exec(reference) ?? [];
  const file = path.resolve(base, relative);
  if (specsBeingRead.has(file)) throw new KripkitError('bad-option', `The spec ${displayPath(file)} is its own model.`);
  specsBeingRead.add(file);
  try {
    return onlySubject(
      yield* subjectsOfFile(file, { ...selection, export: name }),
      file,
      (first) => `'${relative}#${first}'`,
    );
  } finally {
    specsBeingRead.delete(file);
  }
}

function optionsOfSpec({ model: _, $schema, ...options }: Record<string, unknown>, file: string | undefined): Options {
  try {
    return validOptions(options);
  } catch (error) {
    if (!(error instanceof KripkitError) || file === undefined) throw error;
    throw new KripkitError(error.code, `In ${displayPath(file)}: ${error.message}`, { hint: error.hint });
  }
}

/** A machine, a model object, a path, or a spec that holds one of those. */
export function* subjectOfValue(
  value: unknown,
  origin: ValueOrigin,
  selection: MachineSelection = {},
): Loading<Subject> {
  if (typeof value === 'string')
    return yield* subjectAtPath(value, origin.file ? path.dirname(origin.file) : '.', selection);
  if (isSpec(value)) {
    const options = optionsOfSpec(value, origin.file);
    const inner = yield* subjectOfValue(
      value.model,
      { ...origin, name: undefined },
      { ...selection, state: selection.state ?? options.state },
    );
    return { model: inner.model, options: { ...inner.options, ...options } };
  }
  const model = modelOfValue(value, origin);
  if (model) return bare(model);
  const what = origin.file ? `The model in ${displayPath(origin.file)}` : 'The model';
  throw new KripkitError('no-machine', `${what} is not an XState machine or config, and has no "kind".`, {
    hint:
      typeof value === 'function'
        ? "Give a hand-written machine by its path, as in './door.ts#Door'. Call a function that makes a machine."
        : `The kinds are ${DATA_KINDS.join(', ')}.`,
  });
}
