// Which moves of a trigger are steps, and which of them differ.
import { cached } from '../../../src/automaton/lazy.js';
import type { Environment } from '../../../src/automaton/model.js';
import type { Move } from '../steps/moves.js';
import type { Choice } from '../steps/search.js';
import type { Snapshot } from '../steps/snapshot.js';
import { actorOf } from '../steps/task-names.js';
import type { Trigger } from '../steps/triggers.js';
import type { World } from '../steps/world.js';

export interface Outcome {
  readonly next: Snapshot;
  readonly moves: Move[];
}

/** Whether a formula names the event of a task, or its actor. */
export function isObserved({ event, task }: Trigger, { observed }: Partial<Environment>): boolean {
  const actor = task && actorOf(task.site);
  return !!observed && (observed.event(event.type) || (actor !== undefined && observed.actor(actor)));
}

/** A call that writes nothing, starts nothing and performs no action is no step. Nor is a callback that only logs. */
export function isStep(move: Move, next: Snapshot, from: Snapshot, { trigger }: Choice, { setting }: World): boolean {
  if (!move.isEnabled) return false;
  const isAside = trigger.task?.role === 'summary' && trigger.code && setting.scope.touches?.(trigger.code) === false;
  const acts = move.actions.some(({ name }) => !isAside || setting.options.observed?.action(name));
  const starts = !trigger.task && move.started.some(({ site }) => site.details.task !== 'callback');
  const isAwaited =
    !!trigger.task && trigger.task.site.details.task !== 'callback' && isObserved(trigger, setting.options);
  return isAwaited || next.key !== from.key || move.writes || acts || starts || move.crashes;
}

/** The steps of a choice, with the moves that end alike as one. */
export function outcomesOf(
  choice: Choice,
  from: Snapshot,
  world: World,
): { outcomes: Outcome[]; isAlwaysAStep: boolean } {
  const groups = new Map<Snapshot, Map<string, Outcome>>();
  let isAlwaysAStep = true;
  for (const [i, move] of choice.run.moves.entries()) {
    const next = choice.next[i]!;
    if (!isStep(move, next, from, choice, world)) isAlwaysAStep = false;
    else {
      const key = `${move.actions.map(({ name }) => name)} ${move.answers} ${move.chooser?.start} ${move.thrownAt?.start}`;
      cached(
        cached(groups, next, () => new Map()),
        key,
        () => ({ next, moves: [] }),
      ).moves.push(move);
    }
  }
  return { outcomes: [...groups.values()].flatMap((group) => [...group.values()]), isAlwaysAStep };
}
