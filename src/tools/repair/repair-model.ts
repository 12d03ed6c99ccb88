import type { Automaton, Vocabulary } from '../../automaton/automaton.js';
import { KripkitError } from '../../automaton/errors.js';
import { once } from '../../automaton/lazy.js';
import type { Model } from '../../automaton/model.js';
import { kripkeDefinitionOf } from '../../automaton/model.js';
import { loadSolver } from '../../engines/bounded/solver.js';
import { judge } from '../../engines/engine.js';
import { exploreModel, type Variation } from '../../engines/explicit/exploration.js';
import { judgeObservers } from '../../engines/explicit/observers.js';
import { explicitOracle } from '../../engines/explicit/oracle.js';
import type { Options } from '../../engines/options.js';
import type { Settings } from '../../engines/settings.js';
import { Budget, type Controls } from '../../explore/budget.js';
import { choiceOption, countOption, listOption } from '../tool-options.js';
import { CHANGE_KINDS, type ChangeKind, type Edit, removedBy } from './changes.js';
import { findRepairs, type Repairs } from './repair.js';
import type { Explored } from './trial.js';

const DEFAULT_COUNT = 3;
const MOST_REPAIRS = 1000;
const DEFAULT_BOUND = 12;

interface RepairChoices {
  /** The kinds of change to use. By default, all that apply to the model. */
  allow?: readonly ChangeKind[];
  /** How many repairs to list at most. */
  count?: number;
}

export interface RepairOptions<M = unknown> extends Options<M>, RepairChoices {}

export interface RepairReport extends Repairs {
  name: string;
  file?: string;
  allow: ChangeKind[];
}

function exploredWith(model: Model, settings: Settings, budget: Budget, variation?: Variation): Explored {
  const exploration = exploreModel(model, settings, budget, variation);
  return {
    checker: exploration.checker,
    isAbstracted: exploration.exactPart !== undefined,
    judge: once(() => [
      ...settings.properties.map((property) => judge(explicitOracle(exploration, settings), property, settings)),
      ...judgeObservers(exploration, settings),
    ]),
  };
}

/** The automaton with its labels changed. It keeps the names that the original had, so that the properties still read. */
function edited(automaton: Automaton, edits: readonly Edit[], original: Vocabulary): Automaton {
  const [test, vocabulary] = [automaton.test.bind(automaton), automaton.vocabulary.bind(automaton)];
  const both = (kind: 'events' | 'actions' | 'inputs' | 'tags') => [
    ...new Set([...original[kind], ...vocabulary()[kind]]),
  ];
  const changes: Pick<Automaton, 'test' | 'vocabulary'> = {
    vocabulary: () => ({
      ...original,
      events: both('events'),
      actions: both('actions'),
      inputs: both('inputs'),
      tags: both('tags'),
    }),
    test(kind, name) {
      const written = test(kind, name);
      const flipped = edits.flatMap(({ flips }) =>
        kind === 'proposition' && flips?.proposition === name ? [test('state', flips.state)] : [],
      );
      return flipped.length ? (state) => written(state) !== flipped.some((isHere) => isHere(state)) : written;
    },
  };
  return Object.assign(automaton, changes);
}

function kindsFor(allow: unknown, model: Model): ChangeKind[] {
  const kripke = kripkeDefinitionOf(model);
  const hasLabels = kripke !== undefined && kripke.logic !== 'four-valued';
  if (allow === undefined) return CHANGE_KINDS.filter((kind) => kind !== 'relabel' || hasLabels);
  const kinds = listOption('allow', allow, "['remove-transition']").map((kind) =>
    choiceOption('allow', kind, CHANGE_KINDS),
  );
  if (hasLabels || !kinds.includes('relabel')) return CHANGE_KINDS.filter((kind) => kinds.includes(kind));
  throw new KripkitError(
    'bad-option',
    `Only a two-valued Kripke model can be relabelled, and ${model.name} is not one.`,
  );
}

/** Also gives the edits of the first repair. */
export async function repairModel(
  model: Model,
  settings: Settings,
  choices: RepairChoices,
  controls: Controls,
): Promise<{ report: RepairReport; edits: readonly Edit[] }> {
  const allow = kindsFor(choices.allow, model);
  const count = countOption('count', choices.count ?? DEFAULT_COUNT, MOST_REPAIRS);
  const hasObservers = Object.keys(settings.observers ?? {}).length > 0;
  if (settings.properties.length === 0 && !hasObservers) {
    throw new KripkitError('bad-option', 'There is no property to make true.', {
      hint: "Give one, as in -p 'AG !error'.",
    });
  }
  const newSolver = await loadSolver();
  const budget = new Budget(settings, controls);
  const original = exploredWith(model, settings, budget);
  const vocabulary = original.checker.space.automaton.vocabulary();
  const changed = (edits: readonly Edit[]) => {
    try {
      return exploredWith(model, settings, budget, {
        without: removedBy(edits),
        wrap: (automaton) => edited(automaton, edits, vocabulary),
      });
    } catch (error) {
      if (error instanceof KripkitError && (error.code === 'unknown-name' || error.code === 'too-large'))
        return undefined;
      throw error;
    }
  };
  const observed = hasObservers ? vocabulary.propositions.map((name) => ({ kind: 'name' as const, name })) : [];
  const patient = { model, properties: settings.properties, observed, original, changed };
  const { edits, ...repairs } = findRepairs(patient, allow, count, {
    newSolver,
    budget,
    bound: settings.bound ?? DEFAULT_BOUND,
  });
  const notes = [...(model.notices ?? []), ...repairs.notes];
  return {
    report: { name: model.name, ...(model.file !== undefined && { file: model.file }), allow, ...repairs, notes },
    edits,
  };
}
