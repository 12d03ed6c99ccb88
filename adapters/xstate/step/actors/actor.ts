import type { Fault } from '../../../../src/automaton/facts.js';
import { Unknown } from '../../../../src/automaton/unknown.js';
import type { Heap, Holder } from '../../../../src/code/live/heap.js';
import { openEnded } from '../../../../src/code/live/index.js';
import type { DeferredEffects } from '../deferred-effects.js';
import type { StepLog } from '../step-log.js';
import type { System } from '../system.js';
import type { Family } from './families.js';
import type { ActorRef, Identity } from './refs.js';

export const STATUSES = ['active', 'done', 'error', 'stopped'] as const;
export type Status = (typeof STATUSES)[number];

export const NOT_RUN = new Unknown('comes from an actor that is not run');
const STOP = Symbol('stop');
const ENDINGS = { active: 'abandoned', stopped: 'abandoned', done: 'done', error: 'failed' } as const;

/** What formulas may call an actor. The root has no name. */
export const namesOf = ({ name, aliases }: Identity): string[] => (name ? [...new Set([name, ...aliases])] : []);

/** What an actor needs of the step that it takes part in. */
export interface ActorHost {
  readonly system: System;
  readonly log: StepLog;
  readonly effects: DeferredEffects;
  readonly failures: Map<unknown, Fault>;
  readonly timers: { cancelAll(owner: Actor): void };
  childrenIn(families: readonly Family[]): Actor[];
  readonly call: unknown;
  countMicrostep(): void;
}

/**
 * An actor during one step. Mail, starting and stopping go in the order of XState's own `Actor` class: an event is
 * handled at once unless its receiver is busy, and what a macrostep sends waits until the macrostep is over.
 * By itself this is an actor whose body is not run, such as a promise.
 */
export class Actor {
  /** Undefined for the root, and for an actor that has outlived its parent. */
  parent: Actor | undefined;
  status: Status = 'active';
  /** Whether it is among its parent's children. */
  isListed = true;
  isRegistered: boolean;
  /** Whether it or an ancestor is about to be stopped, which frees its name. */
  isLeaving = false;
  phase: 'new' | 'running' | 'stopped';
  /** The function of a promise, a callback or a reducer. */
  body: object | undefined;
  /** What it is made from, in the step that makes it. */
  logic: unknown;
  protected output: unknown;
  protected error: unknown;
  /** The first event is the one being handled. */
  private readonly mailbox: unknown[] = [];
  private opened: boolean;
  private readonly deferred: (() => void)[] = [];
  readonly system: System;
  readonly ref: ActorRef;

  constructor(
    readonly run: ActorHost,
    readonly identity: Identity,
    /** Whether it was made during this step. */
    readonly isNew: boolean,
  ) {
    this.system = run.system;
    this.ref = identity.ref;
    this.body = identity.body;
    this.phase = isNew ? 'new' : 'running';
    this.opened = !isNew;
    this.isRegistered = Boolean(identity.systemId);
    this.output = isNew ? undefined : NOT_RUN;
    this.error = this.output;
  }

  /** The root may say which families to look in. Any other actor has all its children in its own. */
  children(among = this.system.families.all): Actor[] {
    const families = this.identity.parent ? [this.identity.family] : among;
    return this.run.childrenIn(families).filter((child) => child.isListed && child.parent === this);
  }

  /** Among them is its child with this id, and every child whose id is unknown. */
  childrenNear(id: unknown): Actor[] {
    return this.children(this.system.families.withId(id));
  }

  holdsItsName(): boolean {
    const { parent } = this;
    if (this.isLeaving || this.status === 'stopped') return false;
    return this.phase !== 'stopped' || (this.isListed && parent?.status === 'active' && !parent.isLeaving);
  }

  /** Makes the first snapshot. */
  enter(_input: unknown): void {}

  /** What it keeps between steps. */
  words(): readonly number[] {
    return [];
  }

  /** The values that it holds, among which there may be references to other actors. */
  memory(): unknown {
    return undefined;
  }

  holders(_heap: Heap, _all: boolean): Holder[] {
    return [];
  }

  mayReactTo(_event: unknown): boolean {
    return false;
  }

