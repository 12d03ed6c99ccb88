import type { ParameterDeclaration } from 'ts-morph';
import { is } from '../../../src/code/project/index.js';
import { perNode } from '../code/nodes.js';
import { finiteValues, isBoolean, type Primitive } from '../code/types.js';
import type { Run } from '../run/run.js';
import { FALSY, Known, type Thing, type Value } from '../run/values.js';

const DEEPEST_SAMPLE = 16;
const MOST_SAMPLES = 32;

/** A value that the options give. */
export function valueOfSample(sample: unknown, run: Run, depth = 0): Value {
  if (Object(sample) !== sample && typeof sample !== 'symbol') return new Known(sample as Primitive);
  const part = (inner: unknown) => valueOfSample(inner, run, depth + 1);
  if (depth < DEEPEST_SAMPLE && Array.isArray(sample)) return run.list(sample.map(part));
  const isPlain = typeof sample === 'object' && [Object.prototype, null].includes(Object.getPrototypeOf(sample));
  if (depth >= DEEPEST_SAMPLE || !isPlain) return run.unknown('sample', { not: FALSY });
  return run.make(
    'object',
    Object.entries(sample as object).map(([key, inner]) => [key, part(inner)]),
  );
}

/** The argument for a parameter: what the sample has under its name, or else an unknown of its type. */
export function argumentFor(parameter: ParameterDeclaration, sample: object | undefined, run: Run): Value {
  const name = parameter.getName();
  if (sample && Object.hasOwn(sample, name)) return valueOfSample(Reflect.get(sample, name), run);
  return run.unknown(is(parameter.getNameNode(), 'Identifier') ? name : 'argument', detailsOf(parameter));
}

export function argumentsFor(
  parameters: readonly ParameterDeclaration[],
  sample: object | undefined,
  run: Run,
): Value[] {
  return parameters.map((parameter) => argumentFor(parameter, sample, run));
}

const detailsOf = perNode((parameter: ParameterDeclaration) => {
  const type = parameter.getType();
  const among = finiteValues(type)?.map(({ value }) => value);
  return { among, isRest: parameter.isRestParameter(), awaited: !/Promise|any|unknown/.test(type.getText()) };
});

/** An event as one object. Its fields beside those of the sample are unknown. */
export function payloadOf(sample: object | undefined, run: Run): Thing {
  return Object.assign(valueOfSample({ ...sample }, run) as Thing, { open: true, isPayload: true });
}

/** Every choice of values for the parameters that take an enum or a few literals. A Boolean one is an input. */
export function samplesFor(parameters: readonly ParameterDeclaration[]): (object | undefined)[] {
  let samples: (object | undefined)[] = [undefined];
  for (const parameter of parameters) {
    const values = is(parameter.getNameNode(), 'Identifier') ? finiteValues(parameter.getType()) : undefined;
    if (!values || isBoolean(values) || samples.length * values.length > MOST_SAMPLES) continue;
    samples = samples.flatMap((sample) => values.map(({ value }) => ({ ...sample, [parameter.getName()]: value })));
  }
  return samples;
}
