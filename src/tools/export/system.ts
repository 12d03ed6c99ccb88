import { KripkitError } from '../../automaton/errors.js';
import type { Model } from '../../automaton/model.js';
import { NoStructure } from '../../automaton/structure.js';
import { formatCount, plural, shorten } from '../../automaton/words.js';
import { exploreModel } from '../../engines/explicit/exploration.js';
import { listedFor } from '../../engines/listed.js';
import type { Settings } from '../../engines/settings.js';
import { unsupportedPart } from '../../engines/structural/supported.js';
import type { TransitionSystem } from '../../engines/structural/system.js';
import { structured } from '../../engines/structure.js';
import { Budget, type Controls } from '../../explore/budget.js';
import { hasRaces } from '../../explore/races.js';
import { isPropositional } from '../../logic/classify.js';
import { childrenOf, type Formula } from '../../logic/formula.js';

const MOST_LISTED_STATES = 20_000;
const MOST_WRITTEN_PARTS = 1_000_000;

const NO_CLOCKS =
  'Time is not counted in it: a timer waits only for those that started no later and are no longer, so it may have more runs.';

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
  if (hasRaces(space)) throw cannotExport('A model whose timers have so many cases');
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

/** A model as the variables and commands that another checker's language can say. */
export function exportedSystem(
  model: Model,
  settings: Settings,
  controls: Controls,
): { system: TransitionSystem; notices: string[] } {
  refuseUnsupported(settings);
  const subject = structured(model, settings, new Budget(settings, controls));
  const uncounted = subject instanceof NoStructure || !subject.isUncounted ? undefined : NO_CLOCKS;
  const { system, notice } =
    subject instanceof NoStructure
      ? listedSystem(model, settings, controls, subject)
      : { ...subject, notice: uncounted };
  return { system, notices: notice === undefined ? [] : [notice] };
}
