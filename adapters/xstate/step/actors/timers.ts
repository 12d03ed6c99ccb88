import { cached } from '../../../../src/automaton/lazy.js';
import { isUnknown, Unknown } from '../../../../src/automaton/unknown.js';
import type { PendingTimer } from '../../../../src/automaton/waits.js';
import type { Heap, Holder } from '../../../../src/code/live/heap.js';
import { delayInWords } from '../../chart/names.js';
import { MOST_REPEATED_TIMERS, withRoomFor } from '../limits.js';
import { Abandon } from '../signals.js';
import type { System } from '../system.js';
import type { Actor } from './actor.js';
import type { Identity } from './refs.js';

interface Timer {
  readonly owner: Identity;
  /** Undefined where the event goes nowhere that is modelled. */
  readonly target: Identity | undefined;
  readonly event: unknown;
  /** The event's id in the table of values. */
  eventId: number;
  readonly delay: number | Unknown;
  readonly id: unknown;
  /** XState keeps one handle for each id, and loses it when that id is scheduled again or fires. */
  cancellable: boolean;
  /** Set for a timer of this step, in which an identity may pass from one actor to another. */
  readonly between?: { readonly owner: Actor; readonly target: Actor | undefined };
}

const NUMBERS_PER_TIMER = 6;

const MOST_DESCRIBED_LISTS = 100_000;
const LONGEST_DELAY = 2 ** 31 - 1;
const TOO_LONG = new Unknown('is too long for setTimeout, which may then fire at once');

/** Browsers and Node drop the fraction. */
const lengthOf = ({ delay }: Timer) => (isUnknown(delay) ? Number.POSITIVE_INFINITY : Math.trunc(delay));
export const typeOfTimer = ({ event }: Timer): string =>
  typeof Object(event).type === 'string' ? Object(event).type : 'an unknown event';

const carriesObjects = ({ event }: Timer) =>
  Object.values(Object(event)).some((part) => typeof part === 'object' && part !== null);

/** The list, with each event's content in place of its labelled value. */
export function timersWithoutLabels({ lists, values }: System, list: number): number {
  return lists.intern(
    lists.read(list).map((number, at) => (at % NUMBERS_PER_TIMER === 2 ? values.contentOf(number) : number)),
  );
}

/** The ids of `after` timers are never the user's. */
export const isAfterId = (id: unknown): id is string => typeof id === 'string' && id.startsWith('xstate.after.');

export function countTimers(system: System, list: number): number {
  return system.lists.length(list) / NUMBERS_PER_TIMER;
}

export function readTimers({ lists, identities, values }: System, list: number): Timer[] {
  const numbers = lists.read(list);
  const timers: Timer[] = [];
  for (let i = 0; i < numbers.length; i += NUMBERS_PER_TIMER) {
    timers.push({
      owner: identities[numbers[i]!]!,
      target: identities[numbers[i + 1]!],
      event: values.value(numbers[i + 2]!),
      eventId: numbers[i + 2]!,
      delay: values.value(numbers[i + 3]!) as number | Unknown,
      id: values.value(numbers[i + 4]!),
      cancellable: numbers[i + 5] === 1,
    });
  }
  return timers;
}

/** The number of the list that has only some of a list's timers. */
export function withOnlyTimers(system: System, list: number, keep: (timer: Timer) => boolean): number {
  const kept = readTimers(system, list).map(keep);
  return system.lists.intern(system.lists.read(list).filter((_, at) => kept[Math.floor(at / NUMBERS_PER_TIMER)]));
}

/** A timer cannot fire before one that started no later and waits no longer. The list is in order of starting. */
export function mayFire(timers: readonly Timer[], index: number): boolean {
  const timer = timers[index]!;
  return isUnknown(timer.delay) || timers.every((other, i) => i >= index || lengthOf(other) > lengthOf(timer));
}

/** Whether it takes the clocks to tell which timer of known length is next. */
export const isRace = (timers: readonly Timer[]): boolean =>
  timers.filter(({ delay }, i) => !isUnknown(delay) && mayFire(timers, i)).length > 1;

