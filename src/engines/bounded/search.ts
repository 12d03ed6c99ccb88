import type { Budget } from '../../explore/budget.js';
import { keepWithin, Stopped, untilStopped } from '../../explore/stopped.js';
import type { Formula } from '../../logic/formula.js';
import { restsOnUnknowns, type StructureRun } from '../structural/moves.js';
import type { TransitionSystem } from '../structural/system.js';
import { Branch } from './branch.js';
import { Circuit } from './circuit.js';
import { boundProver } from './proof.js';
import type { Literal, NewSolver } from './solver.js';
import { type StepFrame, Unrolling } from './unrolling.js';

export type BoundedResult =
  | { kind: 'run'; run: StructureRun }
  /** There is no run of any length. */
  | { kind: 'none' }
  /** There is none of up to `steps` steps (none was ruled out if that is negative), and a limit may have ended the search. */
  | { kind: 'unknown'; steps: number; stopped?: string };

export interface SearchOptions {
  newSolver: NewSolver;
  budget: Budget;
  /** The most steps in any one path. */
  bound: number;
  /** Whether to try to prove that a longer run would not help. */
  proves: boolean;
}

const isPowerOfTwo = (number: number) => (number & (number - 1)) === 0;

class Search {
  /** The longest runs that have been ruled out. */
  ruledOut = -1;
  /** A run that rests on an unknown, in case no other is found. */
  doubtful: StructureRun | undefined;
  private readonly start: StepFrame;
  private readonly main: Branch;
  private readonly isCertain: Literal;

  constructor(
    private readonly unrolling: Unrolling,
    path: Formula,
  ) {
    const { circuit } = unrolling;
    this.isCertain = circuit.fresh();
    this.start = unrolling.first();
    this.main = new Branch(unrolling, path, this.start, circuit.true, this.isCertain);
  }

  run({ bound, proves, budget }: SearchOptions): BoundedResult {
    const { circuit } = this.unrolling;
    const isEnough = boundProver(this.unrolling, this.main);
    for (let steps = 0; steps <= bound; steps++) {
      keepWithin(budget, () => `runs of ${steps} steps`);
      const exceeds = circuit.fresh();
      this.main.extendTo(steps, exceeds);
      this.doubtful ??= this.shortest(steps, [-exceeds]);
      const run =
        this.doubtful && restsOnUnknowns(this.doubtful)
          ? this.shortest(steps, [-exceeds, this.isCertain])
          : this.doubtful;
      if (run) return { kind: 'run', run };
      circuit.clause([exceeds]);
      if (this.doubtful) continue;
      this.ruledOut = steps;
      if (proves && (isPowerOfTwo(steps) || steps === bound) && isEnough(steps)) return { kind: 'none' };
    }
    return { kind: 'unknown', steps: bound };
  }

  /** With branches, the first solution may have a main path that is longer than it need be. A finite one is preferred. */
  private shortest(steps: number, assumptions: readonly Literal[]): StructureRun | undefined {
    const { circuit } = this.unrolling;
    if (!circuit.solve(assumptions)) return undefined;
    for (const { ends, closes } of this.main.places.slice(0, steps + 1)) {
      if ([ends, closes].some((way) => circuit.solve([...assumptions, way]))) break;
    }
    return this.main.run(this.start.taken());
  }
}

/**
 * Looks for a fair run from the start that satisfies a path formula, in which every quantifier is an `E` once negations
 * have been moved inwards. Shorter runs come first, but one that rests on no unknown is preferred.
 */
export function searchBounded(system: TransitionSystem, path: Formula, options: SearchOptions): BoundedResult {
  const { budget } = options;
  const solver = options.newSolver(budget);
  let search: Search | undefined;
  try {
    const found = untilStopped(() => {
      search = new Search(new Unrolling(new Circuit(solver, budget), system, path), path);
      return search.run(options);
    });
    if (!(found instanceof Stopped) && found.kind !== 'unknown') return found;
    if (search?.doubtful) return { kind: 'run', run: search.doubtful };
    return found instanceof Stopped
      ? { kind: 'unknown', steps: search?.ruledOut ?? -1, stopped: found.message }
      : found;
  } finally {
    solver.dispose();
  }
}
