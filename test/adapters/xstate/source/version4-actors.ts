// Walks a real interpreter of XState 4 and the chart that is read from the same text side by side.
import { expect } from 'vitest';
import { actions, interpret, Machine, send } from 'xstate4';
import { instantiate, stepsFrom } from '../support.js';
import { chartsOf } from './charts.js';

const MOST_PAIRS = 30;
const SETTLING = { done: 'done.invoke', error: 'error.platform' };

/** An event's type, or `after`, `done` or `error` for the one timer or promise, and what the guard `ok` says meanwhile. */
type Move = { type: string; ok: boolean };

/** Where a real service is after some moves, and the actions of the last. */
function afterMoves(text: string, moves: Move[]) {
  const [config, options] = new Function('actions', 'send', `return [${text}]`)(actions, send);
  const timers = new Set<() => void>();
  const clock = { setTimeout: (fire) => timers.add(fire) && fire, clearTimeout: (fire) => timers.delete(fire) };
  let [performed, ok] = [[], true];
  const names = text.match(/\w+/g);
  const machine = Machine(
    { ...config, predictableActionArguments: true },
    {
      ...options,
      guards: { ok: () => ok },
      actions: Object.fromEntries(names.map((name) => [name, () => performed.push(name)])),
    },
  );
  const service = interpret(machine, { clock }).start();
  const settled = new Set();
  const pending = () => [...service.children.values()].find((child) => !settled.has(child));
  for (const move of moves) {
    [performed, ok] = [[], move.ok];
    const [[timer], promise] = [timers, pending()];
    if (move.type === 'after') timers.delete(timer) && timer();
    else if (!(move.type in SETTLING)) service.send(move.type);
    else if (promise && settled.add(promise)) service.send(`${SETTLING[move.type]}.${promise.id}`);
  }
  const { done, historyValue } = service.state;
  const paths = service.state.toStrings();
  const leaves = paths.filter((path) => !paths.some((other) => other.startsWith(`${path}.`)));
  // After conflicting targets, XState enters the losers again on each event that it does not handle.
  const hasLosers = service.state.configuration.some(({ path }) => path.length > 0 && !paths.includes(path.join('.')));
  return {
    leaves,
    hasLosers,
    actions: performed,
    done,
    key: JSON.stringify([leaves, historyValue, timers.size, !pending()]),
  };
}

const outcomeOf = (leaves, actions) => `${leaves.toSorted().join(' & ')} doing [${actions.toSorted()}]`;

/**
 * Fails unless both can take the same steps from each pair of states that they reach together, up to the
 * model's gaps. `config` is source text with named actions, at most one timer and promise, and no guard but `ok`.
 * Gives the number of steps compared.
 */
export function expectSameAsVersion4(config: string): number {
  const [model] = chartsOf(`const m = Machine(${config});`);
  const automaton = instantiate(model, { guards: 'free' });
  const types = [...new Set(config.match(/\b[A-Z]+\b/g)), 'after', ...Object.keys(SETTLING)];
  const [start] = stepsFrom(automaton);
  if (!start || automaton.gap(start.state)) return 0;
  const first = afterMoves(config, []);
  expect(outcomeOf(automaton.leaves(start.state), start.step.actions)).toBe(outcomeOf(first.leaves, first.actions));

  let compared = 0;
  const pairs = new Map([['start', { state: start.state, moves: [], real: first }]]);
  for (const { state, moves, real } of pairs.values()) {
    const edges = stepsFrom(automaton, state);
    if (automaton.gap(state) || real.hasLosers) continue;
    expect(automaton.status(state) === 'final').toBe(real.done);
    const unchanged = outcomeOf(real.leaves, []);
    for (const type of real.done ? [] : types) {
      const ours = new Map(
        edges
          .filter(({ step }) => step.event.type.replace(/^xstate\.(after|done|error)\..*/, '$1') === type)
          .map(({ state, step }) => [outcomeOf(automaton.leaves(state), step.actions), state]),
      );
      const theirs = new Map(
        [true, false].map((ok) => {
          const path = [...moves, { type, ok }];
          const next = afterMoves(config, path);
          return [outcomeOf(next.leaves, next.actions), { moves: path, real: next }];
        }),
      );
      const [left, right] = [ours, theirs].map((side) => [...side.keys()].filter((each) => each !== unchanged).sort());
      expect(left, `${type} after ${JSON.stringify(moves)}`).toEqual(right);
      compared += right.length;
      for (const outcome of right) {
        const pair = { state: ours.get(outcome), ...theirs.get(outcome) };
        const key = `${pair.state} ${pair.real.key}`;
        if (!pairs.has(key) && pairs.size < MOST_PAIRS) pairs.set(key, pair);
      }
    }
  }
  return compared;
}
