import type { Automaton } from '../automaton/automaton.js';
import { cached } from '../automaton/lazy.js';
import type { Path } from '../explore/path-tree.js';
import { Routes } from '../explore/routes.js';
import type { StateSpace } from '../explore/state-space.js';
import type { Survey } from '../explore/survey.js';
import { countsEvents } from './event-limits.js';
import type { Settings } from './settings.js';

export const MOST_DEAD_ENDS = 20;

/** The states that are ever active, if only for a moment within a step, and the ids of the transitions that ever fire. */
export interface Occurring {
  entered: Set<string>;
  fired: Set<string>;
}

/** What an engine saw of a model, for the built-in checks to look at. */
export interface Coverage {
  automaton: Automaton;
  guards: Settings['guards'];
  /** Graphs that were listed, whole or in part. Every path in one is a run of the model. */
  spaces: readonly StateSpace[];
  /** From an engine that does not list the model: one run each, to a state in which it is stuck. */
  runsToDeadEnds: readonly StateSpace[];
  /** Present only if whatever is not in it never occurs. */
  occurring: Occurring | undefined;
}

export function enteredStates(space: StateSpace): Set<string> {
  const { automaton } = space;
  const { states } = automaton.chart();
  const entered = new Set([
    '',
    ...space.parts.steps.flatMap((step) => [...(step.visits ?? []), ...step.transitions.map(({ from }) => from)]),
  ]);
  let missing = states
    .filter(({ name, kind }) => kind !== 'history' && !entered.has(name))
    .map(({ name }) => ({ name, test: automaton.test('state', name) }));
  // Asking for the leaves costs more than a test, and less than many.
  space.some((state) => {
    const active =
      missing.length > 16 ? automaton.leaves(state) : missing.filter(({ test }) => test(state)).map(({ name }) => name);
    const before = entered.size;
    for (const name of active) entered.add(name);
    if (entered.size > before && (missing.length <= 64 || entered.size % 64 === 0))
      missing = missing.filter(({ name }) => !entered.has(name));
    return missing.length === 0;
  });
  for (const { name, parent } of states.toReversed())
    if (parent !== undefined && entered.has(name)) entered.add(parent);
  return entered;
}

export const occurringIn = (space: StateSpace): Occurring => ({
  entered: enteredStates(space),
  fired: new Set(space.parts.steps.flatMap((step) => step.transitions.map(({ id }) => id))),
});

/** Where a search has not come to its end, a state that nothing leads to is still never entered. */
function mayOccur(automaton: Automaton): Occurring | undefined {
  const entered = automaton.mayEnter?.();
  return entered && { entered, fired: new Set(automaton.chart().transitions.map(({ id }) => id)) };
}

/** From another start, or with only a few of an event, the states and transitions that are left out are not missed. */
export const asksWhatIsAbsent = ({ from, atMost }: Pick<Settings, 'from' | 'atMost'>): boolean =>
  from === undefined && !countsEvents({ atMost });

export function coverageOf(
  { space, exactPart }: Pick<Survey, 'space' | 'exactPart'>,
  settings: Pick<Settings, 'from' | 'guards' | 'atMost'>,
): Coverage {
  return {
    automaton: space.automaton,
    guards: settings.guards,
    spaces: exactPart ? [exactPart, space] : [space],
    runsToDeadEnds: [],
    occurring: asksWhatIsAbsent(settings)
      ? space.isComplete
        ? occurringIn(space)
        : mayOccur(space.automaton)
      : undefined,
  };
}

export function nothingSeen(automaton: Automaton, { guards }: Pick<Settings, 'guards'>): Coverage {
  return { automaton, guards, spaces: [], runsToDeadEnds: [], occurring: undefined };
}

/** A shortest path to each of the first sets of leaves in which the machine is stuck. */
export function pathsToDeadEnds(space: StateSpace): Path[] {
  const byLeaves = new Map<string, Set<number>>();
  for (let id = 0; id < space.size && byLeaves.size < MOST_DEAD_ENDS; id++)
    if (space.isDeadlock(id)) cached(byLeaves, space.automaton.leaves(space.state(id)).join(), () => new Set()).add(id);
  const routes = new Routes(space);
  return Array.from(byLeaves.values(), (states) => routes.toState((id) => states.has(id))!.path);
}
