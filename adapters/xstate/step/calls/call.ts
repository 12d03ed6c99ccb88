import { Unknown } from '../../../../src/automaton/unknown.js';
import {
  type Answer,
  type Arguments,
  catchingRejections,
  holdsUnknown,
  openEnded,
  shield,
  UNSURE,
  type UserFunction,
  unknownsIn,
} from '../../../../src/code/live/index.js';
import type { MachineActor } from '../actors/machine-actor.js';
import type { Site } from '../control/operations.js';
import type { Context, Key } from '../fields.js';
import type { Destination } from '../notes/influence.js';
import { Abandon, Crash } from '../signals.js';
import { MutationWatch, unshared } from './mutation.js';
import { LazyContext, tryCall } from './trial.js';

const NO_CONTEXT = openEnded({}, new Unknown('is not tracked'));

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

const views = new WeakMap<object, unknown>();
const eventReaders = new WeakMap<UserFunction, boolean>();

/** An event that stops the code that reads an unknown part of it. */
function viewOf(event: unknown): unknown {
  if (!holdsUnknown(event)) return event;
  if (!views.has(event as object)) views.set(event as object, shield(event, 'event'));
  return views.get(event as object);
}

/** False only for a function that takes its arguments apart at once, and leaves the event out. */
function mentionsEvent(fn: UserFunction): boolean {
  if (!eventReaders.has(fn)) {
    const text = String(fn);
    eventReaders.set(
      fn,
      !/^[^(=]*\(\s*(\{\s*context\s*\}\s*)?\)/.test(text) || /\barguments\b|\[native code\]/.test(text),
    );
  }
  return eventReaders.get(fn)!;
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

  handOut(key: Key, value: unknown): void {
    // This stops real code. The interpreter, which can cope, gets the value.
    if (holdsUnknown(value)) shield(unknownsIn(value)[0], `context.${String(key)}`);
    this.occasion.actor.run.glances++;
    if (typeof key === 'string') this.read?.push(key);
    this.watch.add(value);
  }

  protect(value: unknown): void {
    this.watch.add(value);
  }

  private trial(): unknown {
    const { actor, event } = this.occasion;
    const { system, component, store, run } = actor;
    const { fn, params } = this;
    const { extras, products, to } = this.calling;
    const context = new Proxy({}, new LazyContext(system, component.fields, store.frozen()));
    const args = Object.assign({ context, event: viewOf(event) }, extras?.(true));
    // A view refuses writes, and an event with no sample has nothing in it to change.
    if (args.event === event || Object.keys(event as object).length > 1) this.watch.add(event);
    this.watch.add(params);
    const attempt = () => tryCall(fn, args, params, products);
    const mayBeStopped = component.fields.mayHoldUnknowns || (args.event !== event && mentionsEvent(fn));
    let value = mayBeStopped ? catchingRejections(attempt) : attempt();
    let mutated = this.watch.undo();
    if (value !== UNSURE && !mutated && !products && to !== 'nowhere' && system.steadiness.isDue(fn)) {
      const sends = run.outbox.length;
      const again = catchingRejections(attempt);
      run.outbox.length = sends;
      mutated = this.watch.undo();
      value = again === UNSURE ? UNSURE : system.steadiness.agreed(fn, value, again, to === 'fields');
    }
    run.checkHalted();
    return mutated ? UNSURE : value;
  }

  private carefully(): T {
    const { actor, event } = this.occasion;
    const context: Context = actor.system.guardsAreFree ? NO_CONTEXT : actor.component.fields.all(actor.store);
    const { answers } = actor.system;
    const key = this.keyOf(context);
    const known = answers.get(this.fn, key) as Answer<T> | undefined;
    if (known) return this.accept(known);
    const { spawned, glances } = actor.run;
    const sends = actor.run.outbox.length;
    const hasNoEffect = () => actor.run.spawned === spawned && actor.run.outbox.length === sends;
    const isRepeatable = !this.calling.products && !this.calling.withoutTrial;
    const contextWatch = new MutationWatch();
    contextWatch.add(context);
    for (const value of [event, this.params]) this.watch.add(value);
    let answer: Answer<T>;
    let mutated: { context: boolean; other: boolean };
    try {
      answer = this.attempt(context, event, this.params);
    } finally {
      mutated = { context: contextWatch.undo(), other: this.watch.undo() };
    }
    if (!mutated.context && !mutated.other) {
      if (isRepeatable && hasNoEffect() && answer.kind === 'value') {
        answer = { kind: 'value', value: this.confirmed(answer.value, context) };
        actor.run.outbox.length = sends;
        if (actor.run.glances === glances) answers.set(this.fn, key, answer);
      }
      return this.accept(answer);
    }
    if (actor.run.spawned > spawned) return this.accept({ kind: 'mutation', path: 'context' });

    // Equal values share one object in memory, so a write to one would show in the others.
    const copy = unshared(context);
    actor.run.outbox.length = sends;
    answer = this.attempt(copy, unshared(event), unshared(this.params));
    const changed = Object.keys(copy).filter((field) => actor.assign(field, copy[field]));
    if (changed.length > 0) this.reportMutation(`context.${changed[0]}`);
    // A write that came by another way, such as the params, cannot be followed.
    return this.accept(mutated.context && changed.length === 0 ? { kind: 'mutation', path: 'context' } : answer);
  }

  /** The value, with unknowns where a second call gives another. */
  private confirmed(value: T, context: Context): T {
    const { actor, event } = this.occasion;
    const { steadiness } = actor.system;
    const { to } = this.calling;
    if (to === 'nowhere' || !steadiness.isDue(this.fn)) return value;
    const again = this.attempt(context, event, this.params);
    return again.kind === 'value' ? (steadiness.agreed(this.fn, value, again.value, to === 'fields') as T) : value;
  }

  private keyOf(context: Context): string {
    const { actor, event } = this.occasion;
    const { answers } = actor.system;
    const fields = Reflect.ownKeys(context).flatMap((field) => [field, context[field]]);
    const parts = [actor.identity, this.calling.run, mentionsEvent(this.fn) && event, this.params, ...fields];
    return JSON.stringify(parts.map((part) => answers.keyOf(part)));
  }

  private attempt(context: Context, event: unknown, params: unknown): Answer<T> {
    const answer = this.calling.run(this.fn, { context, event, ...this.calling.extras?.(false) }, params);
    this.occasion.actor.run.checkHalted();
    return answer;
  }

  private reportMutation(path: string): void {
    const { actor, site } = this.occasion;
    const { culprit } = this.calling;
    actor.run.log.fault ??= {
      kind: 'mutated-context',
      culprit,
      path,
      subject: actor.subjectOf(site),
      locate: site.locate,
    };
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

/** A value that may be written as a function of the context and the event. */
export function resolve(occasion: Occasion, calling: Calling<unknown>, written: unknown, params?: unknown): unknown {
  return typeof written === 'function'
    ? new Call(occasion, calling, written as UserFunction, params).result()
    : written;
}
