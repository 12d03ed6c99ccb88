import { cached } from '../automaton/lazy.js';
import { countedPath } from '../check/graded/shape.js';
import { looksAhead } from '../check/ltl/tense.js';
import { binary, type Formula, type Graded, unary } from '../logic/formula.js';
import { exposeTop } from '../logic/normal-form.js';
import { FormulaNumbering } from '../logic/numbering.js';

/** The quantifier of a formula which says that there are more paths than its grade. */
export function manyPaths(formula: Formula): Graded | undefined {
  const top = exposeTop(formula);
  const core = top.kind === 'not' ? top.operand : top;
  return core.kind === 'graded' && (core.quantifier === 'E') === (core === top) ? core : undefined;
}

/**
 * The path formula whose runs show most of a state formula: each `E` that one path can serve is dropped. What speaks
 * of all runs stays as it is, to be claimed where the path gets there. A graded quantifier on top is taken as read.
 */
export function planFor(whole: Formula): Formula {
  const numbering = new FormulaNumbering();
  const known = new Map<number, Formula>();
  const plan = (formula: Formula): Formula =>
    cached(known, numbering.of(formula), () => {
      const planned = follow(formula);
      return looksAhead(planned) || exposeTop(formula).kind === 'E' ? planned : formula;
    });

  function follow(formula: Formula): Formula {
    const graded = manyPaths(formula);
    if (graded) return binary('and', formula, plan(countedPath(graded)));
    const top = exposeTop(formula);
    switch (top.kind) {
      case 'E':
        return plan(top.operand);
      case 'X':
      case 'F':
        return unary(top.kind, plan(top.operand));
      case 'or':
        return binary('or', plan(top.left), plan(top.right));
      case 'and':
        if (!looksAhead(top.left) && looksAhead(plan(top.right))) return binary('and', top.left, plan(top.right));
        return looksAhead(top.right) ? formula : binary('and', plan(top.left), top.right);
      case 'U':
      case 'W':
        return looksAhead(top.left) ? formula : binary(top.kind, top.left, plan(top.right));
      case 'R':
        return looksAhead(top.right) ? formula : binary('W', top.right, plan(binary('and', top.left, top.right)));
      default:
        return formula;
    }
  }

  const graded = manyPaths(whole);
  return plan(graded ? countedPath(graded) : whole);
}
