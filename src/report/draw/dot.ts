import { quote } from '../../automaton/graphviz.js';
import { type Arrow, type Box, type Diagram, fit, type Role } from './diagram.js';
import { backwardArrows } from './flow.js';

const INK = '#1f2937';
const MUTED = '#556070';

const LOOKS: Record<Role, string> = {
  state: '',
  final: 'peripheries=2',
  history: 'style="rounded,filled,dashed" fillcolor="#ffffff"',
  event: 'shape=ellipse style=filled fillcolor="#fff4d6" color="#b7791f" margin="0.06,0.03"',
  action: 'style=filled fillcolor="#e3f6e8" color="#2f855a"',
  start: `shape=point width=0.12 height=0.12 color="${INK}" fillcolor="${INK}"`,
  any: `style="rounded,dotted" color="${MUTED}" fontcolor="${MUTED}" fontsize=10 height=0.25`,
  compound: 'style="rounded,filled" fillcolor="#f8fafc"',
  parallel: 'style="rounded,filled,dashed" fillcolor="#ffffff"',
};

const DEFAULTS = [
  `graph [kripkit=drawing compound=true fontname=Helvetica fontsize=12 fontcolor="${INK}" color="#94a3b8" labeljust=l`,
  '  newrank=true nodesep=0.35 ranksep=0.35 pad=0.15]',
  `node [shape=box style="rounded,filled" fillcolor="#e8efff" color="#3b5bab" fontcolor="${INK}" fontname=Helvetica`,
  '  fontsize=12 height=0.4 width=0.5 margin="0.14,0.06"]',
  `edge [color="${MUTED}" fontcolor="${INK}" fontname=Helvetica fontsize=10 arrowsize=0.7]`,
];

const markup = (text: string) =>
  fit(text)
    .replace(/[&<>"[\]]/g, (sign) => `&#${sign.charCodeAt(0)};`)
    .replaceAll('\\', '\\\\');

function labelOf({ title, details, children }: Box): string {
  if (details.length === 0 && title.length <= 1) return quote(fit(title[0] ?? ''));
  const end = children.length > 0 ? '<br align="left"/>' : '<br/>';
  const small = details.map((line) => `<font point-size="10" color="${MUTED}">${markup(line)}</font>${end}`);
  return `<${title.map((line) => markup(line) + end).join('')}${small.join('')}>`;
}

function statementsOf(box: Box): string[] {
  const attributes = `label=${labelOf(box)} class="${box.classes.join(' ')}" ${LOOKS[box.role]}`.trim();
  if (box.children.length === 0) return [`${box.id} [${attributes}]`];
  const inside = [`graph [${attributes} margin=12]`, ...box.children.flatMap(statementsOf)];
  return [`subgraph cluster_${box.id} {`, ...inside.map((line) => `  ${line}`), '}'];
}

/** Graphviz joins only nodes, so an arrow to a group is aimed at a node inside it and cut off at the border. */
function anchorOf(box: Box, side: 'first' | 'last'): Box {
  const inner = box.children.filter(({ role }) => role !== 'any' && role !== 'history');
  const next = inner.at(side === 'first' ? 0 : -1) ?? box.children[0];
  return next ? anchorOf(next, side) : box;
}

function edgeOf({ from, to, lines, dashed, classes }: Arrow, isBackward: boolean): string {
  const [upper, lower] = isBackward ? [to, from] : [from, to];
  const label = lines.map((line) => ` ${quote(fit(line)).slice(1, -1)} \\l`).join('');
  const attributes = [
    label && `label="${label}"`,
    `class="${classes.join(' ')}"`,
    upper.children.length > 0 && `ltail=cluster_${upper.id}`,
    lower.children.length > 0 && `lhead=cluster_${lower.id}`,
    isBackward && 'dir=back',
    dashed && 'style=dashed',
  ];
  return `${anchorOf(upper, 'last').id} -> ${anchorOf(lower, 'first').id} [${attributes.filter(Boolean).join(' ')}]`;
}

export function diagramToDot(diagram: Diagram): string {
  const { name, boxes, arrows } = diagram;
  const backward = backwardArrows(diagram);
  const edges = arrows.map((arrow) => edgeOf(arrow, backward.has(arrow)));
  const statements = [...DEFAULTS, ...boxes.flatMap(statementsOf), ...edges];
  return `digraph ${quote(fit(name))} {\n${statements.map((line) => `  ${line}\n`).join('')}}\n`;
}
