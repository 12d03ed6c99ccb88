import { runValue } from '../../../src/code/live/index.js';
import type { MachineActor } from './actors/machine-actor.js';
import { spawn } from './actors/spawn.js';
import { Performance } from './calls/actions.js';
import { type Occasion, resolve } from './calls/call.js';
import { asIs, evaluateGuard } from './calls/guards.js';
import type { Answer, Cause, Host, Invoke, Operation, Site } from './control/operations.js';
import { LoopWatch } from './loops.js';

/** Answers XState's questions about one event for one actor, by running the user's functions. */
export class Macrostep implements Host {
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

  answer(operation: Operation, cause: Cause): Answer {
    const { actor } = this;
    const { chart } = actor.component;
    switch (operation.kind) {
      case 'read':
        return actor.committed.get(operation.slot);
      case 'guard':
        return evaluateGuard(this.occasion(cause, operation.site), operation.guard);
      case 'action': {
        const performance = new Performance(this.occasion(cause, operation.site), operation.awaited);
        performance.perform(operation.action);
        return performance.effect.raised.length > 0 ? performance.effect : performance.effect.changed;
      }
      case 'invoke':
        for (const invoke of operation.invokes) this.invoke(invoke, cause);
        for (const work of this.afterInvoking.splice(0)) work();
        return true;
      case 'stop':
        for (const { definition } of operation.invokes) {
          actor.stopChild(actor.children().find(({ identity }) => identity.key === definition.id));
        }
        return true;
      case 'output': {
        const to = operation.site.node.parent || actor.identity.parent ? 'behaviour' : 'nowhere';
        const calling = {
          culprit: 'An output',
          to,
          run: runValue,
          extras: () => actor.extras,
          fallback: asIs,
        } as const;
        this.payloads.push(resolve(this.occasion(cause, operation.site), calling, operation.output));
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
        return region.parent!.children.every(
          (each) => each === region || chart.configuration.isComplete(each, actor.store),
        );
      }
      case 'move':
        for (const [slot, value] of operation.writes) actor.store.set(slot, value);
        actor.run.countMicrostep();
        this.loops.afterMicrostep(operation, cause);
        return false;
    }
  }

  private occasion(cause: Cause, site: Site): Occasion {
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
    const occasion = this.occasion(cause, invoke);
    const culprit = `The input of ${invoke.name}`;
    const inputOf = (matters: boolean) =>
      resolve(
        occasion,
        { culprit, to: matters ? 'behaviour' : 'nowhere', run: runValue, extras: () => actor.extras, fallback: asIs },
        input,
      );
    const child = spawn(occasion, { src, id, key: id, systemId, input: inputOf, syncSnapshot: onSnapshot, invoke });
    actor.later(() => child.start());
  }
}
