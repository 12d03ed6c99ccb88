import { type ErrorCode, KripkitError } from '../automaton/errors.js';

const SPELLINGS: Record<string, string> = {
  '&&': '&',
  '||': '|',
  '===': '==',
  '!==': '!=',
  '=': '==',
  '=>': '->',
  '<=>': '<->',
  '¬': '!',
  '∧': '&',
  '∨': '|',
  '→': '->',
  '↔': '<->',
  '≠': '!=',
  '≤': '<=',
  '≥': '>=',
  '□': 'G',
  '◇': 'F',
};
const SYMBOL = /<->|<=>|===|!==|->|=>|&&|\|\||==|!=|<=|>=|[^\s]/uy;
const NUMBER = /\d+(\.\d+)?(e[+-]?\d+)?/y;
const WORD = /[\p{L}_$][\p{L}\p{M}\p{N}_$]*/uy;
const STRING = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'/y;
const SPACE = /\s*/y;
const EXCERPT_REACH = 60;

export interface Token {
  kind: 'word' | 'number' | 'string' | 'symbol' | 'end';
  /** Symbols are in their ASCII spelling. */
  text: string;
  start: number;
  end: number;
}

/** An error that points at a column of a formula. */
export function formulaError(
  code: ErrorCode,
  text: string,
  column: number,
  message: string,
  hint?: string,
): KripkitError {
  const from = Math.max(0, column - 1 - EXCERPT_REACH);
  const shown = text.slice(from, column + EXCERPT_REACH).replace(/\s/g, ' ');
  const excerpt = `${shown}\n${' '.repeat(column - 1 - from)}^`;
  return new KripkitError(code, `${message} (column ${column})`, { hint, excerpt });
}

/** Cuts tokens on demand, because what a character means depends on where it stands: `a-b` may be one name. */
export class Scanner {
  position = 0;

  constructor(readonly text: string) {}

  peek(from = this.position): Token {
    const start = from + this.matchAt(SPACE, from)!.length;
    for (const [kind, pattern] of [
      ['word', WORD],
      ['number', NUMBER],
      ['string', STRING],
      ['symbol', SYMBOL],
    ] as const) {
      const found = this.matchAt(pattern, start);
      if (found === undefined) continue;
      return { kind, text: kind === 'symbol' ? (SPELLINGS[found] ?? found) : found, start, end: start + found.length };
    }
    return { kind: 'end', text: '', start, end: start };
  }

  next(): Token {
    const token = this.peek();
    this.position = token.end;
    return token;
  }

  accept(text: string): boolean {
    if (this.peek().text !== text) return false;
    this.next();
    return true;
  }

  expect(text: string, hint?: string): void {
    if (!this.accept(text)) throw this.unexpected(`"${text}"`, hint);
  }

  /** Takes the text that a sticky pattern matches right here. */
  take(pattern: RegExp): string | undefined {
    const found = this.matchAt(pattern, this.position);
    this.position += found?.length ?? 0;
    return found;
  }

  takeString(): string {
    const { text } = this.next();
    return text.slice(1, -1).replace(/\\(u[\da-fA-F]{4}|.)/g, (_, escaped: string) => {
      if (escaped.length > 1) return String.fromCharCode(Number.parseInt(escaped.slice(1), 16));
      return { n: '\n', t: '\t', r: '\r', b: '\b', f: '\f' }[escaped] ?? escaped;
    });
  }

  unexpected(wanted: string, hint?: string): KripkitError {
    const token = this.peek();
    if (token.text === '"' || token.text === "'") return this.error(token.start, 'This quote is never closed');
    const found = token.kind === 'end' ? 'the formula ends' : `found "${this.text.slice(token.start, token.end)}"`;
    return this.error(token.start, `Expected ${wanted}, but ${found}`, hint);
  }

  error(offset: number, message: string, hint?: string, code: ErrorCode = 'bad-formula'): KripkitError {
    return formulaError(code, this.text, offset + 1, message, hint);
  }

  private matchAt(pattern: RegExp, offset: number): string | undefined {
    pattern.lastIndex = offset;
    return pattern.exec(this.text)?.[0];
  }
}
