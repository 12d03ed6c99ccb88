import { KripkitError } from '../../../../src/automaton/errors.js';
import { isUnknown, Unknown } from '../../../../src/automaton/unknown.js';
import type { StateValue } from '../../chart/internals.js';
import { referenceName } from '../../chart/names.js';
import { covers, type Node } from '../../chart/nodes.js';
import { resolveGuard } from '../../chart/references.js';
import { isParallel, statesIn } from '../../chart/tree.js';
import type { MachineActor } from '../actors/machine-actor.js';
import { Abandon, Crash } from '../signals.js';
import { resolve } from './call.js';
import type { CallScope } from './scope.js';

const DEEPEST_GUARD = 100;
const FREE = new Unknown('is not evaluated');
const PLACEHOLDER = new Unknown('only throws, and is taken to be replaced with provide');
const MISSING = new Unknown('has no implementation');

/** The guard that XState adds to each route. It reads nothing but the event. */
const isRouteTest = (guard: { name: string }, event: unknown) =>
  guard.name === 'routeMatches' && Object(event).type === 'xstate.route';

/** The params that a reference to a guard or action gives it. */
export function paramsOf(scope: CallScope, reference: unknown, name: string, matters: boolean): unknown {
  if (typeof reference !== 'object') return undefined;
  const spec = { culprit: `The params of ${name}`, to: matters ? 'behaviour' : 'nowhere' } as const;
  return (
    scope.actor.system.surroundings.varying.at(reference!, 'params') ??
    resolve(scope, spec, (reference as { params?: unknown }).params)
  );
}

export function evaluateGuard(scope: CallScope, guard: unknown, depth = 0): boolean {
  const { actor, site, event } = scope;
  const { chart } = actor.component;
  if (isUnknown(guard))
    throw new Abandon(`A guard in ${actor.subjectOf(site)} is itself unknown, so its step was not explored.`);
  if (!guard || depth > DEEPEST_GUARD)
    throw new Crash(new Error('it is missing, or refers to itself'), site, 'A guard');
  const resolved = resolveGuard(chart.machine, guard);
  if (resolved.kind === 'in') return isIn(scope, resolved.value);
  if (resolved.kind !== 'leaf') {
    const holds = (part: unknown) => evaluateGuard(scope, part, depth + 1);
    if (resolved.kind === 'not') return !holds(resolved.parts[0]);
    return resolved.kind === 'or' ? resolved.parts.some(holds) : resolved.parts.every(holds);
  }

  const { test } = resolved;
  const reference = referenceName(guard);
  const name = chart.guardNames.of(guard);
  const decide = (unknown: Unknown) => actor.decide(name, identityOf(actor, guard, name), unknown);
  if (!test) {
    actor.component.noteMissing('guard', reference ?? name, site);
    return decide(actor.system.guardsAreFree ? FREE : MISSING);
  }
  if (isRouteTest(test, event)) return Boolean(test({ event }));
  if (actor.system.guardsAreFree) return decide(FREE);
  const spec = { culprit: `The guard ${name}`, to: 'behaviour', gives: 'truth' } as const;
  const params = paramsOf(scope, guard, name, true);
  let value: unknown;
  try {
    value = resolve(scope, spec, test, params);
  } catch (signal) {
    if (!(signal instanceof Crash) || reference === undefined || !actor.system.conducts.isPlaceholder(test))
      throw signal;
    actor.component.noteMissing('guard', reference, site);
    value = PLACEHOLDER;
  }
  return isUnknown(value) ? decide(value) : Boolean(value);
}

/** Guards with the same identity give the same answer to the same context and event. */
function identityOf(actor: MachineActor, guard: unknown, name: string): unknown {
  if (typeof guard !== 'object') return guard;
  const { params } = guard as { params?: unknown };
  if (params === undefined) return name;
  return actor.component.chart.guardNames.isWritten(guard) && typeof params !== 'function'
    ? `${name} ${actor.system.values.intern(params)}`
    : guard;
}

function isIn({ actor, site }: CallScope, value: StateValue | undefined): boolean {
  if (value === undefined || value === null) {
    throw new KripkitError('bad-model', `A stateIn guard in ${actor.subjectOf(site)} is given ${value}.`, {
      source: site.locate(),
      hint: 'Give it the name of a state. Is a constant misspelt?',
    });
  }
  const { copy, configuration, root } = actor.component.chart;
  const isActive = (node: Node) => covers(node, actor.store.get(node.region.slot));
  if (typeof value === 'string' && value.startsWith('#')) {
    try {
      return isActive(configuration.nodeOf(copy.getStateNodeById(value)));
    } catch (error) {
      throw new Crash(error, site, 'The guard stateIn');
    }
  }
  // While the machine is being entered, XState compares with the initial states.
  const isInitial = ({ parent, definition }: Node) =>
    isParallel(parent) || parent!.definition.initial.target[0] === definition;
  return statesIn(root, value)?.every(isActive(root) ? isActive : isInitial) ?? false;
}
