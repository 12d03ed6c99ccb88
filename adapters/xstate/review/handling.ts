import type { Handling } from '../../../src/automaton/facts.js';
import type { Statechart } from '../chart/statechart.js';

/** Where a chart has something written for an event, be it only `EVENT: undefined`, and where that leads. */
export function handlingOf(chart: Statechart, event: string): Handling {
  const rules = chart.rulesFor(event);
  return {
    event,
    handledIn: [...new Set(rules.map(({ site }) => chart.nameOf(site.node)))],
    leadsTo: [...new Set(rules.flatMap(({ transition }) => transition?.to ?? []))],
  };
}
