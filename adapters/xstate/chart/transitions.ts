// Which states one of a machine's transitions leaves and enters.

import { NoStructure } from '../../../src/automaton/structure.js';
import type { Node } from './nodes.js';
import { isLeaf } from './nodes.js';
import type { Rule } from './rules.js';
import type { Statechart } from './statechart.js';
import { descendantsOf, domainOf, isParallel, isWithin } from './tree.js';

export function targetsOf({ configuration }: Statechart, { definition }: Rule): Node[] {
  return (definition.target ?? []).map((target) => configuration.nodeOf(target));
}

/** The states that a history state can remember. */
export function memoriesOf(history: Node): Node[] {
  const isDeep = (history.definition as { history?: unknown }).history === 'deep';
  return isDeep ? descendantsOf(history.parent!).filter(isLeaf) : history.parent!.children;
}

/** The state that it stays within. Undefined where even the root is left. */
export function domainOfRule(chart: Statechart, rule: Rule): Node | undefined {
  return domainOf(rule.site.node, targetsOf(chart, rule), rule.definition.reenter === true);
}

/** The states that it leaves, if they are active. */
export function exitsOf(chart: Statechart, rule: Rule): Node[] {
  if (targetsOf(chart, rule).length === 0) return [];
  const domain = domainOfRule(chart, rule);
  return domain ? descendantsOf(domain) : [chart.root, ...descendantsOf(chart.root)];
}

/** The states below `top` that are entered on the way to some targets, and by default where no target decides. */
export function enteredBelow(chart: Statechart, top: Node, targets: readonly Node[]): Node[] {
  const leading = top.children.filter((child) => targets.some((target) => isWithin(target, child)));
  if (!isParallel(top) && leading.length > 1)
    throw new NoStructure('a transition has targets that cannot be active together');
  const initial = () => top.definition.initial.target.map((target) => chart.configuration.nodeOf(target));
  const next = isParallel(top) ? top.children : leading.length > 0 || isLeaf(top) ? leading : initial();
  return next.flatMap((child) => [child, ...enteredBelow(chart, child, targets)]);
}

/** The states that a transition enters, given where it leads once any history state has been looked up. */
export function entriesOf(chart: Statechart, rule: Rule, targets: readonly Node[]): Node[] {
  if (targets.length === 0) return [];
  const domain = domainOfRule(chart, rule);
  const below = enteredBelow(chart, domain ?? chart.root, targets);
  // XState enters the root again, without having left it, when another state has it as a target.
  const entersRoot = !domain || (targets.includes(chart.root) && rule.site.node !== chart.root);
  return entersRoot ? [chart.root, ...below] : below;
}
