import { readDot } from '../../adapters/dot/index.js';
import { KripkitError } from '../automaton/errors.js';
import type { Model } from '../automaton/model.js';
import { displayPath } from '../automaton/source.js';
import type { Exports } from './run-module.js';
import { importModule, requireModule } from './run-module.js';

/** The two things that reading a model may have to wait for. */
type Need = { module: string } | { dot: string };

/** Reading, written once for both `verify` and the asynchronous callers: it yields what it needs, and is given it. */
export type Loading<T> = Generator<Need, T, Exports | Model>;

export function* exportsOf(file: string): Loading<Exports> {
  return (yield { module: file }) as Exports;
}

export function* dotModel(file: string): Loading<Model> {
  return (yield { dot: file }) as Model;
}

function supplyNow(need: Need): Exports {
  if ('module' in need) return requireModule(need.module);
  throw new KripkitError(
    'unsupported',
    `Loading ${displayPath(need.dot)} loads Graphviz, which takes an asynchronous call.`,
    {
      hint: 'Use await verifyAsync(…).',
    },
  );
}

export function readNow<T>(reading: Loading<T>): T {
  for (let next = reading.next(); ; ) {
    if (next.done) return next.value;
    let supplied: Exports;
    try {
      supplied = supplyNow(next.value);
    } catch (error) {
      next = reading.throw(error);
      continue;
    }
    next = reading.next(supplied);
  }
}

export async function readLater<T>(reading: Loading<T>): Promise<T> {
  let next = reading.next();
  while (!next.done) {
    const supply = 'module' in next.value ? importModule(next.value.module) : readDot(next.value.dot);
    next = await supply.then(
      (supplied) => reading.next(supplied),
      (error) => reading.throw(error),
    );
  }
  return next.value;
}
