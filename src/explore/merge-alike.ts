import type { Automaton, Emit, State } from '../automaton/automaton.js';
import { withChanges } from '../automaton/automaton.js';
import { VectorTable } from '../automaton/vector-table.js';
import type { StateSpace } from './state-space.js';

/**
 * States may differ only in which of their objects are one. Where that never changes what happens next, they can be
 * taken for one state: this gives their number, and the automaton that does so. Otherwise it gives nothing.
 */
export function mergeAlike(space: StateSpace): { states: number; automaton: Automaton } | undefined {
  const { automaton, graph, size } = space;
  const { table, stepOfEdge } = space.parts;
  if (!automaton.withoutIdentity || !space.isComplete || automaton.ownWidth !== undefined) return undefined;

  const contents = new VectorTable(automaton.width);
  const buffer = new Int32Array(automaton.width);
  const contentOf = (state: State) => {
    buffer.set(state);
    automaton.withoutIdentity!(buffer);
    return contents.intern(buffer);
  };
  const classes = new Int32Array(size).map((_, id) => contentOf(table.read(id, buffer)));
  if (contents.size === size) return undefined;

  const firsts = new Int32Array(contents.size).fill(-1);
  const { offsets, targets } = graph;
  for (let id = 0; id < size; id++) {
    const first = firsts[classes[id]!]!;
    if (first < 0) firsts[classes[id]!] = id;
    else if (offsets[id + 1]! - offsets[id]! !== offsets[first + 1]! - offsets[first]!) return undefined;
    else {
      for (let edge = offsets[id]!, twin = offsets[first]!; edge < offsets[id + 1]!; edge++, twin++)
        if (stepOfEdge[edge] !== stepOfEdge[twin] || classes[targets[edge]!] !== classes[targets[twin]!])
          return undefined;
    }
  }

  const merging =
    (emit: Emit): Emit =>
    (next, step) => {
      const first = firsts[contentOf(next)];
      emit(first === undefined ? next : table.read(first, buffer), step);
    };
  const changes: Partial<Automaton> = {
    starts: (emit) => automaton.starts(merging(emit)),
    steps: (state, emit) => automaton.steps(state, merging(emit)),
  };
  return { states: contents.size, automaton: withChanges(automaton, changes) };
}
