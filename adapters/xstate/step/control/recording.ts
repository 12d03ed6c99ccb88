import { cached } from '../../../../src/automaton/lazy.js';
import type { Write } from '../../chart/configuration.js';
import type { Snapshot } from '../../chart/internals.js';
import { isLeaf, type Node } from '../../chart/nodes.js';
import type { Statechart } from '../../chart/statechart.js';
import type { Slot } from '../../chart/store.js';
import { isParallel, isWithin } from '../../chart/tree.js';
import type { Cause, ControlHost, HostAnswer, MacrostepEnd, Operation } from './operations.js';
import { quietRegionOf } from './quiet-regions.js';

const NO_CAUSE: Cause = { type: '' };
const LONGEST_LISTED_QUEUE = 32;

/**
 * Follows one macrostep while XState works it out, and passes its questions to the host. Each slot is asked for before
 * anything that depends on it. So the answers so far decide the next question, whatever the other slots hold.
 */
export class Recording {
  /** XState wraps or swallows what its guards and actions throw, so it is kept here. */
  thrown: { signal: unknown } | undefined;
  /** XState's own queue of raised events. */
  private queue: Cause[] = [];
  private lastQueued: Cause | undefined;
  private payloads = 1;
  private readonly known = new Map<Slot, number>();
  /** XState asks an inherited `always` guard once for each leaf. */
  private readonly guards = new Map<Operation, boolean>();
  /** The regions in which a state has been entered or left during this microstep. */
  private readonly moved = new Set<Slot>();
  /** The regions that this microstep has left or entered whole. What they were in before does not matter. */
  private readonly replaced = new Set<Slot>();
  /** States that have been left in a quiet region, which may yet be left whole. */
  private readonly leftQuietly: Node[] = [];
  private readonly remembering = new Set<Node>();
  /** The active leaves that have been entered so far, in order, where that order matters. */
  private readonly entered = new Set<Node>();
  private previous: Snapshot | undefined;
  private inconsistent = false;

  constructor(
    private readonly chart: Statechart,
    private readonly host: ControlHost,
    private starting: boolean,
  ) {}

  /** Called before XState selects the transitions for an event, or for '' the eventless ones. */
  willSelect(type: string): void {
    this.read(this.chart.slotsSelecting(type));
  }

  guard(operation: Operation, snapshot: Snapshot, cause: Cause): boolean {
    this.catchUp(snapshot);
    return cached(this.guards, operation, () => this.ask(operation, cause) === true);
  }

  act(operation: Operation, snapshot: Snapshot, cause: Cause, queue: Cause[]): Snapshot {
    this.catchUp(snapshot);
    this.queue = queue;
    const answer = this.ask(operation, cause);
    if (typeof answer !== 'object') return answer ? { ...snapshot } : snapshot;
    for (const type of answer.raised) queue.push({ type, payload: this.payloads++ });
    return answer.changed ? { ...snapshot } : snapshot;
  }

  output(operation: Operation, cause: Cause): number {
    this.ask(operation, cause);
    return this.payloads++;
  }

  /** `before` still has the states from before the microstep. */
  enter(node: Node, before: Snapshot): void {
    const { configuration } = this.chart;
    this.readLeftStates();
    if (isParallel(node.parent) && !before._nodes.includes(node.definition))
      for (const slot of configuration.slotsWithin(node)) this.replaced.add(slot);
    this.touch(node);
    if (configuration.order && node.alwaysOwner && isLeaf(node)) this.entered.add(node);
    if (node.definition.type !== 'final') return;
    let region = node.parent?.definition.type === 'compound' ? node.parent : node;
    for (; region.parent?.definition.type === 'parallel'; region = region.parent) {
      const own = configuration.slotsWithin(region);
      if ([...this.moved].every((slot) => own.includes(slot)))
        this.ask({ kind: 'siblings-complete', region }, NO_CAUSE);
      else this.read(configuration.slotsWithin(region.parent));
    }
  }

