import { messageOf } from '../../src/automaton/errors.js';
import { graphviz } from '../../src/automaton/graphviz.js';
import type { TextFile } from '../data/outline.js';
import { edgeKey, survey } from './survey.js';
import { unquote } from './text.js';

type Attributes = Readonly<Record<string, string | undefined>>;

export interface DotNode {
  name: string;
  /** It stands for no state, and points at the initial one. */
  isStartMark: boolean;
  attributes: Attributes;
  offset: number;
}

export interface DotEdge {
  tail: DotNode;
  head: DotNode;
  /** As written, with its escapes. */
  label: string;
  isHtml: boolean;
  offset: number;
}

export interface DotGraph {
  attributes: Attributes;
  nodes: DotNode[];
  /** In the order written. */
  edges: DotEdge[];
}

interface GraphvizJson {
  directed: boolean;
  _subgraph_cnt: number;
  objects?: ({ _gvid: number; name: string } & object)[];
  edges?: { _gvid: number; tail: number; head: number; label?: string; dir?: string }[];
}

async function runGraphviz(file: TextFile): Promise<GraphvizJson> {
  const invalid = (cause: string) => {
    const line = Number(/in line (\d+)/.exec(cause)?.[1] ?? 1);
    const offset = file.text.split('\n', line - 1).reduce((sum, each) => sum + each.length + 1, 0);
    return file.error(Math.min(offset, file.text.length), `This is not valid DOT: ${cause.split('\n')[0]}.`);
  };
  const viz = await graphviz();
  let cause: string;
  try {
    // This engine lays nothing out, and its complaints about positions do not matter.
    const { output, errors } = viz.render(file.text, { format: 'dot_json', engine: 'nop2' });
    // When its parser gives up, Graphviz may still hand over the part that it had read.
    const syntax = errors.find(({ message }) => /^(syntax|memory exhausted)/.test(message));
    if (output && !syntax) return JSON.parse(output);
    cause = (syntax ?? errors[0])?.message ?? 'there is no graph in it';
  } catch (error) {
    cause = messageOf(error);
  }
  throw invalid(cause);
}

export async function parseDot(file: TextFile): Promise<DotGraph> {
  const nul = file.text.indexOf('\0');
  if (nul >= 0) throw file.error(nul, 'This is not valid DOT: it holds a NUL character.');
  const places = survey(file);
  const graph = await runGraphviz(file);
  if (!graph.directed) throw file.error(0, 'The graph is not directed.', 'Write "digraph", with -> for its edges.');

  const written = new Map(graph.objects?.slice(graph._subgraph_cnt).map((node) => [node._gvid, node]));
  const nodes = new Map(
    Array.from(written, ([id, { name, ...attributes }]): [number, DotNode] => [
      id,
      {
        name: unquote(name),
        isStartMark: name.startsWith('__start'),
        attributes: attributes as object as Attributes,
        offset: places.nodes.get(name) ?? 0,
      },
    ]),
  );
  for (const offsets of places.edges.values()) offsets.reverse();
  const edges = (graph.edges ?? []).map(({ tail, head, label = '', dir }): DotEdge => {
    const offsets = places.edges.get(edgeKey(written.get(tail)!.name, written.get(head)!.name));
    const offset = offsets?.pop() ?? nodes.get(tail)!.offset;
    if (dir === 'back' || dir === 'both') {
      throw file.error(offset, `With dir=${dir} it is not clear which way the edge goes.`, 'Write each as from -> to.');
    }
    return { tail: nodes.get(tail)!, head: nodes.get(head)!, label, isHtml: places.html.has(label), offset };
  });
  for (const { tail, head } of graph.edges ?? []) {
    const merged = places.edges.get(edgeKey(written.get(tail)!.name, written.get(head)!.name))?.at(-1);
    if (merged === undefined) continue;
    throw file.error(merged, 'Graphviz merges this edge with an earlier one.', 'Remove "strict", or the edge\'s key.');
  }
  edges.sort((a, b) => a.offset - b.offset);
  return { attributes: graph as object as Attributes, nodes: [...nodes.values()], edges };
}
