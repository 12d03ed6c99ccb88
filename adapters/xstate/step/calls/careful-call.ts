import { copyOf } from '../../../../src/automaton/shapes.js';
import { Unknown } from '../../../../src/automaton/unknown.js';
import type { Answer } from '../../../../src/code/live/index.js';
import { openEnded, type UserFunction } from '../../../../src/code/live/index.js';
import type { Context } from '../context-slots.js';
import { Abandon, Crash } from '../signals.js';
import { mentionsEvent } from './event-view.js';
import { MutationWatch } from './mutation.js';
import type { CallScope, CallSpec } from './scope.js';

const NO_CONTEXT = openEnded({}, new Unknown('is not tracked'));

/** A call that a trial could not settle: over arguments that hold unknowns, or of a function that throws or writes. */
export class CarefulCall<T> {
  constructor(
    private readonly scope: CallScope,
    private readonly spec: CallSpec<T>,
    private readonly fn: UserFunction,
    private readonly params: unknown,
    private readonly watch: MutationWatch,
  ) {}

  result(): T {
    const { actor, event } = this.scope;
    const context: Context = actor.system.guardsAreFree ? NO_CONTEXT : actor.context();
    const { answers } = actor.system;
    const key = this.keyOf(context);
    const known = answers.get(this.fn, key) as Answer<T> | undefined;
    if (known) return this.accept(known);
    const { spawned, outsideReads } = actor.run;
    const sends = actor.run.outbox.length;
    const hasNoEffect = () => actor.run.spawned === spawned && actor.run.outbox.length === sends;
    const isRepeatable = !this.spec.products && !this.spec.withoutTrial;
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
        if (actor.run.outsideReads === outsideReads) answers.set(this.fn, key, answer);
      }
      return this.accept(answer);
    }
    if (actor.run.spawned > spawned) return this.accept({ kind: 'mutation', path: 'context' });

    const copy = copyOf(context);
    actor.run.outbox.length = sends;
    answer = this.attempt(copy, copyOf(event), copyOf(this.params));
    const changed = Object.keys(copy).filter((field) => actor.assign(field, copy[field]));
    if (changed.length > 0) this.reportMutation(`context.${changed[0]}`);
    // A write that came by another way, such as the params, cannot be followed.
    return this.accept(mutated.context && changed.length === 0 ? { kind: 'mutation', path: 'context' } : answer);
  }

  /** The value, with unknowns where a second call gives another. */
  private confirmed(value: T, context: Context): T {
    const { actor, event } = this.scope;
    const { determinism } = actor.system;
    const { to } = this.spec;
    if (to === 'nowhere' || !determinism.isDue(this.fn)) return value;
    const again = this.attempt(context, event, this.params);
    return again.kind === 'value' ? (determinism.agreed(this.fn, value, again.value, to === 'fields') as T) : value;
  }

  private keyOf(context: Context): string {
    const { actor, event } = this.scope;
    const { answers } = actor.system;
    const fields = Reflect.ownKeys(context).flatMap((field) => [field, context[field]]);
    const parts = [actor.identity, this.spec.run, mentionsEvent(this.fn) && event, this.params, ...fields];
    return JSON.stringify(parts.map((part) => answers.keyOf(part)));
  }

  private attempt(context: Context, event: unknown, params: unknown): Answer<T> {
    const answer = this.spec.run(this.fn, { context, event, ...this.spec.extras?.(false) }, params);
    this.scope.actor.run.checkHalted();
    return answer;
  }

  private reportMutation(path: string): void {
    const { actor, site } = this.scope;
    const { culprit } = this.spec;
    actor.run.log.fault ??= {
      kind: 'mutated-context',
      culprit,
      path,
      subject: actor.subjectOf(site),
      locate: site.locate,
    };
  }

  private accept(answer: Answer<T>): T {
    const { actor, site } = this.scope;
    const { culprit, fallback, to, products } = this.spec;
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
    if (answer.kind === 'mutation') this.reportMutation(answer.path);
    const mayMutate = answer.kind === 'mutation' || answer.mayMutate;
    if (mayMutate) actor.forgetContext(unknown);
    if (/\bspawn\b|\.send\(/.test(String(this.fn)) || !mayMutate) actor.run.gap = gap;
    return fallback(unknown);
  }
}
