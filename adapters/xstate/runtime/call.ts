import { promiseHooks } from 'node:v8';
import { Unknown } from '../../../src/automaton/unknown.js';
import type { Site } from '../control/operations.js';
import type { Destination } from '../influence.js';
import { Abandon, Crash } from '../signals.js';
import {
  type Answer,
  type Arguments,
  callKnown,
  holdsUnknown,
  openEnded,
  shield,
  UNSURE,
  type UserFunction,
  unknownsIn,
} from '../unknown/index.js';
import { type Context, type Key, lazyContext } from './fields.js';
import type { MachineActor } from './machine-actor.js';
import { MutationWatch, unshared } from './mutation.js';

const NO_CONTEXT = openEnded({}, new Unknown('is not tracked'));
const ANYTHING = new Unknown('cannot be followed');

/** The event that a function is called for, and where the function is written. */
export interface Occasion {
  readonly actor: MachineActor;
  readonly event: unknown;
  readonly site: Site;
}

/** How to call one kind of function. */
export interface Calling<T> {
  /** For messages: "The guard mayRetry". */
  readonly culprit: string;
  readonly to: Destination;
  /** Runs it over arguments that may hold unknowns. */
  readonly run: (fn: UserFunction, args: Arguments, params: unknown) => Answer<T>;
  /** The arguments beside `context` and `event`, made anew for each attempt. On a `trial` they must have no effect. */
  readonly extras?: (trial: boolean) => Arguments;
  readonly withoutTrial?: boolean;
  /** What else the function hands out, beside its result. */
  readonly products?: () => unknown;
  /** The result to go on with when nothing is known of it. */
  readonly fallback?: (unknown: Unknown) => T;
}

/** Ends a trial, so that the function is run again with care. */
export function endTrial(): never {
  shield(ANYTHING, '');
  throw ANYTHING;
}

/** One call of one of the user's functions. */
export class Call<T> {
  /** The fields that a trial read. Undefined if it took more than a trial. */
  read: string[] | undefined = [];
  private readonly watch = new MutationWatch();

  constructor(
    private readonly occasion: Occasion,
    private readonly calling: Calling<T>,
    private readonly fn: UserFunction,
    private readonly params: unknown,
  ) {}

  /** What it returns, which is of type T only if it took more than a trial. */
  result(): unknown {
    const { actor } = this.occasion;
    const { run } = actor;
    const { component, system } = actor;
    const { to } = this.calling;
    const outer = run.call;
    run.call = this;
    const sends = run.outbox.length;
    try {
      const skipsTrial = system.guardsAreFree || this.calling.withoutTrial || holdsUnknown(this.params);
      let value = skipsTrial ? UNSURE : this.trial();
      if (value === UNSURE) {
        run.outbox.length = sends;
        this.read = undefined;
        system.influence.addUnwatched({
          component: component.name,
          fn: this.fn,
          to,
          fields: () => component.fields.names(),
        });
        value = this.carefully();
      } else if (to === 'behaviour') system.influence.add(component.name, undefined, this.read!);
      else if (typeof to === 'object') system.influence.add(component.name, to.field, this.read!);
      return value;
    } finally {
      run.call = outer;
      if (!outer) run.flushOutbox();
    }
  }

  /** A function may read a context that an earlier one closed over, so this goes to whichever is running. */
  handOut(key: Key, value: unknown): void {
    // This stops real code. The interpreter, which can cope, gets the value.
    if (holdsUnknown(value)) shield(unknownsIn(value)[0], `context.${String(key)}`);
    if (typeof key === 'string') this.read?.push(key);
    this.watch.add(value);
  }

  protect(value: unknown): void {
    this.watch.add(value);
  }

