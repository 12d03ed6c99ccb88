import { ARITHMETIC, LONGEST_STRING, ORDERS } from '../project/operators.js';
import { answerTo, nameOfComparison } from './conditions.js';
import type { Interpreter, Place } from './contracts.js';
import {
  areEqual,
  IS_NULLISH,
  ifPresent,
  kindOf,
  kindsOf,
  listed,
  mayBeAbsent,
  openKindsOf,
  optionsOf,
  sourcesOf,
  TRUTHY,
  unionOfSources,
} from './lattice.js';
import { keysMeantBy, lookUp } from './members.js';
import type { Path } from './path.js';
import {
  ABSENT,
  type Atom,
  BOOLEAN,
  booleanOf,
  Constant,
  computed,
  FALSE,
  type Filter,
  isOpaque,
  Kinds,
  NULLISH,
  NUMBER,
  OTHER,
  PROTOTYPE,
  REFERENCE,
  REST,
  Ref,
  STRING,
  Unknown,
  unknown,
  type Value,
} from './values.js';

const MOST_COMBINATIONS = 64;

const TYPES = new Map<string, number>([
  ['undefined', Kinds.undefined],
  ['boolean', BOOLEAN],
  ['string', STRING],
  ['number', NUMBER],
  ['object', Kinds.object | Kinds.null],
  ['function', Kinds.function],
  ['symbol', Kinds.other],
  ['bigint', OTHER],
]);

/** The operand of each `typeof` whose result is not known, so that testing the result tells of the operand. */
const operandOfType = new WeakMap<Unknown, Value>();

/** The constants that a value may be, if it can only be plain ones. */
export function constantsIn(path: Path, value: Value): Constant[] | undefined {
  const atoms = listed(path.view(value));
  return atoms?.every((atom) => atom instanceof Constant && !isOpaque(atom)) ? (atoms as Constant[]) : undefined;
}

const sourcesOfAll = (values: readonly Value[]) => values.map(sourcesOf).reduce(unionOfSources, undefined);

export function identityOf(value: Value): string | undefined {
  if (value instanceof Constant)
    return typeof value.value === 'symbol' ? undefined : `${typeof value.value} ${value.value}`;
  return value instanceof Ref && value.role === 'summary' ? undefined : `&${value.id}`;
}

/** The result of an operation that cannot be computed. It is the same each time for the same operands. */
export function unknownResult(
  it: Interpreter,
  operation: string,
  operands: readonly Value[],
  kinds: number,
  name?: string,
): Value {
  const make = () => unknown(kinds, { name, sources: sourcesOfAll(operands) });
  const identities = operands.map(identityOf);
  return identities.includes(undefined) ? make() : it.remember(`${operation}(${identities})`, make);
}

function typeOf(path: Path, operand: Value): Value {
  const view = path.view(operand);
  if (view instanceof Constant && !isOpaque(view)) return new Constant(typeof view.value);
  const names = [...TYPES].filter(([, kinds]) => kindsOf(view) & kinds).map(([name]) => new Constant(name));
  if (names.length === 1) return names[0]!;
  const result = new Unknown({ options: names, open: 0 }, { sources: sourcesOf(operand) });
  operandOfType.set(result, operand);
  return result;
}

export function unary(it: Interpreter, path: Path, operator: string, operand: Value): Value {
  if (operator === '!') return answerTo(path, operand, TRUTHY, undefined, true);
  if (operator === 'typeof') return typeOf(path, operand);
  // The value of `N++` is not called `N`.
  const isNamed = operand instanceof Constant && operand.name !== undefined && !isOpaque(operand);
  if (operator === '+' && !isNamed && !(kindsOf(path.view(operand)) & ~NUMBER)) return operand;
  const [only, ...others] = constantsIn(path, operand) ?? [];
  if (!only || others.length > 0 || typeof only.value === 'symbol')
    return unknownResult(it, operator, [operand], NUMBER);
  const number = only.value as number;
  return computed(
    operator === '~' ? ~number : operator === '-' ? -number : typeof number === 'bigint' ? number : +number,
  );
}

