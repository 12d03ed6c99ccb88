import { KripkitError } from '../../../../src/automaton/errors.js';
import { isUnknown, Unknown } from '../../../../src/automaton/unknown.js';
import { runGuard, runValue } from '../../../../src/code/live/index.js';
import { connectiveOf, implementation, isBuiltInGuard, type StateValue } from '../../chart/internals.js';
import { keysInPath, referenceName } from '../../chart/names.js';
import { covers, type Node } from '../../chart/nodes.js';
import type { MachineActor } from '../actors/machine-actor.js';
import { Abandon, Crash } from '../signals.js';
import { type Occasion, resolve } from './call.js';

const DEEPEST_GUARD = 100;
const FREE = new Unknown('is not evaluated');
const MISSING = new Unknown('has no implementation');

/** The guard that XState adds to each route. It reads nothing but the event. */
const isRouteTest = (guard: { name: string }, event: unknown) =>
  guard.name === 'routeMatches' && Object(event).type === 'xstate.route';

/** The params that a reference to a guard or action gives it. */
export function paramsOf(occasion: Occasion, reference: unknown, name: string, matters: boolean): unknown {
  if (typeof reference !== 'object') return undefined;
  const calling = {
    culprit: `The params of ${name}`,
    to: matters ? 'behaviour' : 'nowhere',
    run: runValue,
    fallback: asIs,
  } as const;
  return resolve(occasion, calling, (reference as { params?: unknown }).params);
}

export const asIs = (unknown: Unknown): Unknown => unknown;

export function evaluateGuard(occasion: Occasion, guard: unknown, depth = 0): boolean {
  const { actor, site, event } = occasion;
  const { chart } = actor.component;
  if (isUnknown(guard))
    throw new Abandon(`A guard in ${actor.subjectOf(site)} is itself unknown, so its step was not explored.`);
  if (!guard || depth > DEEPEST_GUARD)
    throw new Crash(new Error('it is missing, or refers to itself'), site, 'A guard');
  const reference = referenceName(guard);
  const resolved = reference === undefined ? guard : implementation(chart.machine, 'guards', reference);
  if (resolved && typeof resolved !== 'function' && resolved !== guard)
    return evaluateGuard(occasion, resolved, depth + 1);

  if (isBuiltInGuard(resolved)) {
    if (!resolved.guards) return isIn(occasion, resolved.stateValue);
    const holds = (part: unknown) => evaluateGuard(occasion, part, depth + 1);
    const connective = connectiveOf(resolved);
    if (connective === 'not') return !holds(resolved.guards[0]);
    return connective === 'and' ? resolved.guards.every(holds) : resolved.guards.some(holds);
  }

  const name = chart.guardNames.of(guard);
  const decide = (unknown: Unknown) => actor.decide(name, identityOf(actor, guard, name), unknown);
  if (typeof resolved !== 'function') {
    actor.component.noteMissing('guard', reference ?? name, site);
    return decide(actor.system.guardsAreFree ? FREE : MISSING);
  }
  if (isRouteTest(resolved, event)) return Boolean(resolved({ event }));
  if (actor.system.guardsAreFree) return decide(FREE);
  const calling = { culprit: `The guard ${name}`, to: 'behaviour', run: runGuard, fallback: asIs } as const;
  const value = resolve(occasion, calling, resolved, paramsOf(occasion, guard, name, true));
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

function isIn({ actor, site }: Occasion, value: StateValue | undefined): boolean {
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
  const isEntered = isActive(root);
  const matches = (parent: Node, wanted: StateValue): boolean => {
    const entries: [string, StateValue | undefined][] =
      typeof wanted === 'string' ? [[wanted, undefined]] : Object.entries(wanted);
    return entries.every(([key, below]) => {
      const child = parent.children.find(({ definition }) => definition.key === key);
      const isInitial =
        parent.definition.type === 'parallel' || parent.definition.initial.target[0] === child?.definition;
      return (
        child && (isEntered ? isActive(child) : isInitial) && (below === undefined || matches(child, nested(below)))
      );
    });
  };
  return matches(root, nested(value));
}

/** `a.b.c` as `{ a: { b: 'c' } }`. */
export function nested(value: StateValue): StateValue {
  if (typeof value !== 'string') return value;
  const keys = keysInPath(value);
  return keys.slice(0, -1).reduceRight<StateValue>((below, key) => ({ [key]: below }), keys.at(-1)!);
}
