import { listSome } from '../../automaton/suggest.js';
import { Checker } from '../../check/checker.js';
import { BAD, observed } from '../../check/observers/observed.js';
import type { Observer } from '../../check/observers/observer.js';
import { KEEPS_GROWING, ObserverRunner, showMemory } from '../../check/observers/runner.js';
import { ObservedModel } from '../../check/observers/view.js';
import type { StateSpace } from '../../explore/state-space.js';
import { not, unary } from '../../logic/formula.js';
import type { Trail } from '../../trace/scenario.js';
import type { Settings } from '../settings.js';
import type { PropertyReport } from '../verdict.js';
import { verdictFrom } from '../verdict.js';
import type { Exploration } from './exploration.js';
import { explicitAnswer } from './oracle.js';

const NEVER_BAD = unary('A', unary('G', not({ kind: 'name', name: BAD })));
const LONGEST_MEMORY_SHOWN = 200;
const MANY_MEMORIES = 1000;

/** Why the observer could not follow every run that the model has. */
function ownCuts(model: StateSpace, { parts }: StateSpace, { memories }: ObserverRunner): string[] {
  const cuts = parts.cuts.filter((cut) => !model.parts.cuts.includes(cut));
  const seemsToGrow = cuts.length > 0 && memories.length > MANY_MEMORIES;
  return [...new Set([...cuts, ...(seemsToGrow ? [KEEPS_GROWING] : [])])];
}

function missedStart({ initial }: Observer, { parts }: StateSpace, { sawActions }: ObserverRunner): string[] {
  const actions = [...new Set(parts.starts.flatMap(({ step }) => step.actions))];
  if (!sawActions || actions.length === 0 || typeof initial === 'function') return [];
  return [`The actions at the start (${listSome(actions)}) are in no step. To see them, make "initial" a function.`];
}

function judgeObserver(exploration: Exploration, name: string, observer: Observer, settings: Settings): PropertyReport {
  const watchers = new Map<Checker, ObserverRunner>();
  const watching = ({ space, options }: Checker): Checker => {
    const watcher = new ObserverRunner(name, observer, new ObservedModel(space, settings));
    const checker = new Checker(observed(space, watcher, settings, options.budget), { ...options, scheme: 'step' });
    watchers.set(checker, watcher);
    return checker;
  };
  const checker = watching(exploration.checker);
  const { space } = checker;
  const exactChecker = exploration.exactChecker && watching(exploration.exactChecker);

  const summarise = ({ start, moves }: Trail, by: Checker): string => {
    const memory = watchers.get(by)!.memories[(moves.at(-1) ?? start).state[1]!]!;
    const shown = showMemory(memory.gap ?? memory.value);
    const value = shown.length > LONGEST_MEMORY_SHOWN ? `${shown.slice(0, LONGEST_MEMORY_SHOWN)}…` : shown;
    return `${moves.length ? `After step ${moves.length}` : 'At the start'}, the observer's memory is ${value}, which is bad.`;
  };
  const formula = checker.prepare(NEVER_BAD);
  const ask = () => explicitAnswer({ ...exploration, space, checker, exactChecker }, formula, settings, summarise);
  const report = verdictFrom(formula, ask, settings);

  const watcher = watchers.get(checker)!;
  const why = report.verdict === 'undecided' ? ownCuts(exploration.space, space, watcher) : [];
  const notes = [...(why.length ? why : report.notes), ...missedStart(observer, space, watcher)];
  return { name, formula: '(observer)', ...report, notes };
}

/** Each observer as a property: its memory is never bad. It follows the states already explored, and cannot affect them. */
export function judgeObservers(exploration: Exploration, settings: Settings): PropertyReport[] {
  return Object.entries(settings.observers ?? {}).map(([name, observer]) =>
    judgeObserver(exploration, name, observer, settings),
  );
}
