import { setField, shapeOf } from '../../../../src/automaton/shapes.js';
import { Dependent, OUTSIDE, type UserFunction } from '../../../../src/code/live/index.js';
import type { Context } from '../context-slots.js';

const UNSTEADY = new Dependent([{ path: 'something that changes from call to call', unknown: OUTSIDE }]);

/** Opaque objects are new each time without that meaning anything. */
function areAlike(first: unknown, second: unknown, seen = new Set<unknown>()): boolean {
  if (Object.is(first, second) || seen.has(first)) return true;
  const [ours, theirs] = [first, second].map((value) => shapeOf(value)?.parts(value as object));
  if (!ours || !theirs) return ours === theirs && Object(first) === first && Object(second) === second;
  seen.add(first);
  return ours.length === theirs.length && ours.every((part, i) => areAlike(part, theirs[i], seen));
}

/** Catches functions that keep a counter, or the like, outside the machine, by calling them twice now and then. */
export class DeterminismCheck {
  /** How often each has been called, or 0 once it has been caught. */
  private readonly calls = new WeakMap<UserFunction, number>();

  isDue(fn: UserFunction): boolean {
    const calls = this.calls.get(fn) ?? 1;
    if (calls > 0) this.calls.set(fn, calls + 1);
    return calls <= 16 || (calls & (calls - 1)) === 0;
  }

  /** The first result, with unknowns where the second differs. */
  agreed(fn: UserFunction, first: unknown, second: unknown, byField: boolean): unknown {
    if (areAlike(first, second)) return first;
    this.calls.set(fn, 0);
    if (!byField) return UNSTEADY;
    const [ours, theirs] = [{ ...(first as Context) }, { ...(second as Context) }];
    for (const key of Object.keys({ ...ours, ...theirs }))
      if (!areAlike(ours[key], theirs[key])) setField(ours, key, UNSTEADY);
    return ours;
  }
}
