import type { Transition } from '../../automaton/chart.js';
import type { ChartEdit, Editor } from '../../automaton/edits.js';
import type { Model } from '../../automaton/model.js';
import { listSome } from '../../automaton/suggest.js';
import type { Checker, Verdict } from '../../check/checker.js';
import type { Property } from '../../check/property.js';
import { enteredStates } from '../../engines/coverage.js';
import { keepWithin } from '../../explore/stopped.js';
import type { Formula } from '../../logic/formula.js';
import { Blame } from './blame.js';
import { type Change, type Removal, removedBy } from './changes.js';
import { type BoundedSearch, CounterexampleBlame } from './counterexamples.js';
import { OldEndings } from './dead-ends.js';
import type { Demand } from './hitting-sets.js';
import { type HelpfulValues, helpfulValues } from './polarity.js';

/** A model, explored afresh and without a bound. */
export interface Explored {
  checker: Checker;
  /** Whether fields of its memory were given up as unknown on the way. */
  isAbstracted: boolean;
  /** With those that were listed before that. */
  statesListed: number;
  /** The verdicts that `check` would report. */
  judge(): { name: string; verdict: Verdict; assumed: boolean; vacuous: boolean; notes: string[] }[];
}

export interface RepairProblem {
  model: Model;
  properties: readonly Property[];
  /** Atoms that an observer may read. */
  observed: readonly Formula[];
  original: Explored;
  /** Undefined if the properties no longer make sense of the changed model. */
  changed(edits: readonly Removal[]): Explored | undefined;
  editor: Editor<Model> | undefined;
  edited(edits: readonly ChartEdit[], maxStates: number): Explored | undefined;
}

export interface Repair {
  changes: Change[];
  /** Whether a property then holds, or the machine avoids getting stuck, only if unknowns can go either way. */
  assumed: boolean;
  /** Whether a property then holds only because its premise is no longer met. */
  vacuous: boolean;
  /** The states that runs reached before, and then do not. */
  unreachable: string[];
  notes: string[];
}

export type TrialResult =
  | { repair: Omit<Repair, 'changes'> }
  | /** With `isDoubtful`, the candidate was not shown to be wrong, only not shown to be right. */ {
      demands: Demand[];
      isDoubtful: boolean;
    };

/** The SAT solver is given the whole graph anew for each counterexample. After this many edges in all, the explicit checker finds them. */
const MOST_EDGES_FOR_SAT = 10_000;
const NO_LABELS: HelpfulValues = new Map();

/** Tries candidates on one model. */
export class Trials {
  private readonly oldEndings: OldEndings;
  private readonly entered: Set<string>;
  private readonly transitions: Map<string, Transition>;
  private edgesLeftForSat = MOST_EDGES_FOR_SAT;
  private readonly wasVacuous: boolean[];

  constructor(
    private readonly problem: RepairProblem,
    private readonly edits: readonly Removal[],
    private readonly search: BoundedSearch,
  ) {
    const { space } = problem.original.checker;
    this.oldEndings = new OldEndings(space);
    this.entered = enteredStates(space);
    this.transitions = new Map(space.automaton.chart().transitions.map((each) => [each.id, each]));
    this.wasVacuous = problem.original.judge().map(({ vacuous }) => vacuous);
  }

