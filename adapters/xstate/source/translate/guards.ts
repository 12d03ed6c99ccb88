import { isFunction, placeOf, type Syntax, textOf } from '../../../../src/code/ir/syntax.js';
import type { StateValue } from '../../chart/internals.js';
import {
  type Choice,
  expressionOf,
  field,
  isMissing,
  keyOf,
  known,
  type Member,
  truthOf,
  type Written,
} from '../read/written.js';
import { allOf, type Guard, type Input, negated } from './draft.js';
import type { Reading } from './reading.js';

/** An input that is named after a piece of code. */
export function inputAt(code: Syntax, identity: unknown): Input {
  const line = `line ${placeOf(code)?.line}`;
  const shown = isFunction(code) ? code.body : code;
  const name = shown.type.endsWith('Statement') ? `condition on ${line}` : textOf(shown);
  return { kind: 'input', name, identity, detail: line };
}

const questions = new WeakMap<object, object[]>();

/** Each option of a choice, with the guard under which it is the one. */
export function sidesOf({ node, raw, options }: Choice): { guard: Guard; side: Written }[] {
  const code = node.type === 'Property' ? node.value : node;
  const isPair = options.length === 2;
  const test = code.type === 'ConditionalExpression' ? code.test : code.type === 'LogicalExpression' ? code.left : code;
  if (!questions.has(raw)) questions.set(raw, []);
  const identities = questions.get(raw)!;
  const inputs = options.slice(1).map((_, index): Input => {
    identities[index] ??= {};
    const input = inputAt(test, identities[index]);
    return test !== code && isPair ? input : { ...input, name: `choice on ${input.detail}`, detail: '' };
  });
  return options.map((side, index) => ({
    side,
    guard: allOf([...inputs.slice(0, index).map(negated), inputs[index]])!,
  }));
}

export function stateValueOf(value: Written | undefined, depth = 0): StateValue | undefined {
  if (value?.kind !== 'object') return keyOf(value);
  if (value.holes.length || depth > 50) return undefined;
  const parts = Array.from(value.members, ([key, one]) => [key, stateValueOf(one.value(), depth + 1)] as const);
  return parts.every(([, part]) => part !== undefined) ? (Object.fromEntries(parts) as StateValue) : undefined;
}

/** What an input stands for: one of XState's own combinators, a function, or nothing that is known. */
function implemented(reading: Reading, value: Written | undefined, input: Input): Guard {
  if (value?.kind === 'function')
    return reading.around.detail === 'states' ? input : { ...input, test: reading.test(value) };
  if (value?.kind !== 'built') return input;
  const { creator } = value;
  if (creator === 'stateIn') {
    const state = stateValueOf(field(value, 'stateValue')?.value());
    return state === undefined ? input : { kind: 'in', value: state, input };
  }
  const list = field(value, 'guards')?.value();
  if ((creator !== 'and' && creator !== 'or' && creator !== 'not') || list?.kind !== 'array') return input;
  const guards = list.items.map((one) => (one.many ? undefined : readGuard(reading, one)));
  return guards.every((guard) => guard !== undefined) ? { kind: creator, guards } : input;
}

export function namedGuard(reading: Reading, name: string, use: Partial<Input> = {}): Guard | undefined {
  const implementation = reading.table('guards').get(name);
  const value = implementation?.value();
  if (value?.kind === 'object' || keyOf(value) !== undefined) return readGuard(reading, implementation);
  return implemented(reading, value, { kind: 'input', name, identity: name, detail: '', ...use });
}

/** Whatever is not known goes either way, so a guard is never a gap. */
export function readGuard(reading: Reading, guard: Member | undefined): Guard | undefined {
  const value = guard?.value();
  if (!guard || !value || truthOf(value) === false || isMissing(value)) return undefined;
  return reading.nested(guard.at, () => {
    if (guard.mayBeReplaced) return inputAt(expressionOf(guard), guard);
    if (value.kind === 'choice') {
      const under = sidesOf(value).map(
        ({ guard: own, side }) => allOf([own, readGuard(reading, known(side, guard.at))])!,
      );
      return { kind: 'or', guards: under };
    }
    const name = value.kind === 'built' ? undefined : (keyOf(value) ?? keyOf(field(value, 'type')?.value()));
    if (name === undefined) return implemented(reading, value, inputAt(expressionOf(guard), value.raw));
    if (value.kind !== 'object' || value.members.size + value.holes.length < 2) return namedGuard(reading, name);
    // With other parameters it is another question.
    const parameters = field(value, 'params');
    const detail = textOf(parameters ? expressionOf(parameters) : value.node, 40);
    if (value.holes.length > 0) return { kind: 'input', name, identity: value, detail };
    const given = reading.version === 4 ? value : parameters?.value();
    return namedGuard(reading, name, { identity: value, detail, params: given && reading.around.real(given.raw) });
  });
}