  leave(node: Node, snapshot: Snapshot): void {
    this.catchUp(snapshot);
    const quiet = snapshot.status === 'active' ? quietRegionOf(this.chart, node) : undefined;
    if (!quiet || !isWithin(this.leftQuietly[0], quiet)) this.readLeftStates();
    if (!quiet) this.touch(node);
    else if (node === quiet) this.leaveWhole(quiet);
    else this.leftQuietly.push(node);
    this.entered.delete(node);
    if (snapshot.status === 'active') for (const history of node.histories) this.remembering.add(history);
  }

  endMicrostep(snapshot: Snapshot, cause: Cause, wasEventless = false): void {
    const { configuration } = this.chart;
    const { queue } = this;
    this.readLeftStates();
    const numbers = this.moved.size > 0 ? configuration.regionNumbers(snapshot) : new Map<Slot, number>();
    const writes = [
      ...Array.from(this.moved, (slot): Write => [slot, numbers?.get(slot) ?? 0]),
      ...Array.from(this.remembering, (node) => configuration.historyWrite(node, snapshot)),
    ];
    // After an eventless microstep that changes nothing, XState does not try the eventless transitions again.
    const rests = wasEventless && snapshot === this.previous;
    const key = `${rests} ${Array.from(this.entered, ({ index }) => index)}`;
    this.previous = snapshot;
    this.inconsistent ||= !numbers;
    this.starting = false;
    for (const each of [this.moved, this.replaced, this.remembering, this.guards]) each.clear();
    this.ask(
      { kind: 'move', writes, progress: queue.length > LONGEST_LISTED_QUEUE ? undefined : { queue: [...queue], key } },
      cause,
    );
    const firstNew = this.lastQueued ? queue.lastIndexOf(this.lastQueued) + 1 : 0;
    for (const { type } of queue.slice(firstNew)) this.willSelect(type);
    this.lastQueued = queue.at(-1);
  }

  end(snapshot: Snapshot): MacrostepEnd {
    const { configuration } = this.chart;
    if (this.starting) this.endMicrostep(snapshot, NO_CAUSE);
    const writes: Write[] = [];
    if (configuration.order) {
      const [before, after] = [this.known.get(configuration.order) ?? 0, configuration.orderNumber(snapshot)];
      const owner = configuration.soleOwner(before);
      // The new list may name leaves that the old one did not.
      if (owner && after !== before) this.read(configuration.slotsWithin(owner));
      writes.push([configuration.order, after]);
    }
    return { status: this.inconsistent ? 'inconsistent' : (snapshot.status as MacrostepEnd['status']), writes };
  }

  /** XState does not report the microstep that enters the machine. It is over once a snapshot shows its states. */
  private catchUp(snapshot: Snapshot): void {
    if (this.starting && snapshot._nodes.length > 1) this.endMicrostep(snapshot, NO_CAUSE);
  }

  private leaveWhole(region: Node): void {
    this.leftQuietly.length = 0;
    for (const slot of this.chart.configuration.slotsWithin(region)) {
      this.replaced.add(slot);
      this.moved.add(slot);
    }
    this.touch(region);
  }

  private readLeftStates(): void {
    for (const node of this.leftQuietly.splice(0)) this.touch(node);
  }

  /** From the outside in, because each region decides which regions there are within it. */
  private touch(node: Node): void {
    const slots: Slot[] = [];
    for (let each: Node | undefined = node; each; each = each.parent) slots.unshift(each.region.slot);
    this.read(slots.filter((slot) => !this.replaced.has(slot)));
    this.moved.add(node.region.slot);
  }

  private read(slots: readonly Slot[]): void {
    this.readLeftStates();
    for (const slot of slots) cached(this.known, slot, () => this.ask({ kind: 'read', slot }, NO_CAUSE) as number);
  }

  private ask(operation: Operation, cause: Cause): HostAnswer {
    this.readLeftStates();
    try {
      return this.host.answer(operation, cause);
    } catch (signal) {
      this.thrown ??= { signal };
      throw new Error('The step was cut short.');
    }
  }
}
