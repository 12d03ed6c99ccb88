// Each scheme as docs/schemes.md words it, with a CTL checker that repeats until nothing changes.
import { agrees, EVENTS, enter, GUARDS, INPUTS, mentions, movesFrom, VALUATIONS } from '../support/random-mealy.js';

export const isEnabled = (move, values) => GUARDS.get(move.guard).some((term) => agrees(term, values));

const stateAtoms = (path) => path.map((_, i) => path.slice(0, i + 1).join('.'));
const trueInputs = (values) => INPUTS.filter((input) => values[input]).map((input) => `input(${input})`);
const literals = (term) =>
  INPUTS.flatMap((input) => [
    ...(term[input] !== false ? [`input(${input})`] : []),
    ...(term[input] !== true ? [`!input(${input})`] : []),
  ]);

/** For each scheme with event nodes: the event nodes out of a state, each as a move with the atoms of its inputs. */
const EVENT_NODES = {
  ssvv: (moves) => moves.map((move) => [move, []]),
  reduced: (moves) => moves.flatMap((move) => GUARDS.get(move.guard).map((term) => [move, literals(term)])),
  full: (moves, path, alphabet) =>
    alphabet.flatMap((event) =>
      VALUATIONS.flatMap((values) => {
        const enabled = moves.filter((move) => move.event === event && isEnabled(move, values));
        const taken = enabled.length > 0 ? enabled : [{ event, actions: [], entry: [], path }];
        return taken.map((move) => [move, trueInputs(values)]);
      }),
    ),
};

/** The reachable nodes, the first of them initial. */
export function naiveStructure(automaton, scheme) {
  const nodes = new Map();
  const node = (key, atoms, successors) => {
    const id = JSON.stringify(key);
    if (!nodes.has(id)) nodes.set(id, { atoms, successors });
    return nodes.get(id);
  };
  const alphabet = EVENTS.filter((event) => mentions(automaton, event));

  const afterStep = (path, atoms) =>
    node([path, atoms], [...stateAtoms(path), ...atoms], () => {
      const next = movesFrom(automaton, path).flatMap((move) =>
        VALUATIONS.filter((values) => isEnabled(move, values)).map((values) => {
          const actions = [...move.actions, ...move.entry].map((action) => `action(${action})`);
          return afterStep(
            move.path,
            scheme === 'step' ? [`event(${move.event})`, ...actions, ...trueInputs(values)] : [],
          );
        }),
      );
      return next.length > 0 ? next : [afterStep(path, [])];
    });

  const chain = (key, actions, end) =>
    actions.reduceRight((next, action, i) => node([key, i], ['InAction', `action(${action})`], () => [next]), end);

  const inState = (path) =>
    node(path, ['InState', ...stateAtoms(path)], () => {
      const next = EVENT_NODES[scheme](movesFrom(automaton, path), path, alphabet).map(([move, inputs], i) =>
        node(['event', path, i], ['InEvent', `event(${move.event})`, ...inputs], () => {
          const entry = chain(['entry', move.path, move.entry], move.entry, inState(move.path));
          return [chain(['action', path, i], move.actions, entry)];
        }),
      );
      return next.length > 0 ? next : [inState(path)];
    });

  const { path, entry } = enter(automaton, automaton.initial);
  if (scheme in EVENT_NODES) inState(path);
  else afterStep(path, scheme === 'step' ? entry.map((action) => `action(${action})`) : []);
  for (const each of nodes.values()) each.next = each.successors();
  return [...nodes.values()];
}

/** The nodes where a formula is true. A formula is an atom, or a list that starts with its operator. */
export function naiveCheck(nodes, formula, scheme) {
  const where = (test) => new Set(nodes.filter(test));
  if (typeof formula === 'string') return where(({ atoms }) => atoms.includes(formula));
  const [operator, first] = formula;
  const isTight = scheme === 'reduced' && operator === '!' && String(first).startsWith('input(');
  if (isTight) return naiveCheck(nodes, `!${first}`, scheme);
  const [p, q] = formula.slice(1).map((part) => naiveCheck(nodes, part, scheme));
  if (operator === '!') return where((node) => !p.has(node));
  if (operator === '&') return where((node) => p.has(node) && q.has(node));
  if (operator === '|') return where((node) => p.has(node) || q.has(node));

  const next = (node, set) => node.next[operator[0] === 'A' ? 'every' : 'some']((each) => set.has(each));
  if (operator[1] === 'X') return where((node) => next(node, p));
  const rule = {
    F: (node, set) => p.has(node) || next(node, set),
    G: (node, set) => p.has(node) && next(node, set),
    U: (node, set) => q.has(node) || (p.has(node) && next(node, set)),
  }[operator[1]];
  for (let set = where(() => operator[1] === 'G'); ; ) {
    const better = where((node) => rule(node, set));
    if (better.size === set.size) return set;
    set = better;
  }
}
