import { type Arrow, type Box, type BoxRole, type Diagram, everyBox, fit } from './diagram.js';

const BRACKETS: Partial<Record<BoxRole, [open: string, close: string]>> = {
  final: ['(((', ')))'],
  event: ['([', '])'],
  action: ['[', ']'],
  start: ['((', '))'],
};
const STYLES: Partial<Record<BoxRole, string>> = {
  start: 'fill:#556070,stroke:none',
  any: 'fill:none,stroke-dasharray:2',
  history: 'stroke-dasharray:4',
  parallel: 'stroke-dasharray:6',
};

/** Every sign becomes a character code, since Mermaid reads both Markdown and HTML in a label. */
function text(lines: readonly string[]): string {
  const plain = (line: string) => fit(line).replace(/[^\p{L}\p{N} ,/]/gu, (sign) => `#${sign.codePointAt(0)};`);
  return `"${lines.map(plain).join('<br>') || ' '}"`;
}

function statementsOf({ id, role, title, details, children }: Box): string[] {
  const label = text([...title, ...details]);
  const [open, close] = BRACKETS[role] ?? ['(', ')'];
  if (children.length === 0) return [`${id}${open}${label}${close}`];
  // A group has room for one line.
  return [
    `subgraph ${id} [${text([[...title, ...details].join('; ')])}]`,
    ...children.flatMap(statementsOf).map((line) => `  ${line}`),
    'end',
  ];
}

function linkOf({ from, to, lines, dashed }: Arrow): string {
  return `${from.id} ${dashed ? '-.->' : '-->'}${lines.length > 0 ? `|${text(lines)}|` : ''} ${to.id}`;
}

/** A flowchart, because Mermaid's state diagrams cannot join the insides of two composite states. */
export function diagramToMermaid({ boxes, arrows }: Diagram): string {
  const styles = everyBox(boxes).flatMap(({ id, role }) => (STYLES[role] ? [`style ${id} ${STYLES[role]}`] : []));
  const statements = [...boxes.flatMap(statementsOf), ...arrows.map(linkOf), ...styles];
  return `flowchart TD\n${statements.map((line) => `  ${line}\n`).join('')}`;
}
