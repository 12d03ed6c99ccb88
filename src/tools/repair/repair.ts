import { type ChangeKind, type Edit, editsOf, type StateLabel } from './changes.js';
import type { BoundedSearch } from './counterexamples.js';
import { helpfulValues } from './polarity.js';
import { searchRepairs } from './search.js';
import { type Repair, type RepairProblem, Trials } from './trial.js';

export interface Repairs {
  /** `none` is proved, for the kinds of change allowed. `undecided` means that a limit or an unknown stood in the way. */
  outcome: 'repaired' | 'not-needed' | 'none' | 'undecided';
  /** The names of the properties that fail as the model stands. */
  failing: string[];
  /** Smallest first. With each, every property holds and there is no new dead end or crash. */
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

/** Also gives the edits of the first repair. */
export function findRepairs(
  patient: RepairProblem,
  allow: readonly ChangeKind[],
  count: number,
  search: BoundedSearch,
): Repairs & { edits: readonly Edit[] } {
  const verdicts = patient.original.judge();
  const failing = verdicts.filter(({ verdict }) => verdict === 'fails').map(({ name }) => name);
  const { automaton, parts, isComplete } = patient.original.checker.space;
  if (failing.length === 0) {
    const outcome = verdicts.every(({ verdict }) => verdict === 'holds') ? 'not-needed' : 'undecided';
    const notes = [...parts.cuts, ...verdicts.flatMap(({ name, notes }) => notes.map((note) => `${name}: ${note}`))];
    return { outcome, failing, repairs: [], smallest: false, notes, edits: [] };
  }

  const atStart = parts.starts.flatMap(({ node }) => automaton.leaves(parts.table.read(node)));
  const edits = editsOf(automaton.chart(), allow, atStart, allow.includes('relabel') ? labelsOf(patient) : []);
  const found = searchRepairs(new Trials(patient, edits, search), edits, count, search.newSolver, search.budget);
  const { repairs, leastSize, stopped } = found;
  // Where the original was not seen whole, a dead end that looks new may be old.
  const hadDoubts = found.hadDoubts || !isComplete;
  const size = repairs[0]?.edits.length;
  const smallest = size === 1 || (size === leastSize && !hadDoubts);
  const isSettled = !hadDoubts && leastSize === Number.POSITIVE_INFINITY;
  const notes = [
    ...parts.cuts,
    stopped && `The search was cut short: ${stopped}.`,
    hadDoubts &&
      !smallest &&
      'Some changes could not be judged, because of a limit or of memory that is unknown, and were passed over.',
    size !== undefined && !smallest && 'This repair may not be the smallest.',
    stopped && !smallest && !hadDoubts && leastSize > 1 && `A repair takes at least ${leastSize} changes.`,
    verdicts.some(({ verdict, assumed }) => verdict === 'fails' && assumed) &&
      'The failure rests on how the unknowns turn out, so the real machine may need no repair.',
  ];
  return {
    outcome: size !== undefined ? 'repaired' : isSettled ? 'none' : 'undecided',
    failing,
    repairs: repairs.map(({ edits, ...rest }) => ({ changes: edits.map((edit) => edit.describe()), ...rest })),
    smallest,
    notes: [...new Set(notes.filter((note) => typeof note === 'string'))],
    edits: repairs[0]?.edits ?? [],
  };
}
