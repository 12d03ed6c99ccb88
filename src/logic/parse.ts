import { parseDuration } from '../automaton/duration.js';
import { KripkitError } from '../automaton/errors.js';
import { type BinaryKind, binary, type Formula, isBinary, joinAll, not, type UnaryKind, unary } from './formula.js';
import { AtomParser, MAX_FORMULA_DEPTH } from './parse-atom.js';
import { print, printBinary } from './print.js';
import { Scanner, type Token } from './scanner.js';
import { BOUNDED_FORMS, boundedResponseOf, timeBoundsIn } from './time-bound.js';

export const MAX_FORMULA_LENGTH = 100_000;

const PREFIX = /^(?:[AE][XFG]?|[XFGYOH]|GF|FG|Mx|mx)$/;
const INFIX = /^[URWS]$/;
const BOUND = /^[<>]/;
const DURATION = /[\p{L}\p{N}_.+-]+/uy;
const CLOSERS: Record<string, string> = { '(': ')', '[': ']' };

class Parser {
  private readonly scanner: Scanner;
  private readonly atoms: AtomParser;
  private readonly bracketed = new Set<Formula>();
  private depth = 0;

  constructor(text: string) {
    this.scanner = new Scanner(text);
    this.atoms = new AtomParser(this.scanner, (parse) => this.nest(parse));
  }

  whole(): Formula {
    const formula = this.temporal(false);
    if (this.scanner.peek().kind !== 'end') throw this.scanner.unexpected('an operator such as & or ->');
    const bound = timeBoundsIn(formula).at(-1);
    if (bound && !boundedResponseOf(formula)) {
      const hint = `${BOUNDED_FORMS} It is a property by itself, and a and b do not look ahead.`;
      throw this.scanner.error(bound.column! - 1, 'A time bound is not supported in this place', hint, 'unsupported');
    }
    return formula;
  }

  private nest<T>(parse: () => T): T {
    if (++this.depth > MAX_FORMULA_DEPTH) {
      const message = `The formula is nested more than ${MAX_FORMULA_DEPTH} levels deep`;
      throw this.scanner.error(this.scanner.position, message, undefined, 'too-large');
    }
    const parsed = parse();
    this.depth--;
    return parsed;
  }

  /** Tools disagree on how tightly U binds, so only a quantifier's brackets may leave it unsaid. */
  private temporal(inQuantifier: boolean): Formula {
    const left = this.iff();
    const token = this.scanner.peek();
    if (!INFIX.test(token.text)) return left;
    const kind = this.scanner.next().text as BinaryKind;
    this.refuseBound(kind);
    const right = this.iff();
    const loosest = binary(kind, left, right);
    if (INFIX.test(this.scanner.peek().text)) {
      const second = this.scanner.next().text as BinaryKind;
      const last = this.iff();
      throw this.ambiguity(token, binary(second, loosest, last), binary(kind, left, binary(second, right, last)));
    }
    if (inQuantifier) return loosest;
    if (isBinary(left) && !this.bracketed.has(left)) {
      throw this.ambiguity(token, loosest, { ...left, right: binary(kind, left.right, right) });
    }
    if (isBinary(right) && !this.bracketed.has(right)) {
      throw this.ambiguity(token, loosest, { ...right, left: binary(kind, left, right.left) });
    }
    return loosest;
  }

  private ambiguity(token: Token, one: Formula, other: Formula): KripkitError {
    const message = `"${token.text}" needs parentheses here: this reads as ${print(one)} or as ${print(other)}`;
    return this.scanner.error(token.start, message, 'Write the one that you mean.');
  }

  private iff(): Formula {
    const left = this.implies();
    return this.scanner.accept('<->')
      ? binary(
          'iff',
          left,
          this.nest(() => this.iff()),
        )
      : left;
  }

  private implies(): Formula {
    const left = this.list('or', () => this.list('and', () => this.unary()));
    return this.scanner.accept('->')
      ? binary(
          'implies',
          left,
          this.nest(() => this.implies()),
        )
      : left;
  }

