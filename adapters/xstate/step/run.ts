import type { Fault } from '../../../src/automaton/facts.js';
import { shapeOf } from '../../../src/automaton/shapes.js';
import type { Unknown } from '../../../src/automaton/unknown.js';
import { isUnknown } from '../../../src/automaton/unknown.js';
import { forgetHolders } from '../../../src/code/live/containers.js';
import { Heap } from '../../../src/code/live/heap.js';
import { OUTSIDE, shield, unknownsIn } from '../../../src/code/live/index.js';
import { MutationWatch } from '../../../src/code/live/mutation.js';
import { forgetObject } from '../../../src/code/live/to-value.js';
import { unwatched } from '../../../src/code/live/watch.js';
import { within } from '../chart/names.js';
import type { ChartSite } from '../chart/rules.js';
import { Store } from '../chart/store.js';
import { type Actor, STATUSES, type Status } from './actors/actor.js';
import { type Child, readChildren, saveChildren } from './actors/children.js';
import type { Family } from './actors/families.js';
import { type ActiveCall, ActorRef, type Identity } from './actors/refs.js';
import { Timers } from './actors/timers.js';
import type { Component } from './component.js';
import { DeferredEffects } from './deferred-effects.js';
import { MOST_CHOICES, MOST_MICROSTEPS, MOST_STARTS } from './limits.js';
import { sourcesOf, type UnknownRead } from './notes/notes.js';
import { Abandon, Crash, Endless } from './signals.js';
import { StepLog } from './step-log.js';
import type { System } from './system.js';
import type { Ways } from './ways.js';

/** One choice among the ways that unknowns may turn out. */
export interface ScriptedChoice {
  taken: number;
  readonly of: number;
}

/** One step of the whole system of actors, along one way for its unknowns to turn out. */
export class Run {
  readonly root: Actor;
  readonly log = new StepLog();
  readonly effects = new DeferredEffects();
  readonly unknownReads: UnknownRead[] = [];
  /** What went wrong, by the actor that it stopped and by the error event that tells its parent. */
  readonly failures = new Map<unknown, Fault>();
  /** Events sent from inside the user's function that is running. */
  readonly outbox: [ActorRef, unknown][] = [];
  call: ActiveCall | undefined;
  /** The transition that fired last. */
  latest: { actor: { subjectOf(site: ChartSite): string }; site: ChartSite } | undefined;
  /** How often an unknown has been asked about. */
  consulted = 0;
  spawned = 0;
  macrosteps = 0;
  /** Why the step may also go ways that no run shows. */
  gap: string | undefined;
  /** The unknown that stands for the payload of the step's event, and whether anything has depended on it. */
  payload: Unknown | undefined;
  readsPayload = false;
  /** Until it is delivered, the type under which the step's event, whose real type is unknown, meets its wildcard. */
  standIn: string | undefined;
  /** How much of the script has been followed. */
  chosen = 0;
  private microsteps = 0;
  private halted: { signal: unknown } | undefined;
  private readonly loadedFamilies: Family[] = [];
  /** Those from before the step by name, and then the new ones in the order made. */
  private readonly loadedChildren: Actor[] = [];
  private changed: MutationWatch | undefined;
  private loadedHeap: Heap | undefined;
  private loadedTimers: Timers | undefined;

  constructor(
    readonly system: System,
    readonly store: Store,
    /** Followed as far as it goes, and then extended with first choices. */
    private readonly script: ScriptedChoice[],
    readonly ways: Ways,
    isStart: boolean,
    private readonly makeActor: (run: Run, identity: Identity, isNew: boolean, store: Store) => Actor,
  ) {
    this.root = makeActor(this, system.identities[0]!, isStart, store);
    system.run = this;
  }

  /** The objects of this step. Most steps have none. */
  readonly heap = (): Heap => (this.loadedHeap ??= new Heap(this.system.labels));

  /** The objects that the step changes in place. Some may belong to later steps too. */
  mutations(): MutationWatch {
    this.changed ??= new MutationWatch();
    return this.changed;
  }

