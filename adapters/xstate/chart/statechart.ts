import type { ControlState, Transition } from '../../../src/automaton/chart.js';
import { KripkitError, messageOf } from '../../../src/automaton/errors.js';
import { cached, once } from '../../../src/automaton/lazy.js';
import type { SequenceTable } from '../../../src/automaton/sequence-table.js';
import type { ConfigPath, Locator } from '../../../src/automaton/source.js';
import { Configuration } from './configuration.js';
import { GuardNames } from './guard-names.js';
import { logicOfInvoke, type Machine, matchesDescriptor, type Snapshot, withoutContext } from './internals.js';
import { actionName, freeName, within } from './names.js';
import { buildNodes, type Node } from './nodes.js';
import { describeGuard } from './references.js';
import { type ChartSite, deleteRule, type Invoke, invokeName, originOf, ROUTE, type Rule } from './rules.js';
import { type Slot, SlotLayout } from './store.js';
import { mayBeActiveTogether } from './tree.js';

/** What a state does, as the user wrote it. */
interface StateParts {
  readonly entry: readonly unknown[];
  readonly exit: readonly unknown[];
  readonly initial: readonly unknown[];
  readonly invokes: readonly Invoke[];
}

interface ChartSetting {
  /** The child actor that runs the machine, or '' for the root. */
  readonly component: string;
  /** Tells apart the machines that run under one component's name. */
  readonly id: string;
  readonly locator: Locator;
  readonly lists: SequenceTable;
  readonly without: ReadonlySet<string> | undefined;
}

const namesOf = (actions: readonly unknown[]) => actions.flatMap((action) => actionName(action) ?? []);

/** The structure of one machine: its states and transitions, where they are written, and their slots. */
export class Statechart {
  readonly layout = new SlotLayout();
  /** Its guards and actions are about to be replaced. The user's are in `rules` and `parts`. */
  readonly copy: Machine;
  readonly blank: Snapshot;
  readonly nodes: readonly Node[];
  readonly root: Node;
  readonly rules: readonly Rule[];
  /** By node index. */
  readonly parts: readonly StateParts[];
  readonly configuration: Configuration;
  readonly guardNames: GuardNames;
  private readonly invokes: Invoke[] = [];
  private readonly selecting = new Map<string, readonly Slot[]>();

  constructor(
    readonly machine: Machine,
    private readonly setting: ChartSetting,
  ) {
    this.copy = withoutContext(machine);
    this.nodes = buildNodes(this.copy.root, this.layout);
    this.root = this.nodes[0]!;
    for (const node of this.nodes) this.checkInitial(node);
    for (const node of this.nodes) this.addInvokes(node);
    this.blank = this.copy.resolveState({ value: {} });

    const written = this.nodes.flatMap(({ definition }) => [
      ...definition.transitions.values(),
      definition.always ?? [],
    ]);
    this.guardNames = new GuardNames(
      machine,
      written.flat().flatMap(({ guard }) => guard || []),
    );
    const byDefinition = new Map(this.nodes.map((node) => [node.definition, node]));
    const rules = this.nodes.flatMap((node) => this.rulesOf(node, byDefinition));
    const isDeleted = ({ transition }: Rule) => transition !== undefined && setting.without?.has(transition.id);
    for (const rule of rules.filter(isDeleted)) deleteRule(rule);
    this.rules = rules.filter((rule) => !isDeleted(rule));
    this.parts = this.nodes.map((node) => this.partsOf(node));
    this.configuration = new Configuration(this.nodes, this.layout, setting.lists);
  }

  /** As formulas name it. */
  nameOf(node: Node): string {
    return within(this.setting.component, node.definition.path.join('.'));
  }

  siteOf(node: Node, ...keys: ConfigPath): ChartSite {
    return this.siteAt(node, [...node.path, ...keys]);
  }

