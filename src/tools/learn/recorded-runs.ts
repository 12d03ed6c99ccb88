import type { Automaton, State } from '../../automaton/automaton.js';
import { nowhere } from '../../automaton/source.js';
import type { Step } from '../../automaton/step.js';

/** A state of a run, with the step that led to it. */
export interface Position {
  /** The active leaf states. */
  states: readonly string[];
  propositions: readonly string[];
  context: Readonly<Record<string, unknown>>;
  event?: string | undefined;
  actions: readonly string[];
  /** Those that are true. */
  inputs: readonly string[];
}

/** A run that goes on at index `loop` after its last position. */
export interface RecordedRun {
  name: string;
  positions: readonly Position[];
  loop: number;
}

/** Runs from one kind of file. A trace records propositions, and a scenario all the rest. */
export interface RecordedRuns {
  records: 'propositions' | 'scenarios';
  runs: readonly RecordedRun[];
  /** Declared, whether or not they are ever true. */
  propositions: readonly string[];
}

export const BLANK: Position = { states: [], propositions: [], context: {}, actions: [], inputs: [] };

const withAncestors = (leaf: string) => [
  ...[...leaf.matchAll(/(?<=.)\./g)].map(({ index }) => leaf.slice(0, index)),
  leaf,
];

/** An automaton with one start for each run, in order, so that the checker can judge them as it would a model. */
export function runsAutomaton({ runs, propositions }: RecordedRuns): Automaton {
  const positions = runs.flatMap((run) => run.positions);
  const [firsts, next]: [number[], number[]] = [[], []];
  for (const { positions, loop } of runs) {
    const first = next.length;
    firsts.push(first);
    for (let index = 1; index <= positions.length; index++)
      next.push(first + (index < positions.length ? index : loop));
  }
  const steps = positions.map(
    ({ event, actions, inputs }): Step => ({
      event: event === undefined ? undefined : { type: event },
      when: [Object.fromEntries(inputs.map((input) => [input, true]))],
      actions,
      transitions: [],
    }),
  );
  const at = (state: State) => positions[state[0]!]!;
  const all = (names: (position: Position) => readonly string[]) => [...new Set(positions.flatMap(names))];
  const states = [...new Set(all((position) => position.states).flatMap(withAncestors))];
  const chart = {
    states: states.map((name) => ({
      name,
      kind: 'atomic' as const,
      initial: false,
      final: false,
      entry: [],
      locate: nowhere,
    })),
    transitions: [],
  };
  const vocabulary = {
    events: all(({ event }) => (event === undefined ? [] : [event])),
    actions: all(({ actions }) => actions),
    inputs: all(({ inputs }) => inputs),
    tags: [],
    propositions,
  };
  return {
    width: 1,
    inputs: 'read',
    starts(emit) {
      for (const first of firsts) emit(Int32Array.of(first), steps[first]!);
    },
    steps: (state, emit) => emit(Int32Array.of(next[state[0]!]!), steps[next[state[0]!]!]!),
    chart: () => chart,
    vocabulary: () => vocabulary,
    leaves: (state) => [...at(state).states],
    status: () => 'running',
    test: (kind, name) =>
      kind === 'state'
        ? (state) => at(state).states.some((leaf) => leaf === name || leaf.startsWith(`${name}.`))
        : (state) => at(state).propositions.includes(name),
    memory: {
      read: (state) => at(state).context,
      field: (state, name) => (Object.hasOwn(at(state).context, name) ? at(state).context[name] : undefined),
    },
  };
}