  snapshot(): object {
    const { status, identity, system } = this;
    // Its end then makes a difference, even if no transition waits for it.
    if (identity.kind === 'observable' && this.run.call && !system.watched.has(identity.name)) {
      system.watched.add(identity.name);
      system.refinements.restart();
    }
    const [output, error] = [status === 'done' ? this.output : undefined, status === 'error' ? this.error : undefined];
    return openEnded({ status, output, error }, NOT_RUN);
  }

  errorEvent(error: unknown): object {
    return { type: this.typeOfEvent('xstate.error.actor.'), error, actorId: this.identity.id };
  }

  typeOfEvent(prefix: string): string {
    const { id, name } = this.identity;
    return prefix + (typeof id === 'string' ? id : name);
  }

  defer(work: () => void): void {
    this.deferred.push(work);
  }

  /** The actions of an actor that has not started wait until it does. */
  execute(work: () => void): void {
    if (this.phase === 'running') work();
    else this.defer(work);
  }

  later(work: () => void): void {
    this.execute(() => this.defer(work));
  }

  start(): void {
    if (this.phase !== 'new') return;
    this.phase = 'running';
    this.run.log.addActor('started', namesOf(this.identity));
    if (this.status === 'error') this.dropDeferred();
    if (this.status === 'active') this.startChildren();
    this.update();
    this.opened = true;
    this.flush();
  }

  receive(event: unknown): void {
    if (this.phase === 'stopped') return;
    this.run.countMicrostep();
    if (this.mailbox.push(event) === 1 && this.opened) this.flush();
  }

  stopChild(child: Actor | undefined): void {
    if (!child) return;
    child.isListed = false;
    this.run.effects.end(`actor ${child.identity.index}`);
    const family = child.withDescendants();
    for (const member of family) member.isLeaving = true;
    this.execute(() => {
      const keepsIds =
        family.some((each) => each !== child && each.isRegistered) && !this.system.features().freesDescendants;
      for (const member of keepsIds ? [child] : family) member.isRegistered = false;
      if (child.phase === 'running') this.defer(() => child.stop());
      else child.stop();
    });
  }

  finish(output: unknown): void {
    [this.status, this.output] = ['done', output];
    this.update();
  }

  fail(error: unknown, fault: Fault | undefined): void {
    [this.status, this.error] = ['error', error];
    this.halt();
    const event = this.errorEvent(error);
    if (fault) this.run.failures.set(event, fault).set(this, fault);
    this.parent?.receive(event);
  }

  /** Tells a parent that follows this actor's snapshots. */
  announce(): void {
    if (this.identity.syncSnapshot)
      this.parent?.receive({ type: this.typeOfEvent('xstate.snapshot.'), snapshot: this.snapshot() });
  }

  dieOf(error: unknown, fault: Fault): void {
    [this.status, this.error] = ['error', error];
    this.run.failures.set(this, fault);
  }

  protected dropDeferred(): void {
    this.deferred.length = 0;
  }

  protected handle(_event: unknown): void {
    this.update();
  }

  protected startChildren(): void {}

  protected stopChildren(): void {}

  protected update(): void {
    for (let work = this.deferred.shift(); work; work = this.deferred.shift()) work();
    if (this.status === 'active') this.announce();
    else if (this.status === 'error') this.fail(this.error, this.run.failures.get(this));
    else {
      this.halt();
      if (this.status !== 'done') return;
      this.parent?.receive({
        type: this.typeOfEvent('xstate.done.actor.'),
        output: this.output,
        actorId: this.identity.id,
      });
    }
  }

  private withDescendants(): Actor[] {
    // The children of an actor that has crashed run on.
    return [this, ...(this.phase === 'stopped' ? [] : this.children().flatMap((child) => child.withDescendants()))];
  }

  private stop(): void {
    if (this.phase === 'new') this.phase = 'stopped';
    if (this.phase === 'stopped') return;
    this.mailbox.splice(1);
    this.receive(STOP);
  }

  private flush(): void {
    for (; this.mailbox.length > 0 && this.phase === 'running'; this.mailbox.shift()) {
      if (this.mailbox[0] !== STOP) this.handle(this.mailbox[0]);
      else {
        this.stopChildren();
        this.status = 'stopped';
        this.update();
      }
    }
  }

  private halt(): void {
    if (this.phase === 'running') this.run.log.addActor(ENDINGS[this.status], namesOf(this.identity));
    this.phase = 'stopped';
    this.isRegistered = false;
    if (this.identity.component || this.identity.syncSnapshot) this.run.timers.cancelAll(this);
  }
}