/** `label` is the firing in plain words, and `name` tells the timer from others. */
export function describeTimer(timer: Timer): { label: string; name: string } {
  const { owner, delay } = timer;
  const after = owner.component!.afterRules.get(typeOfTimer(timer));
  const label = after?.label ?? `${typeOfTimer(timer)} after ${delayInWords(delay)}`;
  return {
    label,
    name: after ? `${label} in ${after.from || 'the machine'}` : `${label}${owner.name && ` from ${owner.name}`}`,
  };
}

/** Timers that would share a name are numbered from the oldest. */
function timerNames(timers: readonly Timer[]): string[] {
  const names = timers.map((timer) => describeTimer(timer).name);
  return names.map((name, i) => {
    const earlier = names.slice(0, i).filter((other) => other === name).length;
    return earlier === 0 ? name : `${name} (${earlier + 1})`;
  });
}

const described = new WeakMap<System, Map<number, readonly PendingTimer[]>>();

export function pendingTimers(system: System, list: number): readonly PendingTimer[] {
  const lists = described.get(system) ?? described.set(system, new Map()).get(system)!;
  if (lists.size > MOST_DESCRIBED_LISTS) lists.clear();
  return cached(lists, list, () => {
    const timers = readTimers(system, list);
    const names = timerNames(timers);
    return timers.map((each, i) => ({ name: names[i]!, length: isUnknown(each.delay) ? undefined : lengthOf(each) }));
  });
}

/** What the timers need of the step that is being worked out. */
interface TimerHost {
  heap(): Heap;
  readonly system: System;
  choose(count: number): number;
  fromBefore(identity: Identity | undefined): Actor | undefined;
  hasLoaded(identity: Identity): boolean;
  noteUnknown(actor: Actor, name: string, kind: 'other', unknown: Unknown): void;
}

/** The timers of all actors, during one step. */
export class Timers {
  private readonly before: readonly Timer[];
  private readonly all: Timer[];

  constructor(
    private readonly run: TimerHost,
    readonly list: number,
  ) {
    this.before = readTimers(run.system, list);
    this.all = [...this.before];
  }

  get pending(): readonly Timer[] {
    return this.all;
  }

  schedule(owner: Actor, to: Actor | undefined, event: unknown, wait: number | Unknown, id: unknown): void {
    const delay = !isUnknown(wait) && wait > LONGEST_DELAY ? TOO_LONG : wait;
    // Mail makes no difference to an actor that is not run, unless its parent follows its snapshots.
    const target = to?.identity.component || to?.identity.syncSnapshot ? to : undefined;
    const timer: Timer = {
      owner: owner.identity,
      target: target?.identity,
      event,
      eventId: this.run.system.labels.contentOf(event, true),
      delay: isUnknown(delay) ? delay : Math.max(0, delay) || 0,
      id,
      cancellable: true,
      between: { owner, target },
    };
    if (isUnknown(delay)) this.run.noteUnknown(owner, `the delay of ${describeTimer(timer).name}`, 'other', delay);
    this.run.system.onTimer?.(timer.owner, typeOfTimer(timer), true);
    this.run.system.heldRefs.noteKept(event);
    this.loseHandles(timer);
    if (carriesObjects(timer)) this.run.heap().isWritten = true;
    this.all.push(timer);
  }

  cancel(owner: Actor, id: unknown): void {
    this.run.system.onTimer?.(owner.identity, id, false);
    const own = this.all.filter((timer) => this.isOwnedBy(timer, owner) && timer.cancellable && timer.id !== undefined);
    for (const timer of own) {
      const unknown = isAfterId(id) || isAfterId(timer.id) ? undefined : [id, timer.id].find(isUnknown);
      if (unknown) this.run.noteUnknown(owner, 'the id of a timer', 'other', unknown);
      if (unknown ? this.run.choose(2) === 0 : timer.id === id) this.remove(timer);
    }
  }

  cancelAll(owner: Actor): void {
    // Delayed events to an actor that ends lose their target.
    this.run.system.onTimer?.(
      owner.identity,
      undefined,
      this.all.some((timer) => !isAfterId(typeOfTimer(timer))),
    );
    for (const timer of this.all.filter((each) => each.cancellable && this.isOwnedBy(each, owner))) this.remove(timer);
  }

