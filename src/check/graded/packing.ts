import { type Budget, formatCount } from '../../explore/budget.js';
import type { GraphRun } from '../arena.js';

const MOST_DETOURS = 200_000;

/** A shortest run that uses none of `banned`. */
export type FindRun = (banned: ReadonlySet<number>) => GraphRun | undefined;

interface Traveller {
  run: GraphRun;
  uses: ReadonlySet<number>;
  banned: ReadonlySet<number>;
}

const NOTHING: ReadonlySet<number> = new Set();

/**
 * Finds runs of which no two use the same thing. That is NP-hard, so it is a search with a budget: where two runs
 * clash, one or the other must go round (conflict-based search: Sharon, Stern, Felner and Sturtevant 2015).
 */
export class Packer {
  /** Why it gave up, if it did, as a clause. */
  stopped: string | undefined;
  private detours = 0;

  constructor(
    private readonly usesOf: (run: GraphRun) => Iterable<number>,
    private readonly budget: Budget,
  ) {}

  /** As many runs as there can be, up to `most`. `suggest` may offer a set that shares nothing. */
  pack(find: FindRun, most: number, suggest: () => GraphRun[] = () => []): GraphRun[] {
    let runs: GraphRun[] = [];
    for (const taken = new Set<number>(); runs.length < most; ) {
      const run = find(taken);
      if (!run) break;
      runs.push(run);
      for (const used of this.usesOf(run)) taken.add(used);
    }
    const suggested = runs.length < most ? suggest() : [];
    if (suggested.length > runs.length) runs = suggested;
    while (runs.length > 0 && runs.length < most) {
      const more = this.separate(find, [...runs, runs[0]!]);
      if (!more) break;
      runs = more;
    }
    return runs;
  }

  private separate(find: FindRun, runs: readonly GraphRun[]): GraphRun[] | undefined {
    const attempts = [runs.map((run) => this.traveller(run, NOTHING))];
    for (let all = attempts.pop(); all; all = attempts.pop()) {
      const ways = this.waysOutOfClash(find, all);
      if (!ways) return all.map(({ run }) => run);
      if (this.stopped) return undefined;
      attempts.push(...ways);
    }
    return undefined;
  }

  /** Of the things that the first two clashing runs share, the one with the fewest ways round. Undefined if none clash. */
  private waysOutOfClash(find: FindRun, all: readonly Traveller[]): Traveller[][] | undefined {
    const detour = (who: Traveller, around: number): Traveller[][] => {
      this.stopped ??=
        ++this.detours > MOST_DETOURS ? `${formatCount(MOST_DETOURS)} detours were tried` : this.budget.stop();
      const banned = new Set([...who.banned, around]);
      const others = all.flatMap((other) => (other === who ? [] : [...other.uses]));
      const run = find(new Set([...banned, ...others])) ?? find(banned);
      return run ? [all.map((each) => (each === who ? this.traveller(run, banned) : each))] : [];
    };
    for (const [i, a] of all.entries()) {
      for (const b of all.slice(0, i)) {
        const areAlike = a.banned.size === b.banned.size && [...a.banned].every((each) => b.banned.has(each));
        let fewest: Traveller[][] | undefined;
        for (const shared of [...a.uses].filter((each) => b.uses.has(each)).reverse()) {
          const ways = [...(areAlike ? [] : detour(b, shared)), ...detour(a, shared)];
          if (ways.length === 0 || this.stopped) return ways;
          if (!fewest || ways.length < fewest.length) fewest = ways;
        }
        if (fewest) return fewest;
      }
    }
    return undefined;
  }

  private traveller(run: GraphRun, banned: ReadonlySet<number>): Traveller {
    return { run, banned, uses: new Set(this.usesOf(run)) };
  }
}
