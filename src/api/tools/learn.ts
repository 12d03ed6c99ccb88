import { readDataFile } from '../../../adapters/data/index.js';
import { KripkitError } from '../../automaton/errors.js';
import { displayPath } from '../../automaton/source.js';
import { readText } from '../../automaton/text-file.js';
import type { Property } from '../../check/property.js';
import { loadSolver } from '../../engines/bounded/solver.js';
import { exploreModel } from '../../engines/explicit/exploration.js';
import { type Options, optionsObject, validOptions } from '../../engines/options.js';
import { DEFAULT_LIMITS, type Subject, settingsFor } from '../../engines/settings.js';
import { Budget, type Controls, formatCount, SILENT } from '../../explore/budget.js';
import { readLater } from '../../load/reading.js';
import { atomsOf, pathsOf } from '../../logic/formula.js';
import { validateAtom } from '../../tools/learn/atoms.js';
import { type Learned, learnFormulas, unlearned } from '../../tools/learn/learn.js';
import { LOGICS, type Logic, operatorsOf } from '../../tools/learn/operators.js';
import type { RecordedRuns } from '../../tools/learn/recorded-runs.js';
import { type Source, sourceOfRuns } from '../../tools/learn/samples.js';
import { holdsScenarios, readScenarios, type SavedScenario } from '../../tools/learn/saved-scenarios.js';
import { parseTraceFile } from '../../tools/learn/trace-file.js';
import { callersOf, given } from '../given.js';
import { choiceOption, countOption, listOption, parseAtoms, patientChecker } from './tool-options.js';

const MOST_FORMULAS = 100;
const LARGEST_SIZE = 10_000;
/** Every formula that is tried is evaluated at every node. */
export const MOST_STATES = 100_000;

/** Models in any form that `verify` takes, scenarios, reports, or the paths of files that hold one of those. */
export type Samples = { good: readonly unknown[]; bad: readonly unknown[] };

export interface LearnOptions extends Omit<Options, 'properties'> {
  /** `ltl` unless said. */
  logic?: Logic;
  /** The atoms that a formula may use. By default, the names in the samples. */
  over?: readonly string[];
  /** The operators that it may use: `['!', '&', 'G', 'F']`. */
  operators?: readonly string[];
  /** How many formulas to give. */
  count?: number;
  maxSize?: number;
}

export interface Lesson extends Learned {
  logic: Logic;
  /** How many samples there are on each side. */
  good: number;
  bad: number;
}

/** A sample's side is undefined where its file says which of its runs are good. */
type Given = { sample: unknown; isGood: boolean | undefined };

class SampleSet {
  readonly runs: { recorded: RecordedRuns; isGood: boolean }[] = [];
  readonly models: { subject: Subject; name: string; isGood: boolean }[] = [];
  readonly notes = new Set<string>();
  operators: string[] | undefined;

  async add({ sample, isGood }: Given, name: string, load: (sample: unknown) => Promise<Subject>): Promise<void> {
    const file = typeof sample === 'string' ? sample : '';
    const data = /\.json$/i.test(file) ? readDataFile(file) : undefined;
    const value = data ? data.value : sample;
    if (/\.trace$/i.test(file) && isGood === undefined) {
      const { good, bad, operators } = parseTraceFile(readText(file), file);
      this.runs.push({ recorded: good, isGood: true }, { recorded: bad, isGood: false });
      this.operators ??= operators;
    } else if (/\.trace$/i.test(file)) {
      throw new KripkitError('bad-option', `${name} lists both good and bad runs.`, {
        hint: 'Give it by itself, as neither good nor bad.',
      });
    } else if (holdsScenarios(value)) {
      this.addScenarios(
        readScenarios(value, name, (path) => data?.locator(value as object, path)),
        isGood,
      );
    } else if (isGood !== undefined) this.models.push({ subject: await load(sample), name, isGood });
    else {
      if (file) readText(file);
      throw new KripkitError(
        'bad-option',
        `${name} is neither a .trace file nor a report, so it must be given as good or as bad.`,
        {
          hint: 'As in: kripkit learn --good before.ts --bad after.ts',
        },
      );
    }
  }

  private addScenarios(scenarios: readonly SavedScenario[], side: boolean | undefined): void {
    for (const isGood of [true, false]) {
      const runs = scenarios.filter(({ kind }) => (side ?? kind === 'witness') === isGood);
      if (runs.length) this.runs.push({ recorded: { records: 'scenarios', runs, propositions: [] }, isGood });
    }
    if (scenarios.some(({ wasFinite }) => wasFinite))
      this.notes.add('A scenario that ends was taken to stay in its last state for ever.');
  }
}

