import type { Viz } from '@viz-js/viz';
import { startWebAssembly } from './web-assembly.js';

/** A new Graphviz each time: one that has failed on a file may be left in any state. */
export async function graphviz(): Promise<Viz> {
  const { instance } = await import('@viz-js/viz');
  return startWebAssembly('Graphviz, which reads DOT files and lays out drawings,', instance);
}

const asEntity = (character: string): string => `&#${character.codePointAt(0)};`;

/** A DOT string that shows, and reads back as, exactly this text. */
export function quote(text: string): string {
  const escaped = text
    .replace(/&(?=#?\w+;)/g, '&amp;')
    .replace(/[\\"]/g, '\\$&')
    // Graphviz renames an id that starts with %, and `__start` marks the initial state.
    .replace(/\p{Cc}|\p{Cs}|^%|^_(?=_start)/gu, asEntity);
  return `"${escaped}"`;
}
