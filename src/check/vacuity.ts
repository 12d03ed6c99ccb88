import { type Atom, FALSE, type Formula, isAtom, isBinary } from '../logic/formula.js';
import { isNameAtom, type Names } from './names.js';

const MOST_PREMISES_TRIED = 8;

interface Weakening {
  premise: Formula;
  /** The whole formula, with the conclusion of that premise replaced by false. */
  formula: Formula;
}

/** Only implications that the formula asserts count: none under a negation or an existential quantifier. */
function* withoutConclusions(formula: Formula): Generator<Weakening> {
  const inside = function* (part: Formula, rebuild: (changed: Formula) => Formula) {
    for (const each of withoutConclusions(part)) yield { premise: each.premise, formula: rebuild(each.formula) };
  };
  if (isBinary(formula)) {
    if (formula.kind === 'iff') return;
    if (formula.kind !== 'implies') yield* inside(formula.left, (left) => ({ ...formula, left }));
    else if (formula.right.kind !== 'constant') yield { premise: formula.left, formula: { ...formula, right: FALSE } };
    yield* inside(formula.right, (right) => ({ ...formula, right }));
  } else if ('operand' in formula && !['not', 'E', 'mx', 'graded'].includes(formula.kind)) {
    yield* inside(formula.operand, (operand) => ({ ...formula, operand }));
  }
}

/** For a formula that holds: a premise that is never met, so that its conclusion could be anything (Beer et al. 1997). */
export function unmetPremise(formula: Formula, holds: (formula: Formula) => boolean): Formula | undefined {
  let tried = 0;
  for (const weakening of withoutConclusions(formula)) {
    if (holds(weakening.formula)) return weakening.premise;
    if (++tried === MOST_PREMISES_TRIED) break;
  }
  return undefined;
}

/** The atoms that a formula says something against: `x` in `G !x`. */
export function deniedAtoms(formula: Formula, isDenied = false): Atom[] {
  if (isAtom(formula)) return isDenied ? [formula] : [];
  if ('operand' in formula) return deniedAtoms(formula.operand, isDenied !== (formula.kind === 'not'));
  if (!isBinary(formula) || formula.kind === 'iff') return [];
  return [
    ...deniedAtoms(formula.left, isDenied !== (formula.kind === 'implies')),
    ...deniedAtoms(formula.right, isDenied),
  ];
}

export function deniedStates(names: Names, formula: Formula): string[] {
  const meanings = deniedAtoms(formula)
    .filter(isNameAtom)
    .map((atom) => names.meaning(atom));
  return meanings.flatMap((meaning) => (meaning.of === 'state' ? meaning.names : []));
}