function sourceOfModel(
  { subject, name, isGood }: SampleSet['models'][number],
  atoms: readonly Property[],
  budget: Budget,
): Source {
  const watched = atoms.flatMap(({ formula }) => atomsOf(formula)).filter((atom) => pathsOf(atom).length > 0);
  const properties = atoms.flatMap((atom) =>
    atomsOf(atom.formula)
      .filter((each) => watched.includes(each))
      .map((formula) => ({ ...atom, formula })),
  );
  const { model, options } = subject;
  const settings = { ...settingsFor({ model, options: { ...options, scheme: 'step', properties: [] } }), properties };
  const limits = { ...budget.limits, maxStates: options.maxStates ?? MOST_STATES };
  const { checker } = exploreModel(model, settings, new Budget(limits, budget.controls, budget.secondsLeft));
  return { isGood, model, names: [name], checker: patientChecker(checker, budget), knows: () => true };
}

/** `load` reads a model, with whatever options apply to all of them. */
export async function learnFrom(
  samples: readonly Given[],
  options: LearnOptions,
  load: (sample: unknown) => Promise<Subject>,
  controls: Controls,
): Promise<Lesson> {
  const logic = choiceOption('logic', options.logic ?? 'ltl', LOGICS);
  const count = countOption('count', options.count ?? 1, MOST_FORMULAS);
  const maxSize = countOption('maxSize', options.maxSize ?? LARGEST_SIZE, LARGEST_SIZE);
  const over = options.over === undefined ? undefined : parseAtoms(options.over);
  const set = new SampleSet();
  for (const [index, each] of samples.entries()) {
    await set.add(each, typeof each.sample === 'string' ? displayPath(each.sample) : `sample ${index + 1}`, load);
  }
  const names =
    options.operators === undefined ? undefined : listOption('operators', options.operators, "['!', '&', 'G']");
  const operators = operatorsOf(logic, names ?? (logic === 'ltl' ? set.operators : undefined));

  const budget = new Budget({ ...DEFAULT_LIMITS, ...validOptions({ timeout: options.timeout }) }, controls);
  const sources = [
    ...set.models.map((each) => sourceOfModel(each, over ?? [], budget)),
    ...set.runs.map(({ recorded, isGood }) => sourceOfRuns(recorded, isGood, budget)),
  ];
  const [good, bad] = [true, false].map(
    (side) => sources.flatMap(({ isGood, names }) => (isGood === side ? names : [])).length,
  ) as [number, number];
  if (good === 0 || bad === 0) {
    throw new KripkitError(
      'bad-option',
      `There must be good and bad samples, and there are ${formatCount(good)} good and ${formatCount(bad)} bad.`,
      {
        hint: 'Give a .trace file, or files after --good and --bad. In a report, witnesses are good and counterexamples bad.',
      },
    );
  }

  const cuts = sources.flatMap(({ names, checker }) =>
    checker.space.parts.cuts.map((cut) => `Not all of ${names[0]} is known. ${cut}`),
  );
  if (cuts.length) return { logic, good, bad, ...unlearned('undecided', cuts) };
  for (const atom of over ?? []) validateAtom(atom, sources);
  const request = { sources, logic, count, maxSize, over: over?.map(({ formula }) => formula) };
  const learned = learnFormulas(request, { operators, budget, newSolver: await loadSolver() });
  const assumed = sources
    .filter(({ checker }) => checker.space.hasDoubts())
    .map(({ names }) => `In ${names[0]}, each unknown was taken to be able to go either way.`);
  return { logic, good, bad, ...learned, notes: [...learned.notes, ...assumed, ...set.notes] };
}

/**
 * The smallest formula that holds in every good sample and fails in every bad one. A path alone names a `.trace` file,
 * or a JSON report, in which witnesses are good and counterexamples are bad.
 */
export async function learn(samples: Samples | string, options: LearnOptions = {}): Promise<Lesson> {
  const entryFiles = callersOf(learn);
  const { logic, over, operators, count, maxSize, ...rest } = optionsObject(options, "{ logic: 'ctl' }");
  const forModels = validOptions(rest);
  const side = (isGood: boolean): Given[] => {
    const list = (samples as Partial<Samples> | undefined)?.[isGood ? 'good' : 'bad'];
    if (Array.isArray(list)) return list.map((sample) => ({ sample, isGood }));
    throw new KripkitError(
      'bad-option',
      'The samples must be a path, or lists as in { good: [before], bad: [after] }.',
    );
  };
  const all = typeof samples === 'string' ? [{ sample: samples, isGood: undefined }] : [...side(true), ...side(false)];
  return learnFrom(all, options, (sample) => readLater(given(sample, forModels, entryFiles)), SILENT);
}
