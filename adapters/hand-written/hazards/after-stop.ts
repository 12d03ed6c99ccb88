import type { LateEffect } from '../../../src/automaton/facts.js';
import { Ref, type Site } from '../../../src/code/interpret/index.js';
import { placeOf, type Syntax } from '../../../src/code/ir/syntax.js';
import type { Instance } from '../model/instance.js';
import { soundsLikeAnEnd } from '../shape/domain.js';
import { UNSUBSCRIBES } from '../steps/host.js';
import { callsSlot, isPause } from '../steps/precision.js';
import { namesCalledIn } from '../steps/scope.js';
import type { Snapshot } from '../steps/snapshot.js';
import { ENDING, type Handle } from './handles.js';
import { isClosing, slotsToWatch, type Taken, type Watch, writesTo } from './watch.js';

export const STOPS =
  /^(stop|close|dispose|destroy|disconnect|deactivate|cancel|abort|shut[dD]own|terminate|tear[dD]own)$/;

/** A state such as `closing` is meant to be left. */
const isOnTheWay = (state: string) => /ing$/i.test(state);

/**
 * Looks for a run in which work from before a stop goes on after it. From the stop on, the memory has the sites of that
 * work and of what it starts, and no outside event comes.
 */
export function watchStop(
  stop: string,
  handles: readonly Handle[],
  { world, code, machine: { entries } }: Instance,
): Watch {
  const endings = code
    .flatMap((node) => [...namesCalledIn(node)])
    .filter((name) => (ENDING.test(name) || UNSUBSCRIBES.test(name)) && !name.startsWith('_'));
  const initial = new Set<string>();

  function effectOf({ from, trigger, move, to }: Taken): { effect: LateEffect; node: Syntax } | undefined {
    const [before, after] = [world.stateIn(from), world.stateIn(to)];
    const windsDown =
      initial.has(after) || (soundsLikeAnEnd(after) && (isOnTheWay(before) || isClosing(trigger.task!.site)));
    if (before !== after && !windsDown) return { effect: { movesTo: after }, node: move.chooser ?? trigger.node };
    for (const handle of handles) {
      const { node, values: [, value] = [] } = writesTo(handle, move).at(-1) ?? {};
      const lasts = !(value instanceof Ref) || value.site.details.task !== 'timer';
      if (value && lasts && handle.isOpened(value)) return { effect: { opens: handle.name }, node: node! };
    }
    return undefined;
  }

  return {
    slots: [...handles.flatMap(slotsToWatch), ...endings.map(callsSlot)],
    first(start) {
      initial.add(world.stateIn(start));
      return undefined;
    },
    // A method that is also handed out, as a listener, is as good as called from outside.
    admits: (earlier, { task, code }) =>
      !earlier || (!!task && !(task.site.details.task === 'callback' && entries.some((entry) => entry.code === code))),
    needs: ({ event }) => event.type === stop,
    next(earlier, taken) {
      const { from, trigger, move, to, precision } = taken;
      const started = move.started.map(({ site }) => site);
      if (!earlier) {
        if (trigger.task || trigger.event.type !== stop || !move.writes) return [undefined];
        // Whatever is ended may take its callbacks with it.
        const endsSomething = move.actions.some(({ name }) => endings.includes(name));
        const isIn = ({ tasks }: Snapshot, site: Site) => tasks.some((task) => task.site === site);
        const waiting = [...world.background.tasks]
          .filter((site) => !precision.counts(site) || (isIn(from, site) && isIn(to, site) && !started.includes(site)))
          .filter((site) => !isPause(site) && !(endsSomething && site.details.task === 'callback' && !isClosing(site)));
        return waiting.length > 0 ? [undefined, waiting] : [undefined];
      }
      if (!earlier.includes(trigger.task!.site))
        return trigger.task!.site.details.task === 'callback'
          ? []
          : [earlier.filter((site) => !started.includes(site))];
      const { effect, node } = effectOf(taken) ?? {};
      if (!effect) return [[...new Set([...earlier, ...started.filter((site) => !isPause(site))])]];
      return (shown) => ({
        kind: 'outlives-stop',
        subject: trigger.event.type,
        stop,
        effect,
        locate: () => placeOf(node!),
        ...shown,
      });
    },
  };
}