  fire(index: number): void {
    const timer = this.all[index]!;
    this.remove(timer);
    this.loseHandles(timer);
    this.targetOf(timer)?.receive(this.eventOf(timer));
  }

  /** The events with objects in them that the step has scheduled, or `all` that wait. */
  holders(all: boolean): Holder[] {
    return this.all
      .filter((timer) => carriesObjects(timer) && (all || timer.between))
      .map((timer, index) => ({
        name: `~timer ${index}`,
        value: this.eventOf(timer),
        content: this.run.system.values.contentOf(timer.eventId),
        keep: (id) => Object.assign(timer, { eventId: id }),
      }));
  }

  private eventOf(timer: Timer): unknown {
    return timer.between || !carriesObjects(timer) ? timer.event : this.run.heap().load(timer, timer.eventId);
  }

  /** The names of the timers that no longer wait. With those that move up in a numbering, they are `settled`. */
  changes(): { ended: string[]; settled: string[] } {
    const names = pendingTimers(this.run.system, this.list).map(({ name }) => name);
    const hasEnded = (i: number) => !this.all.includes(this.before[i]!);
    const gone = new Set<string>();
    const settled = names.filter((_, i) => {
      const { name } = describeTimer(this.before[i]!);
      if (hasEnded(i)) gone.add(name);
      return gone.has(name);
    });
    return { ended: names.filter((_, i) => hasEnded(i)), settled };
  }

  /** The number of the list that the step leaves. */
  save(): number {
    const { lists, values } = this.run.system;
    const kinds = new Set(this.all.map((timer) => `${timer.owner.index} ${typeOfTimer(timer)}`));
    const most = withRoomFor(this.run.system.environment, MOST_REPEATED_TIMERS);
    if (this.all.length > this.before.length && this.all.length - kinds.size > most) {
      throw new Abandon(`Delayed events pile up, and no more is explored once ${most} of them repeat an earlier one.`);
    }
    // Timers of one step start at the same moment. Where a length is unknown, when it started says nothing.
    const [known, unknown] = [false, true].map((wanted) => this.all.filter(({ delay }) => isUnknown(delay) === wanted));
    const old = known!.filter((timer) => this.before.includes(timer));
    const fresh = known!.slice(old.length).sort((a, b) => lengthOf(a) - lengthOf(b));
    unknown!.sort((a, b) => a.owner.index - b.owner.index || typeOfTimer(a).localeCompare(typeOfTimer(b)));
    return lists.intern(
      [...old, ...fresh, ...unknown!].flatMap((timer) => [
        timer.owner.index,
        timer.target && this.stillRuns(timer.target, () => this.targetOf(timer)) ? timer.target.index : -1,
        timer.eventId,
        ...[timer.delay, this.stillRuns(timer.owner, () => this.ownerOf(timer)) ? timer.id : undefined].map((value) =>
          values.intern(value),
        ),
        Number(timer.cancellable),
      ]),
    );
  }

  /** Looking an actor up makes the step depend on its family, so these two do it only where they must. */
  private isOwnedBy(timer: Timer, owner: Actor): boolean {
    return timer.owner === owner.identity && this.ownerOf(timer) === owner;
  }

  private stillRuns(identity: Identity, actor: () => Actor | undefined): boolean {
    return !this.run.hasLoaded(identity) || actor()?.phase === 'running';
  }

  private ownerOf({ between, owner }: Timer): Actor | undefined {
    return between ? between.owner : this.run.fromBefore(owner);
  }

  private targetOf({ between, target }: Timer): Actor | undefined {
    return between ? between.target : this.run.fromBefore(target);
  }

  private loseHandles(like: Timer): void {
    if (like.id === undefined || isUnknown(like.id)) return;
    for (const timer of this.all) {
      if (timer.id === like.id && timer.owner === like.owner && this.ownerOf(timer) === this.ownerOf(like))
        timer.cancellable = false;
    }
  }

  private remove(timer: Timer): void {
    this.run.system.onTimer?.(timer.owner, typeOfTimer(timer), true);
    this.all.splice(this.all.indexOf(timer), 1);
  }
}
