// What the language does by itself: spreads, iteration, classes and the like.
import type { Intrinsic } from '../ir/ir.js';
import { lastName } from '../ir/syntax.js';
import { anyItemOf, append, grow, itemsOf, newArray } from './arrays.js';
import { cases } from './conditions.js';
import { andThen, type Interpreter, type Outcome, type Place, siteOf } from './contracts.js';
import { another, ifPresent, join, kindsOf, mayBeAbsent, optionsOf, sourcesOf, valueOfType } from './lattice.js';
import { define, enumerableKeys, get, keyOfConstant, keysMeantBy, lookUp, SPREAD, set, typeError } from './members.js';
import { chainOf, concatenation } from './operators.js';
import type { Path } from './path.js';
import {
  ABSENT,
  ANY,
  Constant,
  computed,
  isOpaque,
  type Key,
  Kinds,
  PROTOTYPE,
  REFERENCE,
  REST,
  Ref,
  STRING,
  TRUE,
  UNDEFINED,
  Unknown,
  unknown,
  type Value,
} from './values.js';

type Run = (it: Interpreter, path: Path, args: readonly Value[], at: Place) => Value | Outcome[];

/** An array with the items of anything that can be iterated. An array is itself. */
export function iterable(it: Interpreter, given: Path, value: Value, at: Place): Outcome[] {
  return cases(given, value).flatMap(({ path, atom }): Outcome[] => {
    const made = (items: Value[], more?: Value) => [{ path, value: newArray(path, at, items, more) }];
    if (!atom || isOpaque(atom) || (atom instanceof Ref && atom.kind === 'foreign')) {
      const isText = !(kindsOf(path.view(value)) & ~STRING);
      return made([], unknown(isText ? Kinds.string : ANY, { sources: sourcesOf(value) }));
    }
    if (atom instanceof Constant)
      return typeof atom.value === 'string' ? made([...atom.value].map(computed)) : [typeError(path, at)];
    if (atom.kind === 'array') return [{ path, value: atom.role === 'summary' ? value : atom }];
    return it.call({ ...at, path, callee: it.library.global('%drain'), self: UNDEFINED, args: [atom] });
  });
}

/** An array of the keys of an object. `isOwn` leaves out those of its prototypes. */
export function keysOf(given: Path, value: Value, isOwn: boolean, at: Place): Outcome[] {
  return cases(given, value).map(({ path, atom }) => {
    const isKnown = atom instanceof Ref && atom.kind !== 'foreign';
    if (atom instanceof Constant && typeof atom.value !== 'string') return { path, value: newArray(path, at, []) };
    const owners = isKnown ? [atom, ...(isOwn ? [] : chainOf(path, atom).filter((one) => one !== undefined))] : [];
    const found = owners.flatMap((owner) =>
      enumerableKeys(path, owner)
        .filter((key) => typeof key === 'string')
        .map((key) => ({ key: new Constant(key), isSure: !mayBeAbsent(path.view(path.read(owner, key))) })),
    );
    const others = found.filter(({ isSure }) => !isSure).map(({ key }) => key);
    const open = !isKnown || ifPresent(path.read(atom, REST)) ? STRING : 0;
    const more =
      others.length > 0 || open ? new Unknown({ options: others, open }, { sources: sourcesOf(value) }) : undefined;
    const sure = found.filter(({ isSure }) => isSure).map(({ key }) => key);
    return { path, value: newArray(path, at, sure, more) };
  });
}

/** Copies the properties of an object that is not known: those that its type allows, or any. */
function copyUnknown(
  it: Interpreter,
  path: Path,
  target: Ref,
  source: Value,
  skipped: readonly Key[],
  at: Place,
): void {
  const view = path.view(source);
  const type = view instanceof Unknown ? view.type : undefined;
  const isSurelyThere = !(kindsOf(view) & ~REFERENCE);
  const sources = sourcesOf(view);
  for (const key of enumerableKeys(path, target)) {
    if (skipped.includes(key) || (type?.keys() && !type.keys()!.includes(key as string))) continue;
    const value = valueOfType(type?.property(String(key)), { name: String(key), sources });
    define(
      it,
      path,
      target,
      key,
      value,
      at,
      isSurelyThere && type?.requires(String(key)) && !(kindsOf(value) & Kinds.undefined) ? undefined : { sources },
    );
  }
  const isFirst = path.read(target, REST) === ABSENT;
  path.write(target, REST, unknown(ANY, { path: SPREAD, type: isFirst && isSurelyThere ? type : undefined, sources }));
}

