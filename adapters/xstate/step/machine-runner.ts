import type { Fault } from '../../../src/automaton/facts.js';
import { Unknown } from '../../../src/automaton/unknown.js';
import type { Node } from '../chart/nodes.js';
import { MachineActor } from './actors/machine-actor.js';
import { makeContext } from './calls/assign.js';
import type { MacrostepEnd } from './control/operations.js';
import { Macrostep } from './macrostep.js';
import { noteIfDropped } from './notes/dropped.js';
import { Abandon, Crash } from './signals.js';

/** Takes a machine's actor through its macrosteps. */
export class MachineRunner extends MachineActor {
  /** Makes the context and enters the first states. */
  override enter(input: unknown, from?: Node): void {
    const event = { type: 'xstate.init', input };
    const { chart, shadow } = this.component;
    this.take(event, (macrostep) => {
      makeContext({ actor: this, event, site: chart.siteOf(chart.root, 'context') }, input);
      this.committed = this.store.frozen();
      return shadow.start(macrostep, from);
    });
  }

  /** Where the start cannot be worked out, the first states stand in for it, and no step follows. */
  standIn(): void {
    const { configuration, blank } = this.component.chart;
    for (const [slot, value] of configuration.regionNumbers(blank) ?? []) this.store.set(slot, value);
    this.forgetContext(new Unknown('comes from a start that was not explored'));
    this.status = 'stopped';
  }

  protected override handle(given: unknown): void {
    const { chart, control } = this.component;
    const { type, event } = this.withKnownType(given);
    this.take(event, (macrostep) => {
      if (event === undefined || event === null)
        throw new Crash(new Error(`the event is ${event}`), chart.siteOf(chart.root), 'Receiving an event');
      noteIfDropped(this, type);
      return control.step(macrostep, this.committed.words, type);
    });
    this.update();
  }

  private take(event: unknown, work: (macrostep: Macrostep) => MacrostepEnd): void {
    const macrostep = new Macrostep(this, event);
    this.macrostep = macrostep;
    this.committed = this.store.frozen();
    this.reconsider();
    try {
      const { status, writes } = work(macrostep);
      if (status === 'inconsistent') {
        throw new Abandon(
          `XState leaves ${this.component.chart.machine.id} in states that cannot be active together, so that step was not explored.`,
        );
      }
      for (const [slot, value] of writes) this.store.set(slot, value);
      [this.status, this.output] = [status, macrostep.output];
      if (status === 'error') this.dieOf(Object(event).error, this.run.failures.get(event) ?? this.unhandled(event));
      if (status !== 'active') this.stopChildren();
    } catch (signal) {
      if (!(signal instanceof Crash)) throw signal;
      this.crash(signal);
      this.store.revertTo(this.committed);
    }
    this.committed = this.store;
  }

  private unhandled(event: unknown): Fault {
    const { chart } = this.component;
    const failed = this.run.children.find(
      (child) => child.typeOfEvent('xstate.error.actor.') === Object(event).type,
    )?.identity;
    const site = failed?.parent === this.identity && failed.site ? failed.site : chart.siteOf(chart.root);
    const subject = this.subjectOf(site);
    return { kind: 'crash', cause: 'unhandled-failure', actor: failed?.name, subject, locate: site.locate };
  }
}
