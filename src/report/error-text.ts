import type { KripkitError } from '../automaton/errors.js';
import type { Source } from '../automaton/source.js';
import { readText } from '../automaton/text-file.js';
import { inert, palette } from './terminal-text.js';
import { wrapText } from './wrap.js';

const REACH = 70;

function excerptOf({ file, line, column }: Source): string | undefined {
  try {
    const text = readText(file).split('\n')[line - 1];
    const from = Math.max(0, column - 1 - REACH);
    return text?.trim()
      ? `${text.slice(from, column + REACH)}\n${' '.repeat(Math.max(0, column - 1 - from))}^`
      : undefined;
  } catch {
    // The error at hand may be that the file cannot be read.
    return undefined;
  }
}

/** The place, the cause, the offending text and what to do. Never a stack trace. */
export function errorText(
  { code, message, source, hint, excerpt }: KripkitError,
  colour: boolean,
  width = Infinity,
): string {
  const { red, dim } = palette(colour);
  const place = source ? inert(`${source.file}:${source.line}:${source.column}: `) : '';
  const shown = excerpt ?? (source && excerptOf(source));
  const lines = (text: string, margin: string) => text.split('\n').map((line) => margin + inert(line));
  return `${[
    wrapText(`${place}${red('error')} ${dim(`[${code}]`)} ${lines(message, '').join('\n  ')}`, width),
    ...(shown ? lines(shown, '    ') : []),
    ...(hint ? lines(hint, '  ').map((line) => wrapText(line, width)) : []),
  ].join('\n')}\n`;
}
