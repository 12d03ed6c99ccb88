import { KripkitError } from '../../automaton/errors.js';
import { cached } from '../../automaton/lazy.js';
import type { Source } from '../../automaton/source.js';
import { readText } from '../../automaton/text-file.js';
import { shorten } from '../../automaton/words.js';
import { type Markup, markup } from '../markup.js';

const LINES_AROUND = 4;
const LONGEST_LINE = 240;

function linesOf(file: string): string[] {
  try {
    return readText(file).split('\n');
  } catch (error) {
    if (error instanceof KripkitError) return [];
    throw error;
  }
}

/** The source lines that a page shows. Each excerpt is in the page once, however many steps refer to it. */
export class Excerpts {
  private readonly files = new Map<string, string[]>();
  private readonly ids = new Map<string, string>();
  readonly templates: Markup[] = [];

  /** The ids of the templates for these places, for a `data-sources` attribute. */
  refer(sources: readonly (Source | undefined)[]): string {
    const ids = sources.flatMap((source) =>
      source ? cached(this.ids, `${source.file}:${source.line}`, () => this.add(source)) : [],
    );
    return [...new Set(ids)].join(' ');
  }

  private add({ file, line }: Source): string {
    const first = Math.max(1, line - LINES_AROUND);
    const lines = cached(this.files, file, () => linesOf(file)).slice(first - 1, line + LINES_AROUND);
    const margin = Math.min(...lines.filter((text) => text.trim()).map((text) => text.search(/\S/)));
    const rows = lines.map(
      (text, i) =>
        markup`<span class="${first + i === line ? 'line here' : 'line'}"><i>${first + i}</i>${shorten(text.slice(margin).replaceAll('\t', '  '), LONGEST_LINE)}</span>`,
    );
    const id = `source-${this.templates.length}`;
    this.templates.push(
      markup`<template id="${id}"><figure><figcaption>${file}:${line}</figcaption><pre>${rows}</pre></figure></template>\n`,
    );
    return id;
  }
}
