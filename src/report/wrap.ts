import { widthOf } from './terminal-text.js';

/** For output that goes to a file, a pipe or a test runner. */
export const DEFAULT_WIDTH = 120;
const LEAST_ROOM = 10;
/** With its accents, and the colour codes before it. */
const CHARACTER = /(?:\p{Cc}\[\d+m)+$|(?:\p{Cc}\[\d+m)*.\p{M}*/gsu;

/** A word that no line could hold is cut after a dot or a slash, and failing that anywhere. */
function piecesOf(word: string, room: number): string[] {
  if (widthOf(word) <= room) return [word];
  return word.split(/(?<=[./])/).flatMap((part) => (widthOf(part) <= room ? part : part.match(CHARACTER)!));
}

/** One line, which may be coloured, as lines that fit. Those after the first are indented by `hang` more. */
export function wrap(line: string, width: number, hang = 2): string[] {
  if (widthOf(line) <= width) return [line];
  const own = line.search(/\S|$/);
  const margin = ' '.repeat(Math.max(0, Math.min(own + hang, width - LEAST_ROOM)));
  const lines = [' '.repeat(Math.min(own, margin.length))];
  let used = lines[0]!.length;
  for (const [, gap, word] of line.slice(own).matchAll(/( *)([^ ]+)/g)) {
    for (const [index, piece] of piecesOf(word!, width - margin.length).entries()) {
      const [before, size] = [index === 0 ? gap! : '', widthOf(piece)];
      const fits = used + before.length + size <= width;
      if (fits) lines[lines.length - 1] += before + piece;
      else lines.push(margin + piece);
      used = (fits ? used + before.length : margin.length) + size;
    }
  }
  return lines;
}

export const wrapText = (text: string, width: number): string =>
  text
    .split('\n')
    .flatMap((line) => wrap(line, width))
    .join('\n');
