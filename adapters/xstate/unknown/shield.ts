import { isUnknown } from '../../../src/automaton/unknown.js';
import { holdsUnknown, isRecord, pathTo, restOf, unknownsIn } from './dependent.js';
import { touch } from './watch.js';

/** A view of `value` that real code may be given: reading an unknown part of it stops the code. */
export function shield(value: unknown, path: string): unknown {
  if (!holdsUnknown(value)) return value;
  if (isUnknown(value) || !(isRecord(value) || Array.isArray(value))) touch({ path, unknown: unknownsIn(value)[0]! });
  const rest = restOf(value);
  const check = (key: PropertyKey) => {
    if (rest && !Object.hasOwn(value, key)) touch({ path: pathTo(path, key), unknown: rest });
  };
  return new Proxy(Array.isArray(value) ? [...value] : { ...value }, {
    get: (target, key) => {
      check(key);
      return shield(Reflect.get(target, key), pathTo(path, key));
    },
    has: (target, key) => {
      check(key);
      return key in target;
    },
    ownKeys: (target) => (rest ? touch({ path, unknown: rest }) : Reflect.ownKeys(target)),
  });
}