/** Whether two values are the same. With `isLoose`, as `==` says. */
export function equality(
  it: Interpreter,
  path: Path,
  operands: [Value, Value],
  isLoose: boolean,
  isNegated: boolean,
  at: Place,
): Value {
  const [a, b] = operands.map((value) => path.settled(value)) as [Value, Value];
  const [subject, other] = b instanceof Unknown && !(a instanceof Unknown) ? [b, a] : [a, b];
  const isPlain = !(subject instanceof Unknown) && !(other instanceof Unknown);
  if (isPlain && isLoose && subject instanceof Constant && other instanceof Constant && !isOpaque(a) && !isOpaque(b)) {
    // biome-ignore lint/suspicious/noDoubleEquals: this is the user's `==`
    return booleanOf((subject.value == other.value) !== isNegated);
  }
  const known = isPlain && !isLoose ? areEqual(subject, other) : undefined;
  if (known !== undefined) return booleanOf(known !== isNegated);
  if (other instanceof Constant) it.host.compared?.(operands[other === b ? 0 : 1], other, at);
  const name = nameOfComparison(at, subject);
  const ask = (about: Value, filter: Filter) => answerTo(path, about, filter, name, isNegated);
  const vague = () => ask(unknownResult(it, isLoose ? '==' : '===', [a, b], BOOLEAN), TRUTHY);
  const [left, right] = [path.view(subject), path.view(other)];
  if (other instanceof Unknown) {
    if (subject === other) return booleanOf(!isNegated);
    const overlaps = (kindsOf(left) & openKindsOf(right)) | (kindsOf(right) & openKindsOf(left));
    const mayMeet = overlaps || optionsOf(left).some((x) => optionsOf(right).some((y) => areEqual(x, y) !== false));
    return mayMeet || isLoose ? vague() : booleanOf(isNegated);
  }
  const typed = subject instanceof Unknown ? operandOfType.get(subject) : undefined;
  const kinds = other instanceof Constant ? TYPES.get(other.value as string) : undefined;
  if (typed && !((kinds ?? 0) & OTHER)) return ask(typed, { surely: kinds ?? 0 });
  if (!isLoose) return ask(subject, { surely: 0, values: [other] });
  if (kindOf(other) & NULLISH) return ask(subject, IS_NULLISH);
  // Values of one type compare as `===` does. One of any type is taken to have the constant's.
  const own = [STRING, NUMBER, BOOLEAN, REFERENCE].find((type) => type & kindOf(other)) ?? OTHER;
  const isAlike =
    optionsOf(left).every((atom) => kindOf(atom) & (own | NULLISH)) &&
    (!(openKindsOf(left) & ~NULLISH) || openKindsOf(left) & own);
  return isAlike && own !== BOOLEAN ? ask(subject, { surely: 0, values: [other] }) : vague();
}

function order(it: Interpreter, path: Path, operator: string, a: Value, b: Value, at: Place): Value {
  const compare = ORDERS.get(operator)!;
  const holds = (x: Constant, y: Constant) =>
    typeof x.value !== 'symbol' && typeof y.value !== 'symbol' && compare(x.value as number, y.value as number);
  const [left, right] = [constantsIn(path, a), constantsIn(path, b)];
  if (left?.length === 1 && right?.length === 1) return booleanOf(holds(left[0]!, right[0]!));
  if (right?.length === 1) it.host.compared?.(a, right[0]!, at);
  if (left?.length === 1) it.host.compared?.(b, left[0]!, at);
  const name = nameOfComparison(at, a);
  if (left && right?.length === 1)
    return answerTo(path, a, { surely: 0, values: left.filter((x) => holds(x, right[0]!)) }, name);
  if (right && left?.length === 1)
    return answerTo(path, b, { surely: 0, values: right.filter((y) => holds(left[0]!, y)) }, name);
  return unknownResult(it, operator, [path.settled(a), path.settled(b)], BOOLEAN, name);
}

/** The text of a template, or of strings that are added. */
export function concatenation(it: Interpreter, path: Path, parts: readonly Value[]): Value {
  let texts: string[] | undefined = [''];
  for (const part of parts) {
    const constants = constantsIn(path, part);
    texts = constants && texts?.flatMap((text) => constants.map(({ value }) => text + String(value)));
    if (!texts || texts.length > MOST_COMBINATIONS || texts[0]!.length > LONGEST_STRING) {
      const isEmptyPossible = parts.every((one) => !(one instanceof Constant) || one.value === '');
      return unknownResult(it, 'text', parts, isEmptyPossible ? STRING : Kinds.string);
    }
  }
  const options = [...new Set(texts)].map(computed);
  return options.length === 1 ? options[0]! : new Unknown({ options, open: 0 }, { sources: sourcesOfAll(parts) });
}

function arithmetic(it: Interpreter, path: Path, operator: string, a: Value, b: Value): Value {
  const kinds = [kindsOf(path.view(a)), kindsOf(path.view(b))] as const;
  if (operator === '+' && kinds.some((one) => !(one & ~STRING))) return concatenation(it, path, [a, b]);
  const [left, right] = [constantsIn(path, a), constantsIn(path, b)];
  if (left?.length === 1 && right?.length === 1) {
    try {
      return computed(ARITHMETIC.get(operator)!(left[0]!.value as number, right[0]!.value as number));
    } catch {
      // A symbol, or a bigint with a number.
    }
  }
  const mayBeText = operator === '+' && (kinds[0] | kinds[1]) & (STRING | REFERENCE);
  const result = NUMBER | (mayBeText ? STRING : 0) | (kinds[0] & OTHER && kinds[1] & OTHER ? OTHER : 0);
  return unknownResult(it, operator, [path.settled(a), path.settled(b)], result);
}

