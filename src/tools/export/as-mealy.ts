import type { Chart } from '../../automaton/chart.js';
import type { MealyDefinition, MealyState, MealyTransition } from '../../automaton/definitions.js';
import { KripkitError } from '../../automaton/errors.js';
import { cached } from '../../automaton/lazy.js';
import { isPause, type StateSpace } from '../../explore/state-space.js';
import { printDnf } from '../../logic/dnf.js';

/** A state of the result, from the outermost state around it. */
type NamePath = readonly string[];

interface Tree {
  state: MealyState;
  children: Map<string, Tree>;
}

/** For a set of active leaves: the states around all of them, then the rest as one name. */
function controlPaths({ states }: Chart): (leaves: readonly string[]) => NamePath {
  const parents = new Map(states.map(({ name, parent }) => [name, parent]));
  const ancestors = (name: string): string[] => {
    const parent = parents.get(name);
    return parent && name.startsWith(`${parent}.`) ? [...ancestors(parent), parent] : [];
  };
  return (leaves) => {
    const around = ancestors(leaves[0] ?? '').filter((outer) => leaves.every((leaf) => leaf.startsWith(`${outer}.`)));
    const below = (name: string, outer?: string) => (outer === undefined ? name : name.slice(outer.length + 1));
    const rest = leaves.map((leaf) => below(leaf, around.at(-1))).join(' + ') || 'root';
    return [...around.map((name, depth) => below(name, around[depth - 1])), rest];
  };
}

/** The metastates of one control state are numbered inside it. */
function pathsOf({ automaton }: StateSpace, states: readonly Int32Array[]): NamePath[] {
  const controlPath = controlPaths(automaton.chart());
  const paths = states.map((state) => controlPath(automaton.leaves(state)));
  const names = paths.map((path) => path.join('.'));
  const around = new Set(paths.flatMap((path) => path.map((_, depth) => path.slice(0, depth).join('.'))));
  const [totals, seen] = [new Map<string, number>(), new Map<string, number>()];
  const count = (counts: Map<string, number>, name: string) => counts.set(name, (counts.get(name) ?? 0) + 1).get(name)!;
  for (const name of names) count(totals, name);
  return names.map((name, id) =>
    totals.get(name) === 1 && !around.has(name) ? paths[id]! : [...paths[id]!, `#${count(seen, name)}`],
  );
}

/** The first child to be added is the initial one. */
function automatonOf({ children }: Tree): Pick<MealyDefinition, 'initial' | 'states'> {
  const stateOf = (tree: Tree) =>
    tree.children.size > 0 ? { nested: { ...automatonOf(tree), transitions: [] } } : tree.state;
  const states = Object.fromEntries(Array.from(children, ([key, tree]) => [key, stateOf(tree)]));
  return { initial: children.keys().next().value!, states };
}

/** A Mealy automaton with a state for each reachable metastate, and a transition for each step. */
export function asMealy(space: StateSpace, shape: 'nested' | 'flat'): MealyDefinition {
  const { automaton, graph, parts } = space;
  const [start] = parts.starts;
  if (!start || parts.starts.length > 1) {
    throw new KripkitError('unsupported', 'A Mealy automaton starts in one way, and this machine has several.', {
      hint: 'Give it an input, so that its start is known.',
    });
  }
  // Entry actions are performed on every arrival, so a start that acts and is met again needs a state of its own.
  const entry = start.step.actions;
  const offset = entry.length > 0 && graph.targets.includes(start.node) ? 1 : 0;
  const ids = [...(offset ? [start.node] : []), ...Array(space.size).keys()];
  const states = ids.map((id) => space.state(id));
  const paths = pathsOf(space, states);
  const names = paths.map((path) => path.join('.'));

  const root: Tree = { state: {}, children: new Map() };
  states.forEach((state, index) => {
    const descend = ({ children }: Tree, key: string) =>
      cached(children, key, () => ({ state: {}, children: new Map() }));
    (shape === 'flat' ? [names[index]!] : paths[index]!).reduce(descend, root).state = {
      ...(index === 0 && entry.length > 0 && { entry }),
      ...(automaton.status(state) === 'final' && { final: true }),
    };
  });

  const transitions = ids.flatMap((id, index) => {
    const distinct = new Map<string, MealyTransition>();
    for (const edge of graph.edgesFrom(id).filter((each) => !isPause(space.step(each)))) {
      const { event, when, actions } = space.step(edge);
      const guard = printDnf(when);
      const transition = {
        from: names[index]!,
        event: event!.type,
        ...(guard !== 'true' && { guard }),
        ...(actions.length > 0 && { actions }),
        to: names[graph.targets[edge]! + offset]!,
      };
      distinct.set(JSON.stringify(transition), transition);
    }
    return [...distinct.values()];
  });

  const { inputs, ...vocabulary } = automaton.vocabulary();
  const [taken, performed] = [new Set(transitions.map((t) => t.event)), new Set(transitions.flatMap((t) => t.actions))];
  const events = vocabulary.events.filter((event) => !taken.has(event));
  const actions = vocabulary.actions.filter((action) => !performed.has(action));
  return {
    kind: 'mealy',
    ...(inputs.length > 0 && { inputs }),
    ...(events.length > 0 && { events }),
    ...(actions.length > 0 && { actions }),
    ...automatonOf(root),
    transitions,
  };
}
