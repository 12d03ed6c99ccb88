import { cached } from '../../automaton/lazy.js';
import { isPropositional } from '../../logic/classify.js';
import { type Formula, TRUE, type Unary, unary } from '../../logic/formula.js';
import { print } from '../../logic/print.js';
import type { StructureMove, StructureRun } from '../structural/moves.js';
import { Tableau, type TableauPosition } from '../structural/tableau.js';
import { neededOnce } from './fragment.js';
import type { Literal } from './solver.js';
import type { StepFrame, TimeFrame, Unrolling } from './unrolling.js';

/** Some fair run. */
export const FOR_EVER = unary('G', TRUE);

/** One position of a branch. Everything about it matters only where it `isPart` of the run. */
export interface BranchPosition {
  frame: TimeFrame;
  bits: Literal[];
  isPart: Literal;
  /** The run ends here, with nothing left to show. */
  ends: Literal;
  /** The state and bits here are those at which the loop `opens`, and the loop is fair. */
  closes: Literal;
  opens: Literal;
  isInLoop: Literal;
  /** For each fairness condition, whether the loop has met it so far. */
  met: Literal[];
}

export const stateAt = ({ frame, bits }: Pick<BranchPosition, 'frame' | 'bits'>): Literal[] => [
  ...frame.values.flat(),
  ...bits,
];

/**
 * A run from a given node that satisfies a path formula: a finite path, or one that loops. Each step adds the same
 * number of clauses, and none is ever taken back (after Heljanko, Junttila and Latvala 2005). An `E` inside the formula
 * is shown by a branch of its own (Penczek, Woźna and Zbrzezny 2002).
 */
export class Branch {
  readonly places: BranchPosition[] = [];
  readonly tableau: Tableau;
  /** Whether a run that loops is looked for at all. */
  readonly mayLoop: boolean;
  /** Whether there is a further position. */
  private goesOn: Literal;
  private readonly loopStart: Literal[];
  private readonly once: Set<string>;
  private readonly shared = new Map<string, { branch: Branch; start: TimeFrame; isNeeded: Literal }>();
  private readonly forks: { at: number; isTaken: Literal; branch: Branch }[] = [];

  /** With `isCertain` true, no step may rest on an unknown. */
  constructor(
    private readonly unrolling: Unrolling,
    path: Formula,
    private readonly start: TimeFrame,
    isNeeded: Literal,
    private readonly isCertain: Literal,
  ) {
    this.tableau = new Tableau(path);
    this.once = neededOnce(path);
    this.mayLoop = this.tableau.mayNeedLoop || unrolling.system.options.fairness.length > 0;
    this.goesOn = isNeeded;
    const width = start.values.flat().length + this.tableau.width;
    this.loopStart = this.mayLoop ? Array.from({ length: width }, unrolling.circuit.fresh) : [];
  }

  /** Allows this many steps to it and to each of its branches. They take no more unless `exceeds` is true. */
  extendTo(steps: number, exceeds: Literal): void {
    while (this.places.length <= steps) this.addPlace();
    this.unrolling.circuit.clause([-this.goesOn, exceeds]);
    for (const branch of new Set(this.forks.map((fork) => fork.branch))) branch.extendTo(steps, exceeds);
  }

  /** The run in the solution that was just found. */
  run(first: StructureMove): StructureRun {
    const { isTrue } = this.unrolling.circuit;
    const last = this.places.findIndex(({ ends, closes }) => isTrue(ends) || isTrue(closes));
    const moves = [first, ...this.places.slice(1, last + 1).map(({ frame }) => (frame as StepFrame).taken())];
    return {
      moves,
      loop: isTrue(this.places[last]!.ends) ? null : this.places.findIndex(({ isInLoop }) => isTrue(isInLoop)),
      branches: this.forks
        .filter(({ at, isTaken, branch }) => at <= last && isTrue(isTaken) && branch.tableau.formula !== FOR_EVER)
        .map(({ at, branch }) => ({ at, run: branch.run(moves[at]!) })),
    };
  }

