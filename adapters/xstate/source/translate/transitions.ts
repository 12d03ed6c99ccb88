import type { Node } from 'ts-morph';
import { patternOf } from '../evaluate/operators.js';
import {
  field,
  isAbsent,
  keyOf,
  known,
  listed,
  type Member,
  type ObjectValue,
  truthOf,
  type Value,
} from '../evaluate/value.js';
import { readActions } from './actions.js';
import { allOf, type DraftState, type DraftTransition, type Guard, negated, type Target } from './draft.js';
import { conditionOf, inputAt, readGuard, stateValueOf } from './guards.js';
import type { Reading } from './reading.js';

/** The transitions of one trigger. `scope` is the state that a gap in them belongs to, if it is not the whole chart. */
export interface Site {
  reading: Reading;
  state: DraftState;
  scope: DraftState | undefined;
}

export function readTargets(given: Member | undefined): Target[] {
  return listed(given)
    .filter((one) => keyOf(one.value()) !== '')
    .map((one) => ({ text: patternOf(one.value()) ?? '…', at: one.at, exact: one.value().kind === 'primitive' }));
}

/** XState 4's `in`, which starts from the grandparent of the state unless it is an id. */
function readIn(state: DraftState, given: Member | undefined): Guard | undefined {
  if (!given || isAbsent(given.value())) return undefined;
  const input = inputAt(given.at, given);
  const written = stateValueOf(given.value());
  if (written === undefined) return input;
  if (typeof written === 'string' && written.startsWith('#')) return { kind: 'in', value: written, input };
  const keys = typeof written === 'string' ? written.split('.') : [];
  const last = keys.pop() ?? written;
  const value = [...state.path.slice(0, -2), ...keys].reduceRight((inner, key) => ({ [key]: inner }), last);
  return { kind: 'in', value, input };
}

function reenters({ reading }: Site, value: Value, targets: readonly Target[]): boolean {
  const flag = field(value, reading.version === 4 ? 'internal' : 'reenter');
  const truth = flag && truthOf(flag.value());
  if (flag && truth === undefined) reading.unresolved('whether the state is entered again', flag.at);
  if (reading.version === 5) return truth ?? false;
  return targets.length > 0 && !(truth ?? targets.some((target) => target.text.startsWith('.')));
}

/** Reads both sides of a conditional, each under its condition. */
function eitherWay(value: Value, read: (side: Value) => DraftTransition[]): DraftTransition[] {
  if (value.kind !== 'choice') return read(value);
  const condition = conditionOf(value);
  const under = (guard: Guard, side: Value) =>
    eitherWay(side, read).map((one) => ({ ...one, guard: allOf([guard, one.guard]) }));
  return [...under(condition, value.yes), ...under(negated(condition), value.no)];
}

function hidden(site: Site, at: Node): DraftTransition[] {
  site.reading.unresolved('the transition', at, site.scope);
  return [{ at, guard: inputAt(at, at), targets: [], actions: [], reenter: false, hidden: true }];
}

function readObject(site: Site, value: ObjectValue, at: Node): DraftTransition[] {
  const { reading, state } = site;
  const target = field(value, 'target');
  for (const hole of value.holes) reading.unresolved('a part of the transition', hole.at, site.scope);
  const guard = allOf([
    reading.version === 4 ? readIn(state, field(value, 'in')) : undefined,
    readGuard(reading, field(value, reading.version === 4 ? 'cond' : 'guard')),
    ...value.holes.map((hole) => inputAt(hole.at, hole)),
  ]);
  const actions = readActions(reading, field(value, 'actions'));
  const towards = (targets: Target[]) => [
    { at, guard, targets, actions, reenter: reenters(site, value, targets), hidden: !target && value.holes.length > 0 },
  ];
  return target ? eitherWay(target.value(), (side) => towards(readTargets(known(side, target.at)))) : towards([]);
}

/** `blocks` says that `undefined` is a transition that does nothing, as it is under `on`. */
export function readTransitions(site: Site, given: Member, blocks: boolean): DraftTransition[] {
  return site.reading.nested(given.at, () =>
    eitherWay(given.value(), (value) => {
      const { at } = given;
      if (value.kind === 'array') return value.items.flatMap((item) => readTransitions(site, item, true));
      if (value.kind === 'object') return readObject(site, value, at);
      if (value.kind !== 'primitive' && !(value.kind === 'unknown' && value.pattern)) return hidden(site, at);
      if (!blocks && !truthOf(value) && value.kind === 'primitive') return [];
      const targets = truthOf(value) === false ? [] : readTargets(known(value, at));
      return [{ at, guard: undefined, targets, actions: [], reenter: reenters(site, value, targets) }];
    }),
  );
}
