import fc from 'fast-check';
import { parse } from '../../src/logic/parse.js';

/** LTL formulas with past operators, as text. */
export function ltlFormulas({
  atoms = ['p', 'q', 'r'],
  depth = 3,
  unary = '! X F G Y O H',
  binary = '& | -> <-> U R W S',
} = {}) {
  const atom = fc.constantFrom(...atoms);
  if (depth === 0) return atom;
  const part = ltlFormulas({ atoms, depth: depth - 1, unary, binary });
  const one = fc.tuple(fc.constantFrom(...unary.split(' ')), part).map(([operator, a]) => `${operator} (${a})`);
  const two = fc
    .tuple(part, fc.constantFrom(...binary.split(' ')), part)
    .map(([a, operator, b]) => `(${a}) ${operator} (${b})`);
  return fc.oneof(atom, { weight: 4, arbitrary: one }, { weight: 4, arbitrary: two });
}

const heightOf = (formula) =>
  'operand' in formula
    ? 1 + heightOf(formula.operand)
    : 'left' in formula && formula.kind !== 'compare'
      ? 1 + Math.max(heightOf(formula.left), heightOf(formula.right))
      : 0;

const range = (from, to) => Array.from({ length: Math.max(0, to - from) }, (_, i) => from + i);

/**
 * Whether a formula is true at position `at` of the infinite word `letters`, whose part from `loop` on repeats. Each
 * operator is read straight from its definition. `has(letter, formula, position)` decides atoms and quantifiers.
 */
export function holdsOnLasso(formula, letters, loop, has, at = 0) {
  const whole = typeof formula === 'string' ? parse(formula) : formula;
  const turn = letters.length - loop;
  // From here on every subformula repeats with the word, so a search ahead may stop one turn later.
  const settled = letters.length + turn * heightOf(whole);
  const known = new Map();

  function truth(part, position) {
    const i = position < settled + turn ? position : settled + ((position - settled) % turn);
    if (!known.has(part)) known.set(part, []);
    known.get(part)[i] ??= define(part, i);
    return known.get(part)[i];
  }

  function define(part, i) {
    const [p, a, b] = [part.operand, part.left, part.right].map((child) => (j) => truth(child, j));
    const ahead = () => range(i, Math.max(i, settled) + turn);
    const until = () => ahead().some((j) => b(j) && range(i, j).every(a));
    const meaning = {
      constant: () => part.value,
      not: () => !p(i),
      and: () => a(i) && b(i),
      or: () => a(i) || b(i),
      implies: () => !a(i) || b(i),
      iff: () => a(i) === b(i),
      X: () => p(i + 1),
      F: () => ahead().some(p),
      G: () => ahead().every(p),
      U: until,
      W: () => until() || ahead().every(a),
      R: () => ahead().every((j) => b(j) || range(i, j).some(a)),
      Y: () => i > 0 && p(i - 1),
      O: () => range(0, i + 1).some(p),
      H: () => range(0, i + 1).every(p),
      S: () => range(0, i + 1).some((j) => b(j) && range(j + 1, i + 1).every(a)),
    }[part.kind];
    return meaning ? meaning() : Boolean(has(letters[i < letters.length ? i : loop + ((i - loop) % turn)], part, i));
  }

  return truth(whole, at);
}

/** The names, events, actions and inputs of a position of a scenario. `labels` gives a Kripke model's propositions. */
export const scenarioAtoms =
  (labels = {}) =>
  ({ state, event, actions = [], inputs = {} }, atom) => {
    const pattern = atom.name ?? atom.pattern;
    const places = state.flatMap((leaf) => leaf.split('.').map((_, i, path) => path.slice(0, i + 1).join('.')));
    const names = {
      state: [...places, ...(labels[state[0]] ?? [])],
      event: event ? [event.type] : [],
      action: actions,
      input: Object.keys(inputs).filter((name) => inputs[name]),
    }[atom.of ?? 'state'];
    return names.some((name) => (typeof pattern === 'string' ? name === pattern : pattern.test(name)));
  };

/** A scenario that loops, as the `letters` and `loop` of `holdsOnLasso`, under the scheme step. */
export function lassoOf({ start, steps, loop }) {
  const letters = [{ ...start, inputs: {} }, ...steps];
  if (loop < steps.length) return { letters, loop: loop + 1 };
  const { state, context } = letters.at(-1);
  return { letters: [...letters, { state, context }], loop: letters.length };
}

export function holdsOnScenario(formula, scenario, has = scenarioAtoms()) {
  const { letters, loop } = lassoOf(scenario);
  return holdsOnLasso(formula, letters, loop, has);
}

/** Every lasso of a graph that goes on from the path `prefix` by at most `more` nodes. */
export function* lassosFrom(prefix, next, more) {
  const onward = next(prefix.at(-1));
  for (const [loop, node] of prefix.entries()) if (onward.includes(node)) yield { letters: prefix, loop };
  if (more > 0) for (const node of onward) yield* lassosFrom([...prefix, node], next, more - 1);
}
