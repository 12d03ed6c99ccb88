import assert from 'node:assert/strict';
import { inChild, median, showCost, showCount, showRatio } from '../measure.mjs';

const seats = (count) => [...Array(count).keys()];
const automaton = (...moves) => ({
  initial: moves[0][0],
  states: Object.fromEntries(moves.map(([from]) => [from, {}])),
  transitions: moves.map(([from, event, to]) => ({ from, event, to })),
});

/** Clients c0, c1… that share one lock. */
function mutex(count) {
  const client = (i) =>
    automaton(['idle', `ask${i}`, 'waiting'], ['waiting', `enter${i}`, 'critical'], ['critical', `leave${i}`, 'idle']);
  const lock = automaton(
    ...seats(count).flatMap((i) => [
      ['free', `enter${i}`, 'held'],
      ['held', `leave${i}`, 'free'],
    ]),
  );
  return {
    kind: 'network',
    components: { ...Object.fromEntries(seats(count).map((i) => [`c${i}`, client(i)])), lock },
  };
}

const HUGE = {
  abro: async (n) => [(await import('../models.mjs')).abro(n), 'AG EF emitted'],
  async philosophers(n) {
    const { createJiti } = await import('jiti');
    const { philosophers } = await createJiti(import.meta.url).import('../../samples/philosophers.ts');
    return [philosophers(n), 'AG !(p0.eating & p1.eating)'];
  },
};

async function holding(model, options) {
  const { verify } = await import('../../dist/index.js');
  return () => {
    const report = verify(model, { ...options, timeout: 600 });
    assert(report.complete && report.properties.every(({ verdict }) => verdict === 'holds'));
    return report.states;
  };
}

export async function symbolic(name, n) {
  const [model, property] = await HUGE[name](n);
  return holding(model, { engine: 'symbolic', properties: [property] });
}

export function clients(count, isReduced) {
  const names = seats(count).map((i) => `c${i}`);
  const pairs = names.flatMap((one, i) => names.slice(0, i).map((other) => `${one}.critical & ${other}.critical`));
  return holding(mutex(count), { properties: [`AG !(${pairs.join(' | ')})`], symmetry: isReduced ? [names] : [] });
}

const withStates = (run) => `${showCount(run.result)} states, ${showCost(run)}`;

let explicit;

function againstExplicit(name, n, model) {
  return {
    name: `symbolic-${name}-${n}`,
    model,
    target: 'faster, under 1 GB',
    measure() {
      const ours = median(3, () => inChild(import.meta.url, 'symbolic', name, n));
      explicit ??= median(3, () =>
        inChild(new URL('./1-explicit.mjs', import.meta.url).href, 'check', 'philosophers', 11),
      );
      return {
        kripkit: withStates(ours),
        against: `explicit \`philosophers(11)\`: ${withStates(explicit)}`,
        result: `${showRatio(explicit.seconds / ours.seconds)} as fast`,
        met: ours.seconds < explicit.seconds && ours.megabytes < 1024,
      };
    },
  };
}

export const rows = [
  againstExplicit('abro', 60, '`abro(60)`, symbolic'),
  againstExplicit('philosophers', 30, 'A network of 30 philosophers, symbolic'),
  {
    name: 'symmetry-mutex-10',
    model: 'Ten clients of a lock, with symmetry',
    target: 'a hundredth of the states',
    measure() {
      const [reduced, whole] = [true, false].map((isReduced) => inChild(import.meta.url, 'clients', 10, isReduced));
      return {
        kripkit: withStates(reduced),
        against: `without: ${withStates(whole)}`,
        result: `${showRatio(whole.result / reduced.result)} fewer states`,
        met: reduced.result * 100 <= whole.result,
      };
    },
  },
];
