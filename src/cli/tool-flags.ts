import { Option } from 'commander';

/** A quoted string, the regex of `event(/…/)`, or one character. */
const PIECE = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|(?<=\(\s{0,9})\/(?:[^/\\]|\\.)*\/|./gs;

/** Adds the items of `a,b,c` to a list. A comma inside brackets, quotes or a regex parts nothing. */
export function collectList(text: string, earlier: string[] = []): string[] {
  const items = [''];
  let depth = 0;
  for (const [piece] of text.matchAll(PIECE)) {
    if (piece === '(' || piece === '[') depth++;
    if (piece === ')' || piece === ']') depth--;
    if (piece === ',' && depth <= 0) items.push('');
    else items[items.length - 1] += piece;
  }
  return [...earlier, ...items.map((item) => item.trim()).filter(Boolean)];
}

export const textOrJson = (): Option =>
  new Option('--format <format>', 'the form of the answer').choices(['text', 'json']).default('text');
