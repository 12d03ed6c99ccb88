import fc from 'fast-check';

export const SIZE = 4;
const target = fc.nat(SIZE - 1);
// An event has one outcome, or two that an unknown chooses between. `null` fires nothing.
const event = fc.oneof(fc.tuple(target), fc.tuple(target, target), fc.tuple(target, fc.constant(null)));
export const systems = fc.array(
  fc.record({ labels: fc.subarray(['p', 'q']), events: fc.array(event, { maxLength: 2 }) }),
  {
    minLength: SIZE,
    maxLength: SIZE,
  },
);

export function modelOf(system) {
  const plain = { when: [{}], actions: [], transitions: [] };
  const steps = system.map(({ events }) =>
    events.flatMap((outcomes, i) => {
      const doubt = outcomes.length > 1 ? { trigger: `e${i}`, exhaustive: !outcomes.includes(null) } : undefined;
      return outcomes
        .filter((to) => to !== null)
        .map((to) => ({ to, step: { ...plain, event: { type: `e${i}` }, doubt } }));
    }),
  );
  const automaton = {
    width: 1,
    inputs: 'read',
    starts: (emit) => emit(Int32Array.of(0), plain),
    steps([state], emit) {
      for (const { to, step } of steps[state]) emit(Int32Array.of(to), step);
    },
    chart: () => ({ states: [], transitions: [] }),
    vocabulary: () => ({ events: ['e0', 'e1'], actions: [], inputs: [], tags: [], propositions: ['p', 'q'] }),
    leaves: ([state]) => [`s${state}`],
    status: () => 'running',
    test:
      (_, name) =>
      ([state]) =>
        system[state].labels.includes(name),
  };
  return { name: 'random', kind: 'kripke', instantiate: () => automaton };
}

/** One way for the unknowns to turn out: each event keeps its first outcome, its second, or both. */
export function resolved(system, picks) {
  const successors = system.map(({ events }, state) =>
    events
      .flatMap((outcomes, i) =>
        outcomes.length === 1 || picks[2 * state + i] === 2 ? outcomes : [outcomes[picks[2 * state + i]]],
      )
      .filter((to) => to !== null),
  );
  return {
    nodes: system.map((_, state) => state),
    next: (state) => (successors[state].length ? successors[state] : [state]),
    has: (state, atom) => (atom === 'deadlock' ? successors[state].length === 0 : system[state].labels.includes(atom)),
  };
}
