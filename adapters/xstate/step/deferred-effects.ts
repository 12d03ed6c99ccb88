/** What a step has put off until its macrosteps end, in just enough detail to tell whether two ways for it to go differ. */
export class DeferredEffects {
  readonly entries: [name: string, details: readonly unknown[]][] = [];
  /** With those of actors that have not started, which the log does not have yet. */
  readonly actions: string[] = [];

  add(...details: unknown[]): void {
    this.entries.push(['', details]);
  }

  /** For a state's timer or invoke, which comes to nothing if the state is left again within the macrostep. */
  begin(name: string, ...details: unknown[]): void {
    this.entries.push([name, details]);
  }

  end(name: string): void {
    const index = this.entries.findLastIndex(([begun]) => begun === name);
    if (index >= 0) this.entries.splice(index, 1);
    else this.add('end', name);
  }
}
