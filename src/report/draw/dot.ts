import { quote } from '../../automaton/graphviz.js';
import { type Arrow, type Box, type BoxRole, type Diagram, fit } from './diagram.js';
import { backwardArrows } from './flow.js';

const INK = '#1f2937';
const MUTED = '#556070';

const LOOKS: Record<BoxRole, string> = {
  state: '',
  final: 'peripheries=2',
  history: 'style="rounded,filled,dashed" fillcolor="#ffffff"',
  event: 'shape=ellipse style=filled fillcolor="#fff4d6" color="#b7791f" margin="0.06,0.03"',
  action: 'style=filled fillcolor="#e3f6e8" color="#2f855a"',
  start: `shape=point width=0.12 height=0.12 color="${INK}" fillcolor="${INK}"`,
  any: `style="rounded,dotted" color="${MUTED}" fontcolor="${MUTED}" fontsize=10 height=0.25`,
  folded: `style="filled" shape=folder fillcolor="#f8fafc" color="${MUTED}"`,
  compound: 'style="rounded,filled" fillcolor="#f8fafc"',
  parallel: 'style="rounded,filled,dashed" fillcolor="#ffffff"',
};

const DEFAULTS = [
  `graph [kripkit=drawing compound=true fontname=Helvetica fontsize=12 fontcolor="${INK}" color="#94a3b8" labeljust=l`,
  '  newrank=true nodesep=0.35 ranksep=0.3 pad=0.15]',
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

type ArrowEnd = 'top' | 'bottom';

/** An arrow as Graphviz gets it: always downwards. */
interface Edge extends Arrow {
  upper: Box;
  lower: Box;
}

/**
 * Graphviz joins only nodes. So a group has unseen points at its top and bottom, and an arrow to one of them is cut
 * off at the border. Were it aimed at a state, its label could be left on the part that is cut off.
 */
const anchorOf = (box: Box, end: ArrowEnd) => (box.children.length > 0 ? end + box.id : box.id);

function anchorsOf(group: Box, edges: readonly Edge[], end: ArrowEnd): string[] {
  const siblings = new Set(group.children);
  const inner = edges.filter(({ upper, lower }) => upper !== lower && siblings.has(upper) && siblings.has(lower));
  const covered = new Set(inner.map((edge) => (end === 'top' ? edge.lower : edge.upper)));
  const ties = group.children
    .filter((child) => !covered.has(child))
    .map((child) => (end === 'top' ? [group, child] : [child, group]).map((box) => anchorOf(box, end)).join(' -> '));
  return [
    `${anchorOf(group, end)} [shape=point width=0 height=0 style=invis]`,
    ...ties.map((tie) => `${tie} [style=invis]`),
  ];
}

/** `ends` are the anchors that the group around this box is tied to. */
function statementsOf(box: Box, edges: readonly Edge[], ends: readonly ArrowEnd[] = []): string[] {
  const attributes = `label=${labelOf(box)} class="${box.classes.join(' ')}" ${LOOKS[box.role]}`.trim();
  if (box.children.length === 0) return [`${box.id} [${attributes}]`];
  const needed = (['top', 'bottom'] as const).filter(
    (end) => ends.includes(end) || edges.some((edge) => (end === 'top' ? edge.lower : edge.upper) === box),
  );
  const inside = [
    `graph [${attributes} margin=10]`,
    ...box.children.flatMap((child) => statementsOf(child, edges, needed)),
    ...needed.flatMap((end) => anchorsOf(box, edges, end)),
  ];
  return [`subgraph cluster_${box.id} {`, ...inside.map((line) => `  ${line}`), '}'];
}

function edgeOf({ from, upper, lower, lines, dashed, classes }: Edge): string {
  const label = lines.map((line) => ` ${quote(fit(line)).slice(1, -1)} \\l`).join('');
  const attributes = [
    label && `label="${label}"`,
    classes.length > 0 && `class="${classes.join(' ')}"`,
    upper.children.length > 0 && `ltail=cluster_${upper.id}`,
    lower.children.length > 0 && `lhead=cluster_${lower.id}`,
    upper !== from && 'dir=back',
    dashed && 'style=dashed',
  ];
  return `${anchorOf(upper, 'bottom')} -> ${anchorOf(lower, 'top')} [${attributes.filter(Boolean).join(' ')}]`;
}

export function diagramToDot(diagram: Diagram): string {
  const backward = backwardArrows(diagram);
  const edges = diagram.arrows.map((arrow): Edge => {
    const [upper, lower] = backward.has(arrow) ? [arrow.to, arrow.from] : [arrow.from, arrow.to];
    return { ...arrow, upper, lower };
  });
  const statements = [...DEFAULTS, ...diagram.boxes.flatMap((box) => statementsOf(box, edges)), ...edges.map(edgeOf)];
  return `digraph ${quote(fit(diagram.name))} {\n${statements.map((line) => `  ${line}\n`).join('')}}\n`;
}
