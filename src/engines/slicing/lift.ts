import type { State } from '../../automaton/automaton.js';
import { cached } from '../../automaton/lazy.js';
import type { InputValues, Step } from '../../automaton/step.js';
import type { GraphRun } from '../../check/arena.js';
import { areCompatible, type Kripke, labelAt, stepAt } from '../../convert/kripke.js';
import { IDLE, isPause, STUTTER } from '../../explore/state-space.js';
import { Clocks, clockMove, countedTimers } from '../../time/clocks.js';
import { isRealRun } from '../../time/schedule.js';
import { withoutRace } from '../../time/timed.js';
import type { StructureMove, StructureRun } from '../structural/moves.js';
import { isElsewhere, type Slice } from './slice.js';

const MOST_POINTS = 20_000;

/** A step of the whole model, with the node of the slice that it leads to. */
export interface WholeMove extends StructureMove {
  node: number;
}

/** How far a run of the whole model has followed the run of the slice. */
interface Point {
  before: Point | undefined;
  move: WholeMove;
  length: number;
  /** The number of the slice's edges that lie behind it. */
  at: number;
  /** The timers and promises elsewhere that must still settle in this turn of the loop. */
  owed: readonly string[];
  clocks: Clocks;
  beginsTurn?: boolean;
}

interface Offer {
  step: Step;
  state: State;
  trigger: number;
}

const sameItems = (a: readonly unknown[], b: readonly unknown[]) =>
  a.length === b.length && a.every((item, index) => item === b[index]);

/** Whether two steps do the same. Which timers they race with may differ. */
const areAlike = (a: Step, b: Step) =>
  a.event?.type === b.event?.type &&
  a.fault?.kind === b.fault?.kind &&
  sameItems(a.transitions, b.transitions) &&
  sameItems(a.actions, b.actions);

/**
 * Puts the missing steps back into a run of a slice, by a depth-first search: those that its loops for the rest stand
 * for, the timers that must fire first, and what fairness does not let wait. A loop is repeated until a state recurs.
 */
export class RunLifter {
  private readonly timedSteps = new Map<Step, Step>();

  constructor(
    private readonly slice: Slice,
    private readonly kripke: Kripke,
    private readonly isFair: boolean,
  ) {}

  lift(run: GraphRun): StructureRun | undefined {
    const todo = this.firstPoints(run.start).reverse();
    const seen = new Set<string>();
    while (todo.length > 0 && seen.size < MOST_POINTS) {
      let point = todo.pop()!;
      if (point.at === run.edges.length && run.loop === null) return this.runTo(point, null);
      const endsTurn = point.at === run.edges.length && point.owed.length === 0;
      if (endsTurn || (point.at === run.loop && point.before?.at !== run.loop)) {
        const earlier = this.turnBegunIn(point, point.move.state);
        const closed = earlier && this.runTo(point, earlier.length);
        if (closed && this.isReal(closed)) return closed;
        point = { ...point, at: run.loop!, owed: this.waitingElsewhere(point.move.state), beginsTurn: true };
      }
      const key = `${point.at} ${point.move.state} ${point.owed} ${point.clocks.zone.hash()}`;
      if (seen.has(key)) continue;
      seen.add(key);
      todo.push(...this.pointsAfter(point, run.edges[point.at]).reverse());
    }
    return undefined;
  }

  private firstPoints(node: number): Point[] {
    const points: Point[] = [];
    const wanted = this.kripke.starts.find((start) => start.node === node)!.step;
    this.slice.whole.starts((state, step) => {
      const move = this.matching({ step, state: state.slice() }, wanted, node);
      const clocks = Clocks.AT_START.after(clockMove([], step, countedTimers(this.slice.whole, state)))!;
      if (move) points.push({ before: undefined, move, length: 1, at: 0, owed: [], clocks });
    });
    return points;
  }

