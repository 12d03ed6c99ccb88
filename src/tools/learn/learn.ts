import { kripkeDefinitionOf } from '../../automaton/model.js';
import { listSome } from '../../automaton/suggest.js';
import { isEmpty, isFull } from '../../explore/state-set.js';
import type { Formula } from '../../logic/formula.js';
import { print } from '../../logic/print.js';
import { whyStopped } from '../stopping.js';
import { defaultAtoms, firstMissing } from './atoms.js';
import { Bisimulation } from './bisimulation.js';
import { type FoundFormula, searchBySize, type Wanted } from './by-size.js';
import { unmatchedPaths } from './inclusion.js';
import { ModelTask } from './model-task.js';
import type { Logic } from './operators.js';
import { asText } from './printing.js';
import { agrees, type SampleSource, viewOf } from './samples.js';
import type { SatSearch } from './sat-search.js';
import { type Arena, mapNodes, sideBySide } from './structure.js';
import { nodeTask } from './task.js';
import { sizeOf, toFormula } from './term.js';

const MOST_UNMATCHED_PATHS = 24;

interface Request extends Wanted {
  sources: readonly SampleSource[];
  logic: Logic;
  /** By default, the names in the samples. */
  over: readonly Formula[] | undefined;
}

export interface Learned {
  /** `none` is proved. `undecided` means that a limit was reached before any formula was found. */
  outcome: 'found' | 'none' | 'undecided';
  /** Smallest first. Size counts distinct subformulas. */
  formulas: { formula: string; size: number }[];
  /** Whether it is proved that no formula over the atoms and operators is smaller than the first. */
  smallest: boolean;
  /** Each bad sample that satisfies whatever some good ones do, with those. */
  inseparable: { bad: string; good: string[] }[];
  atoms: string[];
  notes: string[];
}

export const unlearned = (outcome: Learned['outcome'], notes: string[]): Learned => ({
  outcome,
  formulas: [],
  smallest: false,
  inseparable: [],
  atoms: [],
  notes,
});

/** All the samples as one arena, in which bisimilar nodes are one. */
function prepare({ sources, over }: Request, candidates: readonly Formula[], { budget }: SatSearch) {
  const allViews = sources.map((source) => viewOf(source, candidates));
  const { structure: whole, firstNodes } = sideBySide(allViews.map(({ structure }) => structure));
  // A second atom with the same values adds nothing, and neither does a name that makes no difference in any model.
  const keys = whole.atoms.map((set) => Buffer.from(set).toString('latin1'));
  const mayBeConstant = over !== undefined || sources.every(({ model }) => !model || kripkeDefinitionOf(model));
  const isUseful = (atom: number) =>
    keys.indexOf(keys[atom]!) === atom &&
    (mayBeConstant || !(isEmpty(whole.atoms[atom]!) || isFull(whole.atoms[atom]!)));
  const useful = <T>(byAtom: readonly T[]) => byAtom.filter((_, atom) => isUseful(atom));

  const structure = { ...whole, atoms: useful(whole.atoms) };
  const { classOf, count } = new Bisimulation(structure, budget);
  const samples = allViews.flatMap(({ source, samples }, index) =>
    samples.map(({ name, starts }) => ({
      name,
      isGood: source.isGood,
      starts: [...new Set(starts.map((node) => classOf[firstNodes[index]! + node]!))],
    })),
  );
  const [good, bad] = [samples.filter(({ isGood }) => isGood), samples.filter(({ isGood }) => !isGood)];
  const arena: Arena = {
    ...mapNodes(structure, classOf, count),
    good: [...new Set(good.flatMap(({ starts }) => starts))],
    bad: bad.map(({ starts }) => starts),
  };
  const views = allViews.map((view) => ({
    ...view,
    structure: { ...view.structure, atoms: useful(view.structure.atoms) },
  }));
  return { arena, views, good, bad, atoms: useful(candidates) };
}

