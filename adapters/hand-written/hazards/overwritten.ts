import { FALSE, kindsOf, optionsOf, REFERENCE, Ref } from '../../../src/code/interpret/index.js';
import { LIVE } from '../../../src/code/interpret/tasks.js';
import { placeOf, type Syntax } from '../../../src/code/ir/syntax.js';
import { callsSlot, exactSlot } from '../steps/precision.js';
import type { World } from '../steps/world.js';
import type { Handle } from './handles.js';
import { isClosing, type Sighting, slotsToWatch, type Watch, writesTo } from './watch.js';

/** Code that asks a handle such a thing may know that it has ended. */
const IS_IT_OPEN = /readyState|aborted|closed|connected|destroyed|isOpen/i;

const sighting =
  ({ name: subject, holds }: Handle, node: Syntax): Sighting =>
  (shown) => ({ kind: 'overwritten-handle', subject, holds, locate: () => placeOf(node), ...shown });

/** The model knows whether a timer is pending, so this needs no memory. */
function watchTimer(handle: Handle): Watch {
  const timers = optionsOf(handle.field.value).flatMap((atom) =>
    atom instanceof Ref && atom.kind === 'task' ? atom.site : [],
  );
  return {
    slots: [...slotsToWatch(handle), ...timers.map(exactSlot)],
    first: () => undefined,
    admits: () => true,
    next(_, { from, move }) {
      const { node, values: [old, next] = [] } = writesTo(handle, move).at(-1) ?? {};
      const isPending = old instanceof Ref && from.tasks.includes(old) && move.objects.get(old)?.get(LIVE) !== FALSE;
      return isPending && next !== old && handle.isOpened(next!) ? sighting(handle, node!) : [undefined];
    },
  };
}

/** While it is open, the memory has the callbacks and promises that came with it, since they may tell of its end. */
function watchResource(handle: Handle, world: World): Watch {
  const { field, enders } = handle;
  return {
    slots: [...slotsToWatch(handle), ...[...enders].map(callsSlot)],
    first(start) {
      const held = world.valueIn(start, { root: world.own(field.root), keys: field.keys });
      const isOpen = held instanceof Ref && held.kind === 'foreign';
      return isOpen ? [...world.background.tasks] : undefined;
    },
    admits: () => true,
    next(own, { trigger: { task }, move }) {
      const writes = writesTo(handle, move);
      const isOver =
        !!task && own?.includes(task.site) && (isClosing(task.site) || task.site.details.task === 'promise');
      const asksIfOpen = move.when.some((term) => Object.keys(term).some((input) => IS_IT_OPEN.test(input)));
      const isOpen = own && !isOver && !asksIfOpen && !move.actions.some(({ name }) => enders.has(name));
      if (writes.length === 0) return [isOpen ? own : undefined];
      const [old, next] = writes[0]!.values!;
      if (isOpen && kindsOf(old!) & REFERENCE && handle.isOpened(next!)) return sighting(handle, writes[0]!.node);
      return [handle.isOpened(writes.at(-1)!.values![1]!) ? move.started.map(({ site }) => site) : undefined];
    },
  };
}

/** Looks for a run in which a live handle is replaced. */
export const watchHandle = (handle: Handle, world: World): Watch =>
  handle.holds === 'timer' ? watchTimer(handle) : watchResource(handle, world);
