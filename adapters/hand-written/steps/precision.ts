import type { Cell, Site, Slot } from '../../../src/code/interpret/index.js';
import { isInLibrary } from '../../../src/code/ir/syntax.js';

/** Keeps paths apart that differ in a tracked cell. Without it they part only at the end of a step. */
export const APART = 'apart';
/** Keeps paths apart that differ only in locals, so that conditions and results stay related. */
export const WIDE = 'wide';
/** Keeps paths apart that differ only in actions that no formula names. */
export const ALL_ACTIONS = 'all actions';
/** Keeps what libraries note between steps, such as the dependencies of an effect. */
export const BOOKKEEPING = 'bookkeeping';
/** Tells apart the two newest timers or promises of a site, and not only the newest. */
export const TWO_TASKS = 'two tasks';
const WIDTH = 16;

/** Tracks whether a task of a site has ever been started. Without it, one may go on at any time. */
export const startedSlot = ({ id }: Site): Slot => `started ${id}`;
/** Tracks the newest tasks of a site one by one. */
export const exactSlot = ({ id }: Site): Slot => `@${id}`;

/** Keeps every call of a name as an action. */
export const callsSlot = (name: string): Slot => `calls ${name}`;
/** Keeps every write to a slot as an effect of this name, with the value before the step and the new one. */
export const writesSlot = (slot: Slot): Slot => `writes ${slot}`;

/** Whether a task is the rest of a render or of a watcher, which goes on before anything else happens. */
export function isPause({ details: { node } }: Site): boolean {
  const awaited = node?.type === 'AwaitExpression' && isInLibrary(node) ? node.argument : undefined;
  return (
    awaited?.type === 'CallExpression' && awaited.callee.type === 'Identifier' && awaited.callee.name === '$signal'
  );
}

/** A library model marks such a property with `$`. */
const isBookkeeping = ({ ref, key }: Cell) =>
  typeof key === 'string' && key[0] === '$' && !!ref.site.details.node && isInLibrary(ref.site.details.node);

/** What one search keeps exact. All else has, in every state, any value that it ever has. */
export class Precision {
  readonly width: number;

  constructor(readonly slots: ReadonlySet<Slot> = new Set()) {
    this.width = slots.has(WIDE) ? WIDTH : 1;
  }

  with(more: Iterable<Slot>): Precision {
    return new Precision(new Set([...this.slots, ...more]));
  }

  /** Whether a state has its own value for a cell. */
  stores(cell: Cell): boolean {
    return this.tracks(cell) || (isBookkeeping(cell) && this.slots.has(BOOKKEEPING));
  }

  /** Whether paths are also kept apart by it, so that it has one value in each state. */
  tracks(cell: Cell): boolean {
    const { site } = cell.ref;
    return (
      this.slots.has(cell.slot) ||
      site.kind === 'promise' ||
      (site.kind === 'task' && cell.slot === exactSlot(site) && this.counts(site))
    );
  }

  /** Whether the tasks of a site are told apart. */
  counts(site: Site): boolean {
    return this.slots.has(exactSlot(site)) || (this.slots.size > 0 && (site.details.task === 'turn' || isPause(site)));
  }

  knowsIfStarted(site: Site): boolean {
    return this.counts(site) || this.slots.has(startedSlot(site));
  }
}
