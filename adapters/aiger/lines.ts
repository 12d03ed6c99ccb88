import { type ErrorCode, KripkitError } from '../../src/automaton/errors.js';
import { displayPath } from '../../src/automaton/source.js';
import { shorten } from '../../src/automaton/words.js';

const NEWLINE = 10;

/** Reads an AIGER file from the top: lines of text, and the numbers that a binary file packs its gates into. */
export class AigerLines {
  /** The line that was read last. */
  line = 0;
  private offset = 0;
  private readonly name: string;

  constructor(
    file: string,
    private readonly bytes: Buffer,
  ) {
    this.name = displayPath(file);
  }

  get isAtEnd(): boolean {
    return this.offset >= this.bytes.length;
  }

  /** Whether the line that was read last has no line end. */
  get mayBeCut(): boolean {
    return this.offset > this.bytes.length;
  }

  error(message: string, hint?: string, line = this.line, code: ErrorCode = 'bad-file'): KripkitError {
    return new KripkitError(code, message, { source: { file: this.name, line, column: 1 }, hint });
  }

  text(what: string): string {
    this.line++;
    if (this.isAtEnd) throw this.error(`The file ends where ${what} should be.`, 'It may have been cut short.');
    const found = this.bytes.indexOf(NEWLINE, this.offset);
    const end = found < 0 ? this.bytes.length : found;
    const text = this.bytes.toString('utf8', this.offset, end).trim();
    this.offset = end + 1;
    return text;
  }

  numbers(what: string, least: number, most = least, text = this.text(what)): number[] {
    const fields = text.split(/[ \t]+/, most + 1);
    if (fields.length >= least && fields.length <= most && fields.every((field) => /^\d+$/.test(field)))
      return fields.map(Number);
    const count = most === 1 ? 'one number' : `${least}${most > least ? ` to ${most}` : ''} numbers`;
    throw this.error(`Expected ${what}, as ${count}, and found "${shorten(text.slice(0, 100), 40)}".`);
  }

  /** Seven bits to a byte, lowest first. */
  packedNumber(what: () => string): number {
    for (let [value, weight] = [0, 1]; weight <= 2 ** 28; weight *= 128) {
      const byte = this.bytes[this.offset++];
      if (byte === undefined) throw this.packedError(`The file ends in ${what()}`, 'It may have been cut short.');
      value += (byte & 127) * weight;
      if (byte < 128) return value;
    }
    throw this.packedError(`There is a number out of range in ${what()}`);
  }

  packedError(clause: string, hint?: string): KripkitError {
    return this.error(`${clause}, at byte ${Math.min(this.offset, this.bytes.length)}.`, hint, this.line + 1);
  }
}
