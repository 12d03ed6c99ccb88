import { suggest } from '../../src/automaton/suggest.js';
import type { TextFile } from '../data/outline.js';

const MAX_BITS = 4096;

const COUNTS = ['.i', '.o', '.p', '.s'];
const ENDS = ['.e', '.end', '.end_kiss'];
/** They give names and encodings, which say nothing of behaviour. */
const PASSED_OVER = ['.model', '.start_kiss', '.ilb', '.ob', '.inputs', '.outputs', '.type', '.code'];

export interface Word {
  text: string;
  offset: number;
}

export interface Row {
  offset: number;
  inputs: string;
  from: Word;
  to: Word;
  outputs: string;
}

export interface Table {
  /** The value of `.i`, `.o`, `.p`, `.s` and `.r`, where given. */
  header: Map<string, Word>;
  rows: Row[];
}

function* linesOf({ text }: TextFile): Generator<Word[]> {
  for (const line of text.matchAll(/[^\n]+/g)) {
    const words = line[0].split('#', 1)[0]!.matchAll(/\S+/g);
    const found = Array.from(words, (word) => ({ text: word[0], offset: line.index + word.index }));
    if (found.length > 0) yield found;
  }
}

function readDirective(file: TextFile, words: Word[], { header }: Table): void {
  const [{ text: name, offset }, value] = words as [Word, Word?];
  if (PASSED_OVER.includes(name)) return;
  if (!COUNTS.includes(name) && name !== '.r') {
    throw file.error(offset, `KISS2 has no directive "${name}".`, suggest('', [...COUNTS, '.r', '.e'], 'directives'));
  }
  if (header.has(name)) throw file.duplicateKey(name, header.get(name)!.offset, offset);
  if (!value || words.length > 2 || (name !== '.r' && !/^\d+$/.test(value.text))) {
    throw file.error(offset, `"${name}" must be followed by one ${name === '.r' ? 'state' : 'whole number'}.`);
  }
  if ((name === '.i' || name === '.o') && Number(value.text) > MAX_BITS) {
    throw file.tooLarge(value.offset, `"${name}" is past the limit of ${MAX_BITS} bits.`);
  }
  header.set(name, value);
}

function readRow(file: TextFile, words: Word[], { header }: Table): Row {
  const { offset } = words[0]!;
  const widthOf = (directive: string) => {
    if (header.has(directive)) return Number(header.get(directive)!.text);
    throw file.error(offset, `A row comes before "${directive}".`, 'Start with .i INPUTS and .o OUTPUTS, in bits.');
  };
  const [inputs, outputs] = [widthOf('.i'), widthOf('.o')];
  const fields = [inputs && 'inputs', 'present state', 'next state', outputs && 'outputs'].filter(Boolean);
  if (words.length !== fields.length) {
    throw file.error(offset, `The row has ${words.length} fields, and needs ${fields.length}: ${fields.join(', ')}.`);
  }
  const bits = ({ text, offset }: Word, noun: string, width: number) => {
    if (width === 0) return '';
    const wrong = /[^01-]/u.exec(text);
    if (wrong) throw file.error(offset + wrong.index, `An ${noun} bit must be 0, 1 or -, not "${wrong[0]}".`);
    if (text.length === width) return text;
    const message = `The row has the wrong width: ${text.length} ${noun} bits, where ".${noun[0]}" says ${width}.`;
    throw file.error(offset, message);
  };
  const [from, to] = words.slice(inputs ? 1 : 0) as [Word, Word];
  return {
    offset,
    inputs: bits(words[0]!, 'input', inputs),
    from,
    to,
    outputs: bits(words.at(-1)!, 'output', outputs),
  };
}

export function readTable(file: TextFile): Table {
  const table: Table = { header: new Map(), rows: [] };
  let ended = false;
  for (const words of linesOf(file)) {
    const { text, offset } = words[0]!;
    if (ENDS.includes(text)) ended = true;
    else if (text.startsWith('.')) readDirective(file, words, table);
    else if (ended) throw file.error(offset, 'A row comes after the end of the table.', 'Move ".e" to the last line.');
    else table.rows.push(readRow(file, words, table));
  }
  const promised = table.header.get('.p');
  if (promised && Number(promised.text) !== table.rows.length) {
    const message = `".p" says ${promised.text} rows, and the file has ${table.rows.length}.`;
    throw file.error(promised.offset, message, 'Is the file cut short? If not, correct or remove that line.');
  }
  return table;
}
