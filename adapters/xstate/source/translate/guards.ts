import type { Node } from 'ts-morph';
import { is, sourceOf, unwrap } from '../../../../src/code/project/index.js';
import type { StateValue } from '../../chart/internals.js';
import { itemsOf } from '../evaluate/collections.js';
import { bodyOf } from '../evaluate/functions.js';
import { type Choice, excerptOf, field, isAbsent, keyOf, type Member, type Value } from '../evaluate/value.js';
import type { Guard, Input } from './draft.js';
import type { Reading } from './reading.js';

/** The expression that a property or an item is given. */
export function expressionOf({ at }: Member): Node {
  return unwrap(is(at, 'PropertyAssignment') ? at.getInitializerOrThrow() : at);
}

/** An input that is named after a piece of code. */
export function inputAt(code: Node, identity: unknown): Input {
  const line = `line ${sourceOf(code).line}`;
  const shown = unwrap(bodyOf(code) ?? code);
  const name =
    is(shown, 'Block') || shown.getKindName().endsWith('Statement') ? `condition on ${line}` : excerptOf(shown);
  return { kind: 'input', name, identity, detail: line };
}

export function conditionOf(choice: Choice): Guard {
  return inputAt(choice.node, choice.frame ? choice : choice.node);
}

export function stateValueOf(value: Value | undefined, depth = 0): StateValue | undefined {
  if (value?.kind !== 'object') return keyOf(value);
  if (value.holes.length || depth > 50) return undefined;
  const parts = Array.from(value.members, ([key, one]) => [key, stateValueOf(one.value(), depth + 1)] as const);
  return parts.every(([, part]) => part !== undefined) ? (Object.fromEntries(parts) as StateValue) : undefined;
}

/** The guard, if it is made of XState's own combinators. */
function combined(reading: Reading, value: Value | undefined, input: Input): Guard | undefined {
  const first = value?.kind === 'built' ? value.args[0] : undefined;
  if (value?.kind !== 'built' || !first) return undefined;
  const { creator } = value;
  if (creator === 'stateIn') {
    const state = stateValueOf(first.value());
    return state === undefined ? undefined : { kind: 'in', value: state, input };
  }
  if (creator !== 'and' && creator !== 'or' && creator !== 'not') return undefined;
  const guards = (creator === 'not' ? [first] : itemsOf(first.value()))?.map((one) => readGuard(reading, one));
  return guards?.every((guard) => guard !== undefined) ? { kind: creator, guards } : undefined;
}

/** Whatever is not a combinator goes either way, so a guard is never a gap. */
export function readGuard(reading: Reading, guard: Member | undefined): Guard | undefined {
  const value = guard?.value();
  if (!guard || !value || isAbsent(value)) return undefined;
  return reading.nested(guard.at, () => {
    const name = keyOf(value) ?? keyOf(field(value, 'type')?.value());
    if (name === undefined) {
      const input = inputAt(expressionOf(guard), value);
      return combined(reading, value, input) ?? input;
    }
    // With other parameters it is another question.
    const hasParameters = value.kind === 'object' && value.members.size + value.holes.length > 1;
    const parameters = field(value, 'params');
    const detail = hasParameters ? excerptOf(parameters ? expressionOf(parameters) : value.node, 40) : '';
    const input: Input = { kind: 'input', name, identity: hasParameters ? value : name, detail };
    const implementation = reading.implementation('guards', name)?.value();
    const isAlias = implementation?.kind === 'object' || keyOf(implementation) !== undefined;
    if (isAlias) return readGuard(reading, reading.implementation('guards', name));
    return combined(reading, implementation, input) ?? input;
  });
}
