import { type ChartEdit, EDIT_KINDS } from '../../automaton/edits.js';
import { plural } from '../../automaton/words.js';
import { type ChangeKind, REMOVAL_KINDS, type Removal, removalsOf, type StateLabel } from './changes.js';
import type { BoundedSearch } from './counterexamples.js';
import { searchEdits } from './edit-search.js';
import { helpfulValues } from './polarity.js';
import { type RepairSearchResult, searchRepairs } from './search.js';
import { type Repair, type RepairProblem, Trials } from './trial.js';

export interface Repairs {
  /** `none` is proved for the kinds that remove and relabel, or else for the edits that bear on a counterexample. `undecided` means that a limit or an unknown stood in the way. */
  outcome: 'repaired' | 'not-needed' | 'none' | 'undecided';
  /** The names of the properties that fail as the model stands. */
  failing: string[];
  /** Those that remove, smallest first, and then edits, those that lose the least first. With each, every property holds and there is no new dead end or crash. */
  repairs: Repair[];
  /** Whether it is proved that no repair has fewer changes than the first. */
  smallest: boolean;
  notes: string[];
}

/** The labels that the properties read, in the reachable states. Removing transitions reaches no others. */
function labelsOf({ original: { checker }, properties, observed }: RepairProblem): StateLabel[] {
  const { space, names, options } = checker;
  const read = helpfulValues(
    properties.map(({ formula }) => formula),
    [...options.fairness.constraints, ...observed],
    names,
  );
  return [...read.keys()].flatMap((proposition) =>
    Array.from(space.where(space.automaton.test('proposition', proposition)), (value, id) => ({
      state: space.automaton.leaves(space.state(id))[0]!,
      proposition,
      value: value === 1,
    })),
  );
}

function byRemoving(found: RepairSearchResult, isComplete: boolean) {
  const { repairs, leastSize, stopped } = found;
  // Where the original was not seen whole, a dead end that looks new may be old.
  const hadDoubts = found.hadDoubts || !isComplete;
  const size = repairs[0]?.edits.length;
  const smallest = size === 1 || (size === leastSize && !hadDoubts);
  const isSettled = !hadDoubts && leastSize === Number.POSITIVE_INFINITY;
  const notes = [
    stopped && `The search was cut short: ${stopped}.`,
    hadDoubts &&
      !smallest &&
      'Some changes could not be judged, because of a limit or of memory that is unknown, and were passed over.',
    size !== undefined && !smallest && 'This repair may not be the smallest.',
    stopped && !smallest && !hadDoubts && leastSize > 1 && `A repair takes at least ${leastSize} changes.`,
  ];
  return {
    repairs: repairs.map(({ edits, ...rest }): Repair => ({ changes: edits.map((edit) => edit.describe()), ...rest })),
    smallest,
    isSettled,
    notes,
    first: repairs[0]?.edits,
  };
}

/** The first repair, in a form that can be made. */
export interface FirstRepair {
  removals: readonly Removal[];
  edits: readonly ChartEdit[];
}

type RepairOutcome = Repairs & { first: FirstRepair };

const NO_CHANGE: FirstRepair = { removals: [], edits: [] };
const DEFAULT_COUNT = 3;

/** With no `count`, each of the two searches gives up to three repairs. */
export function findRepairs(
  problem: RepairProblem,
  allow: readonly ChangeKind[],
  count: number | undefined,
  search: BoundedSearch,
): RepairOutcome {
  const verdicts = problem.original.judge();
  const failing = verdicts.filter(({ verdict }) => verdict === 'fails').map(({ name }) => name);
  const { automaton, parts, isComplete } = problem.original.checker.space;
  if (failing.length === 0) {
    const outcome = verdicts.every(({ verdict }) => verdict === 'holds') ? 'not-needed' : 'undecided';
    const notes = [...parts.cuts, ...verdicts.flatMap(({ name, notes }) => notes.map((note) => `${name}: ${note}`))];
    return { outcome, failing, repairs: [], smallest: false, notes, first: NO_CHANGE };
  }

  const atStart = parts.starts.flatMap(({ node }) => automaton.leaves(parts.table.read(node)));
  const removals = removalsOf(automaton.chart(), allow, atStart, allow.includes('relabel') ? labelsOf(problem) : []);
  const trials = new Trials(problem, removals, search);
  const removes = REMOVAL_KINDS.some((kind) => allow.includes(kind));
  const removing = removes
    ? byRemoving(searchRepairs(trials, removals, count ?? DEFAULT_COUNT, search.newSolver, search.budget), isComplete)
    : undefined;

  const kinds = EDIT_KINDS.filter((kind) => allow.includes(kind));
  const room = count === undefined ? DEFAULT_COUNT : count - (removing?.repairs.length ?? 0);
  const editing =
    kinds.length > 0 && room > 0 && isComplete ? searchEdits(problem, trials, kinds, room, search.budget) : undefined;
  const edited = editing?.repairs ?? [];
  const repairs = [...(removing?.repairs ?? []), ...edited.map(({ edits, ...repair }) => repair)];
  const size = repairs[0]?.changes.length ?? 0;
  const notes = [
    ...parts.cuts,
    ...(removing?.notes ?? []),
    editing?.stopped && `The search was cut short: ${editing.stopped}.`,
    editing &&
      !editing.isExhaustive &&
      edited.length === 0 &&
      `${plural(editing.tried, 'edit')} or combinations of edits did not mend it, but not all were tried.`,
    verdicts.some(({ verdict, assumed }) => verdict === 'fails' && assumed) &&
      'The failure rests on how the unknowns turn out, so the real machine may need no repair.',
  ];
  return {
    outcome: repairs.length > 0 ? 'repaired' : (removing?.isSettled ?? editing?.isExhaustive) ? 'none' : 'undecided',
    failing,
    repairs,
    smallest: size === 1 || (removing?.smallest === true && repairs.every(({ changes }) => changes.length >= size)),
    notes: [...new Set(notes.filter((note) => typeof note === 'string'))],
    first: { removals: removing?.first ?? [], edits: removing?.first ? [] : (edited[0]?.edits ?? []) },
  };
}
