import type { Formula } from '../../logic/formula.js';
import type { Tableau, TableauPosition } from '../structural/tableau.js';
import { type Branch, stateAt } from './branch.js';
import type { Circuit } from './circuit.js';
import type { Literal } from './solver.js';
import type { TimeFrame, Unrolling } from './unrolling.js';

/** A proof is a bonus, and must not starve the search. */
const MOST_CONFLICTS = 5000;
const MOST_REFINEMENTS = 300;

/** Asks for paths that repeat no state. A pair of positions gets its clauses only once a solution makes them equal. */
class SimplePaths {
  private readonly isOn: Literal;

  constructor(private readonly circuit: Circuit) {
    this.isOn = circuit.fresh();
  }

  areImpossible(states: readonly Literal[][], assumptions: readonly Literal[]): boolean {
    const { circuit } = this;
    for (let round = 0; round < MOST_REFINEMENTS; round++) {
      const answer = circuit.solve([this.isOn, ...assumptions], MOST_CONFLICTS);
      if (!answer) return answer === false;
      const values = states.map((state) => state.map((literal) => Number(circuit.isTrue(literal))).join(''));
      const repeats = [...values.keys()].filter((at) => values.indexOf(values[at]!) < at);
      if (repeats.length === 0) return false;
      for (const at of repeats) {
        circuit.clause([-this.isOn, circuit.differ(states[values.lastIndexOf(values[at]!, at - 1)]!, states[at]!)]);
      }
    }
    return false;
  }
}

/** Paths from any node at all that end at their last position, and could not have ended before (Sheeran et al. 2000). */
class Induction {
  private readonly places: { frame: TimeFrame; bits: Literal[]; couldEnd: Literal }[];
  private readonly simple: SimplePaths;
  private readonly isOn: Literal;

  constructor(
    private readonly unrolling: Unrolling,
    private readonly tableau: Tableau,
  ) {
    const { circuit } = unrolling;
    this.places = [{ frame: unrolling.anywhere(), bits: this.freshBits(), couldEnd: -circuit.true }];
    this.simple = new SimplePaths(circuit);
    this.isOn = circuit.fresh();
  }

  rulesOut(steps: number): boolean {
    while (this.places.length <= steps) this.addPlace();
    const ends = this.places.map(({ couldEnd }, at) => (at === steps ? couldEnd : -couldEnd));
    return this.simple.areImpossible(this.places.slice(0, steps).map(stateAt), [this.isOn, ...ends]);
  }

  private freshBits(): Literal[] {
    return Array.from({ length: this.tableau.width }, this.unrolling.circuit.fresh);
  }

  private addPlace(): void {
    const { unrolling, tableau } = this;
    const { circuit } = unrolling;
    const before = this.places.at(-1)!;
    const [frame, bits] = [unrolling.after(before.frame), this.freshBits()];
    const leaf = (formula: Formula) => unrolling.truthAt(frame, formula);
    const follows = (own: TableauPosition<Literal>['bits']) =>
      circuit.all(tableau.rules(before.bits, { algebra: circuit, leaf, bits: own }));
    circuit.clause([-this.isOn, follows(bits)]);
    const { promises } = tableau;
    this.places.push({
      frame,
      bits,
      couldEnd: follows(bits.map((bit, index) => (promises.includes(index) ? -circuit.true : bit))),
    });
  }
}

/**
 * Tells whether a bound is enough: if there is a run at all, there is one within it. A shortest run repeats no state
 * of the search, so it is enough when no path of that length avoids doing so. It must be asked with rising bounds.
 */
export function boundProver(unrolling: Unrolling, main: Branch): (steps: number) => boolean {
  if (main.tableau.quantified.length > 0) return () => false;
  const simple = new SimplePaths(unrolling.circuit);
  let induction: Induction | undefined;
  return (steps) => {
    const places = main.places.slice(0, steps + 1);
    const states = places.map((place) => [...stateAt(place), place.isInLoop, ...place.met]);
    if (simple.areImpossible(states, [places.at(-1)!.isPart])) return true;
    if (main.mayLoop) return false;
    induction ??= new Induction(unrolling, main.tableau);
    return induction.rulesOut(steps + 1);
  };
}
