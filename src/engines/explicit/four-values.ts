import { listSome } from '../../automaton/suggest.js';
import type { Checker } from '../../check/checker.js';
import { contradictionsBehind, stateNames } from '../../check/contradictions.js';
import { complement } from '../../explore/state-set.js';
import type { Formula } from '../../logic/formula.js';
import type { FourValues } from '../answer.js';

const listed = (states: readonly string[]) => (states.length ? listSome(states) : 'no state');

/** What a report says of a formula on a four-valued model. With several initial states, their values are conjoined. */
export function fourValues(checker: Checker, formula: Formula): FourValues & { notes: string[] } {
  const labelling = checker.labelling(formula);
  const { kripke } = labelling;
  const { sure, possible } = labelling.bounds(formula);
  const isVerified = kripke.starts.every(({ node }) => sure[node]);
  const isFalsified = kripke.starts.some(({ node }) => !possible[node]);
  const value = isVerified ? (isFalsified ? 'both' : 'true') : isFalsified ? 'false' : 'neither';

  // Past operators split a state by the ways to it, and then it counts as verified only if it is by every way.
  const unverified = new Set(stateNames(kripke, complement(sure)));
  const verified = stateNames(kripke, sure).filter((state) => !unverified.has(state));
  const falsified = stateNames(kripke, complement(possible));
  const contradictions = value === 'both' ? contradictionsBehind(labelling, formula) : [];
  const labels = contradictions.map(({ state, proposition }) => `${proposition} in ${state}`);
  const notes = [
    `It is verified in ${listed(verified)}, and falsified in ${listed(falsified)}.`,
    ...(labels.length ? [`It is both because of labels that are both true and false: ${listSome(labels)}.`] : []),
  ];
  return { value, verified, falsified, contradictions, notes };
}
