import type { Remark } from '../../../src/automaton/facts.js';
import { placeOf } from '../../../src/code/ir/syntax.js';
import { isBuiltInAction, isMachine } from '../chart/internals.js';
import { actionName } from '../chart/names.js';
import { resolveAction } from '../chart/references.js';
import type { ChartSite } from '../chart/rules.js';
import type { Statechart } from '../chart/statechart.js';
import { discardedBy } from './bodies.js';

interface Holder {
  /** As it continues "inside": "the action unlock". */
  within: string;
  site: ChartSite;
  isCustomAction: boolean;
}

/** The functions of a chart's actions and actors, each with the first place that uses it. */
function functionsOf(chart: Statechart): Map<object, Holder> {
  const functions = new Map<object, Holder>();
  const add = (fn: unknown, holder: Holder) =>
    typeof fn === 'function' && !functions.has(fn) && functions.set(fn, holder);
  const addActions = (actions: readonly unknown[], site: ChartSite) => {
    for (const action of actions) {
      const { resolved } = resolveAction(chart.machine, action);
      const name = actionName(action);
      const within = name === undefined ? 'an action' : `the action ${name}`;
      const parts = isBuiltInAction(resolved)
        ? [resolved.collect, resolved.assignment, ...Object.values(Object(resolved.assignment))]
        : [resolved];
      for (const part of parts) add(part, { within, site, isCustomAction: part === resolved });
    }
  };
  for (const { actions, site } of chart.rules) addActions(actions, site);
  for (const node of chart.nodes) {
    const parts = chart.parts[node.index]!;
    for (const key of ['entry', 'exit', 'initial'] as const) addActions(parts[key], chart.siteOf(node, key));
    for (const invoke of parts.invokes.filter(({ logic }) => !isMachine(logic)))
      add(Object(invoke.logic).config, { within: `the actor ${invoke.name}`, site: invoke, isCustomAction: false });
  }
  return functions;
}

/** Each call of `assign`, `raise` or the like whose action is made and then dropped. */
export function discardedActionsOf(chart: Statechart): Remark[] {
  return [...functionsOf(chart)].flatMap(([fn, { within, site, isCustomAction }]) =>
    discardedBy(fn, isCustomAction).map(
      ({ creator, node }): Remark => ({
        kind: 'discarded-action',
        subject: creator,
        within,
        // A running function does not know its file.
        locate: () => placeOf(node) ?? site.locate(),
      }),
    ),
  );
}
