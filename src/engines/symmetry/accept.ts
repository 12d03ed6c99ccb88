import { KripkitError } from '../../automaton/errors.js';
import { aboutFormula } from '../../check/property.js';
import { Stopped, untilStopped } from '../../explore/stopped.js';
import type { Settings } from '../settings.js';
import type { TransitionSystem } from '../structural/system.js';
import { DEFAULT_BDD_LIMITS } from '../symbolic/bdd/manager.js';
import { SymbolicStates } from '../symbolic/states.js';
import { type Group, notSymmetric } from './group.js';
import { type Breach, Invariance } from './invariance.js';

function refuseBreaches(invariance: Invariance, { properties, fairness, from }: Settings): void {
  const changes = ({ what, pair }: Breach) => `exchanging ${pair[0]} and ${pair[1]} changes ${what}`;
  const breach = invariance.ofModel(from === undefined);
  if (breach) {
    throw notSymmetric(
      `The model is not symmetric: ${changes(breach)}.`,
      'List only components that play the same part in every step.',
    );
  }
  for (const each of [...fairness, ...properties]) {
    aboutFormula(each, () => {
      const own = invariance.ofFormula(each.formula);
      if (!own) return;
      throw notSymmetric(
        `The formula is not symmetric: ${changes(own)}.`,
        'Leave the components that it singles out off the list, or speak of all alike, as in state(/\\.critical$/).',
      );
    });
  }
}

/** Shows that exchanging members changes neither the model nor its formulas, or else refuses them. */
export function provenInvariance(system: TransitionSystem, group: Group, settings: Settings): Invariance {
  const invariance = untilStopped(() => {
    const checked = new Invariance(new SymbolicStates(system, DEFAULT_BDD_LIMITS), group);
    refuseBreaches(checked, settings);
    return checked;
  });
  if (!(invariance instanceof Stopped)) return invariance;
  throw new KripkitError('too-large', `The model could not be shown to be symmetric: ${invariance.message}.`, {
    hint: 'Check it without symmetry.',
  });
}
