import type { Automaton } from '../../automaton/automaton.js';

/** What can be asked of an automaton's states. */
export type StateReader = Pick<
  Automaton,
  'width' | 'chart' | 'vocabulary' | 'leaves' | 'status' | 'test' | 'memory' | 'copies'
>;

/** An automaton with the same states as another, and steps of its own. */
export function withSteps(reader: StateReader, own: Omit<Automaton, keyof StateReader>): Automaton {
  return {
    ...own,
    width: reader.width,
    memory: reader.memory,
    copies: reader.copies,
    chart: () => reader.chart(),
    vocabulary: () => reader.vocabulary(),
    leaves: (state) => reader.leaves(state),
    status: (state) => reader.status(state),
    test: (kind, name) => reader.test(kind, name),
  };
}
