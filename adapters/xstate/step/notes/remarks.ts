import type { Remark } from '../../../../src/automaton/facts.js';
import type { ActorOutcomes } from '../../../../src/automaton/model.js';
import { implementation, isBuiltInAction } from '../../chart/internals.js';
import { actionName, referenceName, within } from '../../chart/names.js';
import { partsOfGuards, resolveAction } from '../../chart/references.js';
import { type ChartSite, type Invoke, kindOfInvoke } from '../../chart/rules.js';
import { isWithin } from '../../chart/tree.js';
import { neverRejects, sentBackBy } from '../../review/bodies.js';
import { handlingOf } from '../../review/handling.js';
import { ignoredKeysOf } from '../../review/keys.js';
import { conflictingTargetsOf } from '../../review/targets.js';
import type { Component, ComponentSetting } from '../component.js';
import { NO_REJECTIONS } from './assumptions.js';

interface ReviewSetting extends ComponentSetting {
  readonly guardsAreFree: boolean;
  readonly components: readonly Component[];
  outcomesOf(aliases: readonly string[]): ActorOutcomes | undefined;
}

/** One remark will do for all the actors of a machine. */
const isFirstOfItsMachine = ({ components }: ReviewSetting, component: Component) =>
  components.find(({ chart }) => chart.machine === component.chart.machine) === component;

/** For remarks that may share their kind, subject and state. */
const addRemark = ({ notes: { remarks } }: ReviewSetting, remark: Remark) => remarks.set(String(remarks.size), remark);

/** Notes what a machine's text shows, reachable or not: its names, and what it lacks. */
export function reviewComponent(system: ReviewSetting, component: Component): void {
  const { chart } = component;
  const { machine } = chart;
  const { notes } = system;

  const reviewActions = (actions: readonly unknown[], site: ChartSite) => {
    for (const action of actions) {
      const name = actionName(action);
      if (name !== undefined) notes.actions.add(name);
      const { reference, resolved } = resolveAction(machine, action);
      if (reference !== undefined && !resolved) component.noteMissing('action', reference, site);
      const delay = isBuiltInAction(resolved) && resolved.delay;
      if (typeof delay === 'string' && implementation(machine, 'delays', delay) === undefined)
        component.noteMissing('delay', delay, site);
    }
  };
  const reviewGuard = (guard: unknown, site: ChartSite) => {
    for (const name of Array.from(partsOfGuards(machine, [guard]).keys(), referenceName)) {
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
  if (!isFirstOfItsMachine(system, component)) return;
  for (const remark of [...ignoredKeysOf(chart), ...conflictingTargetsOf(chart)]) addRemark(system, remark);
}

function reviewInvoke(system: ReviewSetting, component: Component, invoke: Invoke): void {
  const { definition, logic, name, node, locate } = invoke;
  const { chart } = component;
  if (!logic) component.noteMissing('actor', definition.src, invoke);
  const kind = kindOfInvoke(invoke);
  const { config: body } = Object(logic);
  const state = chart.nameOf(node) || undefined;
  if (kind === 'callback' && typeof body === 'function') {
    for (const event of sentBackBy(body))
      addRemark(system, { kind: 'sent-back', subject: name, state, locate, ...handlingOf(chart, event) });
  }
  if (kind !== 'promise') return;
  const isHandled = chart
    .rulesFor(`xstate.error.actor.${definition.id}`)
    .some(({ site, definition: { eventType } }) => eventType !== '*' || isWithin(node, site.node));
  const errors = system.outcomesOf([definition.id, definition.src, name])?.errors;
  if (isHandled || errors?.length === 0) return;
  if (!isFirstOfItsMachine(system, component)) return;
  if (!errors && typeof body === 'function' && neverRejects(body)) return;
  const subject = state ?? chart.machine.id;
  system.notes.remark({
    kind: 'unhandled-rejection',
    promise: name,
    effect: system.options.survivesRejections ? 'none' : 'crash',
    subject,
    state,
    locate,
  });
  if (!errors) system.notes.assumptions.add(NO_REJECTIONS);
}
