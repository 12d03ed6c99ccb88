// The first look at a piece of code: it is run with nothing tracked, until every value of every field has been seen.
import { once } from '../../../src/automaton/lazy.js';
import { Gap, type Slot, Work } from '../../../src/code/interpret/index.js';
import type { FunctionCode } from '../../../src/code/ir/ir.js';
import { isInLibrary } from '../../../src/code/ir/syntax.js';
import { Precision } from '../steps/precision.js';
import { Search } from '../steps/search.js';
import { startWorld } from '../steps/start.js';
import type { Trigger } from '../steps/triggers.js';
import type { Entry, Setting, Subject, World } from '../steps/world.js';
import type { Reading } from '../styles/reading.js';
import { anyCallOf, idOfEntry } from './events.js';
import { type Field, fieldsOf, withDescendants } from './fields.js';
import { Usage } from './usage.js';

export function settingFor(reading: Reading, subject: Subject): Setting {
  return {
    subject,
    library: reading.library,
    scope: { files: subject.files, ownsModule: subject.ownsModule },
    stores: subject.ownsModule ? reading.stores : [],
    isShared: (cell) => reading.isShared(cell, subject),
    options: {},
  };
}

export class Survey {
  readonly usage: Usage;
  readonly world: World;
  readonly entries: Entry[];
  readonly roots: Field[];
  readonly fields: Field[];
  /** Set if it ran out of work, so that there may be more than it has seen. */
  readonly gap: Gap | undefined;
  readonly cost: number;

  /** Throws a `Gap` if the code cannot even be started. */
  constructor(
    reading: Reading,
    readonly subject: Subject,
    limit: number,
  ) {
    const usage = new Usage((constant) => reading.tableOf(constant));
    this.usage = usage;
    const work = new Work(limit);
    const world = startWorld({ ...settingFor(reading, subject), observer: usage }, work);
    const watched = (entry: Entry): Trigger => {
      const trigger = anyCallOf(entry);
      const run: Trigger['run'] = (driver, path) => {
        usage.entry = idOfEntry(entry);
        return trigger.run(driver, path);
      };
      return { ...trigger, run };
    };
    const isStarted = world.starts.length > 0;
    this.gap = isStarted
      ? new Search(world, new Precision(), () => subject.entries(world).map(watched), work).run().gap
      : undefined;
    for (const { details } of world.background.tasks) {
      if (details.within && details.task !== 'promise') usage.footprintOf(details.within).registers = true;
    }
    this.world = world;
    this.cost = work.spent;
    this.entries = isStarted ? subject.entries(world) : [];
    this.roots = isStarted ? fieldsOf(world) : [];
    this.fields = this.roots.flatMap(withDescendants);
  }

  /** The slots that steps change. */
  private readonly changing = once(() => {
    const written = [...this.world.background.entries].filter(([{ ref }, { isWritten }]) => {
      const { node, cellKey } = ref.site.details;
      return (
        isWritten &&
        ref.kind !== 'promise' &&
        ref.kind !== 'task' &&
        (!node || !isInLibrary(node) || cellKey || ref.kind === 'array')
      );
    });
    return new Set<Slot>([
      ...written.map(([{ slot }]) => slot),
      ...this.fields.filter(({ changes }) => changes).flatMap(({ slots }) => slots),
    ]);
  });

  private readonly touching = new Map<FunctionCode | string, boolean>();

  /** Whether a function, or an entry by its id, has to do with what changes. One that was never run may have. */
  touches = (doer: FunctionCode | string): boolean => {
    if (!this.touching.has(doer)) {
      const changing = this.changing();
      const wasRun = [...this.usage.footprints.values()].some(({ leadsTo }) => leadsTo.has(doer as FunctionCode));
      const reached = this.usage.reachedFrom(doer);
      const touches = reached.some(
        ({ reads, writes, registers }) => registers || [...reads, ...writes].some((slot) => changing.has(slot)),
      );
      this.touching.set(doer, touches || !!this.gap || (typeof doer !== 'string' && !wasRun));
    }
    return this.touching.get(doer)!;
  };
}

export function surveyOf(reading: Reading, subject: Subject, limit: number): Survey | Gap {
  try {
    return new Survey(reading, subject, limit);
  } catch (gap) {
    if (gap instanceof Gap) return gap;
    throw gap;
  }
}
