import { inert } from './terminal-text.js';

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' };

/** Markup that is safe to emit as it is. */
export class Markup {
  constructor(readonly text: string) {}
}

type MarkupPart = Markup | string | number | false | undefined | readonly MarkupPart[];

/** XML has no way at all to write most control characters, lone surrogates or the last two code points of a plane. */
function escaped(text: string): string {
  const lines = text.split('\n').map(inert).join('\n');
  return lines.replace(/[\p{Cs}\uFFFE\uFFFF]/gu, '\uFFFD').replace(/[&<>"']/g, (character) => ENTITIES[character]!);
}

function render(part: MarkupPart): string {
  if (part instanceof Markup) return part.text;
  if (part === false || part === undefined) return '';
  return typeof part === 'object' ? part.map(render).join('') : escaped(String(part));
}

/** A template for HTML and XML in which every value is text, unless it is `Markup` itself. */
export function markup(strings: TemplateStringsArray, ...parts: MarkupPart[]): Markup {
  return new Markup(strings.reduce((all, string, i) => all + render(parts[i - 1]) + string));
}
