import { type Syntax, textOf } from '../../../../src/code/ir/syntax.js';
import {
  expressionOf,
  field,
  isAbsent,
  isMissing,
  keyOf,
  known,
  listed,
  type Member,
  truthOf,
  type Written,
  type WrittenObject,
} from '../read/written.js';
import { readActions } from './actions.js';
import { allOf, type DraftState, type DraftTransition, type Guard, type Target } from './draft.js';
import { inputAt, readGuard, sidesOf, stateValueOf } from './guards.js';
import type { Reading } from './reading.js';

function patternIn(code: Syntax): string | undefined {
  if (code.type === 'Literal') return String(code.value);
  if (code.type === 'Identifier' || code.type === 'MemberExpression')
    return /^[\w$.]+$/.test(textOf(code)) ? `\${${textOf(code).replaceAll('.', ' ')}}` : undefined;
  const parts =
    code.type === 'TemplateLiteral'
      ? code.quasis.flatMap(({ value }, i) => [
          value.cooked ?? '',
          code.expressions[i] ? patternIn(code.expressions[i]) : '',
        ])
      : code.type === 'BinaryExpression' && code.operator === '+'
        ? [patternIn(code.left), patternIn(code.right)]
        : [undefined];
  return parts.includes(undefined) ? undefined : parts.join('');
}

/** The text of a string whose unknown parts are plain names, which stand for themselves. */
export function patternOf(given: Member): string | undefined {
  const value = given.value();
  if (value.kind === 'primitive') return String(value.value);
  return value.kind === 'unknown' ? patternIn(expressionOf(given)) : undefined;
}

export function readTargets(given: Member | undefined): Target[] {
  return listed(given)
    .filter((one) => truthOf(one.value()) !== false || keyOf(one.value()) === '0')
    .map((one) => ({
      text: (!one.many && patternOf(one)) || '…',
      at: one.at,
      exact: !one.many && one.value().kind === 'primitive',
    }));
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

/** Reads each side of a choice under its condition. */
function eitherWay(value: Written, read: (side: Written) => DraftTransition[]): DraftTransition[] {
  if (value.kind !== 'choice') return read(value);
  return sidesOf(value).flatMap(({ guard, side }) =>
    eitherWay(side, read).map((one) => ({ ...one, guard: allOf([guard, one.guard]) })),
  );
}

/** It may fire, and nothing is known of what it does. */
function hidden(reading: Reading, role: string, at: Syntax): DraftTransition {
  return { at, guard: inputAt(at, at), targets: [], actions: reading.unfollowed(role, at), reenter: false };
}

/** One for each way that it may or may not enter its source again. */
function withReentry(
  reading: Reading,
  value: Written,
  transition: Omit<DraftTransition, 'reenter'>,
): DraftTransition[] {
  const flag = field(value, reading.version === 4 ? 'internal' : 'reenter');
  const isInward = transition.targets.some(({ text }) => text.startsWith('.'));
  const by = (truth: boolean | undefined): DraftTransition => ({
    ...transition,
    reenter: reading.version === 5 ? !!truth : !(truth ?? isInward),
  });
  if (!flag) return [by(undefined)];
  return eitherWay(flag.value(), (side) => {
    if (side.kind !== 'unknown') return [by(isMissing(side) ? undefined : truthOf(side))];
    return [{ ...by(true), guard: allOf([inputAt(expressionOf(flag), flag), transition.guard]) }, by(false)];
  });
}

function readObject(reading: Reading, state: DraftState, value: WrittenObject, at: Syntax): DraftTransition[] {
  const target = field(value, 'target');
  const guard = allOf([
    reading.version === 4 ? readIn(state, field(value, 'in')) : undefined,
    readGuard(reading, field(value, reading.version === 4 ? 'cond' : 'guard')),
    ...value.holes.map((hole) => inputAt(hole.at, hole)),
  ]);
  const actions = readActions(reading, field(value, 'actions'));
  const towards = (targets: Target[]) => withReentry(reading, value, { at, guard, targets, actions });
  return [
    ...value.holes.map((hole) => hidden(reading, 'a part of the transition', hole.at)),
    ...(target ? eitherWay(target.value(), (side) => towards(readTargets(known(side, target.at)))) : towards([])),
  ];
}

/** `blocks` says that `undefined` is a transition that does nothing, as it is under `on`. */
export function readTransitions(
  reading: Reading,
  state: DraftState,
  given: Member,
  blocks: boolean,
): DraftTransition[] {
  const { at } = given;
  return reading.nested(at, () =>
    eitherWay(given.value(), (value) => {
      if (value.kind === 'array') {
        return value.items.flatMap((item) => {
          const all = readTransitions(reading, state, item, true);
          // Any of those that a list of unknown length may hold can be the first that is enabled.
          return item.many ? all.map((one) => ({ ...one, guard: allOf([inputAt(item.at, one), one.guard]) })) : all;
        });
      }
      if (value.kind === 'object') return readObject(reading, state, value, at);
      const isText = value.kind === 'primitive' || /^(Template|Binary)/.test(expressionOf(given).type);
      if (!isText) return [hidden(reading, 'the transition', at)];
      if (isMissing(value) || (!blocks && truthOf(value) === false)) return [];
      return withReentry(reading, value, { at, guard: undefined, targets: readTargets(known(value, at)), actions: [] });
    }),
  );
}