  undoMutations(): void {
    if (!this.changed?.undo()) return;
    for (const object of this.changed.objects) forgetObject(this.system.surroundings, object);
    forgetHolders();
  }

  /** All actors but the root. A step that asks for them depends on them all, so ask `childrenIn` where that will do. */
  get children(): Actor[] {
    return this.childrenIn(this.system.families.all);
  }

  /** Like the timers, a family is read only by the steps that need it. */
  childrenIn(families: readonly Family[]): Actor[] {
    for (const family of families) this.load(family);
    return this.loadedChildren.filter(({ identity }) => families.includes(identity.family));
  }

  /** Whether the step may have changed this actor. */
  hasLoaded(identity: Identity): boolean {
    return identity === this.root.identity || this.loadedFamilies.includes(identity.family);
  }

  get timers(): Timers {
    this.loadedTimers ??= new Timers(this, this.store.get(this.system.slots.timers));
    return this.loadedTimers;
  }

  /** An actor that is stopped and started again in one step has a namesake for the rest of it. This is the later one. */
  actorAt(ref: ActorRef): Actor | undefined {
    if (ref === this.root.ref) return this.root;
    const identity = ActorRef.identityOf(ref);
    return identity && this.childrenIn([identity.family]).findLast((child) => child.ref === ref);
  }

  /** The actor that had this identity when the step began. */
  fromBefore(identity: Identity | undefined): Actor | undefined {
    if (identity === this.root.identity) return this.root;
    return identity && this.childrenIn([identity.family]).find((child) => child.identity === identity && !child.isNew);
  }

  create(identity: Identity, parent: Actor, input: unknown): Actor {
    const actor = this.make(identity, true, []);
    actor.parent = parent;
    if (++this.spawned > MOST_STARTS) this.giveUp();
    this.load(identity.family);
    this.loadedChildren.push(actor);
    const { chosen } = this;
    actor.enter(input);
    const origin = identity.component ? [input, this.chosen > chosen && this.choices()] : [];
    this.effects.begin(`actor ${identity.index}`, ...origin);
    return actor;
  }

  /** The actors that a context, a delayed event or an orphan holds a reference to. */
  referredTo(): Set<Identity | undefined> {
    const staying = [this.root, ...this.children].filter((each) => each.holdsItsName());
    const contexts = staying.map((each) => each.memory());
    const parts = new Set<unknown>([...contexts, ...this.timers.pending.map(({ event }) => event)]);
    for (const part of parts) {
      for (const inner of shapeOf(part)?.parts(part as object) ?? []) if (typeof inner === 'object') parts.add(inner);
    }
    const orphans = staying.filter(({ parent }) => parent?.phase !== 'running' && parent?.phase !== 'new');
    const refs = [...parts].filter((part) => part instanceof ActorRef);
    return new Set([...refs.map(ActorRef.identityOf), ...orphans.map(({ identity }) => identity.parent)]);
  }

  /** A number below `count`. Other runs take the others. */
  choose(count: number): number {
    this.consulted++;
    if (this.chosen >= MOST_CHOICES)
      throw new Abandon(`A step turns on more than ${MOST_CHOICES} unknowns, and was not explored in full.`);
    if (this.chosen === this.script.length) this.script.push({ taken: 0, of: count });
    return this.script[this.chosen++]!.taken;
  }

  /** The choices so far, as text. */
  choices(): string {
    return this.chosen === 0 ? '' : String(this.script.slice(0, this.chosen).map(({ taken }) => taken));
  }

  countMicrostep(): void {
    this.ways.microsteps++;
    if (++this.microsteps > MOST_MICROSTEPS) this.giveUp();
  }

  /** Notes that something an actor does turns on an unknown. */
  noteUnknown({ identity }: Actor, name: string, kind: UnknownRead['kind'], unknown: Unknown): void {
    this.noteUnknownsIn(unknown);
    this.unknownReads.push({ component: identity.name, name: within(identity.name, name), kind, unknown });
  }

  noteUnknownsIn(value: unknown): void {
    if (!this.payload || this.readsPayload) return;
    this.readsPayload = unknownsIn(value).some((each) =>
      sourcesOf(each).some(({ unknown }) => unknown === this.payload),
    );
  }

