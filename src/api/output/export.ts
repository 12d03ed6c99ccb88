import { KripkitError } from '../../automaton/errors.js';
import type { Model } from '../../automaton/model.js';
import { NoStructure } from '../../automaton/structure.js';
import type { WrittenFormula } from '../../check/property.js';
import { exploreModel } from '../../engines/explicit/exploration.js';
import { listedFor } from '../../engines/listed.js';
import { type Settings, type Subject, settingsFor } from '../../engines/settings.js';
import { unsupportedPart } from '../../engines/structural/supported.js';
import type { TransitionSystem } from '../../engines/structural/system.js';
import { structured } from '../../engines/structure.js';
import { Budget, type Controls, formatCount } from '../../explore/budget.js';
import { Stopped, untilStopped } from '../../explore/stopped.js';
import { isPropositional } from '../../logic/classify.js';
import { childrenOf, type Formula } from '../../logic/formula.js';
import { toPromela } from '../../report/export/promela.js';
import { toSmv } from '../../report/export/smv.js';
import { plural, shorten } from '../../report/terminal-text.js';

const MOST_LISTED_STATES = 20_000;
const MOST_WRITTEN_PARTS = 1_000_000;

const LANGUAGES = {
  smv: { write: toSmv, limit: 'NuSMV checks only CTL and LTL' },
  promela: { write: toPromela, limit: 'SPIN checks only what LTL can say, with no past operator over a future one' },
};

const cannotExport = (what: string, hint?: string) =>
  new KripkitError('unsupported', `${what} cannot be exported.`, { hint });

/** Neither language has a weak until, and what takes its place has the right operand twice. */
function writtenParts(formula: Formula): number {
  const [left = 0, right = 0] = childrenOf(formula).map(writtenParts);
  return 1 + left + (formula.kind === 'W' ? 2 : 1) * right;
}

function refuseUnsupported({ scheme, fairness, properties }: Settings): void {
  const huge = properties.find(({ formula }) => writtenParts(formula) > MOST_WRITTEN_PARTS);
  if (huge) {
    const message = `The property "${shorten(huge.name, 60)}" is too long once each W is written out.`;
    throw new KripkitError('too-large', message, { hint: 'Nest fewer of them, or use U.' });
  }
  if (scheme !== 'step') throw cannotExport(`The scheme ${scheme}`, 'Use the scheme step.');
  const constraint = fairness.find(({ formula }) => !isPropositional(formula) || unsupportedPart(formula));
  if (constraint)
    throw cannotExport(`The fairness constraint ${constraint.text}`, 'It must be made of atoms and Boolean operators.');
}

function listedSystem(
  model: Model,
  settings: Settings,
  controls: Controls,
  why: NoStructure,
): { system: TransitionSystem; notice: string } {
  const budget = new Budget({ ...settings, maxStates: Math.min(settings.maxStates, MOST_LISTED_STATES) }, controls);
  const exploration = exploreModel(model, settings, budget);
  const { space } = exploration;
  if (space.automaton.refutes) throw cannotExport('A four-valued model');
  if (!space.isComplete) {
    const message = `${model.name} can be exported only as a list of states, because ${why.message}, and that list is incomplete.`;
    throw new KripkitError('too-large', [message, ...space.parts.cuts].join(' '), {
      hint: `At most ${formatCount(MOST_LISTED_STATES)} states are listed.`,
    });
  }
  const listed = listedFor(
    exploration,
    settings.properties.map(({ formula }) => formula),
    budget,
  );
  if (!listed)
    throw cannotExport(
      'A model whose memory keeps growing, or a formula that reads unknown memory,',
      'Give samples, or ignore the field.',
    );
  const notice = `Written as a list of its ${plural(space.size, 'reachable state')}, with no components, because ${why.message}.`;
  return { system: listed.system, notice };
}

/** A model with its properties in the language of NuSMV or SPIN, and what the user should know of the result. */
export function exportModel(
  { model, options }: Subject,
  to: keyof typeof LANGUAGES,
  formulas: readonly WrittenFormula[],
  controls: Controls,
): { text: string; notices: string[] } {
  const settings = settingsFor({ model, options }, formulas);
  refuseUnsupported(settings);
  const subject = structured(model, settings, new Budget(settings, controls));
  const { system, notice } =
    subject instanceof NoStructure
      ? listedSystem(model, settings, controls, subject)
      : { ...subject, notice: undefined };
  const { write, limit } = LANGUAGES[to];
  const written = untilStopped(() => write({ name: model.name, system, properties: settings.properties }));
  if (written instanceof Stopped) throw new KripkitError('too-large', `The export was cut short: ${written.message}.`);
  const notices = [
    notice,
    system.hasDoubts() && 'Unknown guards become free inputs, so verdicts are no longer marked as assumed.',
    ...written.leftOut.map(({ name }) => `The property "${name}" is left out: ${limit}.`),
    Object.keys(settings.observers ?? {}).length > 0 && 'Observers are code, and are left out.',
  ];
  return { text: written.text, notices: notices.filter((each) => typeof each === 'string') };
}
