import { NoStructure } from '../../../src/automaton/structure.js';
import { isLeaf, isWithin, type Node } from './nodes.js';
import type { Rule } from './rules.js';
import type { Statechart } from './statechart.js';

export const isParallel = (node: Node | undefined): boolean => node?.definition.type === 'parallel';
export const isHistory = (node: Node): boolean => node.definition.type === 'history';

/** Innermost first, up to but not including `limit`. */
export function ancestorsOf(node: Node, limit?: Node): Node[] {
  const ancestors: Node[] = [];
  for (let each = node === limit ? undefined : node.parent; each && each !== limit; each = each.parent)
    ancestors.push(each);
  return ancestors;
}

export const descendantsOf = (node: Node): Node[] => node.children.flatMap((child) => [child, ...descendantsOf(child)]);

/** Whether two states lie in different regions of a parallel state. */
export function areOrthogonal(one: Node, other: Node): boolean {
  if (isWithin(one, other) || isWithin(other, one)) return false;
  return isParallel(ancestorsOf(one).find((ancestor) => isWithin(other, ancestor)));
}

export function targetsOf({ configuration }: Statechart, { definition }: Rule): Node[] {
  return (definition.target ?? []).map((target) => configuration.nodeOf(target));
}

/** The states that a history state can remember. */
export function memoriesOf(history: Node): Node[] {
  const isDeep = (history.definition as { history?: unknown }).history === 'deep';
  return isDeep ? descendantsOf(history.parent!).filter(isLeaf) : history.parent!.children;
}

/** The state that a transition stays within. Undefined where even the root is left. */
export function domainOf(chart: Statechart, rule: Rule): Node | undefined {
  const source = rule.site.node;
  const targets = targetsOf(chart, rule);
  const reenters = (rule.definition as { reenter?: boolean }).reenter === true;
  if (!reenters && targets.every((target) => isWithin(target, source))) return source;
  const common = ancestorsOf(source).find((ancestor) => targets.every((target) => isWithin(target.parent, ancestor)));
  return common ?? (reenters ? undefined : chart.root);
}

/** The states that it leaves, if they are active. */
export function exitsOf(chart: Statechart, rule: Rule): Node[] {
  if (targetsOf(chart, rule).length === 0) return [];
  const domain = domainOf(chart, rule);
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
  const domain = domainOf(chart, rule);
  const below = enteredBelow(chart, domain ?? chart.root, targets);
  // XState enters the root again, without having left it, when another state has it as a target.
  const entersRoot = !domain || (targets.includes(chart.root) && rule.site.node !== chart.root);
  return entersRoot ? [chart.root, ...below] : below;
}