/** `{ ...source }`, and with `assigns` `Object.assign`, which calls setters. */
export function copyProperties(
  it: Interpreter,
  given: Path,
  target: Ref,
  source: Value,
  at: Place,
  { skipped = [] as readonly Key[], assigns = false } = {},
): Outcome[] {
  return cases(given, source).flatMap(({ path, atom }): Outcome[] => {
    let outcomes: Outcome[] = [{ path, value: target }];
    if (!atom || isOpaque(atom) || (atom instanceof Ref && atom.kind === 'foreign')) {
      if (kindsOf(path.view(source)) & (REFERENCE | Kinds.string)) copyUnknown(it, path, target, source, skipped, at);
      return outcomes;
    }
    if (atom instanceof Constant) return outcomes;
    const rest = ifPresent(path.view(path.read(atom, REST)));
    const own = enumerableKeys(path, atom);
    const hidden = [...skipped, ...own.filter((key) => !mayBeAbsent(path.view(path.read(atom, key))))];
    if (rest) {
      const isSpread = rest instanceof Unknown && rest.path === SPREAD;
      const isFirst = path.read(target, REST) === ABSENT;
      const whole = unknown(Kinds.object, { type: isSpread ? rest.type : undefined, sources: sourcesOf(rest) });
      if (isSpread) copyUnknown(it, path, target, whole, hidden, at);
      else
        for (const key of enumerableKeys(path, target))
          if (!hidden.includes(key)) define(it, path, target, key, rest, at, { sources: undefined });
      if (isFirst || !isSpread) path.write(target, REST, isFirst ? rest : join(rest, unknown()));
    }
    for (const key of own.filter((one) => !skipped.includes(one))) {
      outcomes = andThen(outcomes, (next) => {
        const stored = next.view(next.read(atom, key));
        if (mayBeAbsent(stored)) {
          define(it, next, target, key, ifPresent(stored) ?? ABSENT, at, { sources: sourcesOf(stored) });
          return [{ path: next, value: target }];
        }
        return andThen(get(it, next, atom.role === 'summary' ? source : atom, key, at), (last, value) => {
          if (assigns) return set(it, last, target, key, value, at);
          define(it, last, target, key, value, at);
          return [{ path: last, value }];
        });
      });
    }
    return andThen(outcomes, (last) => [{ path: last, value: target }]);
  });
}

function appendAll(given: Path, array: Ref, list: Value): Outcome[] {
  return cases(given, list).map(({ path, atom }) => {
    const items = itemsOf(path, atom as Ref);
    if (items) append(path, array, items);
    else grow(path, array, anyItemOf(path, atom as Ref));
    return { path, value: array };
  });
}

/** The prototype of a class or a constructor function. A class's own has `code`, which hides its methods from loops. */
export function makePrototype(path: Path, maker: Ref, at: Place, isClass: boolean): Ref {
  const details = { name: 'prototype', code: isClass ? maker.site.details.code : undefined };
  const prototype = path.allocate(siteOf(at, 'object', 'prototype', details), [['constructor', maker]]);
  path.write(maker, 'prototype', prototype);
  return prototype;
}

/** For an operation on an object that is being built, which a join may have made one of several. */
const building =
  (run: (it: Interpreter, path: Path, object: Ref, args: readonly Value[], at: Place) => Value | Outcome[]): Run =>
  (it, given, [object, ...args], at) =>
    cases(given, object!).flatMap(({ path, atom }) => {
      const result = run(it, path, atom as Ref, args, at);
      return Array.isArray(result) ? result : { path, value: result };
    });

export const INTRINSICS: Record<Intrinsic, Run> = {
  append: building((_it, path, array, items) => {
    append(path, array, items);
    return array;
  }),
  appendAll: building((_it, path, array, [list]) => appendAll(path, array, list!)),
  class: building((it, path, maker, [parent], at) => {
    const prototype = makePrototype(path, maker, at, true);
    if (parent === UNDEFINED || (parent instanceof Constant && !isOpaque(parent))) return prototype;
    path.write(maker, PROTOTYPE, parent!);
    const known = path.view(parent!);
    const inherited = known instanceof Ref ? ifPresent(lookUp(it, path, known, 'prototype', at)) : undefined;
    path.write(prototype, PROTOTYPE, inherited ?? unknown(Kinds.object));
    return prototype;
  }),
  declareField(it, path, [self, key], at) {
    const [name] = keysMeantBy(path, key!) ?? [];
    // A field with no value does not undo what a base class or a parameter has put there.
    for (const ref of optionsOf(path.view(self!))) {
      if (ref instanceof Ref && name !== undefined && path.read(ref, name) === ABSENT)
        define(it, path, ref, name, UNDEFINED, at);
    }
    return UNDEFINED;
  },
  delete: (it, path, [object, key], at) =>
    andThen(set(it, path, object!, key!, ABSENT, at), (next) => [{ path: next, value: TRUE }]),
  iterable: (it, path, [value], at) => iterable(it, path, value!, at),
  keys: (_it, path, [value], at) => keysOf(path, value!, false, at),
  regexp: (_it, path, _args, at) => path.allocate(siteOf(at, 'regexp')),
  restOf: (_it, given, [list, from], at) =>
    cases(given, list!).map(({ path, atom }) => {
      const items = itemsOf(path, atom as Ref);
      const more = items ? undefined : anyItemOf(path, atom as Ref);
      return {
        path,
        value: newArray(path, at, items?.slice(Number((from as Constant).value)) ?? [], more && another(more)),
      };
    }),
  spread: building((it, path, target, [source, ...taken], at) => {
    const skipped = taken.filter((key) => key instanceof Constant).map(keyOfConstant);
    return copyProperties(it, path, target, source!, at, { skipped });
  }),
  template: (it, path, parts) => concatenation(it, path, parts),
  unknown: (_it, _path, _args, at) => unknown(ANY, { name: lastName(at.node) }),
};
