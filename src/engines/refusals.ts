import { KripkitError } from '../automaton/errors.js';
import { aboutFormula } from '../check/property.js';
import { refuseUnsupported, refuseUnsupportedFairness } from '../check/supported.js';
import { asStateFormula, isPropositional } from '../logic/classify.js';
import { not, type Unary, unary } from '../logic/formula.js';
import { exposeTop } from '../logic/normal-form.js';
import { print } from '../logic/print.js';
import { universalPart } from './bounded/fragment.js';
import type { Settings } from './settings.js';
import { unsupportedPart } from './structural/supported.js';

/** That what was asked for cannot do something that the explicit engine does. `what` is a noun phrase. */
export function unsupported({ engine }: Pick<Settings, 'engine'>, what: string): KripkitError {
  const [who, hint] =
    engine === 'explicit'
      ? ['Symmetry', 'Check it without symmetry.']
      : [`The ${engine} engine`, 'Use the explicit engine.'];
  return new KripkitError('unsupported', `${who} does not support ${what}.`, { hint });
}

function unsupportedOption({ engine, scheme, symmetry, observers, scenarios, disjoint }: Settings): string | undefined {
  if (scheme !== 'step') return `the scheme ${scheme}`;
  if (symmetry?.length && engine !== 'explicit') return 'symmetry';
  if (observers && Object.keys(observers).length > 0) return 'observers';
  if (scenarios > 1) return 'more than one scenario for a property';
  return disjoint ? 'disjoint paths' : undefined;
}

function refuseForBounded({ properties, fairness }: Settings): void {
  for (const property of properties) {
    const part = universalPart(not(asStateFormula(property.formula)));
    if (!part) continue;
    aboutFormula(property, () => {
      const claim = print(unary('E', exposeTop(not((part as Unary).operand))));
      throw new KripkitError(
        'unsupported',
        `The bounded engine checks only LTL and ACTL, and ${claim} says that some run exists.`,
        {
          hint: 'Use the symbolic or the explicit engine. To have a run found, claim that there is none, as in "AG !goal".',
        },
      );
    });
  }
  const constraint = fairness.find(({ formula }) => !isPropositional(formula));
  if (constraint) throw unsupported({ engine: 'bounded' }, `a quantifier in a fairness constraint: ${constraint.text}`);
}

/** Refuses, by name, what symmetry or the chosen engine cannot check exactly. */
export function refuseWhatIsUnsupported(settings: Settings): void {
  const option = unsupportedOption(settings);
  if (option) throw unsupported(settings, option);
  const circumstances = { isFourValued: false, constraints: settings.fairness.map(({ formula }) => formula) };
  refuseUnsupportedFairness(circumstances);
  for (const each of [...settings.properties, ...settings.fairness]) {
    aboutFormula(each, () => {
      const formula = asStateFormula(each.formula);
      const found = unsupportedPart(formula);
      if (found) throw unsupported(settings, `${found.what}: ${print(found.part)}`);
      refuseUnsupported(formula, circumstances);
    });
  }
  if (settings.engine === 'bounded') refuseForBounded(settings);
}
