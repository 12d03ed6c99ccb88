// A state has a race if its timers' clocks decide which of them fires next. With no race, time changes nothing.

import type { Automaton } from '../automaton/automaton.js';
import { KripkitError } from '../automaton/errors.js';
import { extended } from '../automaton/extended.js';
import { cached } from '../automaton/lazy.js';
import { raceDoubt, type Step } from '../automaton/step.js';
import { countedTimers } from '../time/clocks.js';
import { withoutRace } from '../time/timed.js';
import { isPause, STUTTER, StateSpace } from './state-space.js';

const racingEdges = new WeakMap<StateSpace, readonly number[]>();

/** The edges that fire a timer in a state with a race. */
export function racesIn(space: StateSpace): readonly number[] {
  return cached(racingEdges as Map<StateSpace, readonly number[]>, space, () => {
    const { automaton, graph } = space;
    const racing: number[] = [];
    if (!automaton.timers || !space.parts.steps.some(({ timers }) => timers?.fired)) return racing;
    const timerOf = (edge: number) => space.step(edge).timers?.fired;
    for (let node = 0; node < graph.size; node++) {
      let [first, hasRival]: [string | undefined, boolean] = [undefined, false];
      for (let edge = graph.offsets[node]!; edge < graph.offsets[node + 1]! && !hasRival; edge++) {
        first ??= timerOf(edge);
        hasRival = (timerOf(edge) ?? first) !== first;
      }
      if (!hasRival) continue;
      const counted = countedTimers(automaton, space.state(node));
      const firings = graph.edgesFrom(node).filter((edge) => counted.some(({ name }) => name === timerOf(edge)));
      if (firings.some((edge) => timerOf(edge) !== timerOf(firings[0]!))) racing.push(...firings);
    }
    return racing;
  });
}

export const hasRaces = (space: StateSpace): boolean => racesIn(space).length > 0;

/** For a tool that takes every path of a graph for a real run. */
export function refuseRaces(space: StateSpace, model: string): void {
  if (!space.isComplete || !hasRaces(space)) return;
  throw new KripkitError('too-large', `The timers of ${model} have too many cases to tell apart.`, {
    hint: 'Make it smaller: withhold the events that start timers, or take a child machine by itself.',
  });
}

/** Whether the search gave up counting time somewhere, or the model does not count it. */
export const hasUncountedRaces = ({ parts }: StateSpace): boolean => parts.steps.some(({ doubt }) => doubt?.race);

function withSteps(space: StateSpace, change: (step: Step) => Step): StateSpace {
  const changed = new Map(space.parts.steps.map((step) => [step, isPause(step) ? step : change(step)]));
  const starts = space.parts.starts.map(({ node, step }) => ({ node, step: changed.get(step) ?? step }));
  return new StateSpace({ ...space.parts, starts, steps: space.parts.steps.map((step) => changed.get(step)!) });
}

/** The same graph, in which only unknowns are doubted. */
export const withoutRaceDoubts = (space: StateSpace): StateSpace =>
  hasUncountedRaces(space) ? withSteps(space, withoutRace) : space;

export const withoutDoubts = (space: StateSpace): StateSpace =>
  withSteps(space, (step) => (step.doubt ? { ...step, doubt: undefined } : step));

/** The same graph, in which every race may go either way, as an unknown may. */
export function withRaceDoubts(space: StateSpace): StateSpace {
  const [steps, stepOfEdge] = [[...space.parts.steps], space.parts.stepOfEdge.slice()];
  const doubted = new Map<Step, number>();
  for (const edge of racesIn(space)) {
    const step = space.step(edge);
    if (!step.doubt?.race)
      stepOfEdge[edge] = cached(doubted, step, () => steps.push({ ...step, doubt: raceDoubt(step.doubt) }) - 1);
  }
  return new StateSpace({ ...space.parts, steps, stepOfEdge });
}

/** An automaton with the states and steps of a space. The model's own code is not run again. */
export function automatonOf(space: StateSpace): Automaton {
  const { graph, parts } = space;
  const next = new Int32Array(space.automaton.width);
  return extended(space.automaton, 0, {
    batch: (work) => work(),
    starts(emit) {
      for (const { node, step } of parts.starts) emit(space.state(node), step);
    },
    steps(state, emit) {
      const node = parts.table.find(state);
      for (let edge = graph.offsets[node]!; edge < graph.offsets[node + 1]!; edge++)
        if (space.step(edge) !== STUTTER) emit(parts.table.read(graph.targets[edge]!, next), space.step(edge));
    },
    gap: (state) => (parts.open?.[parts.table.find(state)] ? parts.cuts[0] : undefined),
  });
}
