import type { Vocabulary } from '../../automaton/automaton.js';
import type { Chart } from '../../automaton/chart.js';
import { KripkitError } from '../../automaton/errors.js';
import { formatCount } from '../../automaton/words.js';
import { type Exploration, exploreModel } from '../../engines/explicit/exploration.js';
import { type Subject, settingsFor } from '../../engines/settings.js';
import { Budget, type Controls } from '../../explore/budget.js';

/** Enough to meet the child actors of a machine, and quick whatever its size. */
const STATES_FOR_A_CHART = 2000;

function exploreUpTo({ model, options }: Subject, mostStates: number, controls: Controls): Exploration {
  const maxStates = Math.min(mostStates, options.maxStates ?? mostStates);
  const settings = settingsFor({ model, options: { ...options, properties: [], fairness: [], maxStates } });
  return exploreModel(model, settings, new Budget(settings, controls));
}

/** The machine as written. Child actors, and a hand-written machine's transitions, show only as it is explored. */
export function chartOf(
  subject: Subject,
  controls: Controls,
): { chart: Chart; vocabulary: Vocabulary; notices: string[] } {
  const { mayStartChildren, infersTransitions } = subject.model;
  const isFixed = !mayStartChildren && !infersTransitions;
  const { space } = exploreUpTo(subject, isFixed ? 1 : STATES_FOR_A_CHART, controls);
  const chart = space.automaton.chart();
  const mayGrow = infersTransitions || (!isFixed && chart.states.some((state) => state.kind === 'component'));
  const partial = `Only ${formatCount(space.size)} states were explored, so parts that show only later may be missing.`;
  return {
    chart,
    vocabulary: space.automaton.vocabulary(),
    notices: mayGrow && !space.isComplete ? [partial] : [],
  };
}

/** Every reachable state of a model that has few enough for a purpose, such as "draw". */
export function exploreWhole(subject: Subject, mostStates: number, purpose: string, controls: Controls): Exploration {
  const exploration = exploreUpTo(subject, mostStates, controls);
  const { isComplete, parts } = exploration.space;
  if (isComplete) return exploration;
  throw new KripkitError('too-large', `Cannot ${purpose} all the states of ${subject.model.name}. ${parts.cuts[0]}`, {
    hint: 'Make it smaller: withhold events, give fewer samples, or ignore fields of its memory.',
  });
}
