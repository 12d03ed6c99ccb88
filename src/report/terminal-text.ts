import type { Source } from '../automaton/source.js';

type Paint = (text: string) => string;
export type Palette = Record<'bold' | 'dim' | 'red' | 'green' | 'yellow', Paint>;

export function palette(colour: boolean): Palette {
  const paint =
    (open: number, close: number): Paint =>
    (text) =>
      colour && text ? `\x1b[${open}m${text}\x1b[${close}m` : text;
  return { bold: paint(1, 22), dim: paint(2, 22), red: paint(31, 39), green: paint(32, 39), yellow: paint(33, 39) };
}

/** Control characters, line separators, and the marks that reorder text. */
const UNSAFE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

const escaped = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** A user's text as one line that a terminal shows and does not obey. */
export function inert(text: string): string {
  return text.replace(UNSAFE, (character) =>
    character === '\n' ? '\\n' : character === '\t' ? ' ' : escaped(character),
  );
}

/** JSON that is as safe to print. */
export function toJsonText(value: unknown): string {
  return `${JSON.stringify(value, null, 2).replace(UNSAFE, (character) => (character === '\n' ? character : escaped(character)))}\n`;
}

const WIDE = /[\p{sc=Han}\p{sc=Hangul}\p{sc=Hiragana}\p{sc=Katakana}\p{Emoji_Presentation}]/gu;

/** In columns. Colour takes none. */
export function widthOf(text: string): number {
  return [...text.replace(/\p{M}|\p{Cc}\[\d+m/gu, '')].length + (text.match(WIDE)?.length ?? 0);
}

export const showSource = (source: Source | undefined): string =>
  source ? inert(`${source.file}:${source.line}`) : '';
