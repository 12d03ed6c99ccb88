import type { Graph } from '@dagrejs/graphlib';
import type { Options } from '../engines/options.js';
import { SILENT } from '../explore/budget.js';
import { readNow } from '../load/reading.js';
import { graphOf } from '../tools/export/graph.js';
import { callersOf, given } from './given.js';

/**
 * A model's states and transitions as written, in a compound graphlib multigraph. The graph of a Mealy automaton or
 * a Kripke structure can itself be given to `verify`.
 */
export function toGraph<M extends object | string>(model: M, options: Options<M> = {}): Graph {
  const subject = readNow(given(model, options, callersOf(toGraph)));
  return graphOf(subject, SILENT);
}
