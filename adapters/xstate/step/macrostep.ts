import { canComplete } from '../chart/configuration.js';
import type { ChartSite, Invoke } from '../chart/rules.js';
import type { MachineActor } from './actors/machine-actor.js';
import { spawn } from './actors/spawn.js';
import { ActionPerformer } from './calls/actions.js';
import { resolve } from './calls/call.js';
import { evaluateGuard } from './calls/guards.js';
import type { CallScope } from './calls/scope.js';
import type { Cause, ControlHost, HostAnswer, Operation } from './control/operations.js';
import { LoopWatch } from './loops.js';

/** Answers XState's questions about one event for one actor, by running the user's functions. */
export class Macrostep implements ControlHost {
  /** Events and outputs, as a `Cause` numbers them. */
  readonly payloads: unknown[];
  readonly afterInvoking: (() => void)[] = [];
  output: unknown;
  private readonly loops: LoopWatch;
  private lastEvent: unknown;
  private doneEvent: { cause: Cause; event: object } | undefined;

  constructor(
    private readonly actor: MachineActor,
    event: unknown,
  ) {
    this.payloads = [event];
    this.loops = new LoopWatch(actor, (cause) => this.eventOf(cause));
  }

  answer(operation: Operation, cause: Cause): HostAnswer {
    const { actor } = this;
    const { chart } = actor.component;
    switch (operation.kind) {
      case 'read':
        return actor.committed.get(operation.slot);
      case 'guard':
        return evaluateGuard(this.scope(cause, operation.site), operation.guard);
      case 'action': {
        const performer = new ActionPerformer(this.scope(cause, operation.site), operation.awaited);
        performer.perform(operation.action);
        return performer.effect.raised.length > 0 ? performer.effect : performer.effect.changed;
      }
      case 'invoke':
        for (const invoke of operation.invokes) this.invoke(invoke, cause);
        for (const work of this.afterInvoking.splice(0)) work();
        return true;
      case 'stop':
        for (const { definition } of operation.invokes) {
          actor.stopChild(actor.childrenNear(definition.id).find(({ identity }) => identity.key === definition.id));
        }
        return true;
      case 'output': {
        const to = operation.site.node.parent || actor.identity.parent ? 'behaviour' : 'nowhere';
        const spec = {
          culprit: 'An output',
          to,
          extras: actor.extras,
        } as const;
        this.payloads.push(resolve(this.scope(cause, operation.site), spec, operation.output));
        if (!operation.site.node.parent) this.output = this.payloads.at(-1);
        return false;
      }
      case 'fire':
        actor.run.log.addTransition(operation.transition);
        actor.run.latest = { actor, site: operation.site };
        return false;
      case 'enter':
        actor.run.log.addVisit(actor.component.stateNames[operation.node.index]!);
        return false;
      case 'siblings-complete': {
        const { region } = operation;
        const siblings = region.parent!.children.filter((each) => each !== region);
        return (
          siblings.every(canComplete) && siblings.every((each) => chart.configuration.isComplete(each, actor.store))
        );
      }
      case 'move':
        for (const [slot, value] of operation.writes) actor.store.set(slot, value);
        actor.run.countMicrostep();
        this.loops.afterMicrostep(operation, cause);
        return false;
    }
  }

  private scope(cause: Cause, site: ChartSite): CallScope {
    const event = this.eventOf(cause);
    if (event !== this.lastEvent) this.actor.reconsider();
    this.lastEvent = event;
    return { actor: this.actor, event, site };
  }

  private eventOf(cause: Cause): unknown {
    if (!('output' in cause)) return this.payloads[cause.payload ?? 0];
    const { type, output } = cause;
    if (this.doneEvent?.cause.type !== type || this.doneEvent.cause.output !== output) {
      this.doneEvent = { cause, event: { type, output: output === undefined ? undefined : this.payloads[output] } };
    }
    return this.doneEvent.event;
  }

  private invoke(invoke: Invoke, cause: Cause): void {
    const { actor } = this;
    const { id, src, systemId, input, onSnapshot } = invoke.definition;
    const scope = this.scope(cause, invoke);
    const culprit = `The input of ${invoke.name}`;
    const inputOf = (matters: boolean) =>
      resolve(scope, { culprit, to: matters ? 'behaviour' : 'nowhere', extras: actor.extras }, input);
    const child = spawn(scope, { src, id, key: id, systemId, input: inputOf, syncSnapshot: onSnapshot, invoke });
    actor.later(() => child.start());
  }
}
