import { readHandWritten } from '../../../adapters/hand-written/index.js';
import { once } from '../../../src/automaton/lazy.js';
import { ValueTable } from '../../../src/automaton/values.js';
import { verify } from '../../../src/index.js';
import { project } from '../../code/project/project.js';

const MOST_STATES = 5000;

export function fileOf(source, others = {}) {
  return project({ 'machine.ts': source, ...others })('machine.ts');
}

/** Every state and step of a model, by the adapter alone. Undefined if it has too many. */
export function explored(model, environment = {}) {
  const automaton = model.instantiate({
    values: new ValueTable(),
    unknownFields: new Map(),
    guards: 'evaluated',
    ...environment,
  });
  const nodes = new Map();
  const nodeOf = (state) => {
    const key = state.join();
    if (!nodes.has(key)) {
      nodes.set(key, {
        state: state.slice(),
        name: automaton.leaves(state)[0],
        memory: automaton.memory?.read(state),
        edges: [],
      });
    }
    return nodes.get(key);
  };
  const starts = [];
  automaton.starts((state) => starts.push(nodeOf(state)));
  const gaps = new Set();
  for (const node of nodes.values()) {
    if (nodes.size > MOST_STATES) return undefined;
    automaton.steps(node.state, (next, step) => node.edges.push({ step, to: nodeOf(next) }));
    if (automaton.gap(node.state)) gaps.add(automaton.gap(node.state));
  }
  return { model, automaton, starts, nodes: [...nodes.values()], gaps: [...gaps] };
}

/** The machines of one file, by name. Reading a file takes a while, so the tests of a topic share one. */
export function machinesIn(source, others) {
  const read = once(() => readHandWritten(fileOf(source, others), {}));
  return (name, environment) => {
    const models = read();
    const model = models.find((one) => one.name === name);
    if (!model) throw new Error(`${name} is not among ${models.map((one) => one.name)}`);
    const machine = explored(model, environment);
    const lines = (describe) =>
      [...new Set(machine.nodes.flatMap((node) => node.edges.flatMap((edge) => describe(node, edge))))].sort();
    const guard = ({ when }) =>
      when
        .map((term) =>
          Object.entries(term)
            .map(([input, value]) => (value ? '' : '!') + input)
            .join(' & '),
        )
        .join(' | ');
    return {
      ...machine,
      /** `from event to`, for the steps that change the state. */
      moves: lines((from, { step, to }) => (from.name === to.name ? [] : `${from.name} ${step.event.type} ${to.name}`)),
      /** `from event [guard] /actions to`, for all steps. */
      steps: lines((from, { step, to }) =>
        [
          from.name,
          step.event.type,
          guard(step) && `[${guard(step)}]`,
          step.actions.length && `/${step.actions}`,
          to.name,
        ]
          .filter(Boolean)
          .join(' '),
      ),
      /** The text of the line that each state is chosen on. */
      choosers: lines((_from, { step }) =>
        step.transitions.flatMap(({ to, locate }) =>
          to.length ? `${to}: ${source.split('\n')[locate().line - 1].trim()}` : [],
        ),
      ),
    };
  };
}

export function verdicts(source, properties, options = {}) {
  return verify(fileOf(source), { properties, ...options }).properties.map(({ verdict }) => verdict);
}
