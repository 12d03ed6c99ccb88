import type { BinaryOperator } from 'acorn';
import { isPrimitive, kindOf } from '../containers.js';
import { areKnown, hasProperty, toKey, unknownCoercion, unknownFrom } from './objects.js';
import type { Run } from './run.js';
import { derive, isSymbolic, type Symbolic } from './symbolic.js';
import { originals } from './transfer.js';

type Coercing = Exclude<BinaryOperator, '===' | '!==' | '!=' | 'in' | 'instanceof'>;

// The operands are of any type. They are called numbers only so that the operators compile.
const COERCING: Record<Coercing, (a: number, b: number) => unknown> = {
  // biome-ignore lint/suspicious/noDoubleEquals: this is the operator's definition
  '==': (a, b) => a == b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  '<<': (a, b) => a << b,
  '>>': (a, b) => a >> b,
  '>>>': (a, b) => a >>> b,
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '**': (a, b) => a ** b,
  '|': (a, b) => a | b,
  '^': (a, b) => a ^ b,
  '&': (a, b) => a & b,
};

export function binary(run: Run, operator: BinaryOperator, left: unknown, right: unknown): unknown {
  const [a, b] = [run.resolve(left), run.resolve(right)];
  if (operator === '===') return identical(run, a, b);
  if (operator === '!==') return not(run, identical(run, a, b));
  if (operator === '!=') return not(run, binary(run, '==', a, b));
  if (operator === 'in') return hasProperty(run, b, toKey(run, a), false);
  if (operator === 'instanceof') {
    const isDecided = !isSymbolic(a) && areKnown(run, [b]);
    return isDecided ? run.really(() => a instanceof (b as typeof Object)) : unknownFrom(run, [a, b], { fresh: true });
  }
  if (operator === '==' && (a === null || a === undefined)) return isNullish(run, b);
  if (operator === '==' && (b === null || b === undefined)) return isNullish(run, a);
  if (operator === '==' && kindOf(a) && kindOf(b)) return identical(run, a, b);
  return coerce(run, [a, b], COERCING[operator]);
}

/** Applies an operation that turns its operands into primitives. */
export function coerce(run: Run, operands: unknown[], operation: (...operands: never[]) => unknown): unknown {
  const values = operands.map((operand) => run.resolve(operand));
  return areKnown(run, values) ? run.really(() => operation(...(values as never[]))) : unknownCoercion(run, values);
}

export function identical(run: Run, left: unknown, right: unknown): boolean | Symbolic {
  const [a, b] = [run.resolve(left), run.resolve(right)];
  if (isSymbolic(b) && !isSymbolic(a)) return identical(run, b, a);
  if (isSymbolic(a)) {
    if (run.truthOf(a) === !run.truthOf(b) && !isSymbolic(b)) return false;
    if (!isPrimitive(b)) return run.heap.derive([a, b], { fresh: true });
    const make = () => derive([a], { fresh: true, equates: { subject: a, constant: b } });
    return run.partOf(a, typeof b === 'string' ? `=${b}` : typeof b === 'symbol' ? {} : b, make);
  }
  if (a === b || isPrimitive(a) || isPrimitive(b)) return a === b;
  // A joined object may be either of its sources, and arguments that hold unknowns are copies.
  const isVague = (one: object, other: object) =>
    run.heap.joined.has(one) || (originals.has(one) && !run.heap.owns(other) && kindOf(one) === kindOf(other));
  const isOpen = isVague(a as object, b as object) || isVague(b as object, a as object);
  return isOpen && run.heap.derive([a, b], { fresh: true });
}

export function not(run: Run, operand: unknown): boolean | Symbolic {
  const truth = run.truthOf(operand);
  if (truth !== undefined) return !truth;
  const negates = run.resolve(operand) as Symbolic;
  return derive([negates], { fresh: true, negates });
}

export function isNullish(run: Run, operand: unknown): boolean | Symbolic {
  const value = run.resolve(operand);
  if (!isSymbolic(value)) return value === null || value === undefined;
  return run.truthOf(value) !== true && run.partOf(value, 'is nullish', () => derive([value], { fresh: true }));
}

export function typeOf(run: Run, operand: unknown): unknown {
  const value = run.resolve(operand);
  return isSymbolic(value) ? run.partOf(value, 'typeof', () => derive([value], { fresh: true })) : typeof value;
}
