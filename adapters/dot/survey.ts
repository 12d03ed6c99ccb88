import { cached } from '../../src/automaton/lazy.js';
import { MAX_DATA_DEPTH, type TextFile } from '../data/outline.js';

const TOKEN = /\/\/.*|^#.*|\/\*|->|[\w.\u0080-\uffff]+|-[\d.]+|\S/gm;

/** What Graphviz does not say of a file: where things are written, and which strings are HTML. */
export interface Survey {
  /** The first mention of each node. */
  nodes: Map<string, number>;
  /** The offsets of the edges between two nodes, in order, by `edgeKey`. */
  edges: Map<string, number[]>;
  html: Set<string>;
}

export const edgeKey = (tail: string, head: string): string => JSON.stringify([tail, head]);

/** The offset after a comment or string that opens at `start`. */
function endOf(text: string, opener: string, start: number): number {
  if (opener === '/*') return (text.indexOf('*/', start + 2) + 1 || text.length) + 1;
  let at = start + 1;
  for (let depth = 1; depth > 0 && at < text.length; at++) {
    if (opener === '<') depth += Number(text[at] === '<') - Number(text[at] === '>');
    else if (text[at] === '\\') at++;
    else if (text[at] === '"') depth = 0;
  }
  return at;
}

/** Only skims the tokens. The meaning of the file is left to Graphviz. */
export function survey(file: TextFile): Survey {
  const { text } = file;
  const found: Survey = { nodes: new Map(), edges: new Map(), html: new Set() };
  let [depth, closed, inAttributes, previous] = [0, false, false, ''];
  let tail: { name: string; offset: number } | undefined;

  TOKEN.lastIndex = 0;
  for (let match = TOKEN.exec(text); match; match = TOKEN.exec(text)) {
    const { 0: token, index: offset } = match;
    if (['/*', '"', '<'].includes(token)) TOKEN.lastIndex = endOf(text, token, offset);
    if (/^(\/[/*]|#)/.test(token)) continue;
    if (closed && token !== ';')
      throw file.error(offset, 'There is more after the end of the graph.', 'Keep one graph in a file.');

    const inner = text.slice(offset + 1, TOKEN.lastIndex - 1);
    if (token === '<') found.html.add(inner);
    if (token === '[' || token === ']') inAttributes = token === '[';
    else if (token === '{' && ++depth > MAX_DATA_DEPTH) throw file.tooDeep(offset);
    else if (token === '}') [closed, tail] = [--depth === 0, undefined];
    else if (depth > 0 && !inAttributes && !/[:=]/.test(previous) && /^(?:["<\w.\u0080-\uffff]|-[\d.])/.test(token)) {
      const name = token === '"' || token === '<' ? inner.replaceAll('\\"', '"') : token;
      if (!found.nodes.has(name)) found.nodes.set(name, offset);
      if (previous === '->' && tail) cached(found.edges, edgeKey(tail.name, name), () => []).push(tail.offset);
      tail = { name, offset };
    }
    previous = token;
  }
  return found;
}
