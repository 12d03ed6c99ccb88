import { messageOf } from '../../../../src/automaton/errors.js';
import { setField } from '../../../../src/automaton/shapes.js';
import { isUnknown, Unknown } from '../../../../src/automaton/unknown.js';
import type { Heap, Holder } from '../../../../src/code/live/heap.js';
import { CHANCE, holdsUnknown, OUTSIDE, openEnded, REST, unknownsIn } from '../../../../src/code/live/index.js';
import { within } from '../../chart/names.js';
import type { ChartSite } from '../../chart/rules.js';
import type { Store } from '../../chart/store.js';
import type { Component } from '../component.js';
import { isWildcard, standInFor } from '../component.js';
import type { Context, Key } from '../context-slots.js';
import { sourcesOf, type UnknownRead } from '../notes/notes.js';
import type { Run } from '../run.js';
import type { Crash } from '../signals.js';
import { Actor } from './actor.js';
import type { Identity } from './refs.js';
import { snapshotOf } from './snapshot.js';

/** An actor of a machine, as its guards and actions see it. */
export abstract class MachineActor extends Actor {
  declare readonly run: Run;
  readonly component: Component;
  /** The words as they were when the macrostep began, which is what `getSnapshot` shows. */
  committed: Store;
  /** How many assigns it has performed in this step. Each makes a new context object. */
  assigns = 0;
  protected macrostep: { readonly payloads: unknown[]; readonly afterInvoking: (() => void)[] } | undefined;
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

  get extras(): { self: unknown; system: unknown } {
    return { self: this.ref, system: this.system.registry };
  }

  override snapshot(): object {
    return snapshotOf(this, this.status === 'done' ? this.output : undefined);
  }

  override words(): readonly number[] {
    return this.store.words;
  }

  override memory(): unknown {
    return this.component.fields.contents(this.store);
  }

  override holders(heap: Heap, all: boolean): Holder[] {
    return this.component.fields.holders(this.store, heap, this.identity.name, all);
  }

  field(key: Key, store = this.store): unknown {
    return this.component.fields.get(store, key, this.run.heap, this.identity.name);
  }

  /** A new object each time. */
  context(store = this.store): Context {
    const context: Context = {};
    for (const key of this.component.fields.keys(store)) setField(context, key, this.field(key, store));
    return context;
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
    if (typeof key === 'string' && holdsUnknown(value)) this.noteUnknown(key, 'field', unknownsIn(value)[0]!);
    if (typeof value === 'object' && value !== null && !isUnknown(value)) this.run.heap().isWritten = true;
    this.system.heldRefs.noteKept(value);
    return this.component.fields.set(this.store, key, value);
  }

  /** Makes every field unknown, and any other that the context may have gained. */
  forgetContext(unknown: Unknown): void {
    for (const field of Object.keys(this.component.fields.contents(this.store))) this.assign(field, unknown);
    this.assign(REST, unknown);
    this.reconsider();
  }

  /** Picks the value of an unknown condition. Those with one `identity` agree until `reconsider`. */
  decide(name: string, identity: unknown, unknown: Unknown): boolean {
    this.noteUnknown(name, 'input', unknown);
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

  crash({ error, site, culprit }: Crash): void {
    const place = { subject: this.subjectOf(site), locate: site.locate };
    this.dieOf(error, { kind: 'crash', cause: 'throw', culprit, thrown: messageOf(error), ...place });
    this.dropDeferred();
  }

  reconsider(): void {
    this.decided = undefined;
  }

  noteUnknown(name: string, kind: UnknownRead['kind'], unknown: Unknown): void {
    this.run.noteUnknown(this, name, kind, unknown);
  }

  /** The state that something written at `site` happens in. */
  subjectOf({ node }: ChartSite): string {
    const { chart } = this.component;
    if (node.parent) return chart.nameOf(node);
    for (const { slot } of chart.configuration.regions) this.committed.dependOn(slot);
    return this.component.leaves(this.committed.words)[0] ?? (chart.nameOf(node) || chart.machine.id);
  }

  protected override startChildren(): void {
    for (const child of this.children()) if (child.status === 'active') child.start();
  }

  protected override stopChildren(): void {
    for (const child of this.children()) this.stopChild(child);
  }

  /** An event of unknown type may be any that the machine tells apart. */
  protected withKnownType(event: unknown): { type: string; event: unknown } {
    const { type } = isUnknown(event) ? { type: event } : Object(event);
    if (!(type instanceof Unknown)) return { type: String(type), event };
    return this.guessType(event, type);
  }

  private guessType(event: unknown, unknown: Unknown): { type: string; event: unknown } {
    const { standIn } = this.run;
    this.run.standIn = undefined;
    if (standIn !== undefined) return { type: standIn, event };
    const choices = [...new Set([...this.component.descriptors, '*'])];
    this.noteUnknown('the type of an event', 'other', unknown);
    const chosen = choices[this.run.choose(choices.length)]!;
    const fields = isUnknown(event) ? openEnded({ type: unknown }, unknown) : (event as object);
    return isWildcard(chosen)
      ? { type: standInFor(chosen), event: fields }
      : { type: chosen, event: { ...fields, type: chosen } };
  }
}
