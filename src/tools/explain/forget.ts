import { KripkitError } from '../../automaton/errors.js';
import { suggest } from '../../automaton/suggest.js';
import type { Budget } from '../../explore/budget.js';
import { goesBeyondRuns, isCtl } from '../../logic/classify.js';
import { atomsOf, childrenOf, type Formula } from '../../logic/formula.js';
import { print } from '../../logic/print.js';
import { asText } from '../learn/printing.js';
import { whyStopped } from '../stopping.js';
import { Elimination } from './eliminate.js';
import { normalised } from './simplify.js';
import { canList, type ForgettingProblem, forgetOnSmallModels } from './small-models.js';

const MOST_STATES = 3;
const MOST_SUBFORMULAS = 20_000;

export type Forgotten =
  | /** It says exactly what the original says about the other atoms. */ { formula: string; exact: true }
  | {
      formula: string;
      exact: false;
      /**
       * Among models with at most this many states, `formula` is true of exactly those that match, on the other atoms,
       * a model of the original that is no larger than that. Of larger models nothing is claimed.
       */
      upToStates: number;
      /** This follows from the original in models of any size, but it may say less than the original does. */
      consequence: string;
    };

const distinct = (atoms: readonly Formula[]) => [...new Map(atoms.map((atom) => [print(atom), atom])).values()];

/** An upper bound on the normal form's size: `<->`, R and a negated W each write an operand twice. */
function expandedSize(formula: Formula): number {
  const parts = childrenOf(formula).reduce((sum, child) => sum + expandedSize(child), 1);
  return ['iff', 'R', 'W', 'U'].includes(formula.kind) ? 2 * parts : parts;
}

function textOf(formula: Formula): string {
  const written = asText(formula);
  if (written) return written.text;
  throw new KripkitError('too-large', 'The result of forgetting is too long to be a formula.');
}

function onSmallModels(task: ForgettingProblem, budget: Budget): { formula: string; upToStates: number } {
  let found: { formula: string; upToStates: number } | undefined;
  whyStopped(() => {
    for (let states = 1; states <= MOST_STATES && canList(states, task.kept.length, task.forgotten.length); states++) {
      const formula = forgetOnSmallModels(task, states, budget);
      const written = formula && asText(formula);
      if (written) found = { formula: written.text, upToStates: states };
    }
  });
  return found ?? { formula: textOf(task.guess), upToStates: 0 };
}

/** What a CTL formula says about its other atoms. CTL cannot always say that, so the result tells whether it is exact. */
export function forgetAtoms(written: Formula, atoms: readonly Formula[], budget: Budget): Forgotten {
  if (!isCtl(written) || goesBeyondRuns(written)) {
    throw new KripkitError('unsupported', 'Atoms can be forgotten only from plain CTL formulas.', {
      hint: 'Put A or E before each temporal operator.',
    });
  }
  if (expandedSize(written) > MOST_SUBFORMULAS) {
    throw new KripkitError('too-large', `The formula has more than ${MOST_SUBFORMULAS} parts once it is written out.`);
  }
  const names = atomsOf(written).map(print);
  const missing = atoms.map(print).find((name) => !names.includes(name));
  if (missing !== undefined) {
    throw new KripkitError('unknown-name', `The formula has no atom ${missing}.`, {
      hint: suggest(missing, names, 'atoms'),
    });
  }

  const formula = normalised(written);
  const forgotten = distinct(atoms);
  let [guess, exact] = [formula, true];
  for (const atom of forgotten) {
    const elimination = new Elimination(print(atom));
    guess = elimination.from(guess);
    exact &&= elimination.isExact;
  }
  if (exact || (guess.kind === 'constant' && !guess.value)) return { formula: textOf(guess), exact: true };
  const kept = distinct([...forgotten, ...atomsOf(formula)]).slice(forgotten.length);
  return { ...onSmallModels({ formula, guess, kept, forgotten }, budget), exact: false, consequence: textOf(guess) };
}
