import { Unknown } from '../../../../src/automaton/unknown.js';
import { openEnded, shield } from '../../../../src/code/live/index.js';
import type { Store } from '../../chart/store.js';
import type { Component } from '../component.js';
import type { Actor } from './actor.js';

const NOT_TRACKED = new Unknown('is not tracked');
const can = () => shield(NOT_TRACKED, 'snapshot.can()');
const toJSON = () => shield(NOT_TRACKED, 'snapshot.toJSON()');
const getMeta = () => shield(NOT_TRACKED, 'snapshot.getMeta()');

/** What the user's code sees of a machine actor: plain data, so that it can be kept in a context. */
export function snapshotOf(
  actor: Actor & { component: Component; committed: Store; context(store: Store): object },
  output: unknown,
): object {
  const { committed, status, system } = actor;
  const { chart, fields } = actor.component;
  for (const { slot } of chart.configuration.regions) committed.dependOn(slot);
  system.influence.add(actor.component.name, undefined, fields.names());
  for (const own of [chart.machine, chart.blank.matches, chart.blank.hasTag, can, getMeta, toJSON])
    system.surroundings.trust(own as object);
  return {
    status,
    output,
    error: status === 'error' ? NOT_TRACKED : undefined,
    value: chart.configuration.stateValue(committed.words),
    context: system.guardsAreFree ? openEnded({}, NOT_TRACKED) : actor.context(committed),
    tags: new Set(chart.configuration.active(committed.words).flatMap(({ definition }) => definition.tags)),
    children: Object.fromEntries(
      actor
        .children()
        .map(({ identity, ref }) => [typeof identity.key === 'string' ? identity.key : identity.name, ref]),
    ),
    machine: chart.machine,
    historyValue: chart.configuration.history.size > 0 ? NOT_TRACKED : {},
    matches: chart.blank.matches,
    hasTag: chart.blank.hasTag,
    can,
    getMeta,
    toJSON,
  };
}
