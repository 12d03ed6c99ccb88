import { formatCount } from '../../automaton/words.js';
import { type Arrow, type Box, type BoxRole, type Diagram, everyBox, fit } from './diagram.js';

/** Mermaid's defaults, which a diagram is not allowed to change. */
const MOST_EDGES = 500;
const MOST_CHARACTERS = 50_000;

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

/**
 * Every sign becomes a character code, since Mermaid reads both Markdown and HTML in a label.
 * So does a space after "direction": Mermaid takes any line with "direction LR" in it for that statement.
 */
function text(lines: readonly string[]): string {
  const plain = (line: string) =>
    fit(line).replace(/[^\p{L}\p{N} ,/]|(?<=direction) /giu, (sign) => `#${sign.codePointAt(0)};`);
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

/** Why Mermaid, as most sites set it up, will not show this text of a diagram. */
export function mermaidWarnings({ arrows }: Diagram, text: string): string[] {
  const limits = [
    { of: 'edges', count: arrows.length, most: MOST_EDGES, setting: 'maxEdges' },
    { of: 'characters', count: text.length, most: MOST_CHARACTERS, setting: 'maxTextSize' },
  ];
  return limits
    .filter(({ count, most }) => count > most)
    .map(
      ({ of, most, setting }) =>
        `Mermaid refuses more than ${formatCount(most)} ${of}, as this drawing has, unless the site raises ${setting}. The formats svg and dot take more.`,
    );
}

/** A flowchart, because Mermaid's state diagrams cannot join the insides of two composite states. */
export function diagramToMermaid(diagram: Diagram): string {
  const { boxes, arrows } = diagram;
  const styles = everyBox(boxes).flatMap(({ id, role }) => (STYLES[role] ? [`style ${id} ${STYLES[role]}`] : []));
  const statements = [...boxes.flatMap(statementsOf), ...arrows.map(linkOf), ...styles];
  const flowchart = `flowchart TD\n${statements.map((line) => `  ${line}\n`).join('')}`;
  return (
    flowchart +
    mermaidWarnings(diagram, flowchart)
      .map((warning) => `  %% ${warning}\n`)
      .join('')
  );
}
