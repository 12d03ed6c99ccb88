import type { UnknownUse } from '../../../src/automaton/automaton.js';
import { cached } from '../../../src/automaton/lazy.js';
import type { Refinements } from '../../../src/automaton/refinements.js';
import { matchesDescriptor } from '../chart/internals.js';
import { isExternal, type MachineSurvey } from '../chart/survey.js';
import type { Component } from './component.js';
import { keyText } from './notes/notes.js';

/** What earlier searches have shown, each by the name of an actor and the type of an event. */
interface Seen {
  /** The actor that sends it. */
  readonly senders: Map<string, string>;
  /** It was left to the machines to send, and none ever did, or else one may send it at any time. */
  readonly released: Set<string>;
  /** By type alone: events named like XState's own, which code may send to some actor at any time. */
  readonly reserved: Set<string>;
}

const keyOf = ({ name }: Component, type: string) => JSON.stringify([name, type]);

/**
 * Decides whether an event that machines send to each other may also come from outside. One that a machine sends to a
 * child is left to it. Any other is offered, but if another actor does send it, a verdict that needs it is assumed.
 */
export class Mail {
  readonly doubts: UnknownUse[] = [];
  private readonly seen: Seen;
  private readonly offered = new Set<string>();
  private readonly withheld = new Set<string>();
  private readonly unconfirmed = new Set<string>();

  constructor(
    private readonly survey: MachineSurvey,
    private readonly refinements: Refinements,
  ) {
    const seen = refinements.keep<Seen>(Mail, () => ({ senders: new Map(), released: new Set(), reserved: new Set() }));
    this.seen = seen;
    refinements.atEnd = () => {
      const unsent = [...this.unconfirmed].filter((key) => !seen.senders.has(key));
      for (const key of unsent) seen.released.add(key);
      if (unsent.length > 0) refinements.restart();
    };
  }

  isLeftToMachines(child: Component, id: unknown, type: string): boolean {
    const key = keyOf(child, type);
    const sending = this.survey.sendsToChild(type, child.chart.machine, id);
    if (!sending || this.seen.released.has(key)) return false;
    this.withheld.add(key);
    if (sending === 'maybe') this.unconfirmed.add(key);
    return true;
  }

  /** Code may send this event at any later time, which is as good as from outside. */
  release(to: Component | undefined, event: unknown): void {
    const { type } = Object(event);
    if (typeof type === 'string' && !isExternal(type) && !this.seen.reserved.has(type)) {
      this.seen.reserved.add(type);
      this.refinements.restart();
    }
    for (const each of to?.descriptors.filter((one) => typeof type !== 'string' || matchesDescriptor(type, one)) ??
      []) {
      const key = keyOf(to!, each);
      if (!this.seen.released.has(key) && this.withheld.has(key)) this.refinements.restart();
      this.seen.released.add(key);
    }
  }

  /** Those of XState's own events that an actor must be offered after all. */
  reservedFor({ chart }: Component): string[] {
    return [...this.seen.reserved].filter((type) => chart.rulesFor(type).length > 0);
  }

  /** Notes that an event comes from outside, and says whether that is in doubt. */
  offer(to: Component, type: string): boolean {
    const sender = this.seen.senders.get(keyOf(to, type)) ?? (this.seen.reserved.has(type) ? '' : undefined);
    this.offered.add(keyOf(to, type));
    if (sender === undefined) return false;
    this.doubts.push({
      name: type,
      reason: `is sent by ${sender || 'the machine'}, and may never come from outside`,
      fix: `events: { ${keyText(type)}: [] }`,
      isRead: false,
    });
    return true;
  }

  /** The name of an actor that has been seen to send it. */
  senderOf(to: Component, type: string): string | undefined {
    return this.seen.senders.size > 0 ? this.seen.senders.get(keyOf(to, type)) : undefined;
  }

  noteSent(from: Component, to: Component | undefined, event: unknown): void {
    const { type } = Object(event);
    if (!to || to === from) return;
    const matching = to.descriptors.filter(
      (descriptor) => typeof type !== 'string' || matchesDescriptor(type, descriptor),
    );
    for (const key of [...matching, String(type)].map((each) => keyOf(to, each))) {
      if (typeof type !== 'string' && !this.unconfirmed.has(key)) continue;
      if (!this.seen.senders.has(key) && this.offered.has(key)) this.refinements.restart();
      cached(this.seen.senders, key, () => from.name);
    }
  }
}
