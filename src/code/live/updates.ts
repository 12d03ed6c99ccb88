// What a function-style assign does to the context.
import { setField } from '../../automaton/shapes.js';
import { enumerableKeys, type Fields, isRecord, REST, restOf } from './containers.js';
import type { Finish } from './follow.js';
import { join } from './interpreter/join.js';
import { copyProperties } from './interpreter/objects.js';
import type { Symbolic } from './interpreter/symbolic.js';
import { release, symbolise } from './interpreter/transfer.js';

/** The fields that one path changes. */
export const toUpdate: Finish<Fields> = (run, value, context) => {
  const before = isRecord(context) ? context : {};
  const after: Fields = run.heap.make({ ...before });
  copyProperties(run, after, value);
  const update: Fields = {};
  for (const key of enumerableKeys(after)) {
    const isSame = Object.hasOwn(before, key) && Object.is(run.heap.resolve(after[key]), before[key]);
    if (!isSame) setField(update, key, release(run, after[key], 'memory'));
  }
  return update;
};

/** One update that covers those of all paths. A field that a path leaves alone keeps its value there. */
export function joinUpdates(updates: readonly Fields[], context: unknown, cause: Symbolic): Fields {
  const before = (isRecord(context) ? symbolise(context, 'context') : {}) as Fields;
  const joined: Fields = {};
  for (const key of new Set(updates.flatMap(enumerableKeys))) {
    const valueAfter = (update: Fields) => {
      const holder = [update, before].find((record) => Object.hasOwn(record, key));
      // A field that is missing differs from one that is undefined.
      return holder ? holder[key] : (restOf(update) ?? restOf(before) ?? cause);
    };
    setField(joined, key, join(updates.map(valueAfter), cause));
  }
  return joined;
}

/** The update of a function that may write anything. */
export function anyUpdate(context: unknown, cause: Symbolic): Fields {
  const update: Fields = { [REST]: cause };
  for (const key of isRecord(context) ? enumerableKeys(context) : []) setField(update, key, cause);
  return update;
}
