// The quick way to call one of the user's functions: really. It gives up on anything unusual.
import { shapeOf } from '../../../../src/automaton/shapes.js';
import { mayTake } from '../../../../src/code/live/function-code.js';
import {
  type CallLog,
  callKnown,
  catchingRejections,
  holdsUnknown,
  UNSURE,
  type UserFunction,
} from '../../../../src/code/live/index.js';
import type { MutationWatch } from '../../../../src/code/live/mutation.js';
import { Crash } from '../signals.js';
import { ContextTraps, type ContextView, stopRealCode } from './context-view.js';
import { viewOf } from './event-view.js';
import type { CallScope, CallSpec } from './scope.js';

export interface Trial {
  readonly scope: CallScope;
  readonly spec: CallSpec;
  readonly fn: UserFunction;
  readonly params: unknown;
  readonly view: ContextView;
  readonly log: CallLog;
  /** Has all that the function is handed. */
  readonly watch: MutationWatch;
}

const isObject = (value: unknown): value is object => Object(value) === value;

/** What a function hands out may hold its lazy arguments, or getters that read them. They are read while that counts. */
function readThrough(value: unknown, context: unknown): void {
  const seen = new Set([value]);
  for (const each of seen) {
    // Other code may want to clone or freeze it.
    if (each === context) stopRealCode();
    for (const part of shapeOf(each)?.parts(each as object) ?? []) if (typeof part === 'object') seen.add(part);
  }
}

function attempt({ scope, spec, fn, params, log }: Trial, context: unknown, isLazy: boolean): unknown {
  const { actor, event } = scope;
  const args = spec.makesContext ? spec.extras : { context, event: viewOf(event), ...spec.extras };
  const thorough = (first: never, second: never) => {
    const value = fn(first, second);
    if (typeof value === 'object' && isLazy) readThrough(value, context);
    return value;
  };
  const call = () => log.run(() => callKnown(thorough, args, params));
  const mayBeStopped = actor.component.fields.mayHoldUnknowns || (holdsUnknown(event) && mayTake(fn, 'event'));
  return mayBeStopped ? catchingRejections(call) : call();
}

/** Its result, or `UNSURE` if it must be interpreted. What it changes in place is put back. */
export function tryCall(trial: Trial): unknown {
  const { scope, spec, fn, params, view, log, watch } = trial;
  const { actor, event, site } = scope;
  const { surroundings, determinism } = actor.system;
  const input = spec.makesContext ? Object(spec.extras).input : undefined;
  const given = [params, input, !spec.makesContext && mayTake(fn, 'event') && event].filter(isObject);
  if (holdsUnknown(params) || holdsUnknown(input) || ![fn, ...given].every((each) => surroundings.isSteady(each)))
    return UNSURE;
  for (const each of given) watch.add(each);

  let context: unknown = new Proxy({}, new ContextTraps(view));
  let [value, isLazy] = [UNSURE as unknown, true];
  try {
    value = attempt(trial, context, isLazy);
  } catch {
    // That may be due to the proxy, which cannot be cloned, say.
    watch.undo();
    [context, isLazy] = [view.whole(), false];
    if (
      holdsUnknown(context) ||
      !surroundings.isSteady(context as object) ||
      (holdsUnknown(event) && mayTake(fn, 'event'))
    )
      return UNSURE;
    watch.add(context);
    try {
      value = attempt(trial, context, isLazy);
    } catch (error) {
      watch.undo();
      actor.run.checkHalted();
      throw error instanceof Crash ? error : new Crash(error, site, spec.culprit);
    }
  }
  actor.run.checkHalted();
  if (watch.undo() || value === UNSURE) return UNSURE;
  if (spec.gives === 'nothing' || spec.to === 'nowhere' || !determinism.isDue(fn)) return value;
  const { commands } = log;
  let again: unknown = UNSURE;
  try {
    again = attempt(trial, context, isLazy);
  } catch {}
  log.commands = commands;
  return watch.undo() || again === UNSURE ? UNSURE : determinism.agreed(fn, value, again, spec.gives === 'update');
}
