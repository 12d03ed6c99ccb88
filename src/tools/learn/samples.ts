import { KripkitError } from '../../automaton/errors.js';
import type { Model } from '../../automaton/model.js';
import { Checker } from '../../check/checker.js';
import type { NameKind } from '../../check/names.js';
import type { Kripke } from '../../convert/kripke.js';
import type { Budget } from '../../explore/budget.js';
import { explore } from '../../explore/explore.js';
import { type StateSet, sameStates } from '../../explore/state-set.js';
import type { Formula } from '../../logic/formula.js';
import { print } from '../../logic/print.js';
import { grace } from '../stopping.js';
import { type RecordedRuns, runsAutomaton } from './recorded-runs.js';
import { DROPPED, fairPart, type SampleGraph } from './structure.js';

export type AtomKind = NameKind | 'built-in' | 'memory';

/** One model, or all the runs of one file, on one side. */
export interface SampleSource {
  isGood: boolean;
  checker: Checker;
  /** The model, or undefined for runs. */
  model: Model | undefined;
  /** The model's name, or that of the run from each start. */
  names: readonly string[];
  /** What it records. An atom of any other kind would be false in it for no good reason. */
  knows: (kind: AtomKind) => boolean;
}

export function sourceOfRuns(recorded: RecordedRuns, isGood: boolean, searchBudget: Budget): SampleSource {
  const budget = grace(searchBudget);
  const space = explore(runsAutomaton(recorded), budget);
  const checker = new Checker(space, { scheme: 'step', fairness: { constraints: [], byDefault: false }, budget });
  const kinds = recorded.records === 'propositions' ? ['proposition'] : ['state', 'event', 'action', 'input', 'memory'];
  return {
    isGood,
    checker,
    model: undefined,
    names: recorded.runs.map(({ name }) => name),
    knows: (kind) => kinds.includes(kind),
  };
}

/** A source as the search sees it. */
export interface View {
  source: SampleSource;
  structure: SampleGraph;
  /** The checker's structure over all the atoms, and the place of each of its nodes in `structure`. */
  kripke: Kripke;
  nodeOf: Int32Array;
  /** Each model or run, with its initial nodes. */
  samples: { name: string; starts: number[] }[];
}

export function viewOf(source: SampleSource, atoms: readonly Formula[]): View {
  const { checker, names, model } = source;
  const labelling = checker.labellingOfAll(atoms);
  const setOf = (atom: Formula): StateSet => {
    const { sure, possible } = labelling.bounds(atom);
    if (sameStates(sure, possible)) return sure;
    throw new KripkitError(
      'unsupported',
      `In ${names[0]}, ${print(atom)} reads memory that is unknown in some states.`,
    );
  };
  checker.options.fairness.constraints.forEach(setOf);
  const { structure, nodeOf } = fairPart(labelling, atoms.map(setOf));
  const starts = labelling.kripke.starts.map(({ node }) => nodeOf[node]!).filter((node) => node !== DROPPED);
  if (starts.length === 0)
    throw new KripkitError('bad-option', `No run of ${names[0]} meets every fairness constraint.`);
  const samples = names.map((name, index) => ({ name, starts: model ? starts : [starts[index]!] }));
  return { source, structure, kripke: labelling.kripke, nodeOf, samples };
}

/** Whether the model checker finds a formula true of every sample of a good source, or false of every one of a bad source. */
export function agrees({ checker, isGood, model }: SampleSource, written: Formula): boolean | undefined {
  const formula = checker.prepare(written);
  if (model) {
    const verdict = checker.verdict(formula);
    return verdict === 'undecided' ? undefined : (verdict === 'holds') === isGood;
  }
  const labelling = checker.labelling(formula);
  const { sure, possible } = labelling.bounds(formula);
  const starts = labelling.kripke.starts.map(({ node }) => node);
  return starts.some((node) => sure[node] !== possible[node])
    ? undefined
    : starts.every((node) => (sure[node] === 1) === isGood);
}
