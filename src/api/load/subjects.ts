import path from 'node:path';
import { readDataFile } from '../../../adapters/data/index.js';
import { isGraph } from '../../../adapters/graphlib/index.js';
import { readKiss2 } from '../../../adapters/kiss2/index.js';
import { readHandWritten } from '../../../adapters/switch/index.js';
import { isXStateMachine } from '../../../adapters/xstate/index.js';
import { readCharts } from '../../../adapters/xstate/source/index.js';
import { KripkitError, messageOf } from '../../automaton/errors.js';
import type { Model } from '../../automaton/model.js';
import { displayPath } from '../../automaton/source.js';
import { listSome, suggest } from '../../automaton/suggest.js';
import { readText } from '../../automaton/text-file.js';
import { isRecord, type Options, validOptions } from '../options.js';
import type { Subject } from '../settings.js';
import { dotModel, exportsOf, type Reading } from './reading.js';
import type { Exports } from './run-module.js';
import { modelOfValue, type Origin } from './values.js';

/** Which machine of a file is wanted, and how to read it. */
export interface Selection {
  export?: string | undefined;
  state?: string | undefined;
  /** Run none of the user's code. */
  static?: boolean | undefined;
}

export const SOURCE_FILE = /\.[cm]?[jt]sx?$/i;
const DATA_KINDS = ['mealy', 'network', 'kripke', 'x-machine'];
/** Signs that a module makes its model when it runs. Any other is first read as a hand-written machine. */
const MAKES_A_MODEL = new RegExp(
  `(?:from|require\\()\\s*['"](?:xstate|kripkit|@dagrejs/graphlib)['"]|\\bcreateMachine\\s*[(<]|\\bkind['"]?:\\s*['"](?:${DATA_KINDS.join('|')})['"]|export default \\{[^]{0,2000}\\bmodel\\b`,
);
const EXPORTS_A_VALUE =
  /export\s+default\s+(?!(?:async\s+)?function|(?:abstract\s+)?class)|export\s*[*{]|export\s+const\s+\w+[^=\n]*=\s*[\w.]+[(<]|module\.exports/;

const bare = (model: Model): Subject => ({ model, options: {} });
const isSpec = (value: unknown): value is { model: unknown } =>
  isRecord(value) && Object.hasOwn(value, 'model') && !isXStateMachine(value);
const isUnmistakable = (value: unknown) =>
  isXStateMachine(value) || isGraph(value) || (isRecord(value) && DATA_KINDS.includes(value.kind as string));
const withNotice = (model: Model, notice: string): Model => ({ ...model, notices: [notice, ...(model.notices ?? [])] });

function noSuchExport(file: string, name: string, names: readonly string[]): KripkitError {
  return new KripkitError('no-machine', `${displayPath(file)} has no machine called ${name}.`, {
    hint: suggest(name, names, 'machines'),
  });
}

/** `exported` names the machines that running the file gave, for the suggestion. */
function chartsOf(file: string, wanted: string | undefined, exported: readonly string[] = []): Model[] {
  const all = readCharts(file);
  const names = [...exported, ...all.map(({ name }) => name)];
  const chosen = all.filter(
    ({ name }) => wanted === undefined || name === wanted || (wanted === 'default' && all.length === 1),
  );
  if (names.length > 0 && chosen.length === 0) throw noSuchExport(file, wanted!, names);
  return chosen;
}

function* subjectsOfExports(exports: Exports, file: string, wanted: string | undefined): Reading<Subject[]> {
  const origin = (name: string): Origin => ({
    name: name === 'default' ? undefined : name,
    file,
    entryFiles: () => [path.resolve(file)],
  });
  // A CommonJS module's exports may be the model itself.
  const entries =
    isSpec(exports) || isUnmistakable(exports) ? [['default', exports] as const] : Object.entries(exports);
  const isModel = (name: string, value: unknown) =>
    isUnmistakable(value) ||
    ((name === 'default' || name === wanted) && (isSpec(value) || modelOfValue(value, origin(name))));
  const models = entries.filter(([name, value]) => isModel(name, value));
  const spec = models.filter(([name, value]) => name === 'default' && isSpec(value));
  const chosen = wanted === undefined ? (spec.length ? spec : models) : models.filter(([name]) => name === wanted);
  if (wanted !== undefined && chosen.length === 0)
    chartsOf(
      file,
      wanted,
      models.map(([name]) => name),
    );
  const subjects: Subject[] = [];
  for (const [name, value] of chosen) {
    if (chosen.find(([, other]) => other === value)![0] === name)
      subjects.push({ ...(yield* subjectOfValue(value, origin(name))), origin: { file, exportName: name } });
  }
  return subjects;
}

/** Runs the module, and falls back on its source where that fails or the chart is not exported. */
function* subjectsOfModule(file: string, wanted: string | undefined): Reading<Subject[]> {
  const fromSource = (why: string) =>
    chartsOf(file, wanted).map((model) =>
      bare(withNotice(model, `Read from source, with every guard tried both ways, because ${why}.`)),
    );
  let exports: Exports;
  try {
    exports = yield* exportsOf(file);
  } catch (error) {
    const cause = messageOf(error).trim().split('\n')[0]!.trim().replace(/\.$/, '');
    const charts = fromSource(`the file could not be imported (${cause})`);
    if (charts.length) return charts;
    throw new KripkitError(
      'bad-file',
      `Cannot import ${displayPath(file)}: ${messageOf(error).split('\nRequire stack')[0]}`,
      { cause: error },
    );
  }
  try {
    const subjects = yield* subjectsOfExports(exports, file, wanted);
    return subjects.length ? subjects : fromSource('the file does not export the machine');
  } catch (error) {
    const charts =
      error instanceof KripkitError && error.code === 'unsupported' && /XState 4/.test(error.message)
        ? fromSource('it is written for XState 4')
        : [];
    if (charts.length) return charts;
    throw error;
  }
}

function* subjectsOfSource(file: string, selection: Selection): Reading<Subject[]> {
  const text = readText(file);
  const runsFirst = !selection.static && MAKES_A_MODEL.test(text);
  const found = runsFirst
    ? yield* subjectsOfModule(file, selection.export)
    : selection.static
      ? chartsOf(file, selection.export).map(bare)
      : [];
  if (found.length) return found;
  try {
    return readHandWritten(file, selection).map(bare);
  } catch (error) {
    const mayRun =
      error instanceof KripkitError &&
      error.code === 'no-machine' &&
      !selection.static &&
      !runsFirst &&
      EXPORTS_A_VALUE.test(text);
    const exported = mayRun ? yield* subjectsOfModule(file, selection.export) : [];
    if (exported.length) return exported;
    throw error;
  }
}

/** Every machine in a file, or the one selected. */
export function* subjectsOfFile(file: string, selection: Selection = {}): Reading<Subject[]> {
  if (SOURCE_FILE.test(file)) return yield* subjectsOfSource(file, selection);
  if (/\.(dot|gv)$/i.test(file)) return [bare(yield* dotModel(file))];
  if (/\.kiss2?$/i.test(file)) return [bare(readKiss2(file))];
  if (/\.(json|ya?ml)$/i.test(file)) {
    const { value, locator } = readDataFile(file);
    return [
      { ...(yield* subjectOfValue(value, { file, locator, entryFiles: () => [] }, selection)), origin: { file } },
    ];
  }
  readText(file);
  throw new KripkitError('bad-file', `The ending of ${displayPath(file)} does not say what kind of model it holds.`, {
    hint: 'kripkit reads .ts, .tsx, .js, .jsx, .mjs, .cjs, .json, .yaml, .dot and .kiss2 files.',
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
function* subjectAtPath(reference: string, base: string, selection: Selection): Reading<Subject> {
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
export function* subjectOfValue(value: unknown, origin: Origin, selection: Selection = {}): Reading<Subject> {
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
