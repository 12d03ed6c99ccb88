import { messageOf } from '../automaton/errors.js';
import { suggest } from '../automaton/suggest.js';
import { BUILT_INS, type Comparison, type Formula, NAMED_KINDS, operandsOf, type Term } from './formula.js';
import type { Scanner } from './scanner.js';

const NAME_REST = /(?:[.-][\p{L}\p{M}\p{N}_$]+)*/uy;
const ARGUMENT = /[\p{L}\p{M}\p{N}_$.:#@*-]+/uy;
const FIELD = /\??\.[\p{L}\p{M}\p{N}_$]+/uy;
const REGEX = /\/(?:[^/\\[]|\\.|\[(?:[^\]\\]|\\.)*\])+\/[imsu]*/y;
const COMPARISONS = new Set(['==', '!=', '<', '<=', '>', '>=']);
const LITERALS = new Map([
  ['true', true],
  ['false', false],
  ['null', null],
  ['undefined', undefined],
]);

export const MAX_FORMULA_DEPTH = 250;

/** Runs a parse one level deeper, and refuses past the limit on nesting. */
export type Nest = <T>(parse: () => T) => T;

/** Parses atoms, and the arithmetic on memory inside them. */
export class AtomParser {
  constructor(
    private readonly scanner: Scanner,
    private readonly nest: Nest,
  ) {}

  atom(): Formula {
    const { scanner } = this;
    if (this.startsComparison()) return this.comparison();
    const token = scanner.peek();
    if (token.kind !== 'word') throw scanner.unexpected('a state, an atom such as event(…), or "("');
    scanner.next();
    const column = token.start + 1;
    const name = token.text + scanner.take(NAME_REST);
    if (name === 'true' || name === 'false') return { kind: 'constant', value: name === 'true' };
    if (COMPARISONS.has(scanner.peek().text)) {
      throw scanner.error(
        token.start,
        `Only memory can be compared, and "${name}" is not memory`,
        `Did you mean context.${name}?`,
      );
    }
    if (!scanner.accept('(')) return { kind: 'name', name, column };

    const builtIn = BUILT_INS.find((each) => each === name);
    const of = NAMED_KINDS.find((each) => each === name);
    if (builtIn) {
      scanner.expect(')');
      return { kind: 'built-in', name: builtIn, column };
    }
    if (!of) {
      const choices = [...NAMED_KINDS, ...BUILT_INS, 'count', 'AG', 'AF', 'AX', 'EG', 'EF', 'EX', 'Mx', 'mx'];
      throw scanner.error(token.start, `There is no operator "${name}"`, suggest(name, choices, 'choices'));
    }
    const argumentColumn = scanner.peek().start + 1;
    const pattern = this.argument();
    scanner.expect(')', 'Put a name with spaces or signs in double quotes.');
    return { kind: 'named', of, pattern, column: argumentColumn };
  }

  /** Whether a term stands here. A bracket starts one only if arithmetic or a comparison follows its partner. */
  startsComparison(): boolean {
    const { scanner } = this;
    const token = scanner.peek();
    if (token.kind === 'number' || token.kind === 'string' || token.text === '-') return true;
    if (token.text === 'context') return /^(\??\.|\[)/.test(scanner.text.slice(token.end, token.end + 2));
    if (token.text === 'count') return scanner.peek(token.end).text === '(';
    if (LITERALS.has(token.text)) return COMPARISONS.has(scanner.peek(token.end).text);
    if (token.text !== '(') return false;
    let last = token;
    for (let depth = 1; depth > 0; ) {
      last = scanner.peek(last.end);
      if (depth > MAX_FORMULA_DEPTH || last.kind === 'end' || ['&', '|', '->', '/'].includes(last.text)) return false;
      depth += last.text === '(' ? 1 : last.text === ')' ? -1 : 0;
    }
    const after = scanner.peek(last.end).text;
    return COMPARISONS.has(after) || ['+', '-', '*', '%'].includes(after);
  }

  private argument(): string | RegExp {
    const { scanner } = this;
    const token = scanner.peek();
    if (token.kind === 'string') return scanner.takeString();
    scanner.position = token.start;
    if (token.text !== '/') {
      const name = scanner.take(ARGUMENT);
      if (name === undefined) throw scanner.unexpected('a name, a "quoted string" or a /regex/');
      return name;
    }
    const regex = scanner.take(REGEX);
    if (regex === undefined) throw scanner.error(token.start, 'This regex is never closed');
    const close = regex.lastIndexOf('/');
    try {
      return new RegExp(regex.slice(1, close), regex.slice(close + 1));
    } catch (error) {
      throw scanner.error(token.start, messageOf(error));
    }
  }

  private comparison(): Formula {
    const { scanner } = this;
    const { start } = scanner.peek();
    const left = this.sum();
    if (COMPARISONS.has(scanner.peek().text)) {
      const operator = scanner.next().text as Comparison;
      const atom = { kind: 'compare', operator, left, right: this.sum(), column: start + 1 } as const;
      const others = operandsOf(atom).filter((term) => term.kind !== 'literal' || typeof term.value !== 'number');
      if (others.some(({ kind }) => kind === 'count') && others.some(({ kind }) => kind !== 'count'))
        throw scanner.error(start, 'A count can be compared only with numbers and other counts');
      return atom;
    }
    if (left.kind === 'path') return { kind: 'truthy', term: left, column: start + 1 };
    const written = scanner.text.slice(start, scanner.position);
    throw scanner.unexpected(
      'a comparison',
      left.kind === 'literal' ? `For a state, write state(${written}).` : undefined,
    );
  }

  private sum(): Term {
    return this.chain(['+', '-'], () => this.chain(['*', '%'], () => this.factor()));
  }

  private chain(operators: readonly ('+' | '-' | '*' | '%')[], operand: () => Term, left = operand()): Term {
    const operator = operators.find((each) => this.scanner.accept(each));
    if (!operator) return left;
    return this.nest(() => this.chain(operators, operand, { kind: 'arithmetic', operator, left, right: operand() }));
  }

  private factor(): Term {
    const { scanner } = this;
    const token = scanner.peek();
    if (token.kind === 'string') return { kind: 'literal', value: scanner.takeString() };
    if (token.kind === 'number') return { kind: 'literal', value: Number(scanner.next().text) };
    if (LITERALS.has(token.text)) return { kind: 'literal', value: LITERALS.get(scanner.next().text) };
    if (scanner.accept('context')) return { kind: 'path', path: this.path(), column: token.start + 1 };
    if (token.text === 'count' && scanner.peek(token.end).text === '(') {
      scanner.next();
      scanner.expect('(');
      const column = scanner.peek().start + 1;
      const pattern = this.argument();
      scanner.expect(')', 'count takes one state, or a /regex/. Add counts up with +.');
      return { kind: 'count', pattern, column };
    }
    if (scanner.accept('-')) {
      const right = this.nest(() => this.factor());
      if (right.kind === 'literal' && typeof right.value === 'number')
        return { kind: 'literal', value: 0 - right.value };
      return { kind: 'arithmetic', operator: '-', left: { kind: 'literal', value: 0 }, right };
    }
    if (!scanner.accept('(')) {
      const hint =
        token.kind === 'word' ? `Did you mean "${token.text}" in quotes, or context.${token.text}?` : undefined;
      throw scanner.unexpected('a number, a "string" or context.…', hint);
    }
    const inner = this.nest(() => this.sum());
    scanner.expect(')');
    return inner;
  }

  private path(): (string | number)[] {
    const { scanner } = this;
    const path: (string | number)[] = [];
    for (;;) {
      const field = scanner.take(FIELD);
      if (field !== undefined) path.push(field.slice(field.indexOf('.') + 1));
      else if (scanner.take(/\[/y)) path.push(this.index());
      else if (path.length) return path;
      else throw scanner.unexpected('a field, as in context.count');
    }
  }

  private index(): string | number {
    const { scanner } = this;
    const { kind } = scanner.peek();
    if (kind !== 'number' && kind !== 'string') throw scanner.unexpected('an index or a "quoted key"');
    const index = kind === 'string' ? scanner.takeString() : Number(scanner.next().text);
    scanner.expect(']');
    return index;
  }
}
