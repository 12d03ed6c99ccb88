import type { Memory, State } from '../automaton/automaton.js';
import { KripkitError, messageOf } from '../automaton/errors.js';
import { isUnknown, Unknown } from '../automaton/unknown.js';
import { ValueTable } from '../automaton/values.js';
import type { Atom, Comparison, MemoryPath, Term } from '../logic/formula.js';
import { pathsOf } from '../logic/formula.js';

export type MemoryAtom = Extract<Atom, { kind: 'compare' | 'truthy' }>;

const UNKNOWN = new Unknown('is computed from an unknown');

/** The fields of the memory that an atom reads. */
export const fieldsOf = (atom: Atom): string[] => pathsOf(atom).map(({ path }) => String(path[0]));

export function hasMember(value: unknown, key: string | number): boolean {
  if (value === null || value === undefined) return false;
  if (value instanceof Map && value.has(key)) return true;
  return key in Object(value) && typeof memberOf(value, key) !== 'function' ? true : Object.hasOwn(Object(value), key);
}

export function memberOf(value: unknown, key: string | number): unknown {
  if (isUnknown(value)) return value;
  if (value instanceof Map && value.has(key)) return value.get(key);
  try {
    return (value as Record<string | number, unknown> | null | undefined)?.[key];
  } catch (cause) {
    throw new KripkitError('bad-formula', `The getter "${key}" throws in some state: ${messageOf(cause)}`, {
      hint: 'Write the formula over the fields that the getter reads.',
      cause,
    });
  }
}

export function readPath(memory: Memory, state: State, path: MemoryPath): unknown {
  let value = memory.field(state, String(path[0]));
  for (let i = 1; i < path.length; i++) value = memberOf(value, path[i]!);
  return value;
}

function holdsUnknown(value: unknown, seen = new Set<unknown>()): boolean {
  if (isUnknown(value)) return true;
  if (typeof value !== 'object' || value === null || seen.has(value)) return false;
  seen.add(value);
  const parts = value instanceof Map || value instanceof Set ? [...value] : Object.values(value);
  return parts.some((part) => holdsUnknown(part, seen));
}

const isNumeric = (value: unknown): value is number | bigint => typeof value === 'number' || typeof value === 'bigint';
const isWhole = (value: unknown): value is number | bigint => typeof value === 'bigint' || Number.isInteger(value);
const plain = (value: unknown) => (value instanceof Date ? value.getTime() : value);

const ARITHMETIC = {
  '+': (a: number, b: number) => a + b,
  '-': (a: number, b: number) => a - b,
  '*': (a: number, b: number) => a * b,
  '%': (a: number, b: number) => a % b,
};

function calculate(operator: keyof typeof ARITHMETIC, a: unknown, b: unknown): unknown {
  const apply = ARITHMETIC[operator] as (a: unknown, b: unknown) => unknown;
  if (typeof a === 'number' && typeof b === 'number') return apply(a, b);
  if (isUnknown(a) || isUnknown(b)) return UNKNOWN;
  if (operator === '+' && typeof a === 'string' && typeof b === 'string') return a + b;
  if (isWhole(a) && isWhole(b) && !(operator === '%' && !b)) return apply(BigInt(a), BigInt(b));
  const number = (value: unknown) => (isNumeric(value) || typeof value === 'boolean' ? Number(value) : Number.NaN);
  return apply(number(a), number(b));
}

function areEqual(a: unknown, b: unknown): boolean | undefined {
  if (isNumeric(a) && isNumeric(b)) return a >= b && a <= b;
  if (!a || !b || typeof a !== 'object' || typeof b !== 'object') return (a ?? null) === (b ?? null);
  if (holdsUnknown(a) || holdsUnknown(b)) return undefined;
  const values = new ValueTable();
  return values.intern(a) === values.intern(b);
}

function compare(operator: Comparison, a: unknown, b: unknown): boolean | undefined {
  if (isUnknown(a) || isUnknown(b)) return undefined;
  if (operator === '==' || operator === '!=') {
    const equal = areEqual(a, b);
    return equal === undefined ? undefined : equal === (operator === '==');
  }
  if (!(isNumeric(a) && isNumeric(b)) && !(typeof a === 'string' && typeof b === 'string')) return false;
  if (operator === '<') return a < b;
  if (operator === '>') return a > b;
  return operator === '<=' ? a <= b : a >= b;
}

function compileTerm(term: Term, memory: Memory): (state: State) => unknown {
  if (term.kind === 'literal') return () => term.value;
  if (term.kind === 'path') return (state) => readPath(memory, state, term.path);
  if (term.kind === 'count') throw new Error('A count is not memory.');
  const [left, right] = [compileTerm(term.left, memory), compileTerm(term.right, memory)];
  return (state) => calculate(term.operator, plain(left(state)), plain(right(state)));
}

/** The truth of a memory atom in a state, or undefined where it reads an unknown. */
export function compileMemoryAtom(atom: MemoryAtom, memory: Memory): (state: State) => boolean | undefined {
  if (atom.kind === 'compare') {
    const [left, right] = [compileTerm(atom.left, memory), compileTerm(atom.right, memory)];
    return (state) => compare(atom.operator, plain(left(state)), plain(right(state)));
  }
  const read = compileTerm(atom.term, memory);
  return (state) => {
    const value = read(state);
    return isUnknown(value) ? undefined : Boolean(value);
  };
}