function describe({ terms, leastSize, stopped }: FoundFormula, atoms: readonly Formula[], request: Request): Learned {
  const formulas = terms.flatMap((term) => {
    const written = asText(toFormula(term, atoms));
    const verdicts = written ? request.sources.map((source) => agrees(source, written.parsed)) : [undefined];
    if (verdicts.includes(false))
      throw new Error(`The formula ${written!.text} did not pass its check on the samples.`);
    return verdicts.includes(undefined)
      ? []
      : [{ formula: written!.text, size: sizeOf(term), parsed: written!.parsed }];
  });
  const [first] = formulas;
  const smallest = first?.size === leastSize;
  const cutShort = stopped && `The search was cut short: ${stopped}.`;
  const missing = formulas.map(({ parsed }) => firstMissing(request.sources, parsed)).find(Boolean);
  const noneSmaller = Number.isFinite(leastSize)
    ? `No formula of size ${leastSize - 1} or less separates the samples.`
    : 'No formula with these operators separates the samples.';
  const notes = [
    cutShort,
    formulas.length < terms.length &&
      'A formula was left out, because the model checker could not confirm it within its limits.',
    first && !smallest && 'This formula may not be the smallest.',
    !smallest && leastSize > 1 && noneSmaller,
    first && !stopped && terms.length < request.count && 'There is no other formula within the limits.',
    missing &&
      `${missing.model} has no ${missing.atom}, which counts as false there. kripkit check would refuse the name.`,
  ];
  return {
    ...unlearned(
      first ? 'found' : stopped || terms.length ? 'undecided' : 'none',
      notes.filter((note) => typeof note === 'string'),
    ),
    formulas: formulas.map(({ formula, size }) => ({ formula, size })),
    smallest,
  };
}

function learnOver(candidates: readonly Formula[], request: Request, search: SatSearch): Learned {
  const { arena, views, good, bad, atoms } = prepare(request, candidates, search);
  const { logic, sources, count } = request;
  const onModels = logic === 'ltl' && sources.some(({ model }) => model);
  const unmatched = onModels
    ? bad.map(({ starts }) => unmatchedPaths(arena, starts, MOST_UNMATCHED_PATHS, false, search.budget))
    : [];
  const goodStarts = new Set(arena.good);
  const inseparable = bad.flatMap(({ name, starts }, index) => {
    const isTwin = starts.every((node) => goodStarts.has(node));
    const isIncluded = () =>
      unmatched[index]?.length === 0 && unmatchedPaths(arena, starts, 1, true, search.budget)?.length === 0;
    if (!isTwin && !isIncluded()) return [];
    const alike = isTwin ? good.filter((each) => each.starts.some((node) => starts.includes(node))) : good;
    return [{ bad: name, good: alike.map((each) => each.name), isTwin }];
  });
  const used = { atoms: candidates.map(print) };
  if (inseparable.length > 0) {
    const advice = inseparable.every(({ isTwin }) => !isTwin)
      ? 'LTL can only forbid runs, and every run of the bad sample is a good one. Try CTL, or swap good and bad.'
      : 'They cannot be told apart over these atoms.';
    return {
      ...unlearned('none', [advice]),
      inseparable: inseparable.map(({ bad, good }) => ({ bad, good })),
      ...used,
    };
  }
  const task = onModels
    ? new ModelTask({ arena, views, atoms, unmatched: unmatched.map((paths) => paths ?? []) }, search)
    : nodeTask(arena, logic, count > 1, search);
  return { ...describe(searchBySize(task, request, search), atoms, request), ...used };
}

/** Names that every model has are preferred, since only with those can the answer be checked on each of them. */
export function learnFormulas(request: Request, search: SatSearch): Learned {
  const all = request.over ?? defaultAtoms(request.sources);
  const shared = request.over ?? all.filter((atom) => !firstMissing(request.sources, atom));
  let learned: Learned | undefined;
  const stopped = whyStopped(() => {
    learned = learnOver(shared, request, search);
    const leftOut = all.filter((atom) => !shared.includes(atom)).map(print);
    if (leftOut.length === 0) return;
    if (learned.inseparable.length > 0) learned = learnOver(all, request, search);
    else learned.notes.push(`Names that not every model has were not used: ${listSome(leftOut)}.`);
  });
  return stopped ? unlearned('undecided', [`The search was cut short: ${stopped}.`]) : learned!;
}
