import { all, any, type Condition, negated } from '../../../src/automaton/condition.js';
import { cached } from '../../../src/automaton/lazy.js';
import type { Node } from '../chart/nodes.js';
import type { Rule } from '../chart/rules.js';
import { exitsOf } from '../chart/transitions.js';
import { ancestorsOf, areOrthogonal } from '../chart/tree.js';
import type { GuardAnswers } from './guards.js';
import type { ChartVariables } from './variables.js';

export interface Firing {
  rule: Rule;
  when: Condition;
}

/** Of two transitions in different regions that would leave the same state, the earlier wins. */
function withoutConflicts({ chart }: ChartVariables, selected: readonly Firing[]): Firing[] {
  const winners: (Firing & { exits: ReadonlySet<Node> })[] = [];
  for (const { rule, when } of selected) {
    const exits = new Set(exitsOf(chart, rule));
    const source = rule.site.node;
    const rivals = winners.filter((other) => {
      const rival = other.rule.site.node;
      const overlap = (exits.has(rival) && other.exits.size > 0) || (other.exits.has(source) && exits.size > 0);
      return overlap && areOrthogonal(source, rival);
    });
    winners.push({ rule, exits, when: all([when, ...rivals.map((rival) => negated(rival.when))]) });
  }
  return winners;
}

/**
 * The transitions that fire among the `rules` for one event, in order. A state tries its own, first to last,
 * only if no state inside it has found one.
 */
export function select(
  layout: ChartVariables,
  rules: readonly Rule[],
  when: Condition,
  isActive: (node: Node) => Condition,
  answers: GuardAnswers,
): Firing[] {
  const own = new Map<Node, Rule[]>();
  for (const rule of rules) {
    for (const ancestor of ancestorsOf(rule.site.node)) cached(own, ancestor, () => []);
    cached(own, rule.site.node, () => []).push(rule);
  }
  const selected: Firing[] = [];
  const visit = (node: Node): Condition => {
    const found = node.children.filter((child) => own.has(child)).map(visit);
    for (const rule of own.get(node) ?? []) {
      const asked = all([when, isActive(node), negated(any(found))]);
      const guard = layout.guards.get(rule);
      const passes = all([asked, !guard || answers.ask(guard, asked)]);
      if (passes !== false) selected.push({ rule, when: passes });
      found.push(passes);
    }
    return any(found);
  };
  visit(layout.chart.root);
  return withoutConflicts(layout, selected);
}
