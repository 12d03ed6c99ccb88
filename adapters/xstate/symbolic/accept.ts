// What a statechart must do without, for its steps to be written as conditions on its regions.

import { NoStructure } from '../../../src/automaton/structure.js';
import { isLeaf, type Node } from '../chart/nodes.js';
import type { Rule } from '../chart/rules.js';
import type { Statechart } from '../chart/statechart.js';
import { domainOfRule, memoriesOf, targetsOf } from '../chart/transitions.js';
import { areOrthogonal, childOf, descendantsOf, isHistory, isParallel, isWithin } from '../chart/tree.js';
import { isWildcard } from '../step/component.js';
import type { System } from '../step/system.js';

export function refuseIf(found: unknown, reason: string): void {
  if (found) throw new NoStructure(reason);
}

/** The user's functions are never run here. Under free guards that is so of most of them anyway, and the report says it. */
export function refuseComputed({ guardsAreFree }: System, value: unknown, what: string): void {
  refuseIf(typeof value === 'function' && !guardsAreFree, `it computes ${what}, and its guards are not free`);
}

/** Whether it is never active between steps. */
export const isTransient = (node: Node): boolean =>
  isLeaf(node) && (node.definition.always ?? []).some(({ guard }) => !guard);

/** Where a history state leads while it remembers nothing: to its own target, or else wherever its parent does. */
export function defaultOf(chart: Statechart, history: Node): Node {
  const { target } = history.definition.config;
  const found = target === undefined ? history.parent : childOf(history.parent!, target as string);
  refuseIf(!found, `the history state ${chart.nameOf(history)} has a target that is not one of its siblings`);
  return found!;
}

function acceptHistory(chart: Statechart, history: Node): void {
  const parent = history.parent!;
  const name = chart.nameOf(history);
  const spansRegions = memoriesOf(history) !== parent.children && descendantsOf(parent).some(isParallel);
  refuseIf(isParallel(parent) || spansRegions, `the history state ${name} remembers parallel regions`);
  refuseIf(parent.definition.initial.target[0] === history.definition, `the history state ${name} is an initial state`);
  defaultOf(chart, history);
}

/** Whether one of XState's own events comes from a state, timer or invoked actor of the chart. */
function isOwnEvent(chart: Statechart, { definition: { eventType, delay } }: Rule): boolean {
  const id = /^xstate\.(?:done|error)\.actor\.(.*)/s.exec(eventType)?.[1];
  const isInvoked = chart.parts.some(({ invokes }) => invokes.some(({ definition }) => definition.id === id));
  return isInvoked || delay !== undefined || eventType.startsWith('xstate.done.state.');
}

function acceptRule(chart: Statechart, rule: Rule): void {
  const { eventType } = rule.definition;
  const source = rule.site.node;
  const targets = targetsOf(chart, rule);
  refuseIf(isWildcard(eventType), 'it has wildcard transitions');
  refuseIf(eventType.startsWith('xstate.') && !isOwnEvent(chart, rule), `it has a transition on ${eventType}`);
  const rootHasTasks =
    chart.parts[0]!.invokes.length > 0 ||
    chart.rules.some(({ site, definition }) => site.node === chart.root && definition.delay !== undefined);
  refuseIf(
    rootHasTasks && source !== chart.root && targets.includes(chart.root),
    'the root is a target, and has timers or actors',
  );
  refuseIf(eventType === '' && targets.length === 0, 'it has an always transition with no target');
  const overlap = targets.some((one) => targets.some((other) => one !== other && !areOrthogonal(one, other)));
  refuseIf(overlap, 'a transition has targets that cannot be active together');
  for (const history of targets.filter(isHistory)) {
    refuseIf(targets.length > 1, 'a transition has a history state among several targets');
    refuseIf(
      isWithin(source.parent, history.parent!),
      `${chart.nameOf(history)} is a target from inside its own parent`,
    );
  }
}

/** XState tries `always` transitions oldest leaf first, which is document order only among those that have just been entered. */
function acceptAlways(chart: Statechart): void {
  const leavesAtOnce = (leaf: Node) =>
    isTransient(leaf) &&
    chart.rulesFor('').every((rule) => {
      const domain = rule.site.node === leaf ? domainOfRule(chart, rule) : leaf;
      return domain?.region === leaf.region;
    });
  const leaves = chart.nodes.filter((node) => isLeaf(node) && node.alwaysOwner);
  const clash = leaves.some(
    (one) =>
      !leavesAtOnce(one) && leaves.some((other) => one.alwaysOwner !== other.alwaysOwner && areOrthogonal(one, other)),
  );
  refuseIf(clash, 'the order of always transitions in parallel regions may matter');
}

/** Throws `NoStructure` for what cannot be encoded exactly. Guards and actions are looked at as they are encoded. */
export function accept({ root: { chart }, options, guardsAreFree, loaded }: System): void {
  refuseIf(options.gaps?.length || loaded.gap || loaded.delays.size > 0, 'a part of it could not be read');
  refuseIf(chart.root.children.length === 0, 'it has no states');
  for (const node of chart.nodes) {
    refuseIf(chart.parts[node.index]!.initial.length > 0, 'an initial transition has actions');
    refuseIf(
      typeof node.definition.output === 'function' && !guardsAreFree,
      'it computes an output, and its guards are not free',
    );
    refuseIf(!isLeaf(node) && !isHistory(node) && node.children.length === 0, `${chart.nameOf(node)} has no states`);
    refuseIf(
      isLeaf(node) && node.children.length + node.histories.length > 0,
      `${chart.nameOf(node)} is a leaf with states`,
    );
    if (isHistory(node)) acceptHistory(chart, node);
  }
  refuseIf(
    new Set(chart.nodes.map((node) => chart.nameOf(node))).size < chart.nodes.length,
    'two states have the same name',
  );
  for (const rule of chart.rules) acceptRule(chart, rule);
  acceptAlways(chart);
}
