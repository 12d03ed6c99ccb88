type Operator<Result> = (a: number, b: number) => Result;

/** A string that is computed to be longer than this is taken as unknown. */
export const LONGEST_STRING = 10_000;

// The operands may be any primitives, and JavaScript coerces them here as it would in the user's code.
export const ARITHMETIC = new Map<string, Operator<number>>([
  ['+', (a, b) => a + b],
  ['-', (a, b) => a - b],
  ['*', (a, b) => a * b],
  ['/', (a, b) => a / b],
  ['%', (a, b) => a % b],
  ['**', (a, b) => (typeof a === 'bigint' ? Number(a) ** b : a ** b)],
  ['&', (a, b) => a & b],
  ['|', (a, b) => a | b],
  ['^', (a, b) => a ^ b],
  ['<<', (a, b) => a << b],
  ['>>', (a, b) => a >> b],
  ['>>>', (a, b) => a >>> b],
]);

export const ORDERS = new Map<string, Operator<boolean>>([
  ['<', (a, b) => a < b],
  ['<=', (a, b) => a <= b],
  ['>', (a, b) => a > b],
  ['>=', (a, b) => a >= b],
]);
