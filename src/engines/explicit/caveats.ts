import type { Formula } from '../../logic/formula.js';
import type { Answer } from '../answer.js';
import type { Settings } from '../settings.js';
import type { Exploration } from './exploration.js';
import { unheardEndings } from './unheard-endings.js';

/** Adds what the explored graph leaves out, and the formula might have seen. */
export function withCaveats(
  answer: Answer,
  { checker, leftOut }: Exploration,
  formula: Formula,
  { actors }: Pick<Settings, 'actors'>,
): Answer {
  if (answer.verdict === 'undecided') return answer;
  const unheard = unheardEndings(checker, formula, actors);
  return {
    ...answer,
    isAssumed: () => unheard.length > 0 || answer.isAssumed(),
    notes: () => [...(answer.notes?.() ?? []), ...unheard, ...leftOut],
  };
}