  /** The quick way, which notes the fields that are read. It gives up on unknowns, effects and errors. */
  private trial(): unknown {
    const { actor, event } = this.occasion;
    const { system, component, store } = actor;
    const context = lazyContext(
      component.fields,
      store.frozen(),
      (key, value) => system.run.call?.handOut(key, value),
      endTrial,
    );
    const extras = this.calling.extras?.(true);
    const args = holdsUnknown(event) ? withoutEvent(context, extras) : { context, event, ...extras };
    if (!holdsUnknown(event)) this.watch.add(event);
    this.watch.add(this.params);
    const fn = (given: never, params: never) => {
      const value = this.fn(given, params);
      // The context itself may be part of what is handed out, and then all of it has been read.
      if (typeof value === 'object') unknownsIn(value);
      if (this.calling.products) unknownsIn(this.calling.products());
      return value;
    };
    let value: unknown = UNSURE;
    // An async helper that is stopped rejects its promise, and Node ends a process that leaves one unhandled.
    const promises: Promise<unknown>[] = [];
    const unhook = component.fields.mayHoldUnknowns
      ? promiseHooks.onInit((promise) => promises.push(promise))
      : undefined;
    try {
      value = callKnown(fn, args, this.params);
    } catch {
      // The error may be due to the lazy context, which cannot be cloned or frozen.
    }
    unhook?.();
    for (const promise of promises) promise.catch(() => {});
    const mutated = this.watch.undo();
    actor.run.checkHalted();
    return mutated ? UNSURE : value;
  }

  private carefully(): T {
    const { actor, event } = this.occasion;
    const context = actor.system.guardsAreFree ? NO_CONTEXT : actor.component.fields.all(actor.store);
    const spawned = actor.run.spawned;
    const sends = actor.run.outbox.length;
    for (const value of [context, event, this.params]) this.watch.add(value);
    let answer: Answer<T>;
    let mutated: boolean;
    try {
      answer = this.attempt(context, event, this.params);
    } finally {
      mutated = this.watch.undo();
    }
    if (!mutated) return this.accept(answer);
    if (actor.run.spawned > spawned) return this.accept({ kind: 'mutation', path: 'context' });

    // Equal values share one object in memory, so a write to one would show in the others.
    const copy = unshared(context);
    actor.run.outbox.length = sends;
    answer = this.attempt(copy, unshared(event), unshared(this.params));
    this.keepWrites(copy);
    return this.accept(answer);
  }

  private attempt(context: Context, event: unknown, params: unknown): Answer<T> {
    const answer = this.calling.run(this.fn, { context, event, ...this.calling.extras?.(false) }, params);
    this.occasion.actor.run.checkHalted();
    return answer;
  }

  private keepWrites(context: Context): void {
    const { actor } = this.occasion;
    const changed = Object.keys(context).filter((field) => actor.assign(field, context[field]));
    if (changed.length > 0) this.reportMutation(`context.${changed[0]}`);
  }

  private reportMutation(path: string): void {
    const { actor, site } = this.occasion;
    const message = `${this.calling.culprit} changes ${path} in place, which corrupts earlier snapshots. Make a new value instead.`;
    actor.run.log.fault ??= { kind: 'mutated-context', subject: actor.subjectOf(site), message, locate: site.locate };
  }

  private accept(answer: Answer<T>): T {
    const { actor, site } = this.occasion;
    const { culprit, fallback, to, products } = this.calling;
    if (answer.kind === 'crash')
      throw answer.error instanceof Crash ? answer.error : new Crash(answer.error, site, culprit);
    if (answer.kind === 'value') {
      if (to !== 'nowhere') actor.run.noteUnknownsIn([answer.value, products?.()]);
      return answer.value;
    }
    const reason = answer.kind === 'mutation' ? `writes to ${answer.path}` : answer.reason;
    const gap = `${culprit} in ${actor.subjectOf(site)} ${reason}, so its step was not explored in full.`;
    const unknown = new Unknown(`comes from code that ${reason}`);
    actor.run.readsPayload = true;
    if (!fallback) throw new Abandon(gap);
    if (answer.kind === 'mutation' && answer.path.startsWith('context')) this.reportMutation(answer.path);
    if (/\bwrites? to context\b/.test(reason)) actor.forgetContext(unknown);
    if (/\bspawn\b|\.send\(/.test(String(this.fn)) || !/\bwrites? to\b/.test(reason)) actor.run.gap = gap;
    return fallback(unknown);
  }
}

function withoutEvent(context: Context, extras: Arguments | undefined): Arguments {
  return {
    context,
    get event() {
      return endTrial();
    },
    ...extras,
  };
}

/** A value that may be written as a function of the context and the event. */
export function resolve(occasion: Occasion, calling: Calling<unknown>, written: unknown, params?: unknown): unknown {
  return typeof written === 'function'
    ? new Call(occasion, calling, written as UserFunction, params).result()
    : written;
}
