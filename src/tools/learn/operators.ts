import { KripkitError } from '../../automaton/errors.js';
import type { BinaryKind, UnaryKind } from '../../logic/formula.js';

export const LOGICS = ['ltl', 'ctl'] as const;
export type Logic = (typeof LOGICS)[number];

/** A Boolean function that works on 32 truth values at once. It is kept as a polynomial, so that one piece of code runs them all. */
export class Bitwise {
  private readonly constant: number;
  private readonly ofA: number;
  private readonly ofB: number;
  private readonly ofBoth: number;

  constructor(definition: (a: number, b: number) => number) {
    this.constant = definition(0, 0);
    this.ofA = this.constant ^ definition(-1, 0);
    this.ofB = this.constant ^ definition(0, -1);
    this.ofBoth = this.constant ^ this.ofA ^ this.ofB ^ definition(-1, -1);
  }

  of(a: number, b: number): number {
    return this.constant ^ (a & this.ofA) ^ (b & (this.ofB ^ (a & this.ofBoth)));
  }
}

/** An operator as `hold U goal`, or as the negation of that under the other quantifier. */
interface Until {
  hold: Bitwise;
  goal: Bitwise;
  negated: boolean;
}

/** One node of a formula: in CTL, a quantifier and its temporal operator count as one. With neither `connective` nor `until`, it is X. */
export interface FormulaOperator {
  name: string;
  kind: UnaryKind | BinaryKind;
  quantifier: 'A' | 'E' | undefined;
  arity: 1 | 2;
  commutes: boolean;
  connective: Bitwise | undefined;
  until: Until | undefined;
}

type TruthFunction = (a: number, b: number) => number;

const NO_PARTS = { quantifier: undefined, commutes: false, connective: undefined, until: undefined };

const connective = (name: string, kind: FormulaOperator['kind'], definition: TruthFunction): FormulaOperator => ({
  name,
  kind,
  arity: kind === 'not' ? 1 : 2,
  ...NO_PARTS,
  commutes: definition(0, -1) === definition(-1, 0),
  connective: new Bitwise(definition),
});

const temporal = (
  kind: FormulaOperator['kind'],
  arity: 1 | 2,
  until?: { hold: TruthFunction; goal: TruthFunction; negated: boolean },
): FormulaOperator => ({
  name: kind,
  kind,
  arity,
  ...NO_PARTS,
  until: until && { hold: new Bitwise(until.hold), goal: new Bitwise(until.goal), negated: until.negated },
});

export const NOT = connective('!', 'not', (a) => ~a);
export const AND = connective('&', 'and', (a, b) => a & b);
export const OR = connective('|', 'or', (a, b) => a | b);
export const NEXT = temporal('X', 1);

const CONNECTIVES = [
  NOT,
  AND,
  OR,
  connective('->', 'implies', (a, b) => ~a | b),
  connective('<->', 'iff', (a, b) => ~(a ^ b)),
];
const TEMPORAL = [
  temporal('G', 1, { hold: () => -1, goal: (a) => ~a, negated: true }),
  temporal('F', 1, { hold: () => -1, goal: (a) => a, negated: false }),
  NEXT,
  temporal('U', 2, { hold: (a) => a, goal: (_, b) => b, negated: false }),
  temporal('W', 2, { hold: (_, b) => ~b, goal: (a, b) => ~(a | b), negated: true }),
  temporal('R', 2, { hold: (a) => ~a, goal: (_, b) => ~b, negated: true }),
];
const QUANTIFIED = TEMPORAL.flatMap((each) =>
  (['A', 'E'] as const).map((quantifier) => ({ ...each, quantifier, name: quantifier + each.name })),
);
const ALL: Record<Logic, FormulaOperator[]> = {
  ltl: [...CONNECTIVES, ...TEMPORAL],
  ctl: [...CONNECTIVES, ...QUANTIFIED],
};

/** The operators with these names, or the usual ones of the literature. */
export function operatorsOf(logic: Logic, names?: readonly string[]): FormulaOperator[] {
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
export const isUniversal = ({ quantifier, until }: FormulaOperator): boolean =>
  quantifier !== undefined && (quantifier === 'A') !== (until?.negated ?? false);
