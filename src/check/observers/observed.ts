import type { Automaton, State } from '../../automaton/automaton.js';
import { Budget, DEFAULT_LIMITS, type Limits } from '../../explore/budget.js';
import { Explorer } from '../../explore/explore.js';
import { hasRaces } from '../../explore/races.js';
import { isPause, type StateSpace } from '../../explore/state-space.js';
import type { ObserverRunner } from './runner.js';

/** The proposition that is true where the observer's memory is bad. */
export const BAD = 'the observer objects';

/** After a bad memory the observer is switched off, and the run goes on only to show that it is fair. */
const OFF = -1;
const FEWEST_PAIRS = 500_000;
const MEMORIES_PER_STATE = 16;
const FIRST_LOOK_AT_PAIRS = 20_000;

/** A state is the number of a state of `space`, and the number of a memory. The model's own code is not run again. */
function composed(space: StateSpace, watcher: ObserverRunner, budget: Budget): Automaton {
  const { automaton: model, graph, parts } = space;
  const { memory, pending, timers, running } = model;
  const inner = (state: State) => space.state(state[0]!);
  const memoryOf = (state: State) => watcher.memories[state[1]!];
  const isBad = (state: State) => {
    const remembered = memoryOf(state);
    return remembered?.gap === undefined && remembered?.isBad === true;
  };
  const next = new Int32Array(2);
  return {
    width: 2,
    inputs: model.inputs,
    starts(emit) {
      for (const { node, step } of parts.starts)
        emit(Int32Array.of(node, watcher.start(step, space.state(node)).id), step);
    },
    steps(state, emit) {
      const before = memoryOf(state);
      if (before?.gap !== undefined) return;
      for (let edge = graph.offsets[state[0]!]!; edge < graph.offsets[state[0]! + 1]!; edge++) {
        const [step, target] = [space.step(edge), graph.targets[edge]!];
        if (isPause(step)) continue;
        next[0] = target;
        next[1] = OFF;
        if (!before || before.isBad) emit(next, step);
        else {
          for (const outcome of watcher.after(before, step, () => space.state(target), budget)) {
            next[1] = outcome.memory.id;
            emit(next, outcome.step);
          }
        }
      }
    },
    gap: (state) => memoryOf(state)?.gap ?? (parts.open?.[state[0]!] ? parts.cuts[0] : undefined),
    chart: () => model.chart(),
    vocabulary: () => ({ ...model.vocabulary(), propositions: [...model.vocabulary().propositions, BAD] }),
    leaves: (state) => model.leaves(inner(state)),
    status: (state) => model.status(inner(state)),
    test(kind, name) {
      if (kind === 'proposition' && name === BAD) return isBad;
      const test = model.test(kind, name);
      return (state) => test(inner(state));
    },
    memory: memory && {
      read: (state) => memory.read(inner(state)),
      field: (state, name) => memory.field(inner(state), name),
    },
    ...(timers && { timers: (state: State) => timers.call(model, inner(state)) }),
    ...(running && { running: (state: State) => running.call(model, inner(state)) }),
    ...(pending && { pending: (state: State) => pending.call(model, inner(state)) }),
  };
}

interface ObserverSettings extends Limits {
  mayIdle?: boolean;
  fairness: readonly unknown[];
}

/** The runs of a model, each with what an observer remembers of it. */
export function observed(
  space: StateSpace,
  watcher: ObserverRunner,
  settings: ObserverSettings,
  budget: Budget,
): StateSpace {
  const { maxStates, timeout, mayIdle, fairness } = settings;
  // A memory that never stops growing is a common slip, and should not take the whole time limit to find.
  const usual = Math.min(maxStates, Math.max(FEWEST_PAIRS, MEMORIES_PER_STATE * space.size));
  const limits = { maxStates: maxStates === DEFAULT_LIMITS.maxStates ? usual : maxStates, timeout };
  const own = new Budget(limits, budget.controls, budget.forChecking().secondsLeft);
  budget.controls.guardUserCode?.({ machine: `the observer "${watcher.name}"`, seconds: own.secondsLeft });
  try {
    const explorer = new Explorer(composed(space, watcher, own), own, { mayIdle, isTimed: true });
    for (let pauseAt = FIRST_LOOK_AT_PAIRS; !explorer.isOver; pauseAt *= 2) {
      explorer.advance(pauseAt);
      // Where timers race, the first run that is bad may not be real.
      if (watcher.sawBad && fairness.length === 0 && !hasRaces(space)) break;
    }
    return explorer.space();
  } finally {
    budget.controls.guardUserCode?.(undefined);
  }
}
