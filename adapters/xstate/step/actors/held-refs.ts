import { shapeOf } from '../../../../src/automaton/shapes.js';

/**
 * Starting an actor must not revive a reference to an earlier one. Looking for such references makes the step depend on
 * every context, so it is left out for as long as no state at all has held one. When one does, what was remembered is void.
 */
export class HeldRefs {
  /** Goes up each time that a reference which was taken not to be held turns out to be. */
  epoch = 0;
  private readonly held = new Set<unknown>();
  private readonly unheld = new Set<unknown>();

  /** It must be asked of a reference before anything can hold that. */
  mayBeHeld(ref: object): boolean {
    if (!this.held.has(ref)) this.unheld.add(ref);
    return this.held.has(ref);
  }

  /** Told of each value that is put into a context or a delayed event. */
  noteKept(value: unknown): void {
    if (this.unheld.size === 0 || typeof value !== 'object') return;
    const parts = new Set([value]);
    for (const part of parts) {
      for (const inner of shapeOf(part)?.parts(part as object) ?? []) if (typeof inner === 'object') parts.add(inner);
      if (!this.unheld.delete(part)) continue;
      this.held.add(part);
      this.epoch++;
    }
  }
}
