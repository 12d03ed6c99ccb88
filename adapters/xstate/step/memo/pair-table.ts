/** A hash table from a positive integer and any other to a third, which is 0 where none was added. */
export class PairTable {
  /** Triples of two keys and a value, padded to four so that none lies across two cache lines. */
  private cells = new Int32Array(4 * 64);
  private size = 0;

  get(first: number, second: number): number {
    return this.cells[this.placeOf(first, second) + 2]!;
  }

  add(first: number, second: number, value: number): void {
    if (++this.size * 8 > this.cells.length) this.grow();
    this.put(first, second, value);
  }

  private placeOf(first: number, second: number): number {
    const { cells } = this;
    const mask = cells.length - 1;
    // Neighbouring values of the second key stay near each other.
    let at = (((Math.imul(first, 0x9e3779b1) >>> 8) + Math.imul(second, 5)) << 2) & mask;
    for (let stride = 4; cells[at] !== 0 && (cells[at] !== first || cells[at + 1] !== second); stride += 4)
      at = (at + stride) & mask;
    return at;
  }

  private put(first: number, second: number, value: number): void {
    const at = this.placeOf(first, second);
    this.cells[at] = first;
    this.cells[at + 1] = second;
    this.cells[at + 2] = value;
  }

  private grow(): void {
    const old = this.cells;
    this.cells = new Int32Array(old.length * 2);
    for (let at = 0; at < old.length; at += 4) if (old[at] !== 0) this.put(old[at]!, old[at + 1]!, old[at + 2]!);
  }
}