  private list(kind: 'and' | 'or', operand: () => Formula): Formula {
    const parts = [operand()];
    while (this.scanner.accept(printBinary(kind))) parts.push(operand());
    return joinAll(kind, parts);
  }

  private unary(): Formula {
    return this.nest(() => {
      const { scanner } = this;
      const token = scanner.peek();
      if (scanner.accept('!')) return not(this.unary());
      if (PREFIX.test(token.text) && this.hasOperand(token)) return this.prefixed(scanner.next().text);
      return token.text === '(' && !this.atoms.startsComparison() ? this.brackets(false) : this.atoms.atom();
    });
  }

  /** A state may be called A or X. It is the operator only if something follows for it to apply to. */
  private hasOperand(operator: Token): boolean {
    const next = this.scanner.peek(operator.end);
    if (operator.kind === 'symbol' || operator.text.length > 1) return next.text !== '.';
    if (next.kind === 'word') return !INFIX.test(next.text);
    if (next.kind === 'number' || next.kind === 'string') return true;
    if (next.text === '-') return next.start > operator.end;
    return ['(', '[', '!', 'G', 'F', '>', '<=', '<', '>='].includes(next.text);
  }

  private prefixed(operator: string): Formula {
    if (operator === 'A' || operator === 'E') return this.quantified(operator);
    const { scanner } = this;
    const kinds = (operator.endsWith('x') ? [operator] : [...operator]) as UnaryKind[];
    const column = scanner.peek().start + 1;
    const milliseconds = kinds.at(-1) === 'F' && BOUND.test(scanner.peek().text) ? this.timeBound() : undefined;
    this.refuseBound(operator);
    let operand = scanner.peek().text === '[' ? this.brackets(false) : this.unary();
    if (milliseconds !== undefined) {
      kinds.pop();
      operand = { kind: 'within', milliseconds, operand, column };
    }
    return kinds.reduceRight((inner, kind) => unary(kind, inner), operand);
  }

  private timeBound(): number {
    const { scanner } = this;
    scanner.expect('<=', BOUNDED_FORMS);
    const { start } = scanner.peek();
    scanner.position = start;
    const text = scanner.take(DURATION);
    const milliseconds = text === undefined ? undefined : parseDuration(text);
    if (milliseconds !== undefined) return milliseconds;
    const hint = 'Write a number and a unit (ms, s, m or h) with no space between them, as in 500ms or 1.5s.';
    if (text === undefined) throw scanner.unexpected('a duration', hint);
    throw scanner.error(start, `"${text}" is not a duration in whole milliseconds`, hint);
  }

  private refuseBound(operator: string): void {
    const { text, start } = this.scanner.peek();
    if (BOUND.test(text) && text !== '<->')
      throw this.scanner.error(start, `A time bound is not supported on ${operator}`, BOUNDED_FORMS, 'unsupported');
  }

  private quantified(quantifier: 'A' | 'E'): Formula {
    const { scanner } = this;
    const operand = () => (Object.hasOwn(CLOSERS, scanner.peek().text) ? this.brackets(true) : this.unary());
    if (!/^[<>]/.test(scanner.peek().text)) return unary(quantifier, operand());
    scanner.expect(quantifier === 'E' ? '>' : '<=', 'The graded quantifiers are E>k and A<=k.');
    const { text } = scanner.peek();
    if (!/^\d{1,15}$/.test(text)) throw scanner.unexpected('a whole number of at most 15 digits');
    scanner.next();
    return { kind: 'graded', quantifier, grade: Number(text), operand: operand() };
  }

  private brackets(inQuantifier: boolean): Formula {
    const open = this.scanner.next();
    const inner = this.temporal(inQuantifier);
    this.scanner.expect(CLOSERS[open.text]!, `The "${open.text}" at column ${open.start + 1} is still open.`);
    this.bracketed.add(inner);
    return inner;
  }
}

export function parse(text: string): Formula {
  if (text.length > MAX_FORMULA_LENGTH) {
    throw new KripkitError('too-large', `The formula is longer than the limit of ${MAX_FORMULA_LENGTH} characters.`);
  }
  return new Parser(text).whole();
}
