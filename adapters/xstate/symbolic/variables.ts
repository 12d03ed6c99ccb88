import { all, among, any, type Condition, negated } from '../../../src/automaton/condition.js';
import type { Order, Variable } from '../../../src/automaton/structure.js';
import type { Node } from '../chart/nodes.js';
import type { Rule } from '../chart/rules.js';
import type { Statechart } from '../chart/statechart.js';
import { memoriesOf } from '../chart/transitions.js';
import { isHistory, isParallel } from '../chart/tree.js';
import type { System } from '../step/system.js';
import { type ActionEffect, effectOfAction } from './actions.js';
import { compileGuard, type GuardFormula, unknownsIn } from './guards.js';
import { ABSENT, Tasks } from './tasks.js';

/** The values of its region's variable for which a state is active. */
export const valuesOf = ({ first, last }: Node): number[] =>
  Array.from({ length: Math.max(0, last - first + 1) }, (_, i) => first + i);

/** Whether a state has reached its end, as `onDone` means it, given which final states are active. */
export function isComplete(node: Node, isActive: (final: Node) => Condition): Condition {
  if (isParallel(node)) return all(node.children.map((child) => isComplete(child, isActive)));
  return any([node, ...node.children].filter(({ definition }) => definition.type === 'final').map(isActive));
}

/** A statechart as variables: for each region (0 means inactive), each history state, and its timers and promises. */
export class ChartVariables {
  readonly chart: Statechart;
  readonly variables: Variable[] = [];
  /** By variable: the state that heads a region. */
  readonly heads = new Map<number, Node>();
  readonly tasks: Tasks;
  readonly guards: ReadonlyMap<Rule, GuardFormula | undefined>;
  readonly actionEffects: { entry: ActionEffect[][]; exit: ActionEffect[][]; rules: ReadonlyMap<Rule, ActionEffect[]> };
  private readonly indexes = new Map<object, number>();
  private readonly rulesByEvent = new Map<string, Rule[]>();

  constructor(system: System) {
    const { chart } = system.root;
    this.chart = chart;
    this.tasks = new Tasks(system, (variable) => this.variables.push(variable) - 1);
    for (const node of chart.nodes) {
      if (isHistory(node) || node.region !== node.parent?.region) this.addVariable(node);
      this.tasks.addFor(node);
    }
    const actionEffects = (actions: readonly unknown[]) =>
      actions.map((action) => effectOfAction(system, action, this.tasks.all));
    const promisesOf = (node: Node) => this.tasks.all.filter((task) => task.node === node && task.delay === undefined);
    this.guards = new Map(chart.rules.map((rule) => [rule, rule.guard ? compileGuard(system, rule.guard) : undefined]));
    this.actionEffects = {
      entry: chart.nodes.map((node) => [
        ...actionEffects(chart.parts[node.index]!.entry),
        ...promisesOf(node).map((starts) => ({ starts })),
      ]),
      exit: chart.nodes.map((node) => [
        ...actionEffects(chart.parts[node.index]!.exit),
        ...promisesOf(node).map((stops) => ({ stops })),
      ]),
      rules: new Map(chart.rules.map((rule) => [rule, actionEffects(rule.actions)])),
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

  /** Where a region is active exactly if its parallel state is, and only active states have timers and promises. */
  wellFormed(): Condition {
    const regions = Array.from(this.heads, ([variable, head]) => {
      const isWanted = !head.parent || this.isActive(head.parent);
      return any([all([isWanted, this.isActive(head)]), all([negated(isWanted), among(variable, [0])])]);
    });
    const tasks = this.tasks.all.map(({ node, variable }) => any([this.isActive(node), among(variable, [ABSENT])]));
    return all([
      ...this.variables.map(({ values }, variable) => among(variable, [...values.keys()])),
      ...regions,
      ...tasks,
    ]);
  }

  /** Document order, with each unknown guard before the region that first asks it. */
  order(): Order {
    const guardsIn = this.variables.map((): string[] => []);
    for (const [{ site }, guard] of this.guards)
      guardsIn[this.variableOf(site.node)]!.push(...unknownsIn(guard).map(({ identity }) => identity));
    return guardsIn.flatMap((names, variable) => [...names, variable]);
  }

  private addVariable(owner: Node): void {
    const { chart, variables } = this;
    const remembers = isHistory(owner);
    const states = remembers ? memoriesOf(owner) : owner.region.ends;
    this.indexes.set(remembers ? owner : owner.region, variables.length);
    if (!remembers) this.heads.set(variables.length, owner);
    variables.push({
      name: chart.nameOf(owner),
      values: ['', ...states.map((state) => chart.nameOf(state))],
      remembers,
    });
  }
}
