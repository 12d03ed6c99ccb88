import type { Edge, Graph } from '@dagrejs/graphlib';
import { KripkitError } from '../../src/automaton/errors.js';
import type { Model } from '../../src/automaton/model.js';
import { isRecord } from '../../src/automaton/records.js';
import { nowhere } from '../../src/automaton/source.js';
import { listSome } from '../../src/automaton/suggest.js';
import { dataModel } from '../data/index.js';
import { MAX_NESTING } from '../data/validate.js';
import { plainLabel } from '../dot/labels.js';

const METHODS = ['nodes', 'edges', 'node', 'edge', 'graph', 'isDirected', 'children'];

type Fields = Record<string, unknown>;

/** By its methods, so that a graph from any copy or version of graphlib will do. */
export function isGraph(value: unknown): value is Graph {
  return isRecord(value) && METHODS.every((method) => typeof value[method] === 'function');
}

const fieldsOf = (label: unknown): Fields => (isRecord(label) ? label : {});

/** Labels may hold anything else, such as a layout. */
function pick(fields: Fields, keys: readonly string[]): Fields {
  return Object.fromEntries(keys.filter((key) => fields[key] !== undefined).map((key) => [key, fields[key]]));
}

function triggerOf(graph: Graph, edge: Edge): Fields | undefined {
  const label: unknown = graph.edge(edge);
  const fields = fieldsOf(label);
  if (fields.event) return pick(fields, ['event', 'guard', 'actions']);
  const text = typeof label === 'string' ? label : fields.label;
  return typeof text === 'string' && text.trim() ? plainLabel(text) : undefined;
}

function initialAmong(graph: Graph, nodes: readonly string[], parent?: string): string[] {
  const { initial } = parent === undefined ? fieldsOf(graph.graph()) : {};
  if (initial !== undefined) return [initial].flat().map(String);
  const marked = nodes.filter((node) => fieldsOf(graph.node(node)).initial === true);
  if (marked.length > 0) return marked;
  throw new KripkitError(
    'bad-model',
    `The ${parent === undefined ? 'graph' : `node "${parent}"`} has no initial state.`,
    {
      hint: 'Give a node the label { initial: true }, or call graph.setGraph({ initial: "…" }).',
    },
  );
}

function kripkeOf(graph: Graph): Fields {
  const labelsOf = (label: unknown) => (Array.isArray(label) ? label : (fieldsOf(label).labels ?? []));
  return {
    kind: 'kripke',
    ...pick(fieldsOf(graph.graph()), ['logic', 'props']),
    initial: initialAmong(graph, graph.nodes()),
    states: Object.fromEntries(graph.nodes().map((node) => [node, labelsOf(graph.node(node))])),
    transitions: graph.edges().map(({ v, w }) => [v, w]),
  };
}

/** The children of a compound node are an automaton nested in it. `paths` is filled with the state of each node. */
function automatonIn(graph: Graph, paths: Map<string, string>, parent?: string, depth = 0): Fields {
  if (depth > MAX_NESTING) {
    throw new KripkitError('too-large', `The graph is nested more than ${MAX_NESTING} levels deep.`);
  }
  const nodes = parent === undefined ? graph.children() : graph.children(parent);
  const keyOf = (node: string) => (parent && node.startsWith(`${parent}.`) ? node.slice(parent.length + 1) : node);
  const initial = initialAmong(graph, nodes, parent);
  if (initial.length !== 1) {
    throw new KripkitError('bad-model', `A Mealy automaton has one initial state, not ${initial.length}.`);
  }
  if (new Set(nodes.map(keyOf)).size < nodes.length) {
    throw new KripkitError('bad-model', `Two of these nodes stand for the same state: ${listSome(nodes)}.`);
  }
  const states = nodes.map((node) => {
    paths.set(node, parent === undefined ? node : `${paths.get(parent)}.${keyOf(node)}`);
    const nested = graph.children(node).length > 0 && { nested: automatonIn(graph, paths, node, depth + 1) };
    return [keyOf(node), { ...pick(fieldsOf(graph.node(node)), ['entry', 'final']), ...nested }];
  });
  return { initial: keyOf(initial[0]!), states: Object.fromEntries(states) };
}

function mealyOf(graph: Graph): Fields {
  const paths = new Map<string, string>();
  const automaton = automatonIn(graph, paths);
  const transitions = graph.edges().map((edge) => {
    const trigger = triggerOf(graph, edge);
    if (trigger) return { from: paths.get(edge.v), ...trigger, to: paths.get(edge.w) };
    throw new KripkitError('bad-model', `The edge ${edge.v} -> ${edge.w} has no event.`, {
      hint: 'Label every edge with "input / output" or { event, guard, actions }, or none for a Kripke structure.',
    });
  });
  const alphabets = pick(fieldsOf(graph.graph()), ['inputs', 'events', 'actions']);
  return { kind: 'mealy', ...alphabets, ...automaton, transitions };
}

/** A Mealy automaton if its edges have events, and otherwise a Kripke structure. */
export function graphModel(graph: Graph, name: string): Model {
  if (!graph.isDirected()) throw new KripkitError('bad-model', 'The graph is not directed.');
  const { kind = graph.edges().some((edge) => triggerOf(graph, edge)) ? 'mealy' : 'kripke' } = fieldsOf(graph.graph());
  if (kind !== 'mealy' && kind !== 'kripke') {
    throw new KripkitError('unsupported', `A graph of the kind "${kind}" shows only the control states of its model.`, {
      hint: 'Check the model itself. A graph can stand for the kinds "mealy" and "kripke".',
    });
  }
  return dataModel(kind === 'mealy' ? mealyOf(graph) : kripkeOf(graph), { name, locator: nowhere });
}
