// What a search could have tracked to go fewer ways.
import type { Slot } from '../../../src/code/interpret/index.js';
import { ALL_ACTIONS, APART, BOOKKEEPING, exactSlot, startedSlot, TWO_TASKS, WIDE } from '../steps/precision.js';
import type { Choice, Graph } from '../steps/search.js';

import type { World } from '../steps/world.js';
import { isObserved, outcomesOf } from './outcomes.js';

/** The slots that might tell whether a task is waiting at all. */
function slotsOfTask({ trigger: { task } }: Choice): Slot[] {
  if (task?.role !== 'summary') return [];
  return task.site.details.task === 'callback'
    ? [startedSlot(task.site)]
    : [startedSlot(task.site), exactSlot(task.site), TWO_TASKS];
}

/** The slots that might settle the steps of some runs that rest on a doubt. Each run gets its turn. */
export function blameFor(runs: readonly (readonly Choice[])[]): Slot[] {
  const lists = runs.map((run) => [
    ...run.flatMap((choice) => slotsOfTask(choice).slice(0, 1)),
    ...run.toReversed().flatMap((choice) => choice.run.moves.flatMap(({ decidedBy }) => decidedBy)),
    ...run.flatMap(slotsOfTask),
  ]);
  return lists
    .flatMap((list) => [...new Set(list)].map((slot, rank) => ({ slot, rank })))
    .sort((a, b) => a.rank - b.rank)
    .map(({ slot }) => slot);
}

/** The slots that any verdict may need, the most useful first, and those that only make the model exact. */
export function blameIn({ choices, precision, starts }: Graph, world: World): { needed: Slot[]; nice: Slot[] } {
  const [started, counted, decided, minor] = [
    new Set<Slot>(),
    new Set<Slot>(),
    new Map<Slot, number>(),
    new Set<Slot>(),
  ];
  const { observed } = world.setting.options;
  for (const { move } of starts.length > 1 ? starts : []) for (const slot of move.decidedBy) minor.add(slot);
  for (const [from, all] of choices) {
    for (const choice of all) {
      const { trigger, run, next } = choice;
      const [first, ...later] = slotsOfTask(choice);
      if (run.moves.length < 2 && !first) continue;
      const { outcomes, isAlwaysAStep } = outcomesOf(choice, from, world);
      const acts = run.moves.map(
        ({ actions, crashes }) =>
          `${actions.filter(({ name }) => observed?.action(name)).map(({ name }) => name)}${crashes || ''}`,
      );
      const isVague = next.some((one, i) => one.key !== next[0]!.key || acts[i] !== acts[0]);
      const weight = run.moves.some(({ chooser }) => chooser) ? 2 : 1;
      for (const slot of run.moves.flatMap(({ decidedBy }) => decidedBy)) {
        if (isVague) decided.set(slot, Math.max(decided.get(slot) ?? 0, weight));
        else if (outcomes.length > 1 || !isAlwaysAStep) minor.add(slot);
      }
      if (!first || outcomes.length === 0) continue;
      const matters =
        isObserved(trigger, world.setting.options) || next.some(({ key }, i) => key !== from.key || acts[i]);
      (matters ? started : minor).add(first);
      for (const slot of later)
        if (slot !== TWO_TASKS || precision.counts(trigger.task!.site)) (matters ? counted : minor).add(slot);
    }
  }
  const byWeight = (weight: number) => [...decided].filter(([, own]) => own === weight).map(([slot]) => slot);
  const idle = [...world.background.tasks].filter(({ details }) => details.task !== 'callback').map(exactSlot);
  return {
    needed: [
      APART,
      ...(world.hasAfterStep ? [BOOKKEEPING] : []),
      ...started,
      ...byWeight(2),
      ...counted,
      ...byWeight(1),
      WIDE,
    ],
    nice: [...world.blurredBy, ...minor, ...idle, ALL_ACTIONS],
  };
}
