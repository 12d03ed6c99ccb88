// The control flow of a macrostep as XState 4 has it. It is compared with real interpreters of 4.38 on random charts.
import { cached } from '../../../../src/automaton/lazy.js';
import type { SequenceTable } from '../../../../src/automaton/sequence-table.js';
import type { Write } from '../../chart/configuration.js';
import { isBuiltInAction } from '../../chart/internals.js';
import type { Node } from '../../chart/nodes.js';
import { resolveAction } from '../../chart/references.js';
import type { Rule } from '../../chart/rules.js';
import type { Statechart } from '../../chart/statechart.js';
import { type Slot, valueIn } from '../../chart/store.js';
import { targetsOf } from '../../chart/transitions.js';
import { isHistory, isWithin, lineOf } from '../../chart/tree.js';
import type { Version4 } from '../../chart/version4.js';
import type { Cause, ControlHost, MacrostepEnd, Operation } from './operations.js';
import type { Authority } from './shadow.js';
import {
  completed,
  defaultOf,
  firstLeaves,
  inOrder,
  isFinished,
  memoryOf,
  reentered,
  type States,
  standing,
  standsInSiblings,
} from './version4-moves.js';

/** What `always` transitions, and the actions that they lead to, get in place of the last event. */
const NO_EVENT: Cause = { type: '', output: undefined };
const LONGEST_LISTED_QUEUE = 32;

/** Only `*` is a wildcard. The stepper offers a name that ends in `.*` under a stand-in. */
const handles = ({ definition: { eventType } }: Rule, type: string) =>
  eventType === type || (eventType.endsWith('.*') && type === `${eventType.slice(0, -1)}(other)`);

class Macrostep4 {
  private active: States;
  private readonly memories: Map<Node, Node[]>;
  private readonly known = new Set<Slot>();
  /** The events that wait. What a microstep causes comes before what waited already. */
  private readonly waiting: Cause[] = [];
  private payloads = 1;
  private isDone = false;
  private isInconsistent = false;

  constructor(
    private readonly control: Version4Control,
    private readonly chart: Statechart,
    private readonly host: ControlHost,
    words: readonly number[] | undefined,
  ) {
    const { configuration } = chart;
    const remembered = (slot: Slot) => (words ? control.lists.read(valueIn(words, slot)) : []);
    this.active = new Set(words ? configuration.active(words) : []);
    this.memories = new Map(
      Array.from(configuration.history, ([node, slot]) => [node, remembered(slot).map((index) => chart.nodes[index]!)]),
    );
  }

  start(from: Node | undefined): MacrostepEnd {
    const { chart } = this;
    this.move([], completed(chart, firstLeaves(chart, from ?? chart.root), this.active), { type: 'xstate.init' });
    return this.finish();
  }

  handle(type: string): MacrostepEnd {
    this.waiting.push({ type, payload: 0 });
    return this.finish();
  }

  private finish(): MacrostepEnd {
    while (this.waiting.length > 0 && !this.isInconsistent) this.microstep(this.waiting.shift()!);
    return { status: this.isInconsistent ? 'inconsistent' : this.isDone ? 'done' : 'active', writes: [] };
  }

  private microstep(cause: Cause): void {
    const { chart, control } = this;
    const candidates = control.candidates(cause.type);
    this.read([...candidates.keys()].map(({ region }) => region.slot));
    const rules = this.select(chart.root, candidates, cause);
    if (rules.length === 0) {
      if (cause !== NO_EVENT && control.hasAlways && !this.isDone) this.waiting.unshift(NO_EVENT);
      return;
    }
    const named = rules.flatMap((rule) => [
      rule.site.node,
      ...targetsOf(chart, rule).map((one) => (isHistory(one) ? one.parent! : one)),
    ]);
    const top = lineOf(named[0]).find((node) => named.every((one) => isWithin(one, node)))!;
    const goesNowhere = rules.every(({ definition }) => !definition.target?.length);
    if (!goesNowhere)
      this.read([
        ...lineOf(top)
          .reverse()
          .map(({ region }) => region.slot),
        ...chart.configuration.slotsWithin(top),
      ]);
    const wanted = rules.map((rule) => {
      const targets = targetsOf(chart, rule);
      return targets.length === 0 ? [rule.site.node] : targets.flatMap((target) => this.leavesOf(target));
    });
    const ledBy = (first: readonly Node[]) => completed(chart, [...first, ...wanted.flat()], this.active);
    // The order of the regions depends on the way here, and is not kept. Where it would decide, the step is left out.
    const ends = (goesNowhere ? [] : wanted).map((first) =>
      inOrder(standing(chart.root, ledBy(first)))
        .map(({ index }) => index)
        .join(),
    );
    this.isInconsistent ||= new Set(ends).size > 1;
    this.move(rules, goesNowhere ? this.active : ledBy([]), cause);
  }

