import type { Step } from '../../automaton/step.js';
import type { Checker } from '../../check/checker.js';
import { NO_FAIRNESS } from '../../check/labels.js';
import type { Path } from '../../explore/path-tree.js';
import { Routes } from '../../explore/routes.js';
import type { StateSpace } from '../../explore/state-space.js';
import { foldConnectives, TRUTH } from '../../logic/connectives.js';
import { type Atom, type Formula, TRUE } from '../../logic/formula.js';
import type { Evidence } from '../../trace/evidence.js';
import { findRuns } from '../../trace/witness.js';
import { runsFor } from '../answer.js';
import { evidenceFromRuns, type RunReader, spaceOfPath, spaceOfRun } from '../structural/evidence.js';
import { isTrueAfter, type StructureMove } from '../structural/moves.js';
import type { TransitionSystem } from '../structural/system.js';
import type { Orbits } from './group.js';
import { observationsOf } from './invariance.js';
import { type Lifted, Lifter } from './lift.js';

/** Tells what is found among the representatives of the orbits as runs of the model itself. */
export class QuotientRuns {
  private readonly runReader: RunReader;

  constructor(
    private readonly system: TransitionSystem,
    private readonly orbits: Orbits,
    private readonly checker: Checker,
  ) {
    this.runReader = {
      reader: orbits.automaton,
      moveOf: (taken) => taken,
      isAtomTrue: (atom, taken) => isTrueAfter(system, atom, { ...taken, state: orbits.valuesOf(taken.state) }),
    };
  }

  evidence(formula: Formula, verdict: 'holds' | 'fails'): Evidence[] {
    const labelling = this.checker.labelling(formula);
    const lifter = this.lifterFor(formula);
    const runs = runsFor(formula, verdict, (path) => {
      const [run] = findRuns(labelling, path, [...labelling.nodesIn('starts')], 1);
      return run && lifter.lift(run);
    });
    const isTrue = (part: Formula, taken: StructureMove) => labelling.bounds(part).sure[(taken as Lifted).node] === 1;
    return evidenceFromRuns({ ...this.runReader, isTrue }, runs, formula, verdict);
  }

  /** The real runs for some paths of the quotient, each as a state space. */
  spacesOf(paths: readonly Path[]): StateSpace[] {
    const lifter = this.lifterFor(TRUE);
    return paths.map((path) => spaceOfRun(this.runReader, lifter.lift({ ...path, loop: null })));
  }

  /** For each of some steps of the quotient, a real run that ends with it or its like. */
  spacesThrough(steps: readonly Step[]): StateSpace[] {
    const [lifter, routes] = [this.lifterFor(TRUE), new Routes(this.checker.space)];
    return steps
      .flatMap((step) => routes.toStep((each) => each === step) ?? [])
      .map(({ route }) => spaceOfPath(this.runReader, lifter.lift({ ...route.path, loop: null })));
  }

  private lifterFor(formula: Formula): Lifter {
    const observations = formula === TRUE ? [] : [formula, ...this.system.options.fairness].flatMap(observationsOf);
    const isTrue = (part: Formula, taken: StructureMove) =>
      foldConnectives(part, TRUTH, (atom) => this.runReader.isAtomTrue(atom as Atom, taken));
    const checker = formula === TRUE ? this.checker.withFairness(NO_FAIRNESS) : this.checker;
    return new Lifter(this.orbits, checker.labelling(formula), observations, isTrue);
  }
}
