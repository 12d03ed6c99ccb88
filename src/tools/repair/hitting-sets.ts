// A repair must escape every flaw seen so far, so the smallest candidate is a minimum hitting set (Reiter 1987),
// though one in which a clause may also ask for a change to be undone.
import { cached } from '../../automaton/lazy.js';
import type { Literal, Solver } from '../../engines/bounded/solver.js';
import { Stopped } from '../../explore/stopped.js';
import type { Removal } from './changes.js';

/** A repair must remove one of these transitions, keep one of those, or decide one of these edits the other way. */
export interface Demand {
  /** In the order of the counterexample. */
  removing: readonly string[];
  restoring: readonly string[];
  reversing: readonly Removal[];
}

export class HittingSets {
  private readonly chosen: Map<Removal, Literal>;
  private readonly isGone = new Map<string, Literal>();
  /** The transitions that end counterexamples. Cutting there tends to stop many others too. */
  private readonly lastSteps = new Set<string>();
  /** `counts[k][i]` is true if more than k of the edits up to the i-th are chosen (Sinz 2005). */
  private readonly counts: Literal[][] = [];

  constructor(
    private readonly solver: Solver,
    private readonly edits: readonly Removal[],
  ) {
    this.chosen = new Map(edits.map((edit) => [edit, solver.variable()]));
    const removers = new Map<string, Literal[]>();
    for (const [{ removes }, literal] of this.chosen)
      for (const id of removes) cached(removers, id, () => []).push(literal);
    for (const [id, literals] of removers) {
      const gone = solver.variable();
      for (const literal of literals) solver.add([-literal, gone]);
      solver.add([-gone, ...literals]);
      this.isGone.set(id, gone);
    }
  }

  /** `tried` is the candidate that gave rise to the demand. */
  demand({ removing, restoring, reversing }: Demand, tried: readonly Removal[]): void {
    const gone = (ids: readonly string[]) => ids.flatMap((id) => this.isGone.get(id) ?? []);
    for (const id of removing.slice(-1)) this.lastSteps.add(id);
    this.solver.add([
      ...gone(removing),
      ...gone(restoring).map((literal) => -literal),
      ...reversing.map((edit) => (tried.includes(edit) ? -1 : 1) * this.chosen.get(edit)!),
    ]);
  }

  /** Rules out a repair, and every larger one that holds it. */
  exclude(repair: readonly Removal[]): void {
    this.solver.add(repair.map((edit) => -this.chosen.get(edit)!));
  }

  exists(): boolean {
    return this.solve([]);
  }

  withAtMost(size: number): Removal[] | undefined {
    while (this.counts.length <= size) this.countOneMore();
    return this.solve(this.counts[size]!.slice(-1).map((tooMany) => -tooMany)) ? this.read() : undefined;
  }

  /** A candidate close to an earlier one, of any size, in which no edit can be spared. */
  near(earlier: readonly Removal[]): Removal[] | undefined {
    const allowed = new Set(earlier);
    const only = () => this.edits.filter((edit) => !allowed.has(edit)).map((edit) => -this.chosen.get(edit)!);
    while (!this.solve(only())) {
      const core = new Set(this.solver.core());
      const choices = this.edits.filter((edit) => core.has(-this.chosen.get(edit)!));
      const needed = choices.find(({ removes }) => removes.some((id) => this.lastSteps.has(id))) ?? choices[0];
      if (!needed) return undefined;
      allowed.add(needed);
    }
    for (const edit of [...allowed].reverse()) {
      allowed.delete(edit);
      if (!this.solve(only())) allowed.add(edit);
    }
    return this.edits.filter((edit) => allowed.has(edit));
  }

  private read(): Removal[] {
    return this.edits.filter((edit) => this.solver.value(this.chosen.get(edit)!));
  }

  private solve(assumptions: readonly Literal[]): boolean {
    const answer = this.solver.solve(assumptions);
    if (answer === undefined) throw new Stopped(this.solver.stopped);
    return answer;
  }

  private countOneMore(): void {
    const { solver } = this;
    const fewer = this.counts.at(-1);
    const row = this.edits.map(() => solver.variable());
    [...this.chosen.values()].forEach((literal, index) => {
      if (index > 0) solver.add([-row[index - 1]!, row[index]!]);
      if (!fewer) solver.add([-literal, row[index]!]);
      else if (index > 0) solver.add([-literal, -fewer[index - 1]!, row[index]!]);
    });
    this.counts.push(row);
  }
}