  /** The first transition that is enabled in each region. A state is asked only if nothing below it has one. */
  private select(node: Node, candidates: ReadonlyMap<Node, Rule[]>, cause: Cause): Rule[] {
    const below = node.children.flatMap((child) =>
      this.active.has(child) ? this.select(child, candidates, cause) : [],
    );
    if (below.length > 0) return below;
    const isEnabled = ({ guard, site }: Rule) =>
      !guard || this.host.answer({ kind: 'guard', guard, site }, cause) === true;
    const rule = candidates.get(node)?.find(isEnabled);
    return rule ? [rule] : [];
  }

  private leavesOf(target: Node): Node[] {
    const { chart } = this;
    if (!isHistory(target)) return firstLeaves(chart, target);
    this.read([chart.configuration.history.get(target)!]);
    const memory = this.memories.get(target)!;
    if (memory.length === 0 && target.definition.config.target) return defaultOf(chart, target);
    if (this.active.has(target.parent!)) return memoryOf(target, this.active);
    return memory.length > 0 ? memory : memoryOf(target, firstLeaves(chart, target.parent!));
  }

  private move(rules: readonly Rule[], next: States, cause: Cause): void {
    const { chart, active, host } = this;
    const again = new Set(rules.flatMap((rule) => reentered(chart, rule)));
    const isRenewed = (node: Node) => lineOf(node).some((one) => again.has(one));
    const left = inOrder(active)
      .filter((node) => !next.has(node) || isRenewed(node))
      .reverse();
    const entered = inOrder(next).filter((node) => !active.has(node) || isRenewed(node));
    const finals = entered.filter(({ type }) => type === 'final');
    if (finals.length > 0 || this.isDone) this.read(chart.configuration.slotsWithin(chart.root));
    this.isDone = isFinished(chart.root, next);
    this.isInconsistent ||= standsInSiblings(chart.root, next);
    const ends = finals.flatMap((node) => this.doneEvents(node, next, cause));
    const operations = [
      ...left.flatMap((node) => [...this.actionsOf(node, 'exit'), ...this.childrenOf(node, 'stop')]),
      ...rules.flatMap(({ transition, actions, site }): Operation[] => [
        ...(transition ? [{ kind: 'fire', transition, site } as const] : []),
        ...actions.map((action) => ({ kind: 'action', action, site }) as const),
      ]),
      ...entered.flatMap((node) => [
        { kind: 'enter', node } as const,
        ...this.actionsOf(node, 'entry'),
        ...this.childrenOf(node, 'invoke'),
      ]),
      ...(this.isDone ? inOrder(next).reverse() : []).flatMap((node) => this.actionsOf(node, 'exit')),
    ];
    const raised: Cause[] = [];
    for (const operation of this.control.ordered(operations)) {
      const answer = host.answer(operation, cause);
      for (const type of typeof answer === 'object' ? answer.raised : [])
        raised.push({ type, payload: this.payloads++ });
    }
    const writes = this.arrive(new Set(standing(chart.root, next)), [...left, ...entered], rules.length > 0);
    if (!this.isDone) this.waiting.unshift(...(this.control.hasAlways ? [NO_EVENT] : []), ...raised, ...ends);
    const progress = this.waiting.length > LONGEST_LISTED_QUEUE ? undefined : { queue: [...this.waiting], key: '' };
    host.answer({ kind: 'move', writes, progress }, cause);
  }

