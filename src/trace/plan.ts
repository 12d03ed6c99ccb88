import { cached } from '../automaton/lazy.js';
import { isCtlPath } from '../logic/classify.js';
import { binary, childrenOf, type Formula, TRUE, unary } from '../logic/formula.js';
import { exposeTop } from '../logic/normal-form.js';
import { FormulaNumbering } from '../logic/numbering.js';

/** What a path must do next to show that `formula` is true where it stands. */
export type Stage = { formula: Formula } & (
  | /** No path shows more: it is an atom, or speaks of all runs. */ { kind: 'claim' }
  | { kind: 'either'; options: Stage[] }
  | /** Claim one conjunct, and go on to show the other. */ { kind: 'both'; claimed: Formula; onward: Stage }
  | { kind: 'next'; onward: Stage }
  | { kind: 'until'; hold: Formula; onward: Stage }
  | { kind: 'forever'; hold: Formula }
);

const exists = (path: Formula) => unary('E', path);

/** Takes a state formula apart into the stages of the one path that shows most of it. */
export function planFor(whole: Formula): Stage {
  const numbering = new FormulaNumbering();
  const known = new Map<number, Stage>();
  const plan = (formula: Formula): Stage => cached(known, numbering.of(formula), () => stageOf(formula));

  function stageOf(formula: Formula): Stage {
    const top = exposeTop(formula);
    if (top.kind === 'E') return alongPath(formula, exposeTop(top.operand));
    if (top.kind !== 'and' && top.kind !== 'or') return { formula, kind: 'claim' };
    const [left, right] = [plan(top.left), plan(top.right)];
    if (left.kind === 'claim' && right.kind === 'claim') return { formula, kind: 'claim' };
    if (top.kind === 'or') return { formula, kind: 'either', options: [left, right] };
    const [claimed, onward] = right.kind === 'claim' ? [right, left] : [left, right];
    return { formula, kind: 'both', claimed: claimed.formula, onward };
  }

  function alongPath(formula: Formula, path: Formula): Stage {
    if (!isCtlPath(path)) return { formula, kind: 'claim' };
    const [a, b] = childrenOf(path) as [Formula, Formula];
    if (path.kind === 'X') return { formula, kind: 'next', onward: plan(a) };
    if (path.kind === 'F') return { formula, kind: 'until', hold: TRUE, onward: plan(a) };
    if (path.kind === 'U') return { formula, kind: 'until', hold: a, onward: plan(b) };
    if (path.kind === 'G') return { formula, kind: 'forever', hold: a };
    const [hold, goal] = path.kind === 'W' ? [a, b] : [b, binary('and', a, b)];
    return {
      formula,
      kind: 'either',
      options: [plan(exists(binary('U', hold, goal))), plan(exists(unary('G', hold)))],
    };
  }

  return plan(whole);
}
