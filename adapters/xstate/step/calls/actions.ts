import { isUnknown, Unknown } from '../../../../src/automaton/unknown.js';
import type { UserFunction } from '../../../../src/code/live/index.js';
import { type BuiltInAction, implementation, isBuiltInAction } from '../../chart/internals.js';
import { actionName } from '../../chart/names.js';
import { resolveAction } from '../../chart/references.js';
import type { Invoke } from '../../chart/rules.js';
import { addressee, childToStop } from '../actors/addresses.js';
import { ActorRef } from '../actors/refs.js';
import { spawn } from '../actors/spawn.js';
import { isAfterId } from '../actors/timers.js';
import type { ActionResult } from '../control/operations.js';
import type { Destination } from '../notes/influence.js';
import { Abandon, Crash } from '../signals.js';
import { performAssign } from './assign.js';
import { resolve } from './call.js';
import { performCustomAction } from './custom-action.js';
import { collectActions } from './enqueue.js';
import { paramsOf } from './guards.js';
import type { CallScope } from './scope.js';

const DEEPEST_ENQUEUE = 100;
const UNKNOWN_DELAY = new Unknown('has no implementation');

/** Does what XState does for one of the user's actions and for all that it enqueues. Custom actions are read. */
export class ActionPerformer {
  readonly effect: ActionResult = { changed: false, raised: [] };

  constructor(
    private readonly scope: CallScope,
    /** Set for an entry action. */
    private readonly awaited: readonly Invoke[] | undefined,
  ) {}

  perform(action: unknown, depth = 0): void {
    const { scope } = this;
    const { actor, site } = scope;
    if (isUnknown(action) || isUnknown(Object(action).type)) {
      throw new Abandon(`An action enqueued in ${actor.subjectOf(site)} is unknown, so its step was not explored.`);
    }
    if (!action || depth > DEEPEST_ENQUEUE)
      throw new Crash(new Error('it is missing, or enqueues itself'), site, 'An action');
    const { reference, resolved } = resolveAction(actor.component.chart.machine, action);
    const name = actionName(action);
    const isCustom = typeof resolved === 'function' && !isBuiltInAction(resolved);
    const isPlaceholder = isCustom && reference !== undefined && actor.system.conducts.isPlaceholder(resolved);
    const { acts, writes } = isCustom
      ? actor.system.conducts.ofAction(resolved)
      : { acts: isBuiltInAction(resolved), writes: false };
    const params = reference === undefined ? undefined : paramsOf(scope, action, reference, acts || writes);
    if (name !== undefined) {
      actor.run.effects.actions.push(name);
      actor.execute(() => actor.run.log.addAction(name, this.awaited !== undefined));
    }
    if (isBuiltInAction(resolved)) this.performBuiltIn(resolved, params, name, depth);
    else if (isPlaceholder)
      actor.system.notes.assumptions.add(`The action ${name} only throws, and is replaced with provide.`);
    else if (typeof resolved === 'function') performCustomAction(scope, resolved as UserFunction, params, name);
    else if (!resolved) {
      actor.component.noteMissing('action', reference!, site);
      // For all that is known, it assigns.
      actor.reconsider();
    }
  }

  private performBuiltIn(action: BuiltInAction, params: unknown, name: string | undefined, depth: number): void {
    const { scope, effect } = this;
    const { actor, site } = scope;
    const { effects } = actor.run;
    const value = (written: unknown, what: string, to: Destination = 'behaviour') =>
      resolve(
        scope,
        { culprit: `The ${what} of ${name ?? action.type.slice('xstate.'.length)}`, to, extras: actor.extras },
        written,
        params,
      );
    const { delays } = actor.system.loaded;
    const loaded =
      action.delay === undefined
        ? undefined
        : (delays.get(action) ??
          delays.get(
            isAfterId(action.id) && typeof action.delay === 'number' ? site.node.definition.config.after : action.delay,
          ));
    const delay = () => loaded ?? value(this.delayOf(action.delay), 'delay');
    const event = () => {
      const made = value(action.event, 'event');
      if (isUnknown(made) || (typeof made === 'object' && made !== null && 'type' in made)) return made;
      throw new Crash(new Error('only event objects may be raised or sent'), site, 'An action');
    };

    switch (action.type) {
      case 'xstate.assign':
        performAssign(scope, action.assignment, params, name);
        effect.changed = true;
        return;
      case 'xstate.enqueueActions':
        for (const each of collectActions(scope, action.collect, params, name)) this.perform(each, depth + 1);
        return;
      case 'xstate.raise': {
        const [raised, wait] = [event(), delay()];
        if (!isDelay(wait)) effect.raised.push(actor.raise(raised));
        else {
          if (isAfterId(action.id)) effects.begin(`${actor.identity.index} ${action.id}`, wait);
          else effects.add('raise', raised, wait, action.id);
          actor.later(() => actor.run.timers.schedule(actor, actor, raised, wait, action.id));
        }
        return;
      }
      case 'xstate.sendTo': {
        const [sent, wait] = [event(), delay()];
        const to = value(action.to, 'target');
        const target = addressee(scope, to, sent, this.awaited);
        effects.add('send', to, target()?.ref, sent, wait, action.id);
        actor.later(() => {
          const receiver = to instanceof ActorRef ? ActorRef.identityOf(to) : target()?.identity;
          actor.system.mail.noteSent(actor.component, receiver?.component, sent);
          if (isDelay(wait)) actor.run.timers.schedule(actor, target(), sent, wait, action.id);
          else target()?.receive(Object(sent).type === 'xstate.error' ? actor.errorEvent(Object(sent).data) : sent);
        });
        return;
      }
      case 'xstate.cancel': {
        const id = value(action.sendId, 'id');
        if (isAfterId(id)) effects.end(`${actor.identity.index} ${id}`);
        else effects.add('cancel', id);
        actor.later(() => actor.run.timers.cancel(actor, id));
        return;
      }
      case 'xstate.spawnChild': {
        const id = value(action.id, 'id');
        const { src, systemId, syncSnapshot } = action;
        const input = (matters: boolean) => value(action.input, 'input', matters ? 'behaviour' : 'nowhere');
        const child = spawn(scope, { src, id, key: id ?? 'undefined', systemId, input, syncSnapshot });
        actor.later(() => child.start());
        effect.changed = true;
        return;
      }
      case 'xstate.stopChild':
        actor.stopChild(childToStop(scope, value(action.actorRef, 'actor')));
        effect.changed = true;
        return;
      case 'xstate.emit':
        value(action.event, 'event', 'nowhere');
        return;
      case 'xstate.log':
        value(action.value, 'value', 'nowhere');
        return;
      default:
        throw new Abandon(
          `The action ${action.type} is new to kripkit, so the steps that perform it were not explored.`,
        );
    }
  }

  /** XState does not wait at all for a named delay that has no implementation. */
  private delayOf(written: unknown): unknown {
    if (typeof written !== 'string') return written;
    const { actor, site } = this.scope;
    const delay = implementation(actor.component.chart.machine, 'delays', written);
    if (delay !== undefined) return delay;
    actor.component.noteMissing('delay', written, site);
    return actor.system.isConfig ? UNKNOWN_DELAY : undefined;
  }
}

function isDelay(value: unknown): value is number | Unknown {
  return typeof value === 'number' || isUnknown(value);
}