  private arrive(states: States, touched: readonly Node[], isTransition: boolean): Write[] {
    const { chart, control, active } = this;
    const moved = [...touched, ...[...active].filter((node) => !states.has(node))];
    const writes = new Map<Slot, number>(moved.map(({ region }) => [region.slot, 0]));
    for (const node of states)
      if (node.type !== 'compound' && writes.has(node.region.slot)) writes.set(node.region.slot, node.first);
    for (const [history, slot] of isTransition ? chart.configuration.history : []) {
      const parent = history.parent!;
      const isLeft = moved.includes(parent) && active.has(parent) && !states.has(parent);
      // Its default counts only until the first transition, which a memory of the first states stands for.
      if (!isLeft && history.definition.config.target) this.read([slot]);
      if (!isLeft && (!history.definition.config.target || this.memories.get(history)!.length > 0)) continue;
      const memory = memoryOf(history, isLeft ? active : firstLeaves(chart, parent));
      this.memories.set(history, memory);
      writes.set(slot, control.lists.intern(memory.map(({ index }) => index)));
    }
    this.active = states;
    return [...writes];
  }

  /** A final state is done itself, and so are its parent and perhaps the parallel state above that. */
  private doneEvents(node: Node, next: States, cause: Cause): Cause[] {
    const { chart } = this;
    const parent = node.parent;
    const { output } = node.definition;
    if (!parent) return [];
    if (output !== undefined)
      this.host.answer({ kind: 'output', output, site: chart.siteOf(parent.parent ? node : parent, 'output') }, cause);
    const data = output === undefined ? undefined : this.payloads++;
    const done = ({ definition }: Node, output?: number): Cause => ({
      type: `xstate.done.state.${definition.id}`,
      output,
    });
    if (!parent.parent) return [];
    const endsAll = parent.parent.type === 'parallel' && isFinished(parent.parent, next);
    return [done(node, data), done(parent, data), ...(endsAll ? [done(parent.parent)] : [])];
  }

  private actionsOf(node: Node, key: 'entry' | 'exit'): Operation[] {
    const parts = this.chart.parts[node.index]!;
    const site = this.chart.siteOf(node, key);
    return parts[key].map((action) => ({
      kind: 'action',
      action,
      site,
      ...(key === 'entry' && { awaited: parts.invokes }),
    }));
  }

  private childrenOf(node: Node, kind: 'invoke' | 'stop'): Operation[] {
    const { invokes } = this.chart.parts[node.index]!;
    return invokes.length > 0 ? [{ kind, invokes }] : [];
  }

  /** The words are all at hand, but what follows may be remembered only for states that agree in these slots. */
  private read(slots: readonly Slot[]): void {
    for (const slot of slots) {
      if (this.known.has(slot)) continue;
      this.known.add(slot);
      this.host.answer({ kind: 'read', slot }, NO_EVENT);
    }
  }
}

export class Version4Control implements Authority {
  readonly hasAlways: boolean;
  private readonly byType = new Map<string, Map<Node, Rule[]>>();

  constructor(
    private readonly chart: Statechart,
    readonly lists: SequenceTable,
    private readonly how: Version4,
  ) {
    this.hasAlways = this.candidates('').size > 0;
  }

  start(host: ControlHost, from: Node | undefined): MacrostepEnd {
    return new Macrostep4(this, this.chart, host, undefined).start(from);
  }

  step(host: ControlHost, words: readonly number[], type: string): MacrostepEnd {
    return new Macrostep4(this, this.chart, host, words).handle(type);
  }

  /** Each state's transitions for an event, in the order in which they are tried: a wildcard comes before a delay. */
  candidates(type: string): ReadonlyMap<Node, Rule[]> {
    return cached(this.byType, type, () => {
      const own = this.chart.rules.filter((rule) => handles(rule, type));
      const wild = this.chart.rules.filter(({ definition }) => type !== '' && definition.eventType === '*');
      const byState = new Map<Node, Rule[]>();
      for (const rule of type.startsWith('xstate.after.') ? [...wild, ...own] : [...own, ...wild])
        cached(byState, rule.site.node, () => []).push(rule);
      return byState;
    });
  }

  ordered(operations: readonly Operation[]): readonly Operation[] {
    const comesFirst = (operation: Operation) => {
      const { resolved } = operation.kind === 'action' ? resolveAction(this.chart.machine, operation.action) : {};
      return operation.kind === 'fire' || (isBuiltInAction(resolved) && resolved.type === 'xstate.assign');
    };
    return this.how.assignsFirst
      ? [...operations.filter(comesFirst), ...operations.filter((one) => !comesFirst(one))]
      : operations;
  }
}
