import { implementation, isBuiltInAction } from '../../chart/internals.js';
import { actionName, referenceName, within } from '../../chart/names.js';
import { isWithin } from '../../chart/nodes.js';
import { partsOfGuard } from '../../chart/survey.js';
import { kindOfInvoke } from '../actors/spawn.js';
import type { Component } from '../component.js';
import type { Invoke, Site } from '../control/operations.js';
import type { System } from '../system.js';
import { NO_REJECTIONS } from './assumptions.js';

/** Notes what a machine's text shows, reachable or not: its names, and what it lacks. */
export function reviewComponent(system: System, component: Component): void {
  const { chart } = component;
  const { machine } = chart;
  const { notes } = system;

  const reviewActions = (actions: readonly unknown[], site: Site) => {
    for (const action of actions) {
      const [name, reference] = [actionName(action), referenceName(action)];
      if (name !== undefined) notes.actions.add(name);
      const resolved = reference === undefined ? action : implementation(machine, 'actions', reference);
      if (reference !== undefined && !resolved) component.noteMissing('action', reference, site);
      const delay = isBuiltInAction(resolved) && resolved.delay;
      if (typeof delay === 'string' && implementation(machine, 'delays', delay) === undefined)
        component.noteMissing('delay', delay, site);
    }
  };
  const reviewGuard = (guard: unknown, site: Site) => {
    for (const name of Array.from(partsOfGuard(machine, guard), referenceName)) {
      if (name !== undefined && !implementation(machine, 'guards', name)) component.noteMissing('guard', name, site);
    }
  };

  for (const name of Object.keys(machine.implementations.actions ?? {})) notes.actions.add(name);
  if (system.guardsAreFree) for (const name of chart.guardNames.inputs) notes.inputs.add(within(component.name, name));
  for (const { guard, actions, site, definition } of chart.rules) {
    reviewGuard(guard, site);
    reviewActions([...actions, { resolve: true, delay: definition.delay }], site);
  }
  for (const node of chart.nodes) {
    const { entry, exit, initial, invokes } = chart.parts[node.index]!;
    reviewActions(entry, chart.siteOf(node, 'entry'));
    reviewActions(exit, chart.siteOf(node, 'exit'));
    reviewActions(initial, chart.siteOf(node, 'initial'));
    for (const invoke of invokes) reviewInvoke(system, component, invoke);
  }
}

function reviewInvoke(system: System, component: Component, invoke: Invoke): void {
  const { definition, logic, name, node, locate } = invoke;
  const { chart } = component;
  if (!logic) component.noteMissing('actor', definition.src, invoke);
  if (kindOfInvoke(invoke) !== 'promise') return;
  const isHandled = chart
    .rulesFor(`xstate.error.actor.${definition.id}`)
    .some(({ site, definition: { eventType } }) => eventType !== '*' || isWithin(node, site.node));
  const errors = system.outcomesOf([definition.id, definition.src, name])?.errors;
  if (isHandled || errors?.length === 0) return;
  // One remark will do for all the actors of a machine.
  if (system.components.find((each) => each.chart.machine === chart.machine) !== component) return;
  const state = chart.nameOf(node) || undefined;
  const subject = state ?? chart.machine.id;
  system.notes.remark({ kind: 'unhandled-rejection', promise: name, effect: 'crash', subject, state, locate });
  if (!errors) system.notes.assumptions.add(NO_REJECTIONS);
}
