/** What a step has put off until its macrosteps end, in just enough detail to tell whether two ways for it to go differ. */
export class Effects {
  private readonly entries = new Map<string, readonly unknown[]>();
  private count = 0;

  [Symbol.iterator](): Iterator<[string, readonly unknown[]]> {
    return this.entries.entries();
  }

  add(...details: unknown[]): void {
    this.entries.set(String(this.count++), details);
  }

  /** For a state's timer or invoke, which comes to nothing if the state is left again within the macrostep. */
  begin(name: string, ...details: unknown[]): void {
    if (this.entries.has(`+${name}`)) this.add(name, ...details);
    else this.entries.set(`+${name}`, details);
  }

  end(name: string): void {
    if (!this.entries.delete(`+${name}`)) this.entries.set(`-${name}`, []);
  }
}
