import type { Chart, Transition } from '../../automaton/chart.js';
import { KripkitError } from '../../automaton/errors.js';
import { cached } from '../../automaton/lazy.js';
import { suggest } from '../../automaton/suggest.js';
import { VectorTable } from '../../automaton/vector-table.js';
import { type Kripke, WITHIN_STEP } from '../../convert/kripke.js';

/** What two paths may not share: any step, or the transitions with these ids. */
export type Disjointness = 'steps' | ReadonlySet<string>;

/** A transition with no event, such as an arrow of a Kripke model, goes by its target. */
function namesOf({ from, to, event, label }: Transition): string[] {
  return [...(event ? [event] : to), ...(label ? [label] : [])].map((trigger) => `${from}:${trigger}`);
}

export function disjointnessOf(
  option: boolean | readonly string[] | undefined,
  chart: Chart,
): Disjointness | undefined {
  if (typeof option !== 'object') return option ? 'steps' : undefined;
  const ids = option.flatMap((name) => {
    const named = chart.transitions.filter((transition) => namesOf(transition).includes(name));
    if (named.length > 0) return named.map(({ id }) => id);
    throw new KripkitError('unknown-name', `There is no transition "${name}" to keep disjoint.`, {
      hint: suggest(name, chart.transitions.flatMap(namesOf), 'transitions'),
    });
  });
  return new Set(ids);
}

/** The number of an edge that any number of paths may share. */
export const SHARED = -1;

/** Numbers the steps of the automaton. A scheme may spell one of them out as several edges. */
export function stepNumbers({ graph, moveOfEdge, stateOf }: Kripke): Int32Array {
  const numbers = new Int32Array(graph.targets.length).fill(SHARED);
  const steps = new VectorTable(3);
  const step = new Int32Array(3);
  for (let node = 0; node < graph.size; node++) {
    for (let edge = graph.offsets[node]!; edge < graph.offsets[node + 1]!; edge++) {
      if (moveOfEdge[edge] === WITHIN_STEP) continue;
      step[0] = stateOf(node);
      step[1] = moveOfEdge[edge]!;
      step[2] = stateOf(graph.targets[edge]!);
      numbers[edge] = steps.intern(step);
    }
  }
  return numbers;
}

/** Numbers the listed transitions that ever fire from 0, and gives those that an edge fires. */
export function listedTransitions(kripke: Kripke, ids: ReadonlySet<string>) {
  const numbers = new Map<string, number>();
  const byMove = kripke.moves.map(({ transitions }) =>
    transitions.filter(({ id }) => ids.has(id)).map(({ id }) => cached(numbers, id, () => numbers.size)),
  );
  return { count: numbers.size, on: (edge: number): readonly number[] => byMove[kripke.moveOfEdge[edge]!] ?? [] };
}
