import { cached } from '../../automaton/lazy.js';
import { binary, type Formula, unary } from '../../logic/formula.js';
import { exposeTop } from '../../logic/normal-form.js';
import { FormulaNumbering } from '../../logic/numbering.js';
import { looksAhead } from './tense.js';

/**
 * `E path` in CTL, if moving the quantifier inwards gets there (the common fragment: Maidl 2000). The two agree
 * wherever a fair run starts. Most requirements are of this kind, and need no automaton.
 */
export function existsInCtl(whole: Formula): Formula | undefined {
  const numbering = new FormulaNumbering();
  const known = new Map<number, Formula | undefined>();
  const exists = (path: Formula): Formula | undefined =>
    looksAhead(path) ? cached(known, numbering.of(path), () => moveInwards(exposeTop(path))) : path;

  function moveInwards(path: Formula): Formula | undefined {
    switch (path.kind) {
      case 'X':
      case 'F': {
        const operand = exists(path.operand);
        return operand && unary('E', unary(path.kind, operand));
      }
      case 'G':
        return looksAhead(path.operand) ? undefined : unary('E', path);
      case 'or':
      case 'and':
      case 'U':
      case 'W':
      case 'R': {
        // Two claims about the future must be met by one path, and two quantifiers could pick two.
        const [first, second] = [looksAhead(path.left), looksAhead(path.right)];
        if ({ or: false, and: first && second, U: first, W: first, R: second }[path.kind]) return undefined;
        const [left, right] = [exists(path.left), exists(path.right)];
        const joined = left && right && binary(path.kind, left, right);
        return path.kind === 'or' || path.kind === 'and' ? joined : joined && unary('E', joined);
      }
      default:
        return undefined;
    }
  }

  return exists(whole);
}