  try(candidate: readonly Removal[]): TrialResult {
    const { problem, search } = this;
    const explored = candidate.length ? problem.changed(candidate) : problem.original;
    keepWithin(search.budget);
    const anyOther = { removing: [], restoring: [], reversing: this.edits };
    if (!explored) return { demands: [anyOther], isDoubtful: true };

    const { checker, isAbstracted } = explored;
    const { space, names, options } = checker;
    const changed = {
      model: problem.model,
      space,
      removed: [...removedBy(candidate)].map((id) => this.transitions.get(id)!),
    };
    const demands: Demand[] = [];
    let isDoubtful = space.automaton.chart().transitions.some(({ id }) => !this.transitions.has(id));
    const record = (blame: Blame, helpful: HelpfulValues, reversing: readonly Removal[] = []) => {
      const helps = (edit: Removal) =>
        edit.flips &&
        blame.states.has(edit.flips.state) &&
        helpful.get(edit.flips.proposition)?.has(edit.flips.value === candidate.includes(edit));
      const removing = [...blame.removing].filter((id) => !changed.removed.some((each) => each.id === id));
      demands.push({
        removing,
        restoring: [...blame.restoring],
        reversing: [...reversing, ...this.edits.filter(helps)],
      });
      isDoubtful ||= isAbstracted && blame.hasDoubts;
    };

    const stuck = new Blame(changed);
    if (this.oldEndings.accuse(space, stuck)) record(stuck, NO_LABELS);
    const formulas = problem.properties.map(({ formula }) => checker.prepare(formula));
    for (const formula of formulas.filter((each) => checker.verdict(each) === 'fails')) {
      const blame = new Blame(changed);
      const isAffordable = space.graph.targets.length <= this.edgesLeftForSat;
      if (isAffordable) this.edgesLeftForSat -= space.graph.targets.length;
      new CounterexampleBlame(checker, formula, blame).accuse(isAffordable ? search : undefined);
      record(blame, helpfulValues([formula], options.fairness.constraints, names));
    }
    if (demands.length > 0) return { demands, isDoubtful };

    const verdicts = explored.judge();
    const entered = enteredStates(space);
    const survivors = candidate.filter(({ state }) => state !== undefined && entered.has(state));
    if (verdicts.every(({ verdict }) => verdict === 'holds') && survivors.length === 0)
      return { repair: this.assess(explored, verdicts, entered) };
    keepWithin(search.budget);
    record(
      new Blame(changed).needsEverything(),
      helpfulValues([], [...formulas, ...options.fairness.constraints, ...problem.observed], names),
      survivors,
    );
    const hasFairRun = checker.hasFairRun();
    const isUndecided = verdicts.some(({ verdict, assumed }) => verdict === 'undecided' && !assumed);
    return { demands, isDoubtful: isDoubtful || !space.isComplete || (hasFairRun && isUndecided) };
  }

  /** The verdict on a model that was edited. */
  judge(explored: Explored): Omit<Repair, 'changes'> | 'flawed' | 'undecided' {
    const { checker } = explored;
    if (this.failing(explored) || this.oldEndings.accuse(checker.space, this.blameOn(explored))) return 'flawed';
    if (!checker.space.isComplete) return 'undecided';
    const verdicts = explored.judge();
    if (verdicts.some(({ verdict }) => verdict === 'fails')) return 'flawed';
    if (verdicts.some(({ verdict }) => verdict === 'undecided')) return 'undecided';
    return this.assess(explored, verdicts, enteredStates(checker.space));
  }

  firstFlawOf(explored: Explored): Blame {
    const [blame, formula] = [this.blameOn(explored), this.failing(explored)];
    if (formula) new CounterexampleBlame(explored.checker, formula, blame).accuse(undefined);
    else if (!this.oldEndings.accuse(explored.checker.space, blame)) blame.needsEverything();
    return blame;
  }

  private failing({ checker }: Explored): Formula | undefined {
    return this.problem.properties
      .map(({ formula }) => checker.prepare(formula))
      .find((formula) => checker.verdict(formula) === 'fails');
  }

  private blameOn({ checker }: Explored): Blame {
    return new Blame({ model: this.problem.model, space: checker.space, removed: [] });
  }

  private assess(
    { checker }: Explored,
    verdicts: ReturnType<Explored['judge']>,
    entered: ReadonlySet<string>,
  ): Omit<Repair, 'changes'> {
    const stalls = this.oldEndings.newStalls(checker.space);
    const assumed = verdicts.filter((each) => each.assumed);
    const vacuous = verdicts.filter((each, index) => each.vacuous && !this.wasVacuous[index]);
    return {
      assumed: assumed.length + stalls.length > 0,
      vacuous: vacuous.length > 0,
      unreachable: [...this.entered].filter((state) => !entered.has(state)),
      notes: [
        ...verdicts.flatMap(({ name, notes }) => notes.map((note) => `${name}: ${note}`)),
        ...(stalls.length
          ? [`Every way out of ${listSome(stalls)} then depends on an unknown, so the machine could get stuck there.`]
          : []),
      ],
    };
  }
}
