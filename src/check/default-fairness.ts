import { cached } from '../automaton/lazy.js';
import { type Kripke, stepAt } from '../convert/kripke.js';
import { STALL, STUTTER } from '../explore/state-space.js';
import type { Constraint } from './fair-cycles.js';

/** What waits at each node. Under `control`, only what waits in all its metastates. */
function pendingAtNodes({ space, scheme, stateOf }: Kripke): {
  at(node: number): ReadonlySet<string>;
  all: Set<string>;
} {
  const distinct = new Map<string, ReadonlySet<string>>();
  const shared = (names: readonly string[]) => cached(distinct, names.join('\0'), () => new Set(names));
  // An adapter hands out one list for many states.
  const byList = new WeakMap<readonly string[], ReadonlySet<string>>();
  const buffer = new Int32Array(space.automaton.width);
  const byState = Array.from({ length: space.size }, (_, state) => {
    const names = space.automaton.pending!(space.parts.table.read(state, buffer));
    return byList.get(names) ?? byList.set(names, shared(names)).get(names)!;
  });
  const all = new Set([...distinct.values()].flatMap((names) => [...names]));
  if (scheme !== 'control') return { at: (node) => byState[stateOf(node)]!, all };

  const byControl: ReadonlySet<string>[] = [];
  space.controlStates().of.forEach((node, state) => {
    byControl[node] = shared([...(byControl[node] ?? byState[state]!)].filter((name) => byState[state]!.has(name)));
  });
  return { at: (node) => byControl[node]!, all };
}

/** A constraint for each timer and promise: it does not stay pending for ever. */
export function defaultFairness(kripke: Kripke): Constraint[] {
  if (!kripke.space.automaton.pending) return [];
  const pending = pendingAtNodes(kripke);
  return [...pending.all].map((name) => (node, edge) => {
    const step = stepAt(kripke, edge);
    if (!step) return false;
    return !pending.at(node).has(name) || step === STUTTER || step === STALL || (step.settles?.includes(name) ?? false);
  });
}
