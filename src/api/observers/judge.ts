import { listSome } from '../../automaton/suggest.js';
import { Checker } from '../../check/checker.js';
import { not, unary } from '../../logic/formula.js';
import type { PropertyReport } from '../../report/types.js';
import type { Trail } from '../../trace/scenario.js';
import type { Exploration } from '../exploration.js';
import { judgeFormula } from '../judge.js';
import type { Settings } from '../settings.js';
import { BAD, observed } from './observed.js';
import type { Observer } from './observer.js';
import { Scene } from './view.js';
import { KEEPS_GROWING, showMemory, Watcher } from './watcher.js';

const NEVER_BAD = unary('A', unary('G', not({ kind: 'name', name: BAD })));
const LONGEST_MEMORY_SHOWN = 200;

function judgeObserver(exploration: Exploration, name: string, observer: Observer, settings: Settings): PropertyReport {
  const watchers = new Map<Checker, Watcher>();
  const watching = ({ space, options }: Checker): Checker => {
    const watcher = new Watcher(name, observer, new Scene(space.automaton, settings));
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
  const report = judgeFormula({ ...exploration, space, checker, exactChecker }, NEVER_BAD, settings, summarise);

  const { memories, sawActions } = watchers.get(checker)!;
  const ownCuts = space.parts.cuts.filter((cut) => !exploration.space.parts.cuts.includes(cut));
  const grows = ownCuts.length > 0 && memories.length > exploration.space.size && memories.length > 1000;
  const why =
    report.verdict === 'undecided' && ownCuts.length ? [...ownCuts, ...(grows ? [KEEPS_GROWING] : [])] : report.notes;
  const missed =
    sawActions && typeof observer.initial !== 'function' ? space.parts.starts.flatMap(({ step }) => step.actions) : [];
  const reminder = `The actions at the start (${listSome([...new Set(missed)])}) are in no step. To see them, make the observer's "initial" a function.`;
  return { name, formula: '(observer)', ...report, notes: [...new Set(why), ...(missed.length ? [reminder] : [])] };
}

/** Each observer as a property: its memory is never bad. It follows the states already explored, and cannot affect them. */
export function judgeObservers(exploration: Exploration, settings: Settings): PropertyReport[] {
  return Object.entries(settings.observers ?? {}).map(([name, observer]) =>
    judgeObserver(exploration, name, observer, settings),
  );
}
