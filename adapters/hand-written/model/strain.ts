/** What the states after a step do not keep. */
export type Forgetting = 'counters' | 'data';

/** A step with no more than these costs nothing, so that large but plain memory stays exact. */
const CHEAP = { paths: 8, statements: 5000 };
/** With no more states than this, there is nothing to gain by forgetting. */
const FEW_STATES = 32;
const STATEMENTS = { counters: 60_000, data: 100_000, spent: 450_000 };

/** What a machine has cost to interpret so far, and so how coarse its further steps must be. */
export class Strain {
  private statements = 0;
  private states = 0;

  noteState(): void {
    this.states++;
  }

  noteStep(paths: number, statements: number): void {
    if (paths > CHEAP.paths || statements > CHEAP.statements) this.statements += statements;
  }

  get forgets(): Forgetting | undefined {
    if (this.states <= FEW_STATES && this.statements <= 2 * STATEMENTS.data) return undefined;
    return (['data', 'counters'] as const).find((what) => this.statements > STATEMENTS[what]);
  }

  /** Whether no further step is interpreted. */
  get isSpent(): boolean {
    return this.statements > STATEMENTS.spent;
  }
}
