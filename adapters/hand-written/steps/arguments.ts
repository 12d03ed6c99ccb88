// The values that outside code gives to the machine.
import {
  Constant,
  Kinds,
  newArray,
  type Path,
  type Place,
  type Provenance,
  REST,
  type Ref,
  SPREAD,
  siteOf,
  unknown,
  type Value,
  valueOfType,
} from '../../../src/code/interpret/index.js';
import { type DeclaredType, declaredTypeOf, keyOf, type Primitive, type Syntax } from '../../../src/code/ir/syntax.js';

const DEEPEST_SAMPLE = 16;

/** A parameter without its default. */
export const bare = (parameter: Syntax): Syntax =>
  parameter.type === 'AssignmentPattern' ? parameter.left : parameter;

export function nameOfParameter(parameter: Syntax): string | undefined {
  const target = bare(parameter);
  return target.type === 'Identifier' ? target.name : undefined;
}

export const typeOfParameter = (parameter: Syntax): DeclaredType | undefined => declaredTypeOf(bare(parameter));

/** A value that the options give. */
export function valueOfSample(path: Path, sample: unknown, at: Place, depth = 0): Value {
  if (Object(sample) !== sample) return new Constant(sample as Primitive);
  const part = (inner: unknown) => valueOfSample(path, inner, at, depth + 1);
  if (depth < DEEPEST_SAMPLE && Array.isArray(sample)) return newArray(path, at, sample.map(part));
  const isPlain = typeof sample === 'object' && [Object.prototype, null].includes(Object.getPrototypeOf(sample));
  if (depth >= DEEPEST_SAMPLE || !isPlain) return unknown(typeof sample === 'function' ? Kinds.function : Kinds.object);
  const cells = Object.entries(sample as object).map(([key, inner]) => [key, part(inner)] as const);
  return path.allocate(siteOf(at, 'object', `sample ${depth}`), cells);
}

/** An object with these properties, and any others that its type allows. */
export function openObject(path: Path, at: Place, cells: Iterable<readonly [string, Value]>, type?: DeclaredType): Ref {
  return path.allocate(siteOf(at, 'object', 'open'), [...cells, [REST, unknown(undefined, { path: SPREAD, type })]]);
}

/** What the sample has under the parameter's name, or else an unknown of its type. */
export function argumentFor(
  path: Path,
  parameter: Syntax,
  sample: object | undefined,
  at: Place,
  provenance?: Provenance,
): Value {
  const name = nameOfParameter(parameter);
  if (name !== undefined && sample && Object.hasOwn(sample, name))
    return valueOfSample(path, Reflect.get(sample, name), at);
  return valueOfType(typeOfParameter(parameter), { name: name ?? 'argument', ...provenance });
}

export const isRest = ({ type }: Syntax): boolean => type === 'RestElement';

/** The arguments of a function that outside code calls. One with a rest parameter may be given any number. */
export function argumentsFor(path: Path, parameters: readonly Syntax[], sample: object | undefined, at: Place) {
  const args = parameters.filter((one) => !isRest(one)).map((parameter) => argumentFor(path, parameter, sample, at));
  return { args, more: unknown() };
}

/** Props or options that are taken apart: each part is one value for as long as the object is kept. */
export function keptArgumentFor(path: Path, parameter: Syntax, sample: object | undefined, at: Place): Value {
  const pattern = bare(parameter);
  if (pattern.type !== 'ObjectPattern') return argumentFor(path, parameter, sample, at);
  const type = typeOfParameter(parameter);
  const cells = pattern.properties.flatMap((part) => {
    const name = keyOf(part);
    if (name === undefined) return [];
    const isGiven = sample && Object.hasOwn(sample, name);
    return [
      [
        name,
        isGiven ? valueOfSample(path, Reflect.get(sample, name), at) : valueOfType(type?.property(name), { name }),
      ] as const,
    ];
  });
  return openObject(path, { ...at, node: pattern }, cells, type);
}
