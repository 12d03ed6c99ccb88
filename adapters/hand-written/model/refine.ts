// Chooses what to track, by abstraction refinement. The first search tracks the state alone. Whatever might settle a
// verdict that rests on a doubt is then added, and the search is made again, for as long as the work allows. Every
// search is sound by itself, and the finest one that ends is the model.
import { type Slot, Work } from '../../../src/code/interpret/index.js';
import { APART, type Precision, WIDE } from '../steps/precision.js';
import type { Choice, Graph } from '../steps/search.js';
import type { World } from '../steps/world.js';
import { blameFor, blameIn } from './blame.js';

export interface Limits {
  /** The work for the search that tracks the state alone, and for all finer ones together. */
  first: number;
  refining: number;
  /** The work for the runs that show a built-in check to apply. */
  hunting: number;
}

export interface Refinement {
  readonly world: World;
  search(precision: Precision, work: Work): Graph;
  /** For each verdict that is not settled, the doubtful steps of a run that shows it. Undefined with no properties. */
  doubtsIn(graph: Graph): Choice[][] | undefined;
  /** What the properties read. */
  readonly observed: readonly Slot[];
  /** The rest of the context. */
  readonly shown: readonly Slot[];
  /** Slots that are never tracked. */
  readonly refused: Set<Slot>;
  /** Whether a slot that takes ever more values is worth its first few. */
  isBounded(slot: Slot): boolean;
  readonly limits: Limits;
}

/** A search may take this many times the work of the last one that ended, and at least this much. */
const GROWTH = 4;
const LEAST_WORK = 40_000;
/** The work that is spent on making a model exact where no verdict asks for it. */
const SPARE_WORK = 80_000;
const FIRST_BATCH = 4;

function wantedAfter(graph: Graph, { world, observed, shown, doubtsIn }: Refinement): { needed: Slot[]; nice: Slot[] } {
  const [{ needed, nice }, doubts] = [blameIn(graph, world), doubtsIn(graph)];
  const missing = (slots: Slot[]) => [...new Set(slots)].filter((slot) => !graph.precision.slots.has(slot));
  const blamed = doubts?.length ? [APART, ...blameFor(doubts), WIDE] : [];
  // A verdict with no run to show may rest on anything.
  const isBlind = !doubts || doubts.some((run) => run.length === 0);
  return {
    needed: missing([...observed, ...blamed, ...(isBlind ? needed : [])]),
    nice: missing([...needed, ...shown, ...nice]),
  };
}

export function refine(first: Precision, refinement: Refinement): { graph: Graph; cost: number } {
  const { search, refused, limits, world } = refinement;
  const firstWork = new Work(limits.first);
  let best = search(first, firstWork);
  let cost = firstWork.spent;
  if (best.gap) return { graph: best, cost };
  // A small machine is most likely exact in one go.
  let size = cost * GROWTH ** 2 < LEAST_WORK ? Number.POSITIVE_INFINITY : FIRST_BATCH;
  let wanted = wantedAfter(best, refinement);
  for (let left = limits.refining; ; ) {
    const [needed, nice] = [wanted.needed, wanted.nice].map((slots) => slots.filter((slot) => !refused.has(slot))) as [
      Slot[],
      Slot[],
    ];
    if (needed.length === 0) left = Math.min(left, SPARE_WORK);
    const batch = [...new Set(needed.length > 0 && Number.isFinite(size) ? needed : [...needed, ...nice])].slice(
      0,
      size,
    );
    if (batch.length === 0 || left < cost) return { graph: best, cost: firstWork.spent };
    const isVital = batch.length === 1 && (batch[0] === APART || refinement.observed.includes(batch[0]!));
    const work = new Work(Math.min(left, isVital ? left / 2 : Math.max(LEAST_WORK, GROWTH * cost)));
    const graph = search(best.precision.with(batch), work);
    const endless = batch.filter((slot) => graph.saturated.has(slot) && !refinement.isBounded(slot));
    left -= work.spent;
    for (const slot of endless) {
      world.growing.add(slot);
      refused.add(slot);
    }
    if (endless.length > 0) continue;
    if (!graph.gap) {
      [best, cost, size] = [graph, work.spent, work.spent < 2 * cost ? size * 2 : size];
      wanted = wantedAfter(best, refinement);
    } else if (batch.length === 1) refused.add(batch[0]!);
    else size = Math.min(2 * FIRST_BATCH, Math.ceil(batch.length / 2));
  }
}
