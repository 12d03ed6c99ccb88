// Edits can add runs as well as take them away, so one candidate says little about the next. They are tried one by
// one, but only those that bear on a counterexample, and a candidate grows only by what bears on its own.

import type { ChartEdit, EditKind, Editor } from '../../automaton/edits.js';
import type { Model } from '../../automaton/model.js';
import { listSome } from '../../automaton/suggest.js';
import { formatCount } from '../../automaton/words.js';
import { occurringIn } from '../../engines/coverage.js';
import type { Budget } from '../../explore/budget.js';
import type { StateSpace } from '../../explore/state-space.js';
import { keepWithin, Stopped, untilStopped } from '../../explore/stopped.js';
import { type Behaviour, behaviourOf, compare, newTraps } from './behaviour.js';
import { describeEdit, sharedCodeNotes } from './changes.js';
import { EditCandidates, excludes, keyOf } from './edit-candidates.js';
import type { Explored, Repair, RepairProblem, Trials } from './trial.js';

/** The search ends after this many candidates, or this many states in all of them beyond a few times the original's. */
const MOST_TRIALS = 2000;
const MOST_STATES = 200_000;
/** This many more are tried after the first repair, and after the last single edit. */
const SPARE_TRIALS = 200;
/** Many a wrong edit lets a counter grow for ever. So one that makes the machine this much larger waits until last. */
const GROWTH = 4;
const LEAST_ROOM = 200;

interface Tried {
  edits: readonly ChartEdit[];
  /** How many of the original's moves it lacks. */
  lost: number;
}

interface FoundEdits extends Tried {
  repair: Omit<Repair, 'changes'>;
  /** Whether it works by never meeting a premise, or by trapping the machine. */
  isHollow: boolean;
  /** Lower is better, the first counting most. */
  marks: number[];
}

export interface EditRepairs {
  /** The best first. */
  repairs: (Repair & { edits: readonly ChartEdit[] })[];
  tried: number;
  /** Whether every edit that bears on a counterexample was tried and judged, in every combination. */
  isExhaustive: boolean;
  /** Why the time ended the search, as a clause. */
  stopped: string | undefined;
}

class EditSearch {
  readonly found: FoundEdits[] = [];
  isExhaustive = true;
  /** By their keys, the candidates that were tried, and whether each is a repair. */
  readonly tried = new Map<string, boolean>();
  private readonly open: Tried[] = [];
  private readonly candidates: EditCandidates;
  private readonly behaviour: Behaviour;
  private lastTrial = MOST_TRIALS;
  private statesLeft: number;
  /** How many states a candidate may have. */
  private readonly room: number;
  private readonly tooLarge: (readonly ChartEdit[])[] = [];

  constructor(
    private readonly problem: RepairProblem,
    private readonly trials: Trials,
    private readonly editor: Editor<Model>,
    kinds: readonly EditKind[],
    private readonly budget: Budget,
  ) {
    const { space } = problem.original.checker;
    this.candidates = new EditCandidates(space, kinds, editor.guards);
    this.behaviour = behaviourOf(space);
    this.room = Math.max(LEAST_ROOM, GROWTH * problem.original.statesListed);
    this.statesLeft = MOST_STATES + GROWTH * this.room;
  }

  run(): void {
    this.extend([]);
    for (const edits of this.tooLarge.splice(0)) {
      if (this.found.length === 0 && this.mayGoOn()) this.try(edits, this.statesLeft / 10);
    }
    this.nearTheEnd();
    const moves = ({ edits }: Tried) => edits.filter((edit) => 'to' in edit).length;
    while (this.open.length > 0 && this.mayGoOn()) {
      this.open.sort((a, b) => moves(a) - moves(b) || a.edits.length - b.edits.length || a.lost - b.lost);
      const parent = this.open.shift()!;
      // More edits seldom bring a move back, and several new targets are seldom better than one repair that is known.
      const isOutdone = ({ lost, isHollow }: FoundEdits) => !isHollow && (lost <= parent.lost || moves(parent) > 0);
      if (!this.found.some(isOutdone)) this.extend(parent.edits);
    }
  }

  private nearTheEnd(): void {
    this.lastTrial = Math.min(this.lastTrial, this.tried.size + SPARE_TRIALS);
  }

  private mayGoOn(): boolean {
    const may = this.tried.size < this.lastTrial && this.statesLeft > 0;
    this.isExhaustive &&= may;
    return may;
  }

  /** Tries each edit that bears on the first flaw, since every flaw must go. */
  private extend(edits: readonly ChartEdit[]): void {
    const explored = edits.length ? this.explore(edits, this.statesLeft + this.room) : this.problem.original;
    for (const edit of explored ? this.candidates.against(this.trials.firstFlawOf(explored)) : []) {
      if (edits.some((other) => excludes(other, edit)) || !this.editor.written(edit)) continue;
      if (!this.mayGoOn()) return;
      this.isRepair([...edits, edit]);
    }
  }

