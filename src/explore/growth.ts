import type { Automaton, Memory, State } from '../automaton/automaton.js';
import { cached } from '../automaton/lazy.js';
import { shapeOf } from '../automaton/shapes.js';
import type { Step } from '../automaton/step.js';
import { isUnknown } from '../automaton/unknown.js';
import type { ValueTable } from '../automaton/values.js';
import type { Budget } from './budget.js';
import { PathTree } from './path-tree.js';
import type { StateSpace } from './state-space.js';

// A field "keeps growing" if some cycle of steps can be repeated past these bounds, and gives it a new value each time.
const MOST_STEPS = 60_000;
const FEWEST_TURNS = 2_500;
const MOST_NEW_ITEMS = 1_000;
const DEEPEST = 300;
const CHARACTERS_PER_ITEM = 10;
/** Code that meets an unknown is interpreted, which costs far more than running it. */
const ITEMS_PER_UNKNOWN = 30;

const MOST_DETOURS = 4_000;
const LONGEST_CYCLE = 24;
const PATHS_TRIED = 4;
const CYCLES_TRIED = 12;

export interface Growth {
  fields: string[];
  /** Whether a field grows in size, so that each further state costs more than the last. */
  swells: boolean;
}

interface Cycle {
  from: State;
  steps: Step[];
}

/** How much dearer than usual a step is. Those that meet an unknown are worked out afresh each time. */
export const costOfStep = (automaton: Automaton): number =>
  automaton.unknowns?.().some(({ isRead }) => isRead !== false) ? 5 : 1;

/** The number of items in a value, and infinite if it is nested very deeply. */
function bulk(value: unknown, seen = new Map<object, number>(), depth = 0): number {
  if (isUnknown(value)) return ITEMS_PER_UNKNOWN;
  if (typeof value === 'string') return value.length / CHARACTERS_PER_ITEM;
  if (typeof value !== 'object' || value === null) return 0;
  if (seen.has(value)) return seen.get(value)!;
  if (depth > DEEPEST) return Number.POSITIVE_INFINITY;
  seen.set(value, 0);
  const shape = shapeOf(value);
  const items = shape?.parts(value).filter((_, i) => !shape.paired || i % 2 === 1) ?? [];
  const total = items.reduce<number>((sum, item) => sum + 1 + bulk(item, seen, depth + 1), 0);
  seen.set(value, total);
  return total;
}

/** Stretches of the paths to the newest states that start and end in the same control state. Shortest first. */
function candidateCycles(space: StateSpace): Cycle[] {
  const tree = new PathTree(
    space.graph,
    space.parts.starts.map(({ node }) => node),
  );
  const cycles = new Map<string, Cycle>();
  for (let i = 0; i < PATHS_TRIED; i++) {
    const { start, edges } = tree.pathTo(space.size - 1 - Math.floor((i * space.size) / (8 * PATHS_TRIED)))!;
    const nodes = [start, ...edges.map((edge) => space.graph.targets[edge]!)];
    const first = Math.max(0, nodes.length - 2 * LONGEST_CYCLE);
    const control = nodes.map((node, at) =>
      at < first ? undefined : space.automaton.leaves(space.state(node)).join(),
    );
    for (let to = nodes.length - 1; to > first; to--) {
      for (let from = to - 1; from >= Math.max(first, to - LONGEST_CYCLE); from--) {
        if (control[from] !== control[to]) continue;
        const stretch = edges.slice(from, to);
        // Going round twice shows nothing that going round once does not.
        const key = [...new Set(stretch.map((edge) => space.parts.stepOfEdge[edge]))].sort().join();
        if (stretch.length >= (cycles.get(key)?.steps.length ?? Number.POSITIVE_INFINITY)) continue;
        cycles.set(key, { from: space.state(nodes[from]!), steps: stretch.map((edge) => space.step(edge)) });
      }
    }
  }
  return [...cycles.values()].sort((a, b) => a.steps.length - b.steps.length).slice(0, CYCLES_TRIED);
}

const isSameList = <T>(a: readonly T[], b: readonly T[]) =>
  a.length === b.length && a.every((item, i) => item === b[i]);

/** Repeats one cycle of steps, and watches what it does to memory. */
class Pump {
  private state: State;
  private stepsSeen = 0;
  private detours = 0;

  constructor(
    private readonly automaton: Automaton,
    private readonly memory: Memory,
    private readonly cycle: Cycle,
  ) {
    this.state = cycle.from;
  }

  run(values: ValueTable, known: ReadonlySet<string>, budget: Budget): Growth | undefined {
    const before = this.memory.read(this.state);
    const seen = new Map<string, Set<number>>();
    const mostSteps = MOST_STEPS / costOfStep(this.automaton);
    for (let turn = 1; this.turn() && !budget.stop(); turn++) {
      const after = this.memory.read(this.state);
      for (const [field, value] of Object.entries(after)) {
        if (!known.has(field)) cached(seen, field, () => new Set()).add(values.intern(value));
      }
      const changing = [...seen].filter(([, ids]) => ids.size * 2 >= turn).map(([field]) => field);
      if (changing.length === 0) return undefined;
      const swollen =
        turn % 16 ? [] : changing.filter((field) => bulk(after[field]) > bulk(before[field]) + MOST_NEW_ITEMS);
      if (swollen.length) return { fields: swollen, swells: true };
      const isLong = turn >= FEWEST_TURNS || this.detours >= MOST_STEPS;
      if (isLong && this.stepsSeen >= mostSteps) return { fields: changing, swells: false };
    }
    return undefined;
  }

  private turn(): boolean {
    return this.cycle.steps.every((wanted) => this.take(wanted));
  }

  /** A timer that is not yet due waits for the others. */
  private take(wanted: Step): boolean {
    const timer = wanted.timers?.fired;
    const isWanted = (step: Step) =>
      step === wanted || (timer && step.timers?.fired === timer && isSameList(step.transitions, wanted.transitions));
    for (let detours = 0; detours < MOST_DETOURS; detours++) {
      let [next, detour]: (State | undefined)[] = [];
      this.automaton.steps(this.state, (target, step) => {
        this.stepsSeen++;
        if (isWanted(step)) next ??= target.slice();
        else if (timer && (step.timers?.fired ?? timer) !== timer) detour ??= target.slice();
      });
      const waits = !next && detour && this.automaton.timers?.(this.state).some(({ name }) => name === timer);
      if (!next && !waits) return false;
      this.state = next ?? detour!;
      if (next) return true;
      this.detours++;
    }
    return false;
  }
}

/**
 * The fields that seem to grow without bound, other than those `exempt`. A breadth-first search cannot tell them from
 * large finite memory in any time worth waiting, but following one cycle depth first can.
 */
export function findGrowth(
  space: StateSpace,
  values: ValueTable,
  exempt: ReadonlySet<string>,
  budget: Budget,
): Growth | undefined {
  const { memory } = space.automaton;
  if (!memory) return undefined;
  const growth: Growth = { fields: [], swells: false };
  for (const cycle of candidateCycles(space)) {
    const found = new Pump(space.automaton, memory, cycle).run(values, new Set([...exempt, ...growth.fields]), budget);
    growth.fields.push(...(found?.fields ?? []));
    if (found?.swells) return { ...growth, swells: true };
  }
  return growth.fields.length ? growth : undefined;
}
