import { Merged } from './signals.js';

/** Goes through the paths of a piece of code, which is run again from its start for each. */
export class Choices {
  /** How many choices the present path has made. */
  made = 0;
  /** How many statements all the paths have run. */
  statements = 0;
  /** Whether some path has been through a loop with an unknown number of turns. */
  hasLooped = false;
  private readonly taken: number[] = [];
  private readonly widths: number[] = [];
  private readonly visited = new Set<string>();

  constructor(
    /** Only so many conditions of a path become inputs. Paths that differ in later ones may merge. */
    readonly mostNamed: number,
    /** Whether what is assigned under a condition becomes unknown, so that more paths merge. */
    readonly forgets = false,
  ) {}

  choose(width: number): number {
    if (this.made === this.taken.length) {
      this.taken.push(0);
      this.widths.push(width);
    }
    return this.taken[this.made++]!;
  }

  /** Ends this path if another, with the same first `shared` choices, has been at the place that `describe` gives. */
  visit(shared: number, describe: () => string): void {
    // While earlier choices are being replayed, the places are this path's own.
    if (this.made < this.taken.length) return;
    const place = `${this.taken.slice(0, shared)}|${describe()}`;
    if (this.visited.has(place)) throw new Merged();
    this.visited.add(place);
  }

  /** Moves on to the next path, if there is one. */
  advance(): boolean {
    this.made = 0;
    while (this.taken.length > 0 && this.taken.at(-1) === this.widths.at(-1)! - 1) {
      this.taken.pop();
      this.widths.pop();
    }
    if (this.taken.length === 0) return false;
    this.taken[this.taken.length - 1]!++;
    return true;
  }
}
