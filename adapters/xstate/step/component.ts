import type { Transition } from '../../../src/automaton/chart.js';
import { cached } from '../../../src/automaton/lazy.js';
import type { Environment } from '../../../src/automaton/model.js';
import type { SequenceTable } from '../../../src/automaton/sequence-table.js';
import type { LabelTable } from '../../../src/code/live/heap.js';
import { allNodes, type Machine } from '../chart/internals.js';
import { within } from '../chart/names.js';
import { covers, isLeaf } from '../chart/nodes.js';
import type { ChartSite } from '../chart/rules.js';
import { Statechart } from '../chart/statechart.js';
import { type Store, valueIn } from '../chart/store.js';
import { descriptorsOf, isExternal } from '../chart/survey.js';
import { version4Of } from '../chart/version4.js';
import type { XStateOptions } from '../options.js';
import type { Conducts } from './calls/conducts.js';
import { ContextSlots } from './context-slots.js';
import { ControlTrees } from './control/control-trees.js';
import { type Authority, type Control, Shadow } from './control/shadow.js';
import { Version4Control } from './control/version4.js';
import type { Notes } from './notes/notes.js';

/** An event type that a wildcard matches, and nothing more specific. */
export const standInFor = (wildcard: string): string => `${wildcard.slice(0, -1)}(other)`;

export const isWildcard = (descriptor: string): boolean => descriptor === '*' || descriptor.endsWith('.*');

/** What a component needs of the exploration that it is part of. */
export interface ComponentSetting {
  readonly options: XStateOptions;
  readonly environment: Environment;
  readonly lists: SequenceTable;
  readonly labels: LabelTable;
  readonly notes: Notes;
  readonly conducts: Conducts;
  readonly isConfig: boolean;
  readonly remembers: boolean;
}

/** One machine under one name: the root, or a child actor. */
export class Component {
  readonly chart: Statechart;
  readonly shadow: Authority;
  readonly control: Control;
  readonly fields: ContextSlots;
  /** By node index. */
  readonly stateNames: readonly string[];
  /** By the type of the timer's event. */
  readonly afterRules = new Map<string, Transition>();
  /** The event types and wildcards that it has transitions for, apart from XState's own. */
  readonly descriptors: readonly string[];
  private readonly missing = new Set<string>();
  private readonly childNames = new Map<string, string>();

  constructor(
    private readonly system: ComponentSetting,
    machine: Machine,
    /** '' for the root. */
    readonly name: string,
    id: string,
  ) {
    const { options, lists, environment, labels } = system;
    this.chart = new Statechart(machine, {
      component: name,
      id,
      locator: options.locator,
      lists,
      without: environment.without,
    });
    const version4 = version4Of(machine);
    this.shadow = version4 ? new Version4Control(this.chart, lists, version4) : new Shadow(this.chart);
    this.control = system.remembers ? new ControlTrees(this.shadow) : this.shadow;
    this.fields = new ContextSlots(this.chart.layout, labels, (field) =>
      environment.unknownFields.get(within(name, field)),
    );
    this.stateNames = this.chart.nodes.map((node) => this.chart.nameOf(node));
    this.descriptors = descriptorsOf(machine, system.conducts.eventsAwaitedBy).filter(isExternal);
    for (const { definition, transition } of this.chart.rules) {
      if (definition.delay !== undefined && transition) cached(this.afterRules, definition.eventType, () => transition);
    }
  }

  leaves(words: ArrayLike<number>): string[] {
    const ends = this.chart.configuration.regions.flatMap(({ slot, ends }) => ends[valueIn(words, slot) - 1] ?? []);
    const leaves = ends.filter(isLeaf).sort((a, b) => a.index - b.index);
    return leaves.map(({ index }) => this.stateNames[index]!).filter((name) => name !== '');
  }

  reactsTo(type: string): boolean {
    return this.chart.slotsSelecting(type).length + this.chart.slotsSelecting('').length > 0;
  }

  /** Whether an active state has a transition for the event. */
  awaits(type: string, store: Store): boolean {
    return this.chart.rulesFor(type).some(({ site: { node } }) => covers(node, store.get(node.region.slot)));
  }

  /** A child's name in formulas. It may share a state's name, so long as their states can be told apart. */
  childName(ownName: string, machine: Machine | undefined): string {
    const name = within(this.name, ownName);
    if (!machine) return name;
    return cached(this.childNames, `${name} ${machine.id}`, () => {
      const clashes = allNodes(machine.root).some(
        ({ path }) => path.length > 0 && this.stateNames.includes(within(name, path.join('.'))),
      );
      return clashes ? `${name}_actor` : name;
    });
  }

  /** In a plain config nothing has an implementation, and that is no mistake. */
  noteMissing(of: 'guard' | 'action' | 'actor' | 'delay', name: string, { locate }: ChartSite): void {
    if (this.system.isConfig || this.missing.has(name)) return;
    this.missing.add(name);
    this.system.notes.remark({ kind: 'missing-implementation', subject: name, of, locate });
  }
}
