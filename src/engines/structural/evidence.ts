import { cached } from '../../automaton/lazy.js';
import { type Bounds, exactly } from '../../check/bounds.js';
import { Checker } from '../../check/checker.js';
import { Labelling } from '../../check/labelling.js';
import type { LabellingScope } from '../../check/labels.js';
import { monitoredIn, withHistory } from '../../check/ltl/history.js';
import { pastDepth } from '../../check/ltl/tense.js';
import { KripkeBuilder } from '../../convert/builder.js';
import type { Kripke } from '../../convert/kripke.js';
import { Budget } from '../../explore/budget.js';
import { explore } from '../../explore/explore.js';
import { statesWhere } from '../../explore/state-set.js';
import type { Start, StateSpace } from '../../explore/state-space.js';
import { isQuantified } from '../../logic/classify.js';
import { type Atom, type Formula, isAtom } from '../../logic/formula.js';
import { type Evidence, evidenceFor } from '../../trace/evidence.js';
import type { TrailMove } from '../../trace/scenario.js';
import type { StructureMove, StructureRun } from './moves.js';
import { type StateReader, withSteps } from './reader.js';

/** How to read the runs of an engine that never lists its states. */
export interface RunReader {
  reader: StateReader;
  /** A move in the reader's terms. `before` is absent for the first. */
  moveOf(taken: StructureMove, before: StructureMove | undefined): TrailMove;
  isAtomTrue(atom: Atom, taken: StructureMove): boolean;
  /** For a formula with a quantifier on top and no past operator. Without it, the runs must show every such formula. */
  isTrue?: ((formula: Formula, taken: StructureMove) => boolean) | undefined;
}

type MoveReader = Pick<RunReader, 'reader' | 'moveOf'>;

const ONLY_SOME_STEPS = 'These are only some of the steps.';

/** The runs are already found and are short, so telling them is not held to the limits of the search. */
const unlimited = () => new Budget({ maxStates: Number.POSITIVE_INFINITY, timeout: Number.POSITIVE_INFINITY });

/** The positions of some runs, with an arrow for each move. A branch shares its first position with its parent. */
class Positions {
  readonly all: { taken: StructureMove; move: TrailMove }[] = [];
  readonly starts: number[] = [];
  readonly arrows: { from: number; to: number }[] = [];

  constructor(
    private readonly runReader: MoveReader,
    runs: readonly StructureRun[],
  ) {
    for (const run of runs) {
      this.starts.push(this.add(run.moves[0]!, undefined));
      this.follow(run, this.starts.at(-1)!);
    }
  }

  private add(taken: StructureMove, before: StructureMove | undefined): number {
    return this.all.push({ taken, move: this.runReader.moveOf(taken, before) }) - 1;
  }

  private follow({ moves, loop, branches }: StructureRun, first: number): void {
    const own = moves.map((taken, at) => (at === 0 ? first : this.add(taken, moves[at - 1])));
    for (const [at, to] of own.entries()) if (at > 0) this.arrows.push({ from: own[at - 1]!, to });
    if (loop !== null) this.arrows.push({ from: own.at(-1)!, to: own[loop]! });
    for (const { at, run } of branches) this.follow(run, own[at]!);
  }
}

function spaceOf({ all, starts, arrows }: Positions, reader: StateReader, gap: string | undefined): StateSpace {
  const movesFrom = new Map<string, TrailMove[]>();
  for (const { from, to } of arrows) cached(movesFrom, all[from]!.move.state.join(), () => []).push(all[to]!.move);
  const automaton = withSteps(reader, {
    inputs: 'read',
    starts(emit) {
      for (const start of starts) emit(all[start]!.move.state, all[start]!.move.step);
    },
    steps(from, emit) {
      for (const { state, step } of movesFrom.get(from.join()) ?? []) emit(state, step);
    },
    gap: () => gap,
  });
  return explore(automaton, unlimited());
}

/** The states and steps of a run that ends where nothing more can happen, as a state space. */
export function spaceOfRun(runReader: RunReader, run: StructureRun): StateSpace {
  return spaceOf(new Positions(runReader, [run]), runReader.reader, undefined);
}

/** The same for a run that may go on. */
export function spaceOfPath(runReader: MoveReader, run: StructureRun): StateSpace {
  return spaceOf(new Positions(runReader, [run]), runReader.reader, ONLY_SOME_STEPS);
}

function kripkeOf(positions: Positions, space: StateSpace): Kripke {
  const { all, starts, arrows } = positions;
  const builder = new KripkeBuilder('step', space);
  for (const { move } of all)
    builder.node(space.parts.table.intern(move.state), builder.label({ phase: 'state', inputs: move.inputs ?? {} }));
  for (const { from, to } of arrows) builder.edge(from, to, all[to]!.move.step);
  const stepTo = (node: number): Start => {
    const { step, inputs } = all[node]!.move;
    return { node, step: inputs ? { ...step, when: [inputs] } : step };
  };
  return { ...builder.build(starts.map(stepTo)), open: undefined };
}

/** The scenarios for a verdict, made of the runs that an engine found for it, in the words of the explicit engine. */
export function evidenceFromRuns(
  runReader: RunReader,
  runs: readonly StructureRun[],
  formula: Formula,
  verdict: 'holds' | 'fails',
): Evidence[] {
  if (runs.length === 0) return [];
  const positions = new Positions(runReader, runs);
  const space = spaceOf(positions, runReader.reader, ONLY_SOME_STEPS);
  const where = (test: (taken: StructureMove) => boolean) =>
    exactly(statesWhere(positions.all.length, (at) => test(positions.all[at]!.taken)));

  class RunLabelling extends Labelling {
    protected override compute(part: Formula, scope: LabellingScope): Bounds {
      const { isTrue } = runReader;
      if (isAtom(part)) return where((taken) => runReader.isAtomTrue(part, taken));
      if (isTrue && isQuantified(part) && pastDepth(part) === 0) return where((taken) => isTrue(part, taken));
      return super.compute(part, scope);
    }
  }

  class RunChecker extends Checker {
    override labelling(part: Formula): Labelling {
      const past = [...monitoredIn(part).values()];
      return withHistory(labelled, past);
    }
  }

  // Every run that was found is fair, or can go on to be.
  const options = { scheme: 'step', fairness: { constraints: [], byDefault: false }, budget: unlimited() } as const;
  const checker: Checker = new RunChecker(space, options);
  const labelled = new RunLabelling(kripkeOf(positions, space), {
    ...options,
    names: checker.names,
    reading: 'free',
    cuts: checker.cuts,
  });
  return evidenceFor(checker, formula, verdict);
}
