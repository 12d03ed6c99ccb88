import { messageOf } from '../../../../src/automaton/errors.js';
import type { Fault } from '../../../../src/automaton/facts.js';
import { isUnknown, Unknown } from '../../../../src/automaton/unknown.js';
import { type Arguments, CHANCE, holdsUnknown, OUTSIDE, REST, unknownsIn } from '../../../../src/code/live/index.js';
import { within } from '../../chart/names.js';
import type { Node } from '../../chart/nodes.js';
import type { Store } from '../../chart/store.js';
import { makeContext } from '../calls/assign.js';
import type { Component } from '../component.js';
import type { Ending, Site } from '../control/operations.js';
import type { Key } from '../fields.js';
import { Macrostep } from '../macrostep.js';
import { type Sighting, sourcesOf } from '../notes/notes.js';
import type { Run } from '../run.js';
import { Abandon, Crash } from '../signals.js';
import { Actor } from './actor.js';
import type { Identity } from './refs.js';
import { snapshotOf } from './snapshot.js';

/** An actor that runs a machine. */
export class MachineActor extends Actor {
  readonly component: Component;
  /** The words as they were when the macrostep began, which is what `getSnapshot` shows. */
  committed: Store;
  private macrostep: Macrostep | undefined;
  /** The unknown guards that have been decided, for as long as the context and the event stay the same. */
  private decided: Map<unknown, { name: string; value: boolean }> | undefined;

  constructor(
    run: Run,
    identity: Identity,
    isNew: boolean,
    readonly store: Store,
  ) {
    super(run, identity, isNew);
    this.component = identity.component!;
    this.committed = store;
  }

  get extras(): Arguments {
    return { self: this.ref, system: this.system.registry };
  }

  /** Makes the context and enters the first states. */
  enter(input: unknown, from?: Node): void {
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

  override snapshot(): object {
    return snapshotOf(this, this.status === 'done' ? this.output : undefined);
  }

  override mayReactTo(event: unknown): boolean {
    const { type } = Object(event);
    return this.phase !== 'stopped' && (typeof type !== 'string' || this.component.reactsTo(type));
  }

  /** Queues an event within this macrostep, and returns its type. */
  raise(event: unknown): string {
    const typed = this.withKnownType(event);
    this.macrostep!.payloads.push(typed.event);
    return typed.type;
  }

  afterInvoking(work: () => void): void {
    this.macrostep!.afterInvoking.push(work);
  }

  /** Whether the field changed. */
  assign(key: Key, value: unknown): boolean {
    if (this.system.guardsAreFree) return false;
    if (typeof key === 'string' && holdsUnknown(value)) this.sight(key, 'field', unknownsIn(value)[0]!);
    return this.component.fields.set(this.store, key, value);
  }

  /** Makes every field unknown, and any other that the context may have gained. */
  forgetContext(unknown: Unknown): void {
    for (const field of Object.keys(this.component.fields.all(this.store))) this.assign(field, unknown);
    this.assign(REST, unknown);
    this.reconsider();
  }

  /** Picks the value of an unknown condition. Those with one `identity` agree until `reconsider`. */
  decide(name: string, identity: unknown, unknown: Unknown): boolean {
    this.sight(name, 'input', unknown);
    this.run.consulted++;
    const earlier = this.decided?.get(identity);
    if (earlier !== undefined) return earlier.value;
    const value = this.run.choose(2) === 0;
    this.run.log.addInput(within(this.component.name, name), value);
    const isSteady = sourcesOf(unknown).every((source) => source.unknown !== CHANCE && source.unknown !== OUTSIDE);
    if (identity !== undefined && isSteady) this.decided = new Map(this.decided).set(identity, { name, value });
    return value;
  }

  /** What has been decided and still stands, as text. */
  decisions(): string[] {
    return Array.from(this.decided?.values() ?? [], ({ name, value }) => `${name} ${value}`).sort();
  }

  reconsider(): void {
    this.decided = undefined;
  }

  sight(name: string, kind: Sighting['kind'], unknown: Unknown): void {
    const component = this.component.name;
    this.run.noteUnknownsIn(unknown);
    this.run.sightings.push({ component, name: within(component, name), kind, unknown });
  }

  /** The state that something written at `site` happens in. */
  subjectOf({ node }: Site): string {
    const { chart } = this.component;
    if (node.parent) return chart.nameOf(node);
    for (const { slot } of chart.configuration.regions) this.committed.dependOn(slot);
    return this.component.leaves(this.committed.words)[0] ?? (chart.nameOf(node) || chart.machine.id);
  }

  protected override handle(given: unknown): void {
    const { chart, control } = this.component;
    const { type, event } = this.withKnownType(given);
    this.take(event, (macrostep) => {
      if (event === undefined || event === null)
        throw new Crash(new Error(`the event is ${event}`), chart.siteOf(chart.root), 'Receiving an event');
      return control.step(macrostep, this.committed.words, type);
    });
    this.update();
  }

  protected override startChildren(): void {
    for (const child of this.children()) if (child.status === 'active') child.start();
  }

  protected override stopChildren(): void {
    for (const child of this.children()) this.stopChild(child);
  }

  private take(event: unknown, work: (macrostep: Macrostep) => Ending): void {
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
      const { error, site, culprit } = signal;
      this.dieOf(error, {
        kind: 'crash',
        subject: this.subjectOf(site),
        cause: 'throw',
        culprit,
        thrown: messageOf(error),
        locate: site.locate,
      });
      this.store.revertTo(this.committed);
      this.dropDeferred();
    }
    this.committed = this.store;
  }

  private dieOf(error: unknown, fault: Fault): void {
    [this.status, this.error] = ['error', error];
    this.run.failures.set(this, fault);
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

  /** An event of unknown type may be any that the machine tells apart. */
  private withKnownType(event: unknown): { type: string; event: unknown } {
    const { type } = isUnknown(event) ? { type: event } : Object(event);
    if (!(type instanceof Unknown)) return { type: String(type), event };
    return this.component.guessType(event, type, this);
  }
}
