import { type Shape, shapeOf } from '../../automaton/shapes.js';

function areSame(now: readonly unknown[], before: readonly unknown[]): boolean {
  for (let i = 0; i < now.length; i++) if (!Object.is(now[i], before[i])) return false;
  return now.length === before.length;
}

/** Notices when the user's code changes the values that it was given, and puts them back as they were. */
export class MutationWatch {
  private saved: Map<object, { shape: Shape; parts: readonly unknown[] }> | undefined;

  add(value: unknown): void {
    if (typeof value !== 'object' || value === null) return;
    this.saved ??= new Map();
    for (const todo: object[] = [value]; todo.length > 0; ) {
      const next = todo.pop()!;
      const shape = this.saved.has(next) ? undefined : shapeOf(next);
      if (!shape) continue;
      const parts = shape.parts(next);
      this.saved.set(next, { shape, parts });
      for (const part of parts) if (typeof part === 'object' && part !== null) todo.push(part);
    }
  }

  get objects(): Iterable<object> {
    return this.saved?.keys() ?? [];
  }

  /** The objects that have been changed. */
  changed(): object[] {
    return [...(this.saved ?? [])]
      .filter(([value, { shape, parts }]) => !areSame(shape.parts(value), parts))
      .map(([value]) => value);
  }

  /** Whether there was anything to undo. */
  undo(): boolean {
    if (!this.saved) return false;
    let mutated = false;
    for (const [value, { shape, parts }] of this.saved) {
      if (areSame(shape.parts(value), parts)) continue;
      shape.fill(value, parts);
      mutated = true;
    }
    return mutated;
  }
}