  private addPlace(): void {
    const { unrolling, tableau, goesOn: isPart } = this;
    const { circuit } = unrolling;
    const before = this.places.at(-1);
    const frame = before ? unrolling.after(before.frame) : this.start;
    const bits = Array.from({ length: tableau.width }, circuit.fresh);
    const leaves = new Map<Formula, Literal>();
    const here: TableauPosition<Literal> = {
      algebra: circuit,
      bits,
      leaf: (formula) =>
        cached(leaves, formula, () =>
          isPropositional(formula)
            ? unrolling.truthAt(frame, formula)
            : this.fork(frame, (formula as Unary).operand, this.once.has(print(formula))),
        ),
    };
    for (const rule of before ? tableau.rules(before.bits, here) : tableau.firstRules(here))
      circuit.clause([-isPart, rule]);
    circuit.clause([-isPart, -this.isCertain, -frame.doubt]);

    const place = { frame, bits, isPart, ends: this.ending(frame, bits), ...this.looping(frame, here) };
    this.goesOn = circuit.fresh();
    circuit.clause([-isPart, place.ends, place.closes, this.goesOn]);
    for (const outcome of [place.ends, place.closes, this.goesOn]) circuit.clause([-outcome, isPart]);
    this.places.push(place);
  }

  /** Under fairness, a finite path counts only if a fair run goes on from it. */
  private ending(frame: TimeFrame, bits: readonly Literal[]): Literal {
    const { circuit, system } = this.unrolling;
    if (this.tableau.formula === FOR_EVER) return -circuit.true;
    const ends = system.options.fairness.length > 0 ? this.fork(frame, FOR_EVER, true) : circuit.fresh();
    for (const promise of this.tableau.promises) circuit.clause([-ends, -bits[promise]!]);
    return ends;
  }

  private looping(
    frame: TimeFrame,
    here: TableauPosition<Literal>,
  ): Pick<BranchPosition, 'closes' | 'opens' | 'isInLoop' | 'met'> {
    const { unrolling } = this;
    const { circuit, system } = unrolling;
    const never = -circuit.true;
    if (!this.mayLoop) return { closes: never, opens: never, isInLoop: never, met: [] };
    const before = this.places.at(-1);
    const isInLoop = before ? circuit.any([before.isInLoop, before.opens]) : never;
    const met = [
      ...this.tableau.eventualities(here),
      ...system.options.fairness.map((constraint) => unrolling.truthAt(frame, constraint)),
      ...system.waits.map((ways) => circuit.any(ways.map((way) => unrolling.literalOf(frame, way)))),
    ].map((now, index) => circuit.any([before?.met[index] ?? never, circuit.all([isInLoop, now])]));
    const [opens, closes] = [circuit.fresh(), circuit.fresh()];
    circuit.equalIf(circuit.any([opens, closes]), stateAt({ frame, bits: [...here.bits] }), this.loopStart);
    for (const needed of [isInLoop, ...met]) circuit.clause([-closes, needed]);
    return { closes, opens, isInLoop, met };
  }

  /** A literal that is true only if a run from `frame` satisfies `path`. One that is needed once serves all positions. */
  private fork(frame: TimeFrame, path: Formula, isNeededOnce: boolean): Literal {
    const { unrolling, isCertain } = this;
    const { circuit } = unrolling;
    const isTaken = circuit.fresh();
    const at = this.places.length;
    if (!isNeededOnce) {
      this.forks.push({ at, isTaken, branch: new Branch(unrolling, path, frame, isTaken, isCertain) });
      return isTaken;
    }
    const { branch, start, isNeeded } = cached(this.shared, path === FOR_EVER ? '' : print(path), () => {
      const [start, isNeeded] = [unrolling.anywhere(), circuit.fresh()];
      return { branch: new Branch(unrolling, path, start, isNeeded, isCertain), start, isNeeded };
    });
    circuit.clause([-isTaken, isNeeded]);
    circuit.equalIf(isTaken, [...frame.values.flat(), ...frame.labels], [...start.values.flat(), ...start.labels]);
    this.forks.push({ at, isTaken, branch });
    return isTaken;
  }
}
