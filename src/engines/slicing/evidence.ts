import type { Labelling } from '../../check/labelling.js';
import { NO_MENTIONS, stepScheme } from '../../convert/step.js';
import { Routes } from '../../explore/routes.js';
import type { StateSpace } from '../../explore/state-space.js';
import type { Formula } from '../../logic/formula.js';
import type { Evidence } from '../../trace/evidence.js';
import { findRuns } from '../../trace/witness.js';
import { runsFor } from '../answer.js';
import { evidenceFromRuns, type RunReader, spaceOfPath } from '../structural/evidence.js';
import { type StructureMove, shows } from '../structural/moves.js';
import type { ExploredCone } from './dependencies.js';
import { RunLifter, type WholeMove } from './lift.js';
import type { Slice } from './slice.js';
import { stepLabelOf } from './visibility.js';

/**
 * Scenarios for a verdict of a slice, as runs of the whole model. Where the slice `isExact`, what it says of other
 * runs is taken on trust. Otherwise there is a scenario only if the run itself shows the verdict.
 */
export function wholeEvidence(
  slice: Slice,
  labelling: Labelling,
  formula: Formula,
  verdict: 'holds' | 'fails',
  isExact: boolean,
): Evidence[] {
  const { names, fairness } = labelling.options;
  const lifter = new RunLifter(slice, labelling.kripke, fairness.byDefault);
  const runs = runsFor(formula, verdict, (path) => {
    for (const run of findRuns(labelling, path, [...labelling.nodesIn('starts')], 1)) {
      const whole = lifter.lift(run);
      if (whole) return whole;
    }
    return undefined;
  });
  const isTrue = (part: Formula, move: StructureMove) => labelling.bounds(part).sure[(move as WholeMove).node] === 1;
  const runReader: RunReader = {
    reader: slice.whole,
    moveOf: (move) => move,
    isAtomTrue(atom, move) {
      const label = stepLabelOf(names, atom);
      return label ? shows(label, move) : isTrue(atom, move);
    },
    isTrue: isExact ? isTrue : undefined,
  };
  return evidenceFromRuns(runReader, runs, formula, verdict);
}

/** For each step that a built-in check has something to say about, a run of the whole model that ends with it. */
export function runsToFacts(cones: readonly ExploredCone[]): StateSpace[] {
  const shown = new Set<unknown>();
  return cones.flatMap(({ slice, space }) => {
    const routes = new Routes(space);
    const lifter = new RunLifter(slice, stepScheme(space, NO_MENTIONS), false);
    return space.parts.steps.flatMap((step) => {
      if ((!step.fault && !step.remarks?.length) || shown.has(step)) return [];
      const found = routes.toStep((each) => each === step);
      const run = found && lifter.lift({ ...found.route.path, loop: null });
      if (!run) return [];
      shown.add(step);
      return spaceOfPath({ reader: slice.whole, moveOf: (move) => move }, run);
    });
  });
}
