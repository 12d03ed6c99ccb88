import { printDuration } from '../automaton/duration.js';
import { type Atom, type BinaryKind, type Formula, isAtom, isBinary, type MemoryPath, type Term } from './formula.js';

const SIGNS = { and: '&', or: '|', implies: '->', iff: '<->', U: 'U', R: 'R', W: 'W', S: 'S' } as const;
const IDENTIFIER = /^[\p{L}_$][\p{L}\p{M}\p{N}_$]*$/u;
const PLAIN_ARGUMENT = /^[\p{L}\p{M}\p{N}_$.-]+$/u;
const PLAIN_NAME = /^[\p{L}_$][\p{L}\p{M}\p{N}_$]*(?:[.-][\p{L}\p{M}\p{N}_$]+)*$/u;
const RESERVED = /^(?:[AE][XFG]?|[XFGYOHURWS]|GF|FG|Mx|mx|true|false|null|undefined|context)(?:$|[.-])/;

export const printBinary = (kind: BinaryKind): string => SIGNS[kind];

/** A name as the argument of `event(…)` and its like. */
export const printArgument = (name: string): string => (PLAIN_ARGUMENT.test(name) ? name : JSON.stringify(name));

/** A state or proposition as a formula: bare where that parses. */
export function printName(name: string): string {
  return PLAIN_NAME.test(name) && !RESERVED.test(name) ? name : `state(${printArgument(name)})`;
}

export function printPath(path: MemoryPath): string {
  const part = (key: string | number) =>
    typeof key === 'string' && IDENTIFIER.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`;
  return `context${path.map(part).join('')}`;
}

function printTerm(term: Term, nested = false): string {
  if (term.kind === 'path') return printPath(term.path);
  if (term.kind === 'count')
    return `count(${typeof term.pattern === 'string' ? printArgument(term.pattern) : term.pattern})`;
  if (term.kind === 'literal') return typeof term.value === 'string' ? JSON.stringify(term.value) : String(term.value);
  const text = `${printTerm(term.left, true)} ${term.operator} ${printTerm(term.right, true)}`;
  return nested ? `(${text})` : text;
}

function printAtom(atom: Atom): string {
  switch (atom.kind) {
    case 'name':
      return printName(atom.name);
    case 'named':
      return `${atom.negative ? '!' : ''}${atom.of}(${typeof atom.pattern === 'string' ? printArgument(atom.pattern) : atom.pattern})`;
    case 'built-in':
      return `${atom.name}()`;
    case 'truthy':
      return printTerm(atom.term);
    case 'compare':
      return `${printTerm(atom.left)} ${atom.operator} ${printTerm(atom.right)}`;
  }
}

const grouped = (formula: Formula) => (isBinary(formula) ? `(${print(formula)})` : print(formula));

/** Text that parses back to a formula with the same meaning. */
export function print(formula: Formula): string {
  if (formula.kind === 'constant') return String(formula.value);
  if (isAtom(formula)) return printAtom(formula);
  if (isBinary(formula)) {
    const { kind } = formula;
    const side = (part: Formula) =>
      part.kind === kind && (kind === 'and' || kind === 'or') ? print(part) : grouped(part);
    return `${side(formula.left)} ${SIGNS[kind]} ${side(formula.right)}`;
  }
  const { operand } = formula;
  if (formula.kind === 'within') return `F<=${printDuration(formula.milliseconds)} ${grouped(operand)}`;
  const isSimplePath = ['X', 'F', 'G', 'within'].includes(operand.kind);
  if (formula.kind === 'graded') {
    const quantifier = `${formula.quantifier}${formula.quantifier === 'E' ? '>' : '<='}${formula.grade}`;
    return `${quantifier} ${isSimplePath ? print(operand) : `[${print(operand)}]`}`;
  }
  const { kind } = formula;
  if (kind === 'A' || kind === 'E') return kind + (isSimplePath ? print(operand) : `[${print(operand)}]`);
  if (kind === 'Mx' || kind === 'mx') return `${kind}(${print(operand)})`;
  if (kind === 'not') return `!${operand.kind === 'compare' ? `(${print(operand)})` : grouped(operand)}`;
  return `${kind} ${grouped(operand)}`;
}