function has(it: Interpreter, path: Path, key: Value, object: Value, at: Place): Value {
  const [keys, view] = [keysMeantBy(path, key), path.view(object)];
  const vague = () => unknownResult(it, `in@${path.epoch}`, [key, object], BOOLEAN, nameOfComparison(at, key));
  const refs = optionsOf(view).filter((atom) => atom instanceof Ref);
  const isOpen = (ref: Ref) => ref.kind === 'foreign' || ifPresent(path.read(ref, REST)) || !isChainKnown(path, ref);
  if (!keys || openKindsOf(view) || refs.length === 0) return vague();
  const answers = refs.flatMap((ref) =>
    keys.map((one) => {
      if (!mayBeAbsent(path.view(path.read(ref, one)))) return true;
      const found = isOpen(ref) ? undefined : path.view(lookUp(it, path, ref, one, at));
      return found === ABSENT ? false : found && !mayBeAbsent(found) ? true : undefined;
    }),
  );
  if (answers.every((answer) => answer !== undefined && answer === answers[0])) return booleanOf(answers[0]!);
  const read = refs.flatMap((ref) => keys.map((one) => path.read(ref, one)));
  return unknown(BOOLEAN, { name: nameOfComparison(at, key), sources: sourcesOfAll([key, object, ...read]) });
}

/** The prototypes of an object. It ends in `undefined` if the last one is not known. */
export function chainOf(path: Path, ref: Ref): (Ref | undefined)[] {
  const chain: (Ref | undefined)[] = [];
  for (let parent = path.view(path.read(ref, PROTOTYPE)); !(parent instanceof Constant); ) {
    const [only, ...others] = listed(parent) ?? [];
    if (!(only instanceof Ref) || others.length > 0 || chain.includes(only)) return [...chain, undefined];
    chain.push(only);
    parent = path.view(path.read(only, PROTOTYPE));
  }
  return chain;
}

const isChainKnown = (path: Path, ref: Ref) => !chainOf(path, ref).includes(undefined);

const BUILT_IN_CLASSES: Record<string, readonly string[]> = {
  Array: ['array'],
  Promise: ['promise'],
  RegExp: ['regexp'],
  Function: ['function'],
};

function instanceOf(it: Interpreter, path: Path, value: Value, type: Value, at: Place): Value {
  const [view, maker] = [path.view(value), path.view(type)];
  const prototype = maker instanceof Ref ? path.read(maker, 'prototype') : undefined;
  const builtIn = ['Object', ...Object.keys(BUILT_IN_CLASSES)].find((name) => it.library.global(name) === maker);
  const answerFor = (atom: Atom): boolean | undefined => {
    if (atom instanceof Constant) return isOpaque(atom) ? undefined : false;
    if (atom.kind === 'foreign') return undefined;
    const chain = chainOf(path, atom);
    if (builtIn === 'Object' || (builtIn && BUILT_IN_CLASSES[builtIn]!.includes(atom.kind))) return true;
    if (prototype instanceof Ref && chain.includes(prototype)) return prototype.role === 'summary' ? undefined : true;
    return chain.includes(undefined) || (!(maker instanceof Ref) && (chain.length > 0 || optionsOf(maker).length > 0))
      ? undefined
      : false;
  };
  const answers = optionsOf(view).map(answerFor);
  const name = nameOfComparison(at, value);
  if (answers.includes(undefined)) return unknownResult(it, 'instanceof', [value, type], BOOLEAN, name);
  const values = optionsOf(view).filter((_, i) => answers[i]);
  if (!(openKindsOf(view) & REFERENCE))
    return values.length === 0 ? FALSE : answerTo(path, value, { surely: 0, values }, name);
  return answerTo(path, value, { surely: 0, maybe: REFERENCE, values }, name);
}

export function binary(it: Interpreter, path: Path, operator: string, a: Value, b: Value, at: Place): Value {
  if (ORDERS.has(operator)) return order(it, path, operator, a, b, at);
  if (ARITHMETIC.has(operator)) return arithmetic(it, path, operator, a, b);
  if (operator === 'in') return has(it, path, a, b, at);
  if (operator === 'instanceof') return instanceOf(it, path, a, b, at);
  return equality(it, path, [a, b], operator.length === 2, operator.startsWith('!'), at);
}
