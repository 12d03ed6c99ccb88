// The loop of Finger and Wassermann: find a counterexample, forbid it by a change, and repeat until none is left.

import { formatCount } from '../../automaton/words.js';
import type { NewSolver } from '../../engines/bounded/solver.js';
import type { Budget } from '../../explore/budget.js';
import { keepWithin, Stopped, untilStopped } from '../../explore/stopped.js';
import { REMOVAL_KINDS, type Removal, removedBy } from './changes.js';
import { HittingSets } from './hitting-sets.js';
import type { Repair, Trials } from './trial.js';

/** Once the smallest size is settled, this many more candidates are tried for each repair that is wanted. */
const TRIALS_FOR_EACH = 25;

interface FoundRepair extends Omit<Repair, 'changes'> {
  edits: readonly Removal[];
}

export interface RepairSearchResult {
  /** Smallest first. */
  repairs: FoundRepair[];
  /** Every candidate with fewer changes than this was ruled out. Infinite if all were. */
  leastSize: number;
  /** Whether some candidate was dropped without being shown to be wrong. */
  hadDoubts: boolean;
  /** Why the search ended early, as a clause. */
  stopped: string | undefined;
}

function inOrder(repairs: readonly FoundRepair[], edits: readonly Removal[]): FoundRepair[] {
  const sum = (repair: FoundRepair, value: (edit: Removal) => number) =>
    repair.edits.reduce((all, edit) => all + value(edit), 0);
  const measures: ((repair: FoundRepair) => number)[] = [
    (repair) => repair.edits.length,
    (repair) => +repair.vacuous + +repair.assumed,
    (repair) => sum(repair, ({ kind }) => REMOVAL_KINDS.indexOf(kind)),
    (repair) => repair.unreachable.length,
    (repair) => sum(repair, (edit) => edits.indexOf(edit)),
  ];
  const sorted = repairs.toSorted((a, b) => measures.reduce((order, measure) => order || measure(a) - measure(b), 0));
  // Removing a state is no news beside a repair that removes just some of the ways into it.
  const holds = (repair: FoundRepair, other: FoundRepair) =>
    other.edits.every(
      (edit) =>
        repair.edits.includes(edit) || (!edit.flips && edit.removes.every((id) => removedBy(repair.edits).has(id))),
    );
  return sorted.filter((repair, index) => !sorted.slice(0, index).some((earlier) => holds(repair, earlier)));
}

class RepairSearch {
  readonly repairs: FoundRepair[] = [];
  leastSize = 1;
  hadDoubts = false;
  private tried = 0;

  constructor(
    private readonly trials: Trials,
    private readonly sets: HittingSets,
    private readonly edits: readonly Removal[],
    private readonly budget: Budget,
  ) {}

  run(hasEnough: (upToSize: number) => boolean, spareTrials: number): void {
    this.try([]);
    let lastTrial = Number.POSITIVE_INFINITY;
    for (let size = 1; !hasEnough(size - 1) && this.sets.exists(); size++) {
      if (size === 2 && this.repairs.length === 0) {
        this.findAny();
        this.findDisjointFlaws();
      }
      for (;;) {
        if (this.repairs.some(({ edits }) => edits.length <= size))
          lastTrial = Math.min(lastTrial, this.tried + spareTrials);
        if (this.tried >= lastTrial) return;
        const candidate = this.sets.withAtMost(size);
        if (!candidate) break;
        this.try(candidate);
      }
      if (lastTrial === Number.POSITIVE_INFINITY) this.leastSize = size + 1;
    }
    this.leastSize = Math.min(...this.repairs.map(({ edits }) => edits.length));
  }

  /** A repair of any size is much quicker to find, and is the answer if the time runs out. */
  private findAny(): void {
    for (let candidate = this.sets.near([]); candidate && !this.try(candidate); ) candidate = this.sets.near(candidate);
  }

  /** Counterexamples that share no transition each need a change, so they raise the least size quickly. */
  private findDisjointFlaws(): void {
    const removed = new Set<string>();
    for (let before = -1; removed.size > before; ) {
      before = removed.size;
      const candidate = this.edits.filter(
        ({ kind, removes }) => kind === 'remove-transition' && removed.has(removes[0]!),
      );
      const outcome = before === 0 || candidate.length ? this.trials.try(candidate) : undefined;
      if (!outcome || 'repair' in outcome || outcome.isDoubtful) return;
      for (const demand of outcome.demands) {
        this.sets.demand(demand, candidate);
        if (demand.restoring.length === 0) for (const id of demand.removing) removed.add(id);
      }
    }
  }

  private try(edits: readonly Removal[]): boolean {
    keepWithin(this.budget);
    const outcome = this.trials.try(edits);
    if ('repair' in outcome) {
      this.repairs.push({ ...outcome.repair, edits });
      this.sets.exclude(edits);
    } else {
      this.hadDoubts ||= outcome.isDoubtful;
      for (const demand of outcome.demands) this.sets.demand(demand, edits);
    }
    this.budget.controls.progress(
      `candidates tried: ${formatCount(++this.tried)}, repairs found: ${this.repairs.length}`,
    );
    return 'repair' in outcome;
  }
}

/** Repairs in which no change can be spared, for a model that needs one. */
export function searchRepairs(
  trials: Trials,
  edits: readonly Removal[],
  count: number,
  newSolver: NewSolver,
  budget: Budget,
): RepairSearchResult {
  const solver = newSolver(budget);
  try {
    const search = new RepairSearch(trials, new HittingSets(solver, edits), edits, budget);
    const best = () => inOrder(search.repairs, edits).slice(0, count);
    const hasEnough = (upToSize: number) => best().filter((repair) => repair.edits.length <= upToSize).length === count;
    const ending = untilStopped(() => search.run(hasEnough, count * TRIALS_FOR_EACH));
    const stopped = ending instanceof Stopped ? ending.message : undefined;
    return { repairs: best(), leastSize: search.leastSize, hadDoubts: search.hadDoubts, stopped };
  } finally {
    solver.dispose();
  }
}
