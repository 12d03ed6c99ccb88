import fc from 'fast-check';

export const INPUTS = ['x', 'y'];
export const EVENTS = ['e', 'f'];
export const ACTIONS = ['u', 'v'];

/** Each guard with its terms, written out so that the tests need no normal form of their own. */
export const GUARDS = new Map([
  [undefined, [{}]],
  ['x', [{ x: true }]],
  ['!x', [{ x: false }]],
  ['x & !y', [{ x: true, y: false }]],
  ['x | y', [{ x: true }, { y: true }]],
  ['!(x & y)', [{ x: false }, { y: false }]],
  ['y & !y', []],
]);

export const VALUATIONS = [false, true].flatMap((x) => [false, true].map((y) => ({ x, y })));

export const agrees = (term, values) => Object.entries(term).every(([input, value]) => values[input] === value);

const actions = fc.array(fc.constantFrom(...ACTIONS), { maxLength: 2 });

/** Small Mealy automata over `names`, nested up to `depth` levels further down. */
export function randomMealy({ names = ['a', 'b', 'c'], depth = 0, events = EVENTS, guards = [...GUARDS.keys()] } = {}) {
  const name = fc.constantFrom(...names);
  const inner = depth > 0 && randomMealy({ names: ['p', 'q'], depth: depth - 1, events, guards });
  const state = fc.record(
    { entry: actions, final: fc.boolean(), ...(inner && { nested: inner }) },
    { requiredKeys: [], noNullPrototype: true },
  );
  const transition = fc.record(
    { from: name, event: fc.constantFrom(...events), guard: fc.constantFrom(...guards), actions, to: name },
    { noNullPrototype: true },
  );
  return fc
    .tuple(fc.tuple(...names.map(() => state)), fc.array(transition, { minLength: 2, maxLength: 2 * names.length }))
    .map(([states, transitions]) => ({
      kind: 'mealy',
      initial: names[0],
      inputs: INPUTS,
      actions: ACTIONS,
      states: Object.fromEntries(names.map((each, index) => [each, states[index]])),
      transitions,
    }));
}

/** The path and the entry actions of entering a state of an automaton. */
export function enter(automaton, key) {
  const { entry = [], nested } = automaton.states[key];
  const inner = nested ? enter(nested, nested.initial) : { path: [], entry: [] };
  return { path: [key, ...inner.path], entry: [...entry, ...inner.entry] };
}

/** Every transition out of a leaf or a state around it. */
export function movesFrom(automaton, [key, ...rest]) {
  const own = automaton.transitions
    .filter(({ from }) => from === key)
    .map((t) => ({ ...t, ...enter(automaton, t.to) }));
  const { nested } = automaton.states[key];
  return [...own, ...(nested ? movesFrom(nested, rest) : []).map((move) => ({ ...move, path: [key, ...move.path] }))];
}

export const mentions = (automaton, event) =>
  automaton.transitions.some((each) => each.event === event) ||
  Object.values(automaton.states).some(({ nested }) => nested && mentions(nested, event));