  states(): ControlState[] {
    const isChild = this.setting.component !== '';
    return this.nodes.slice(isChild ? 0 : 1).map((node) => {
      const { type } = node.definition;
      const parent = node.parent?.definition;
      return {
        name: this.nameOf(node),
        parent: (node.parent && this.nameOf(node.parent)) || undefined,
        kind: parent ? (type === 'final' ? 'atomic' : type) : 'component',
        initial: parent?.type === 'parallel' ? type !== 'history' : parent?.initial.target[0] === node.definition,
        final: type === 'final',
        entry: namesOf(this.parts[node.index]!.entry),
        // A parent need not use all that its child can do.
        ...(isChild && { optional: true }),
        locate: this.siteOf(node).locate,
      };
    });
  }

  /** The slots that decide which transitions are tried for an event (or '' for none), and where they lead. */
  slotsSelecting(type: string): readonly Slot[] {
    return cached(this.selecting, type, () => {
      const { configuration } = this;
      const tried = this.rulesFor(type);
      const regions =
        type === '' && configuration.order ? [configuration.order] : tried.map(({ site }) => site.node.region.slot);
      const histories = [
        ...tried.flatMap(({ definition }) => definition.target ?? []),
        ...this.nodes.flatMap(({ definition }) => definition.initial.target),
      ].filter((target) => target.type === 'history');
      // A history state's default target may be another history state.
      const memories = histories.some((target) => target.config.target)
        ? configuration.history.values()
        : histories.map((target) => configuration.history.get(configuration.nodeOf(target))!);
      return [...new Set([...regions, ...memories])];
    });
  }

  rulesFor(type: string): Rule[] {
    return this.rules.filter(({ definition: { eventType } }) =>
      type === '' ? eventType === '' : matchesDescriptor(type, eventType),
    );
  }

  private siteAt(node: Node, path: ConfigPath): ChartSite {
    return { node, locate: once(() => this.setting.locator(this.machine.config, path)) };
  }

  /** XState finds this mistake only when the state is first entered. */
  private checkInitial(node: Node): void {
    try {
      void node.definition.initial;
    } catch (error) {
      throw new KripkitError('bad-model', `${messageOf(error)}.`, {
        source: this.siteOf(node, 'initial').locate(),
        hint: `Its states are: ${Object.keys(node.definition.states).join(', ') || 'none'}.`,
      });
    }
  }

  /** Actors that may run at once get different names here, so that a name never depends on which started first. */
  private addInvokes(node: Node): void {
    node.definition.invoke.forEach((definition, index) => {
      const logic = logicOfInvoke(this.machine, node.definition, index);
      const isTaken = (name: string) =>
        this.invokes.some((other) => other.name === name && mayBeActiveTogether(other.node, node));
      const name = freeName(invokeName(definition, node.definition, logic), isTaken);
      this.invokes.push({ ...this.siteOf(node, 'invoke', index), definition, logic, name });
    });
  }

  private invokesOf(node: Node): Invoke[] {
    return this.invokes.filter((invoke) => invoke.node === node);
  }

  private partsOf(node: Node): StateParts {
    const { entry, exit, initial } = node.definition;
    return { entry, exit, initial: initial.actions, invokes: this.invokesOf(node) };
  }

  private rulesOf(node: Node, byDefinition: ReadonlyMap<object, Node>): Rule[] {
    const { transitions, always } = node.definition;
    const nodeOf = (definition: object) => byDefinition.get(definition)!;
    const actorNames = this.invokesOf(node).map(({ name }) => name);
    return [...transitions.values(), always ?? []].flatMap((list) =>
      list.map((definition, index): Rule => {
        const { eventType, target = [], guard, actions } = definition;
        const { path, label } = originOf(definition, index, node, nodeOf, actorNames);
        const site = this.siteAt(node, path);
        const transition: Transition = {
          id: JSON.stringify([this.setting.id, node.definition.path, eventType, index]),
          from: this.nameOf(node),
          to: target.map((each) => this.nameOf(nodeOf(each))),
          event: eventType,
          label,
          guard: guard && eventType !== ROUTE ? describeGuard(guard, (leaf) => this.guardNames.of(leaf)) : undefined,
          actions: namesOf(actions),
          component: this.setting.component || undefined,
          locate: site.locate,
        };
        const blocks = target.length === 0 && actions.length === 0;
        return { definition, transition: blocks ? undefined : transition, guard, actions, site };
      }),
    );
  }
}