  /** The most promising first. */
  private pointsAfter(point: Point, edge: number | undefined): Point[] {
    const { slice } = this;
    const { state, node } = point.move;
    const offers = this.offersIn(state);
    const elsewhere = offers.filter(({ trigger }) => !slice.triggers.includes(trigger));
    const timers = countedTimers(slice.whole, state);
    const after = (move: WholeMove, at: number): Point[] => {
      const clocks = point.clocks.after(clockMove(timers, move.step, countedTimers(slice.whole, move.state)));
      if (!clocks) return [];
      const waiting = point.owed.length > 0 ? this.waitingElsewhere(move.state) : [];
      const owed = point.owed.filter((name) => waiting.includes(name) && !move.step.settles?.includes(name));
      return [{ before: point, move, length: point.length + 1, at, owed, clocks }];
    };
    const inBetween = (some: readonly Offer[]) => some.flatMap((offer) => after(this.moveOf(offer, node), point.at));
    const isOwed = ({ step }: Offer) => step.settles?.some((name) => point.owed.includes(name));
    const isTimer = ({ trigger }: Offer) => slice.whole.factoring.triggers[trigger]!.isTimer;
    return [
      ...inBetween(elsewhere.filter(isOwed)),
      ...(edge === undefined ? [] : this.movesAlong(point, edge, offers, elsewhere)).flatMap((move) =>
        after(move, point.at + 1),
      ),
      ...inBetween(elsewhere.filter((offer) => isTimer(offer) && !isOwed(offer))),
    ];
  }

  private movesAlong(point: Point, edge: number, offers: readonly Offer[], elsewhere: readonly Offer[]): WholeMove[] {
    const { state } = point.move;
    const [wanted, node] = [stepAt(this.kripke, edge)!, this.kripke.graph.targets[edge]!];
    if (!isPause(wanted) && !isElsewhere(wanted)) {
      const rank = ({ step }: Offer) => Number(step !== wanted) + Number(step.doubt !== undefined);
      return offers.toSorted((a, b) => rank(a) - rank(b)).flatMap((offer) => this.matching(offer, wanted, node) ?? []);
    }
    if (offers.length === 0) return [{ step: STUTTER, state, inputs: {}, node }];
    if (wanted === IDLE) return [{ step: IDLE, state, inputs: {}, node }];
    const rank = (offer: Offer) => (offer.step.doubt ? 2 : 0) + (this.turnBegunIn(point, offer.state) ? 0 : 1);
    return elsewhere.toSorted((a, b) => rank(a) - rank(b)).map((offer) => this.moveOf(offer, node));
  }

  private matching({ step, state }: Omit<Offer, 'trigger'>, wanted: Step, node: number): WholeMove | undefined {
    const { slice, kripke } = this;
    if (!areAlike(step, wanted)) return undefined;
    if (slice.numberOf(state) !== slice.numberOf(kripke.space.state(kripke.stateOf(node)))) return undefined;
    const shown: InputValues = labelAt(kripke, node).inputs ?? {};
    const showsSame = (term: InputValues) =>
      areCompatible(term, shown) && Object.entries(shown).every(([name, value]) => !value || term[name]);
    const inputs = step.when.find(showsSame);
    return inputs && { step, state, inputs, node };
  }

  private moveOf({ step, state }: Offer, node: number): WholeMove {
    return { step, state, inputs: step.when[0]!, node };
  }

  private offersIn(state: State): Offer[] {
    const { factoring } = this.slice.whole;
    const offers: Offer[] = [];
    for (const trigger of factoring.triggers.keys())
      factoring.steps(state, trigger, (next, step) =>
        offers.push({ step: this.inTime(step), state: next.slice(), trigger }),
      );
    return offers;
  }

  /** The search counts time, so no race is left in doubt. */
  private inTime(step: Step): Step {
    return cached(this.timedSteps, step, () => withoutRace(step));
  }

  private isReal({ moves: [start, ...moves], loop }: StructureRun): boolean {
    return isRealRun(this.slice.whole, { start: start!, moves, loop: loop === null ? null : loop - 1 });
  }

  private waitingElsewhere(state: State): string[] {
    if (!this.isFair) return [];
    const own = this.slice.pending(state);
    return (this.slice.whole.pending?.(state) ?? []).filter((name) => !own.includes(name));
  }

  /** The earlier point of this run at which a turn of the loop began in this state. */
  private turnBegunIn(last: Point, state: State): Point | undefined {
    for (let point: Point | undefined = last; point; point = point.before)
      if (point.beginsTurn && point.move.state.every((word, index) => word === state[index])) return point;
    return undefined;
  }

  private runTo(last: Point, loop: number | null): StructureRun {
    const moves: WholeMove[] = [];
    for (let point: Point | undefined = last; point; point = point.before) moves.push(point.move);
    return { moves: moves.reverse(), loop, branches: [] };
  }
}
