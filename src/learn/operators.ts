import { KripkitError } from '../automaton/errors.js';
import type { BinaryKind, UnaryKind } from '../logic/formula.js';

export const LOGICS = ['ltl', 'ctl'] as const;
export type Logic = (typeof LOGICS)[number];

/** Works on 32 truth values at once. */
export type Bitwise = (a: number, b: number) => number;

/** An operator as `hold U goal`, or as the negation of that under the other quantifier. */
export interface Until {
  hold: Bitwise;
  goal: Bitwise;
  negated: boolean;
}

/** One node of a formula: in CTL, a quantifier and its temporal operator count as one. With neither `connective` nor `until`, it is X. */
export interface Operator {
  name: string;
  kind: UnaryKind | BinaryKind;
  quantifier: 'A' | 'E' | undefined;
  arity: 1 | 2;
  commutes: boolean;
  connective: Bitwise | undefined;
  until: Until | undefined;
}

const define = (name: string, kind: Operator['kind'], arity: 1 | 2, more: Partial<Operator> = {}): Operator => ({
  name,
  kind,
  quantifier: undefined,
  arity,
  commutes: false,
  connective: undefined,
  until: undefined,
  ...more,
});

export const NOT = define('!', 'not', 1, { connective: (a) => ~a });
export const AND = define('&', 'and', 2, { connective: (a, b) => a & b, commutes: true });
export const OR = define('|', 'or', 2, { connective: (a, b) => a | b, commutes: true });
export const NEXT = define('X', 'X', 1);

const CONNECTIVES = [
  NOT,
  AND,
  OR,
  define('->', 'implies', 2, { connective: (a, b) => ~a | b }),
  define('<->', 'iff', 2, { connective: (a, b) => ~(a ^ b), commutes: true }),
];
const TEMPORAL = [
  define('G', 'G', 1, { until: { hold: () => -1, goal: (a) => ~a, negated: true } }),
  define('F', 'F', 1, { until: { hold: () => -1, goal: (a) => a, negated: false } }),
  NEXT,
  define('U', 'U', 2, { until: { hold: (a) => a, goal: (_, b) => b, negated: false } }),
  define('W', 'W', 2, { until: { hold: (_, b) => ~b, goal: (a, b) => ~(a | b), negated: true } }),
  define('R', 'R', 2, { until: { hold: (a) => ~a, goal: (_, b) => ~b, negated: true } }),
];
const QUANTIFIED = TEMPORAL.flatMap((each) =>
  (['A', 'E'] as const).map((quantifier) => ({ ...each, quantifier, name: quantifier + each.name })),
);
const ALL: Record<Logic, Operator[]> = { ltl: [...CONNECTIVES, ...TEMPORAL], ctl: [...CONNECTIVES, ...QUANTIFIED] };

/** The operators with these names, or the usual ones of the literature. */
export function operatorsOf(logic: Logic, names?: readonly string[]): Operator[] {
  const all = ALL[logic];
  if (!names) return all.filter(({ kind }) => kind !== 'iff' && kind !== 'W' && kind !== 'R');
  const choices = all.map(({ name }) => name);
  const wrong = names.find((name) => !choices.includes(name));
  if (wrong === undefined) return all.filter(({ name }) => names.includes(name));
  throw new KripkitError(
    'bad-option',
    `${logic.toUpperCase()} has no operator "${wrong.slice(0, 40)}" to learn with.`,
    {
      hint: `The operators are: ${choices.join(' ')}`,
    },
  );
}

/** Whether the least fixpoint behind an operator asks for every successor. */
export const isUniversal = ({ quantifier, until }: Operator): boolean =>
  quantifier !== undefined && (quantifier === 'A') !== (until?.negated ?? false);
