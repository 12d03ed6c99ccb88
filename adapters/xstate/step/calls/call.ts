import { isUnknown } from '../../../../src/automaton/unknown.js';
import { mentions } from '../../../../src/code/live/function-code.js';
import { CallLog, interpret, REST, restOf, UNSURE, type UserFunction } from '../../../../src/code/live/index.js';
import type { Interpretation, Request } from '../../../../src/code/live/interpret.js';
import { MutationWatch } from '../../../../src/code/live/mutation.js';
import type { Update } from '../../../../src/code/live/return.js';
import { sendToUnknown } from '../actors/addresses.js';
import type { Key } from '../context-slots.js';
import { Abandon, Crash } from '../signals.js';
import { ContextView } from './context-view.js';
import type { CallScope, CallSpec } from './scope.js';
import { onlySpreadsContext } from './spread.js';
import { tryCall } from './trial.js';
import { applyWrites, noteMayThrow } from './writes.js';

export function updateFrom(value: unknown): Update {
  if (isUnknown(value)) return { fields: new Map(), rest: value };
  const copy: Record<Key, unknown> = { ...(value as object) };
  const keys = Reflect.ownKeys(copy).filter((key) => key !== REST);
  return { fields: new Map(keys.map((key) => [key, copy[key]])), rest: restOf(copy) };
}

/** One call of one of the user's functions. It is really made if it can be, and is interpreted otherwise. */
export class Call {
  /** The fields that it has read. */
  readonly read = new Set<string>();
  readonly log = new CallLog();
  readonly watch = new MutationWatch();

  constructor(
    readonly scope: CallScope,
    readonly spec: CallSpec,
    readonly fn: UserFunction,
    readonly params: unknown,
    readonly view = new ContextView(scope.actor, spec.gives === 'update' && onlySpreadsContext(fn)),
  ) {}

  /** What it gives, as its spec says. */
  result({ mayRun = true } = {}): unknown {
    const { component, system } = this.scope.actor;
    const { to, gives } = this.spec;
    const value = this.during(() => {
      const tried = system.guardsAreFree || !mayRun ? UNSURE : tryCall(this);
      if (tried !== UNSURE) return gives === 'update' ? updateFrom(tried) : tried;
      return this.accept(this.interpret());
    });
    if (to === 'behaviour' || typeof to === 'object')
      system.influence.add(component.name, to === 'behaviour' ? undefined : to.field, this.read);
    return value;
  }

  /** Runs some work with this as the call under way, and then the commands that it has left. */
  during<T>(work: () => T): T {
    const { run, component } = this.scope.actor;
    const outer = run.call;
    run.call = this;
    try {
      const value = work();
      for (const command of this.log.commands) command();
      return value;
    } finally {
      run.call = outer;
      if (!outer) run.flushOutbox(component);
    }
  }

  interpret(changes: Partial<Request> = {}): Interpretation {
    const { scope, spec, fn, params, view, log } = this;
    const { actor, event } = scope;
    const first = spec.makesContext ? spec.extras : { context: view, event, ...spec.extras };
    log.commands = [];
    const found = interpret({
      fn,
      args: [
        ['', first],
        ['params', params],
      ],
      surroundings: actor.system.surroundings,
      log,
      choose: (name, condition) => actor.decide(name, undefined, condition),
      sendToUnknown: sendToUnknown(scope),
      // A child's crash may be what takes its parent somewhere.
      mayPickThrow: Boolean(actor.identity.invoke?.definition.onError),
      ...changes,
    });
    actor.run.checkHalted();
    return found;
  }

  handOut(key: Key, value: unknown): void {
    if (typeof key === 'string') this.read.add(key);
    this.watch.add(value);
  }

  protect(value: unknown): void {
    this.watch.add(value);
  }

  private accept(found: Interpretation): unknown {
    const { actor, site } = this.scope;
    const { culprit, gives, to } = this.spec;
    if (found.kind === 'throws')
      throw found.error instanceof Crash ? found.error : new Crash(found.error, site, culprit);
    if (found.kind === 'cannot-tell') return this.giveUp(found);
    const { result } = found;
    const value =
      gives === 'truth'
        ? result.truth()
        : gives === 'update'
          ? result.update(this.view)
          : gives
            ? undefined
            : result.value();
    noteMayThrow(this, result);
    const [changed] = applyWrites(this, result);
    if (changed !== undefined && result.isCertain) {
      const subject = actor.subjectOf(site);
      actor.run.log.fault ??= {
        kind: 'mutated-context',
        culprit,
        path: `context.${changed}`,
        subject,
        locate: site.locate,
      };
    }
    if (to !== 'nowhere')
      actor.run.noteUnknownsIn(gives === 'update' ? [(value as Update).fields, (value as Update).rest] : value);
    return value;
  }

  private giveUp({ why, cause, mayAct }: Extract<Interpretation, { kind: 'cannot-tell' }>): unknown {
    const { actor, site } = this.scope;
    const { culprit, gives } = this.spec;
    const gap = `${culprit} in ${actor.subjectOf(site)} ${cause.reason}, and ${why}, so its step was not explored in full.`;
    actor.run.readsPayload = true;
    if (gives === 'nothing') throw new Abandon(gap);
    if (mayAct || mentions(this.fn, 'spawn') || mentions(this.fn, 'send')) actor.run.gap = gap;
    return gives === 'update' ? updateFrom(cause) : cause;
  }
}

/** A value that may be written as a function of the context and the event. */
export function resolve(scope: CallScope, spec: CallSpec, written: unknown, params?: unknown): unknown {
  return typeof written === 'function' ? new Call(scope, spec, written as UserFunction, params).result() : written;
}
