import {
  binary,
  FALSE,
  type Formula,
  isBinary,
  type Junction,
  joinAll,
  mapChildren,
  not,
  partsOf,
  TRUE,
  unary,
} from '../../logic/formula.js';
import { exposeTop } from '../../logic/normal-form.js';
import { print } from '../../logic/print.js';

/** Joins formulas, leaving out constants and repeats. */
export function junction(kind: Junction, formulas: readonly Formula[]): Formula {
  const [neutral, absorbing] = kind === 'and' ? [TRUE, FALSE] : [FALSE, TRUE];
  const parts = new Map(formulas.flatMap((each) => partsOf(kind, each)).map((part) => [print(part), part]));
  parts.delete(print(neutral));
  if (parts.has(print(absorbing)) || [...parts.values()].some((part) => parts.has(print(not(part))))) return absorbing;
  return joinAll(kind, [...parts.values()]);
}

/** A quantifier over a path formula in which nothing is negated but atoms, with constant operands folded away. */
export function quantify(quantifier: 'A' | 'E', path: Formula): Formula {
  if ('operand' in path) return path.operand.kind === 'constant' ? path.operand : unary(quantifier, path);
  if (!isBinary(path)) return path;
  const { kind, left, right } = path;
  if (right.kind === 'constant') {
    return kind === 'W' && !right.value ? quantify(quantifier, unary('G', left)) : right;
  }
  if (left.kind !== 'constant') return unary(quantifier, path);
  if (!left.value) return right;
  return kind === 'W' ? TRUE : unary(quantifier, unary('F', right));
}

/** A CTL formula with only `&`, `|`, negated atoms and X, F, G, U and W, and with `replace` applied to its atoms. */
export function normalised(written: Formula, replace: (atom: Formula) => Formula = (atom) => atom): Formula {
  const formula = exposeTop(written);
  const inside = (part: Formula) => normalised(part, replace);
  if (formula.kind === 'and' || formula.kind === 'or')
    return junction(formula.kind, [formula.left, formula.right].map(inside));
  if (formula.kind === 'A' || formula.kind === 'E') {
    const path = exposeTop(formula.operand);
    const weak = path.kind === 'R' ? binary('W', path.right, binary('and', path.left, path.right)) : path;
    return quantify(formula.kind, mapChildren(weak, inside));
  }
  if (formula.kind === 'not') return exposeTop(not(replace(formula.operand)));
  return formula.kind === 'constant' ? formula : replace(formula);
}
