import { setField, shapeOf } from '../../../../src/automaton/shapes.js';
import { Unknown } from '../../../../src/automaton/unknown.js';
import { type Syntax, sourceTextOf } from '../../../../src/code/ir/syntax.js';
import { refTwinOf } from '../../../../src/code/live/stand-ins.js';
import { expressionOf, field, isAbsent, type Member, type Written } from '../read/written.js';
import type { Reading } from './reading.js';

const SHARED = new Unknown('may be changed by code outside the machine');
const PROVIDED = new Unknown('is given another value where the machine is used');

const areEqual = (a: Written | undefined, b: Written | undefined) =>
  a?.kind === 'primitive' && b?.kind === 'primitive' ? Object.is(a.value, b.value) : a?.raw === b?.raw;

/** A copy of the objects that are written inside a literal. No variable names them, so they are no constants. */
function unnamed(real: unknown, literal: Syntax, copies = new Map<unknown, object>()): unknown {
  const [shape, place] = [shapeOf(real), Object(real) === real ? refTwinOf(real as object)?.site.place : undefined];
  const isInside =
    place && sourceTextOf(place) === sourceTextOf(literal) && literal.start <= place.start && place.end <= literal.end;
  if (!shape || !isInside || copies.has(real)) return copies.get(real) ?? real;
  const copy = Array.isArray(real)
    ? []
    : real instanceof Set
      ? new Set()
      : real instanceof Map
        ? new Map()
        : Object.create(Object.getPrototypeOf(real));
  copies.set(real, copy);
  shape.fill(
    copy,
    shape.parts(real as object).map((part) => unnamed(part, literal, copies)),
  );
  return copy;
}

/** The config's `context`. A field that other code may start with another value is unknown. */
export function readContext({ around, machine, version }: Reading, takesInput: boolean): unknown {
  const row = (name: string) => around.real(around.apply(name));
  if (around.detail === 'states') return undefined;
  if (takesInput) return row('$inputAsContext');
  const given = machine.context ?? field(machine.config.value(), 'context');
  const own = given?.value();
  const others = version === 4 ? around.provisions(machine, version).contexts.map((one) => one.value()) : [];
  // XState 4 cannot assign to a machine that has no context, so it gets one somewhere.
  if (!own || isAbsent(own)) return version === 4 ? row('$unknownContext') : undefined;
  if (own.kind === 'function' && others.length === 0) return around.real(own.raw);
  const isListed = (value: Written) => value.kind === 'object' && value.holes.length === 0;
  if (given?.mayBeReplaced || own.kind !== 'object' || !others.every(isListed)) return row('$unknownContext');
  const isInline = given !== undefined && expressionOf(given) === own.node;
  const context = (isInline ? unnamed(around.real(own.raw), own.node) : around.real(own.raw)) as object;
  const isShared = ([key, one]: [string, Member]) =>
    isInline
      ? expressionOf(one) !== one.value().node && around.mayChange(one.value().raw)
      : around.mayChange(own.raw, key) || around.mayChange(one.value().raw);
  const shared = [...own.members].filter(isShared);
  if (others.length + shared.length === 0) return context;
  const copy = { ...context };
  for (const [key] of shared) setField(copy, key, SHARED);
  for (const other of others) {
    const keys = other.kind === 'object' ? other.members.keys() : [];
    for (const key of keys)
      if (!areEqual(field(own, key)?.value(), field(other, key)?.value())) setField(copy, key, PROVIDED);
  }
  return copy;
}
