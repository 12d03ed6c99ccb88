import type { Automaton, Vocabulary } from '../../automaton/automaton.js';
import type { Editor } from '../../automaton/edits.js';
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
import { CHANGE_KINDS, type ChangeKind, REMOVAL_KINDS, type Removal, removedBy } from './changes.js';
import { type FirstRepair, findRepairs, type Repairs } from './repair.js';
import type { Explored, RepairProblem } from './trial.js';

const MOST_REPAIRS = 1000;
const DEFAULT_BOUND = 12;

interface RepairChoices {
  /** The kinds of change to use. By default, all that apply to the model. */
  allow?: readonly ChangeKind[];
  /** How many repairs to list at most. By default three that remove, and three edits. */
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
    statesListed: exploration.space.size + (exploration.exactPart?.size ?? 0),
    judge: once(() => [
      ...settings.properties.map((property) => judge(explicitOracle(exploration, settings), property, settings)),
      ...judgeObservers(exploration, settings),
    ]),
  };
}

/** The automaton with its labels changed. It keeps the names that the original had, so that the properties still read. */
function relabelled(automaton: Automaton, edits: readonly Removal[], original: Vocabulary): Automaton {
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

function kindsFor(allow: unknown, model: Model, editor: Editor<Model> | undefined): ChangeKind[] {
  const kripke = kripkeDefinitionOf(model);
  const hasLabels = kripke !== undefined && kripke.logic !== 'four-valued';
  const possible: ChangeKind[] = [
    ...REMOVAL_KINDS.filter((kind) => kind !== 'relabel' || hasLabels),
    ...(editor?.kinds ?? []),
  ];
  if (allow === undefined) return possible;
  const kinds = listOption('allow', allow, "['remove-transition']").map((kind) =>
    choiceOption('allow', kind, CHANGE_KINDS),
  );
  const wrong = kinds.find((kind) => !possible.includes(kind));
  if (!wrong) return possible.filter((kind) => kinds.includes(kind));
  const message =
    wrong === 'relabel'
      ? `Only a two-valued Kripke model can be relabelled, and ${model.name} is not one.`
      : `${wrong} cannot be tried on ${model.name}.`;
  throw new KripkitError('bad-option', message, { hint: `The kinds that can are ${possible.join(', ')}.` });
}

export async function repairModel(
  model: Model,
  settings: Settings,
  choices: RepairChoices,
  controls: Controls,
): Promise<{ report: RepairReport; first: FirstRepair }> {
  const editor = model.editor?.();
  const allow = kindsFor(choices.allow, model, editor);
  const count = choices.count === undefined ? undefined : countOption('count', choices.count, MOST_REPAIRS);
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
  const explored = (changed: () => Model, removals: readonly Removal[], within: Budget) => {
    try {
      return exploredWith(changed(), settings, within, {
        without: removedBy(removals),
        wrap: (automaton) => relabelled(automaton, removals, vocabulary),
      });
    } catch (error) {
      if (error instanceof KripkitError && (error.code === 'unknown-name' || error.code === 'too-large'))
        return undefined;
      throw error;
    }
  };
  const observed = hasObservers ? vocabulary.propositions.map((name) => ({ kind: 'name' as const, name })) : [];
  const problem: RepairProblem = {
    model,
    properties: settings.properties,
    observed,
    original,
    editor,
    changed: (removals) => explored(() => model, removals, budget),
    edited: (edits, most) =>
      explored(
        () => editor!.edited(edits),
        [],
        new Budget(
          { ...budget.limits, maxStates: Math.min(Math.ceil(most), settings.maxStates) },
          controls,
          budget.secondsLeft,
        ),
      ),
  };
  const { first, ...repairs } = findRepairs(problem, allow, count, {
    newSolver,
    budget,
    bound: settings.bound ?? DEFAULT_BOUND,
  });
  const notes = [...(model.notices ?? []), ...repairs.notes];
  return {
    report: { name: model.name, ...(model.file !== undefined && { file: model.file }), allow, ...repairs, notes },
    first,
  };
}
