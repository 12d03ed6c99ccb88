import type { Checker } from '../../check/checker.js';
import type { Labelling } from '../../check/labelling.js';
import { ASSUMED } from '../../check/sentences.js';
import { labelAt } from '../../convert/kripke.js';
import type { Budget } from '../../explore/budget.js';
import { intersection, type StateSet, sameStates } from '../../explore/state-set.js';
import type { Formula } from '../../logic/formula.js';
import { print } from '../../logic/print.js';
import { asText } from '../learn/printing.js';
import { stateNamer } from './classes.js';
import { ConditionFinder, type ConditionKind, type FoundCondition } from './conditions.js';

export interface StatedCondition {
  /** Null where no formula could be written. The notes say why. */
  formula: string | null;
  /** The reachable states in which it is always true. */
  states: string[];
  /** The states in which it depends on memory, or on the step that led there. */
  partly: string[];
  /** The best condition with no temporal operator, where `formula` needs one. */
  propositional?: string;
}

export interface Conditions {
  /** The weakest condition under which the property is guaranteed. */
  sufficient: StatedCondition;
  /** The strongest condition without which the property is impossible. */
  necessary: StatedCondition;
  /** Whether both formulas are given, and are the weakest and the strongest. */
  complete: boolean;
  /** Whether the conditions rest on how an unknown turns out. */
  assumed: boolean;
  notes: string[];
}

function nothing(why: readonly string[]): Conditions {
  const none = (): StatedCondition => ({ formula: null, states: [], partly: [] });
  return { sufficient: none(), necessary: none(), complete: false, assumed: false, notes: [...why] };
}

function statesIn(labelling: Labelling, nodes: StateSet): Pick<StatedCondition, 'states' | 'partly'> {
  const { kripke } = labelling;
  const nameOf = stateNamer(kripke);
  const fair = labelling.fair().sure;
  const [inside, outside] = [new Set<string>(), new Set<string>()];
  nodes.forEach((isInside, node) => {
    if (fair[node] && labelAt(kripke, node).phase === 'state') (isInside ? inside : outside).add(nameOf(node));
  });
  return {
    states: [...inside].filter((name) => !outside.has(name)),
    partly: [...inside].filter((name) => outside.has(name)),
  };
}

/** The text of a condition, once the model checker has found that text true at exactly the condition's nodes. */
function checkedText(labelling: Labelling, { formula, nodes }: FoundCondition): string | undefined {
  const written = formula && asText(formula);
  if (!written) return undefined;
  if (sameStates(intersection(labelling.bounds(written.parsed).sure, labelling.fair().sure), nodes))
    return written.text;
  throw new Error(`The condition ${written.text} did not pass its check on the model.`);
}

/** `property` is a state formula. The checker's own budget should outlast `budget`, which limits the search. */
export function explainProperty(
  checker: Checker,
  property: Formula,
  over: readonly Formula[],
  budget: Budget,
): Conditions {
  const { space } = checker;
  if (!space.isComplete)
    return nothing([...space.parts.cuts, 'A condition is about every reachable state, so none can be given.']);
  const labelling = checker.labellingOfAll([property, ...over]);
  const isKnown = (formula: Formula) => sameStates(labelling.bounds(formula).sure, labelling.bounds(formula).possible);
  const unknown = [...over, ...checker.options.fairness.constraints].find((atom) => !isKnown(atom));
  if (unknown) return nothing([`${print(unknown)} reads memory that is unknown in some states.`]);
  const fair = labelling.fair().sure;
  if (!fair.includes(1)) return nothing(['No run meets every fairness constraint, so there is nothing to explain.']);

  const finder = new ConditionFinder(labelling, property, over, budget);
  const notes: string[] = [];
  const conditionFor = (direction: ConditionKind): StatedCondition => {
    const { propositional, best = propositional } = finder.find(direction);
    const formula = checkedText(labelling, best) ?? null;
    const simple = best === propositional ? undefined : checkedText(labelling, propositional);
    if (formula === null) notes.push(`No formula of a readable length was found for the ${direction} condition.`);
    return { formula, ...statesIn(labelling, best.nodes), ...(simple !== undefined && { propositional: simple }) };
  };
  const [sufficient, necessary] = [conditionFor('sufficient'), conditionFor('necessary')];
  const mayBeBetter = 'The conditions are right, but they may not be the weakest and the strongest.';
  if (finder.stopped) notes.push(`The search was cut short: ${finder.stopped}. ${mayBeBetter}`);
  if (!isKnown(property)) notes.push(`The property is undecided in some states. ${mayBeBetter}`);
  const complete = notes.length === 0;

  const assumed = space.hasDoubts();
  if (assumed) notes.push(ASSUMED);
  if (fair.includes(0)) notes.push('States from which no fair run starts are left out.');
  if (finder.isUnderFairness && (sufficient.propositional || necessary.propositional)) {
    notes.push('Timers, promises and fairness constraints rule out some runs, so a closer condition may exist.');
  }
  return { sufficient, necessary, complete, assumed, notes };
}
