import { type Clocks, costOf } from './clocks.js';

/** How many zones of each place cost nothing. */
export const FREE_ZONES = 2;
/** What a search may spend on further zones, as `costOf` counts. */
export const CREDIT = { usual: 2_000_000, large: 60_000_000 };
const COST_OF_COMPARING = 1 / 8;

export interface Visit {
  /** Zones are compared only with those of the same place. */
  readonly place: number;
  readonly clocks: Clocks;
}

const widthOf = ({ clocks }: Visit) => clocks.zone.extent;

/**
 * The zones that a search has found, and those that it has yet to follow. Breadth first finds shortest runs. Widest
 * first spares the narrow zones met on the way, which may be thousands for each (Herbreteau and Tran 2015).
 */
export class Frontier<V extends Visit> {
  spent = 0;
  private readonly known = new Map<number, { visits: V[]; followed: number }>();
  /** A queue, or a binary heap. */
  private readonly waiting: V[] = [];
  private taken = 0;

  constructor(private readonly order: 'breadth' | 'width') {}

  /** None of them includes another. */
  visitsOf(place: number): readonly V[] {
    return this.known.get(place)?.visits ?? [];
  }

  /** Whether it has clock values that are new to its place. */
  add(visit: V): boolean {
    const { place, clocks } = visit;
    const own = this.known.get(place) ?? this.known.set(place, { visits: [], followed: 0 }).get(place)!;
    this.spent += Math.max(0, own.visits.length - FREE_ZONES) * COST_OF_COMPARING;
    if (own.visits.some((other) => other.clocks.includes(clocks))) return false;
    own.visits = [...own.visits.filter((other) => !clocks.includes(other.clocks)), visit];
    const { waiting } = this;
    let at = waiting.length;
    for (; this.order === 'width' && at > 0 && widthOf(waiting[(at - 1) >> 1]!) < widthOf(visit); at = (at - 1) >> 1)
      waiting[at] = waiting[(at - 1) >> 1]!;
    waiting[at] = visit;
    return true;
  }

  take(): V | undefined {
    if (this.order === 'breadth') return this.waiting[this.taken++];
    for (;;) {
      const visit = this.takeWidest();
      if (!visit || this.visitsOf(visit.place).includes(visit)) return visit;
    }
  }

  /** Counts the work of following a visit along some steps. */
  charge({ place, clocks }: V, steps: number): void {
    if (++this.known.get(place)!.followed > FREE_ZONES) this.spent += costOf(clocks, steps);
  }

  private takeWidest(): V | undefined {
    const heap = this.waiting;
    const [top, last] = [heap[0], heap.pop()];
    if (!last || heap.length === 0) return top;
    let at = 0;
    for (let child = 1; child < heap.length; child = 2 * at + 1) {
      if (child + 1 < heap.length && widthOf(heap[child + 1]!) > widthOf(heap[child]!)) child++;
      if (widthOf(heap[child]!) <= widthOf(last)) break;
      [heap[at], at] = [heap[child]!, child];
    }
    heap[at] = last;
    return top;
  }
}
