import { all, among, any, type Condition, negated } from '../../../src/automaton/condition.js';
import type { Order, Variable } from '../../../src/automaton/structure.js';
import type { Node } from '../control/nodes.js';
import type { Rule } from '../control/rules.js';
import type { Statechart } from '../control/statechart.js';
import type { System } from '../system.js';
import { type Deed, deedOf } from './actions.js';
import { compileGuard, type Guard, unknownsIn } from './guards.js';
import { isHistory, isParallel, memoriesOf } from './tree.js';

/** The values of its region's variable for which a state is active. */
export const valuesOf = ({ first, last }: Node): number[] =>
  Array.from({ length: Math.max(0, last - first + 1) }, (_, i) => first + i);

/** Whether a state has reached its end, as `onDone` means it, given which final states are active. */
export function isComplete(node: Node, isActive: (final: Node) => Condition): Condition {
  if (isParallel(node)) return all(node.children.map((child) => isComplete(child, isActive)));
  return any([node, ...node.children].filter(({ definition }) => definition.type === 'final').map(isActive));
}

/** A statechart as variables: one for each region, whose value 0 means inactive, and one for each history state. */
export class Layout {
  readonly chart: Statechart;
  readonly variables: Variable[] = [];
  /** The state that heads each variable's region, or the history state. */
  readonly owners: Node[];
  readonly guards: ReadonlyMap<Rule, Guard | undefined>;
  readonly deeds: { entry: Deed[][]; exit: Deed[][]; rules: ReadonlyMap<Rule, Deed[]> };
  private readonly indexes = new Map<object, number>();
  private readonly rulesByEvent = new Map<string, Rule[]>();

  constructor(system: System) {
    const { chart } = system.root;
    this.chart = chart;
    this.owners = chart.nodes.filter((node) => isHistory(node) || node.region !== node.parent?.region);
    for (const owner of this.owners) {
      const remembers = isHistory(owner);
      const states = remembers ? memoriesOf(owner) : owner.region.ends;
      this.indexes.set(remembers ? owner : owner.region, this.variables.length);
      this.variables.push({
        name: chart.nameOf(owner),
        values: ['', ...states.map((state) => chart.nameOf(state))],
        remembers,
      });
    }
    const deeds = (actions: readonly unknown[]) =>
      actions.map((action) => deedOf(chart.machine, action, system.guardsAreFree));
    this.guards = new Map(chart.rules.map((rule) => [rule, rule.guard ? compileGuard(system, rule.guard) : undefined]));
    this.deeds = {
      entry: chart.parts.map(({ entry }) => deeds(entry)),
      exit: chart.parts.map(({ exit }) => deeds(exit)),
      rules: new Map(chart.rules.map((rule) => [rule, deeds(rule.actions)])),
    };
    for (const rule of chart.rules) {
      const { eventType } = rule.definition;
      this.rulesByEvent.set(eventType, [...this.rulesFor(eventType), rule]);
    }
  }

  /** In document order. '' gives the eventless ones. */
  rulesFor(type: string): readonly Rule[] {
    return this.rulesByEvent.get(type) ?? [];
  }

  variableOf(node: Node): number {
    return this.indexes.get(isHistory(node) ? node : node.region)!;
  }

  readonly isActive = (node: Node): Condition => among(this.variableOf(node), valuesOf(node));

  /** Where a region is active exactly if its parallel state is. */
  wellFormed(): Condition {
    return all(
      this.owners.map((owner, variable) => {
        const hasValue = among(variable, [...this.variables[variable]!.values.keys()]);
        if (isHistory(owner)) return hasValue;
        const isWanted = !owner.parent || this.isActive(owner.parent);
        return any([all([isWanted, this.isActive(owner)]), all([negated(isWanted), among(variable, [0])])]);
      }),
    );
  }

  /** Document order, with each unknown guard before the region that first asks it. */
  order(): Order {
    const guardsIn = this.variables.map((): string[] => []);
    for (const [{ site }, guard] of this.guards)
      guardsIn[this.variableOf(site.node)]!.push(...unknownsIn(guard).map(({ identity }) => identity));
    return guardsIn.flatMap((names, variable) => [...names, variable]);
  }
}
