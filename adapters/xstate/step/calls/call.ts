import {
  catchingRejections,
  holdsUnknown,
  shield,
  UNSURE,
  type UserFunction,
  unknownsIn,
} from '../../../../src/code/live/index.js';
import type { Key } from '../context-slots.js';
import { CarefulCall } from './careful-call.js';
import { mentionsEvent, viewOf } from './event-view.js';
import { MutationWatch } from './mutation.js';
import type { CallScope, CallSpec } from './scope.js';
import { LazyContext, tryCall } from './trial.js';

/** One call of one of the user's functions. */
export class Call<T> {
  /** The fields that a trial read. Undefined if it took more than a trial. */
  read: string[] | undefined = [];
  private readonly watch = new MutationWatch();

  constructor(
    private readonly scope: CallScope,
    private readonly spec: CallSpec<T>,
    private readonly fn: UserFunction,
    private readonly params: unknown,
  ) {}

  /** What it returns, which is of type T only if it took more than a trial. */
  result(): unknown {
    const { actor } = this.scope;
    const { run } = actor;
    const { component, system } = actor;
    const { to } = this.spec;
    const outer = run.call;
    if (!system.guardsAreFree) system.surroundings.isSteady(this.fn);
    run.call = this;
    const sends = run.outbox.length;
    try {
      const skipsTrial = system.guardsAreFree || this.spec.withoutTrial || holdsUnknown(this.params);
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
        value = new CarefulCall(this.scope, this.spec, this.fn, this.params, this.watch).result();
      } else if (to === 'behaviour') system.influence.add(component.name, undefined, this.read!);
      else if (typeof to === 'object') system.influence.add(component.name, to.field, this.read!);
      return value;
    } finally {
      run.call = outer;
      if (!outer) run.flushOutbox(component);
    }
  }

  handOut(key: Key, value: unknown, content: unknown): void {
    // This stops real code. The interpreter, which can cope, gets the value.
    if (holdsUnknown(content)) shield(unknownsIn(content)[0], `context.${String(key)}`);
    this.scope.actor.run.outsideReads++;
    if (typeof key === 'string') this.read?.push(key);
    this.watch.add(value);
  }

  protect(value: unknown): void {
    this.watch.add(value);
  }

  private trial(): unknown {
    const { actor, event } = this.scope;
    const { system, component, store, run } = actor;
    const { fn, params } = this;
    const { extras, products, to } = this.spec;
    const context = new Proxy({}, new LazyContext(actor, store.frozen()));
    const args = Object.assign({ context, event: viewOf(event) }, extras?.(true));
    // A view refuses writes, and an event with no sample has nothing in it to change.
    if (args.event === event || Object.keys(event as object).length > 1) this.watch.add(event);
    this.watch.add(params);
    const attempt = () => tryCall(fn, args, params, products);
    const mayBeStopped = component.fields.mayHoldUnknowns || (args.event !== event && mentionsEvent(fn));
    let value = mayBeStopped ? catchingRejections(attempt) : attempt();
    let mutated = this.watch.undo();
    if (value !== UNSURE && !mutated && !products && to !== 'nowhere' && system.determinism.isDue(fn)) {
      const sends = run.outbox.length;
      const again = catchingRejections(attempt);
      run.outbox.length = sends;
      mutated = this.watch.undo();
      value = again === UNSURE ? UNSURE : system.determinism.agreed(fn, value, again, to === 'fields');
    }
    run.checkHalted();
    return mutated ? UNSURE : value;
  }
}

/** A value that may be written as a function of the context and the event. */
export function resolve(scope: CallScope, spec: CallSpec<unknown>, written: unknown, params?: unknown): unknown {
  return typeof written === 'function' ? new Call(scope, spec, written as UserFunction, params).result() : written;
}
