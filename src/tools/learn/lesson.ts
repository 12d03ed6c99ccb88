import { KripkitError } from '../../automaton/errors.js';
import { formatCount } from '../../automaton/words.js';
import type { Property } from '../../check/property.js';
import { loadSolver } from '../../engines/bounded/solver.js';
import { exploreModel } from '../../engines/explicit/exploration.js';
import { type Options, validOptions } from '../../engines/options.js';
import { DEFAULT_LIMITS, type Subject, settingsFor } from '../../engines/settings.js';
import { Budget, type Controls } from '../../explore/budget.js';
import { refuseRaces } from '../../explore/races.js';
import { atomsOf, pathsOf } from '../../logic/formula.js';
import { choiceOption, countOption, listOption, parseAtoms, patientChecker } from '../tool-options.js';
import { validateAtom } from './atoms.js';
import { type Learned, learnFormulas, unlearned } from './learn.js';
import { LOGICS, type Logic, operatorsOf } from './operators.js';
import type { RecordedRuns } from './recorded-runs.js';
import { type SampleSource, sourceOfRuns } from './samples.js';

const MOST_FORMULAS = 100;
const LARGEST_SIZE = 10_000;
/** Every formula that is tried is evaluated at every node. */
export const MOST_STATES = 100_000;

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

/** Samples that have been read. */
export interface SampleSet {
  runs: { recorded: RecordedRuns; isGood: boolean }[];
  models: { subject: Subject; name: string; isGood: boolean }[];
  notes: Set<string>;
  /** Those that a trace file allows. */
  operators: string[] | undefined;
}

function sourceOfModel(
  { subject, name, isGood }: SampleSet['models'][number],
  atoms: readonly Property[],
  budget: Budget,
): SampleSource {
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
  refuseRaces(checker.space, model.name);
  return { isGood, model, names: [name], checker: patientChecker(checker, budget), knows: () => true };
}

/** The samples are read only once the options are known to be good. */
export async function learnFrom(
  readSet: () => Promise<SampleSet>,
  options: LearnOptions,
  controls: Controls,
): Promise<Lesson> {
  const logic = choiceOption('logic', options.logic ?? 'ltl', LOGICS);
  const count = countOption('count', options.count ?? 1, MOST_FORMULAS);
  const maxSize = countOption('maxSize', options.maxSize ?? LARGEST_SIZE, LARGEST_SIZE);
  const over = options.over === undefined ? undefined : parseAtoms(options.over);
  const set = await readSet();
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
