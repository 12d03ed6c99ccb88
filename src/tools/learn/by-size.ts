import { grace, whyStopped } from '../stopping.js';
import { DagEnumeration } from './dags.js';
import type { SatSearch } from './sat-search.js';
import type { LearningTask } from './task.js';
import { type Candidate, effortOf, sizeOf } from './term.js';

/** In operations on a word. Past this much for one size, the SAT solver is the quicker. */
const MOST_ENUMERATED = 3e10;
/** Past this much, or past that size, it pays to find some answer first, in case the time runs out. */
const QUICK = 1e8;
const USUAL_SIZE = 8;
/** How long to look, after the last answer that is needed, for one of the same size that is easier to read. */
const LOOK_FURTHER = 2e7;
/** More than any machine does, so that a size is given up only if it is out of reach. */
const MOST_WORK_A_SECOND = 2e9;
const LEAST_GROWTH = 8;

export interface Wanted {
  count: number;
  maxSize: number;
}

export interface FoundFormula {
  /** Smallest first. */
  terms: Candidate[];
  /** No answer is smaller than this. Infinite if there is none at all. */
  leastSize: number;
  /** Why the search ended before it had all that was wanted, as a clause. */
  stopped: string | undefined;
}

/** Tries sizes 1, 2, 3… by enumeration while that is cheap, and then by SAT. */
class SizeSearch {
  private readonly answers = new Map<string, Candidate>();
  private guessed: { term: ReturnType<LearningTask['guess']> } | undefined;
  private size = 1;
  /** The number of formulas that the next size is expected to take, and that the last one took. */
  private expected = 0;
  private last = 0;

  constructor(
    private readonly task: LearningTask,
    private readonly wanted: Wanted,
    private readonly search: SatSearch,
    private readonly mostEnumerated: number,
  ) {}

  run(): FoundFormula {
    let outOfReach: string | undefined;
    const stopped =
      whyStopped(() => {
        while (!this.hasEnough() && this.size <= this.wanted.maxSize && !outOfReach) outOfReach = this.trySize();
      }) ?? outOfReach;
    if (stopped !== undefined && this.answers.size === 0) whyStopped(() => this.guess(grace(this.search.budget)));
    const guess = this.guessed?.term;
    if (guess === 'none') return { terms: [], leastSize: Number.POSITIVE_INFINITY, stopped: undefined };
    if (guess !== undefined && !this.hasEnough() && sizeOf(guess) <= this.wanted.maxSize) this.keep(guess);
    const terms = [...this.answers.values()].sort((a, b) => sizeOf(a) - sizeOf(b) || effortOf(a) - effortOf(b));
    return {
      terms: terms.slice(0, this.wanted.count),
      leastSize: Math.min(this.size, ...terms.slice(0, 1).map(sizeOf)),
      stopped,
    };
  }

  private hasEnough(): boolean {
    return this.answers.size >= this.wanted.count || this.guessed?.term === 'none';
  }

  /** Returns why it cannot be done, if it cannot. */
  private trySize(): string | undefined {
    const { task, size } = this;
    const work = this.expected * task.algebra.cost;
    if ((work > QUICK || size > USUAL_SIZE) && this.answers.size === 0) this.guess(this.search.budget);
    const guess = this.guessed?.term;
    if (guess !== undefined && guess !== 'none' && sizeOf(guess) === size && work > QUICK) this.keep(guess);
    if (this.hasEnough()) return undefined;

    const isOutOfReach = work > this.search.budget.secondsLeft * MOST_WORK_A_SECOND;
    if (task.solve && (work >= this.mostEnumerated || isOutOfReach)) {
      for (const term of task.solve(size)) {
        this.keep(term);
        if (this.hasEnough()) break;
      }
    } else if (guess !== undefined && isOutOfReach) {
      return `there are too many formulas of size ${size} to try in the time left`;
    } else this.enumerate();
    this.size++;
    return undefined;
  }

  private enumerate(): void {
    const { task, search } = this;
    const enumeration = new DagEnumeration(task.algebra, search.operators, this.size, search.budget, (term) => {
      if (!task.accepts(term)) return;
      this.keep(term);
      if (this.hasEnough())
        enumeration.limit = Math.min(enumeration.limit, enumeration.tried + LOOK_FURTHER / task.algebra.cost);
    });
    enumeration.run();
    const { tried, wasCramped } = enumeration;
    if (!wasCramped) this.size = Number.POSITIVE_INFINITY;
    [this.expected, this.last] = [tried * Math.max(LEAST_GROWTH, this.last && tried / this.last), tried];
  }

  private guess(budget: SatSearch['budget']): void {
    this.guessed ??= { term: this.task.guess(budget, this.size) };
  }

  private keep(term: Candidate): void {
    const meaning = this.task.meaning(term);
    const rival = this.answers.get(meaning);
    if (rival === undefined || (sizeOf(term) - sizeOf(rival) || effortOf(term) - effortOf(rival)) < 0)
      this.answers.set(meaning, term);
  }
}

export function searchBySize(
  task: LearningTask,
  wanted: Wanted,
  search: SatSearch,
  mostEnumerated = MOST_ENUMERATED,
): FoundFormula {
  return new SizeSearch(task, wanted, search, mostEnumerated).run();
}