  private explore(edits: readonly ChartEdit[], maxStates: number): Explored | undefined {
    keepWithin(this.budget);
    const explored = this.problem.edited(edits, maxStates);
    this.statesLeft -= explored?.statesListed ?? 0;
    return explored;
  }

  private isRepair(edits: readonly ChartEdit[]): boolean {
    return this.tried.get(keyOf(edits)) ?? this.try(edits, this.room);
  }

  private try(edits: readonly ChartEdit[], maxStates: number): boolean {
    const explored = this.explore(edits, maxStates);
    const result = explored ? this.trials.judge(explored) : 'undecided';
    this.tried.set(keyOf(edits), typeof result !== 'string');
    this.budget.controls.progress(`edits tried: ${formatCount(this.tried.size)}, repairs found: ${this.found.length}`);
    const space = explored?.checker.space;
    if (!space?.isComplete || result === 'undecided') {
      this.isExhaustive = false;
      if (space && !space.isComplete && result === 'undecided') this.tooLarge.push(edits);
    } else if (result === 'flawed') this.open.push({ edits, ...compare(this.behaviour, behaviourOf(space)) });
    else if (edits.length === 1 || !edits.some((spare) => this.isRepair(edits.filter((edit) => edit !== spare))))
      this.keep(edits, space, result);
    return typeof result !== 'string';
  }

  private keep(edits: readonly ChartEdit[], space: StateSpace, repair: FoundEdits['repair']): void {
    const { candidates } = this;
    const { transitions } = space.automaton.chart();
    const { fired } = occurringIn(space);
    const behaviour = behaviourOf(space);
    const { lost, gained } = compare(this.behaviour, behaviour);
    const traps = newTraps(this.behaviour, behaviour);
    const notes = traps.length ? [...repair.notes, `Then nothing leads out of ${listSome(traps)}.`] : repair.notes;
    const isHollow = repair.vacuous || traps.length > 0;
    const sum = (value: (edit: ChartEdit) => number | boolean) =>
      edits.reduce((all, edit) => all + Number(value(edit)), 0);
    const marks = [
      Number(isHollow),
      Number(repair.assumed),
      lost,
      transitions.filter(({ id }) => !fired.has(id)).length,
      edits.length,
      gained,
      sum((edit) => candidates.isUnfamiliar(edit)),
      -sum((edit) => candidates.depthOf(edit)),
      // A way back is likelier to have been forgotten than a way further on.
      sum((edit) => 'to' in edit && candidates.distanceTo(edit.to)),
    ];
    this.found.push({ edits, lost, repair: { ...repair, notes }, isHollow, marks });
    this.nearTheEnd();
  }
}

/** The best of each kind before a second of any, since the properties seldom say which kind was meant. The order is kept. */
function varied(ranked: readonly FoundEdits[], count: number): FoundEdits[] {
  const kindsOf = ({ edits }: FoundEdits) => [...new Set(edits.map(({ kind }) => kind))].sort().join();
  const firsts = ranked.filter((each) => ranked.find((other) => kindsOf(other) === kindsOf(each)) === each);
  const chosen = [...new Set([...firsts, ...ranked])].slice(0, count);
  return ranked.filter((each) => chosen.includes(each));
}

/** Repairs made of edits, those that lose the least behaviour first. No edit of one can be spared. */
export function searchEdits(
  problem: RepairProblem,
  trials: Trials,
  kinds: readonly EditKind[],
  count: number,
  budget: Budget,
): EditRepairs {
  const editor = problem.editor!;
  const search = new EditSearch(problem, trials, editor, kinds, budget);
  const ending = untilStopped(() => search.run());
  const stopped = ending instanceof Stopped ? ending.message : undefined;
  const ranked = search.found.toSorted((a, b) => a.marks.reduce((order, mark, at) => order || mark - b.marks[at]!, 0));
  const isNews = ({ edits, repair, isHollow }: FoundEdits) =>
    isHollow === ranked[0]!.isHollow &&
    // Beside a repair that keeps a state, one that cuts it off only deletes a feature.
    repair.unreachable.length <= ranked[0]!.repair.unreachable.length &&
    // Where it is enough to ignore an event, any target for it would do as well.
    !ranked.some(
      (other) =>
        other.edits !== edits &&
        other.edits.every((one) =>
          edits.some((edit) => keyOf([edit]) === keyOf([one]) || (one.kind === 'block-event' && excludes(one, edit))),
        ),
    );
  return {
    repairs: varied(ranked.filter(isNews), count).map(({ edits, repair }) => ({
      changes: edits.map((edit) => describeEdit(edit, editor)),
      ...repair,
      notes: [
        ...repair.notes,
        ...edits.flatMap((edit) => sharedCodeNotes(edit, problem.original.checker.space.automaton.chart())),
      ],
      edits,
    })),
    tried: search.tried.size,
    isExhaustive: search.isExhaustive && stopped === undefined,
    stopped,
  };
}
