// Where XState 4 goes, and what it leaves and enters on the way. Unlike version 5 it has no domains and no conflicts:
// the targets of all regions are put together, whatever they do not decide stays as it was, and only changes are acted on.
import type { Node } from '../../chart/nodes.js';
import type { Rule } from '../../chart/rules.js';
import type { Statechart } from '../../chart/statechart.js';
import { targetsOf } from '../../chart/transitions.js';
import { ancestorsOf, isHistory, isParallel, isWithin, lineOf } from '../../chart/tree.js';

export type States = ReadonlySet<Node>;

export const inOrder = (states: Iterable<Node>): Node[] => [...states].sort((a, b) => a.index - b.index);

export function firstLeaves(chart: Statechart, node: Node): Node[] {
  if (isHistory(node)) return defaultOf(chart, node);
  const first = isParallel(node)
    ? node.children
    : node.definition.initial.target.map((one) => chart.configuration.nodeOf(one));
  return first.length === 0 ? [node] : first.flatMap((child) => firstLeaves(chart, child));
}

/** Where a history state leads before the machine's first transition. */
export function defaultOf(chart: Statechart, history: Node): Node[] {
  const keys = [history.definition.config.target ?? []].flat();
  const named = history.parent!.children.filter(
    ({ key, definition }) => keys.includes(key) || keys.includes(`#${definition.id}`),
  );
  if (named.length > 0) return named;
  const { children } = history.parent!;
  const isInitial = history.parent!.definition.initial.target[0] === history.definition;
  return firstLeaves(chart, isInitial ? children[0]! : history.parent!);
}

/** What a history state keeps of some states: the leaves below its parent, or only the children that they are in. */
export function memoryOf(history: Node, states: Iterable<Node>): Node[] {
  const below = [...states].filter((node) => node.children.length === 0 && isWithin(node, history.parent!));
  if (Object(history.definition).history === 'deep') return inOrder(below);
  return history.parent!.children.filter((child) => below.some((leaf) => isWithin(leaf, child)));
}

/** The states that hold some wanted ones, in the order in which they came to be wanted. Siblings may both be among them. */
export function completed(chart: Statechart, wanted: readonly Node[], before: States): Set<Node> {
  const states = new Set(wanted);
  for (const node of wanted) for (const ancestor of ancestorsOf(node)) states.add(ancestor);
  const decided = new Set([...states].map(({ parent }) => parent));
  const fill = (node: Node) => {
    const kept = before.has(node) ? node.children.filter((child) => before.has(child)) : firstLeaves(chart, node);
    for (const one of kept) states.add(one);
  };
  for (const node of states) {
    if (!isParallel(node)) {
      if (node.children.length > 0 && !decided.has(node)) fill(node);
    } else {
      for (const region of node.children.filter((child) => !states.has(child))) {
        states.add(region);
        fill(region);
      }
    }
  }
  for (const node of states) if (node.parent) states.add(node.parent);
  return states;
}

/** The states that the machine stands in. Of several children of a compound state, that is the first. */
export function standing(node: Node, states: States): Node[] {
  const children = [...states].filter(({ parent }) => parent === node);
  return [node, ...(isParallel(node) ? children : children.slice(0, 1)).flatMap((child) => standing(child, states))];
}

/** Where that first child has children of its own, XState 4 stays in its siblings too, which no statechart can. */
export function standsInSiblings(root: Node, states: States): boolean {
  return standing(root, states).some((node) => {
    const [first, second] = isParallel(node) ? [] : [...states].filter(({ parent }) => parent === node);
    return second !== undefined && first!.children.length > 0;
  });
}

export function isFinished(node: Node, states: States): boolean {
  if (isParallel(node)) return node.children.every((region) => isFinished(region, states));
  return node.children.some((child) => child.type === 'final' && states.has(child));
}

/** The states that an external transition leaves even if they stay active. */
export function reentered(chart: Statechart, rule: Rule): Node[] {
  const source = rule.site.node;
  return (rule.definition.reenter ? targetsOf(chart, rule) : []).flatMap((target) => {
    if (source.index < target.index) return [source];
    return isWithin(source, target) ? lineOf(source).filter((node) => isWithin(node, target)) : [];
  });
}
