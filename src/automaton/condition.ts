import { cached } from './lazy.js';
import type { InputValues } from './step.js';

/** A Boolean function of a structure's variables and inputs. Parts are shared, so whatever walks one must remember. */
export type Condition =
  | boolean
  | { kind: 'among'; variable: number; values: readonly number[] }
  | { kind: 'input'; name: string }
  | { kind: 'not'; operand: Condition }
  | { kind: 'all' | 'any'; parts: readonly Condition[] };

export type Leaf = Extract<Condition, { kind: 'among' | 'input' }>;

/** The Boolean operations of one representation: conditions, BDDs, literals of a SAT solver, text. */
export interface Algebra<T> {
  not(operand: T): T;
  all(parts: readonly T[]): T;
  any(parts: readonly T[]): T;
}

export const among = (variable: number, values: readonly number[]): Condition =>
  values.length > 0 && { kind: 'among', variable, values };

export const input = (name: string): Condition => ({ kind: 'input', name });

export function negated(operand: Condition): Condition {
  if (typeof operand === 'boolean') return !operand;
  return operand.kind === 'not' ? operand.operand : { kind: 'not', operand };
}

function junction(kind: 'all' | 'any', given: readonly Condition[]): Condition {
  const neutral = kind === 'all';
  const parts = new Set(given);
  parts.delete(neutral);
  const isDenied = (part: Condition) => typeof part !== 'boolean' && part.kind === 'not' && parts.has(part.operand);
  if (parts.has(!neutral) || given.some(isDenied)) return !neutral;
  return parts.size > 1 ? { kind, parts: [...parts] } : ([...parts][0] ?? neutral);
}

export const all = (parts: readonly Condition[]): Condition => junction('all', parts);
export const any = (parts: readonly Condition[]): Condition => junction('any', parts);

export const CONDITIONS: Algebra<Condition> = { not: negated, all, any };

export const agreeingWith = (values: InputValues): Condition =>
  all(Object.entries(values).map(([name, value]) => (value ? input(name) : negated(input(name)))));

/** Translates conditions into another representation, each shared part once. */
export function translator<T>(algebra: Algebra<T>, leaf: (leaf: Leaf) => T): (condition: Condition) => T {
  const known = new Map<Condition, T>();
  const translate = (condition: Condition): T =>
    cached(known, condition, () => {
      if (typeof condition === 'boolean') return condition ? algebra.all([]) : algebra.any([]);
      if (condition.kind === 'among' || condition.kind === 'input') return leaf(condition);
      if (condition.kind === 'not') return algebra.not(translate(condition.operand));
      return algebra[condition.kind](condition.parts.map(translate));
    });
  return translate;
}

const THREE_VALUED: Algebra<boolean | undefined> = {
  not: (operand) => (operand === undefined ? undefined : !operand),
  all: (parts) => (parts.includes(false) ? false : parts.includes(undefined) ? undefined : true),
  any: (parts) => (parts.includes(true) ? true : parts.includes(undefined) ? undefined : false),
};

/** The truth of conditions in one state. Undefined where it may depend on an input that has no value. */
export function evaluator(state: Int32Array, inputs: InputValues = {}): (condition: Condition) => boolean | undefined {
  return translator(THREE_VALUED, (leaf) => {
    if (leaf.kind === 'among') return leaf.values.includes(state[leaf.variable]!);
    return Object.hasOwn(inputs, leaf.name) ? inputs[leaf.name] : undefined;
  });
}

/** The variables and the inputs that conditions read, in the order written. */
export function readBy(conditions: readonly Condition[]): { variables: Set<number>; inputs: Set<string> } {
  const read = { variables: new Set<number>(), inputs: new Set<string>() };
  const nothing = () => undefined;
  const visit = translator({ not: nothing, all: nothing, any: nothing }, (leaf) => {
    if (leaf.kind === 'among') read.variables.add(leaf.variable);
    else read.inputs.add(leaf.name);
    return undefined;
  });
  conditions.forEach(visit);
  return read;
}
