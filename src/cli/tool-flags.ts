import { Option } from 'commander';
import { toJsonText } from '../report/terminal-text.js';
import { wrapText } from '../report/wrap.js';
import type { Terminal } from './terminal.js';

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

export function printAnswer<Answer extends object>(
  answer: Answer,
  toText: (answer: Answer, colour: boolean, width: number) => string,
  format: 'text' | 'json',
  { print, colour, width }: Terminal,
): void {
  if (format === 'json') print(toJsonText({ version: 1, ...answer }));
  else print(wrapText(toText(answer, colour.stdout, width.stdout), width.stdout));
}