  /** A value of ours, as the user's code may see it. */
  shielded(value: unknown, path: string): unknown {
    if (!this.call) return value;
    this.call.protect(value);
    const isSteady =
      Object(value) !== value ||
      isUnknown(value) ||
      unwatched(() => this.system.surroundings.isSteady(value as object));
    if (!isSteady) shield(OUTSIDE, path);
    return shield(value, path);
  }

  /** A callback for the user's code, which may catch what it throws. Only a crash is theirs to catch. */
  guarded<Args extends unknown[], T>(callback: (...args: Args) => T): (...args: Args) => T {
    return (...args) => {
      try {
        return callback(...args);
      } catch (signal) {
        if (!(signal instanceof Crash)) this.halted ??= { signal };
        throw signal;
      }
    };
  }

  checkHalted(): void {
    if (this.halted) throw this.halted.signal;
  }

  flushOutbox(sender: Component): void {
    if (this.outbox.length > 0)
      for (const [ref, event] of this.outbox.splice(0)) {
        this.effects.add(ref, event, this.choices());
        this.system.mail.noteSent(sender, ActorRef.identityOf(ref)?.component, event);
        this.actorAt(ref)?.receive(event);
      }
  }

  private load(family: Family): void {
    if (this.loadedFamilies.includes(family)) return;
    this.loadedFamilies.push(family);
    const members = readChildren(this.system, this.store.get(family.slot)).map((child) => this.revive(child));
    for (const member of members) {
      const after = this.loadedChildren.findIndex(
        ({ isNew, identity }) => isNew || identity.name > member.identity.name,
      );
      this.loadedChildren.splice(after < 0 ? this.loadedChildren.length : after, 0, member);
    }
    for (const member of members) member.parent = this.fromBefore(member.identity.parent);
  }

  private make(identity: Identity, isNew: boolean, words: number[]): Actor {
    return this.makeActor(this, identity, isNew, new Store(words));
  }

  private revive({ identity, status, isListed, words }: Child): Actor {
    const actor = Object.assign(this.make(identity, false, words), { status, isListed });
    return status === 'active' ? actor : Object.assign(actor, { phase: 'stopped', isRegistered: false });
  }

  /** A loop that keeps asking about unknowns may well end in reality, so it is no fault. */
  private giveUp(): never {
    if (this.consulted * 4 < Math.min(this.microsteps, MOST_STARTS)) throw new Endless(false);
    throw new Abandon('A loop that turns on unknowns goes on for too long, and was not explored in full.');
  }

  /** Writes a machine that no longer runs into the root's words. */
  halt(status: Status): void {
    const { store, system } = this;
    store.set(system.slots.status, STATUSES.indexOf(status));
    store.set(system.slots.timers, 0);
    for (const { slot } of system.families.all) store.set(slot, 0);
  }

  /** Writes what the step leaves behind into the root's words. */
  end(): void {
    const { root, store, log, system } = this;
    const { slots } = system;
    if (root.status !== 'active') {
      if (root.status === 'error') log.fault = this.failures.get(root);
      this.halt(root.status);
      return;
    }
    this.loadedHeap?.save((all) => [
      ...[root, ...(all ? this.children : this.loadedChildren)].flatMap((actor) =>
        actor.holdsItsName() ? actor.holders(this.heap(), all) : [],
      ),
      ...((all ? this.timers : this.loadedTimers)?.holders(all) ?? []),
    ]);
    const settled = this.loadedChildren.filter(
      (child) => !child.isNew && child.phase === 'stopped' && system.isAwaited(child.identity),
    );
    log.settles.push(...settled.map(({ identity }) => identity.name));
    for (const family of this.loadedFamilies) store.set(family.slot, saveChildren(system, this.childrenIn([family])));
    if (this.loadedTimers) {
      const { ended, settled } = this.timers.changes();
      log.endedTimers = ended;
      log.settles.push(...settled);
      store.set(slots.timers, this.timers.save());
    }
  }
}
