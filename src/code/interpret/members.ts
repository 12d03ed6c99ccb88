// Reading and writing properties, through prototypes, accessors and keys that are not known.
import { declaredTypeOf, lastName } from '../ir/syntax.js';
import { anyItemOf, isIndex, itemsOf, lengthOf, setItems, shuffle } from './arrays.js';
import { cases, split } from './conditions.js';
import { andThen, type Interpreter, type Outcome, type Place, siteOf, userNodeOf } from './contracts.js';
import {
  another,
  IS_NULLISH,
  ifPresent,
  join,
  joinAll,
  kindOf,
  kindsOf,
  listed,
  mapOptions,
  mayBeAbsent,
  openKindsOf,
  optionsOf,
  sourcesOf,
  unionOfSources,
  valueOfType,
} from './lattice.js';
import type { Path } from './path.js';
import {
  ABSENT,
  type Atom,
  Constant,
  computed,
  FROZEN,
  isInternal,
  isOpaque,
  type Key,
  Kinds,
  NULLISH,
  NUMBER,
  newId,
  opaqueConstant,
  PROTOTYPE,
  REST,
  Ref,
  STRING,
  TRUE,
  UNDEFINED,
  Unknown,
  unknown,
  type Value,
} from './values.js';

const GLOBAL_OBJECTS = new Set(['window', 'globalThis', 'self', 'global']);

export const keyOfConstant = ({ value }: Constant): Key => (typeof value === 'symbol' ? value : String(value));
const isAccessor = (atom: Atom): atom is Ref => atom instanceof Ref && atom.kind === 'accessor';

/** The keys that a value may be, if they can be listed. */
export function keysMeantBy(path: Path, key: Value): Key[] | undefined {
  const atoms = listed(path.view(key));
  return atoms?.every((atom) => atom instanceof Constant) ? atoms.map(keyOfConstant) : undefined;
}

/** The own properties that a loop or a spread may see, in the language's order. */
export function enumerableKeys(path: Path, ref: Ref): Key[] {
  const isHidden = (key: Key) =>
    isInternal(key) ||
    (typeof key === 'string' && key.startsWith('#')) ||
    (key === 'length' && ref.kind === 'array') ||
    (key === 'prototype' && ref.kind === 'function') ||
    (key === 'constructor' && ref.site.details.name === 'prototype');
  const keys = ref.site.details.code && ref.kind === 'object' ? [] : path.keys(ref).filter((key) => !isHidden(key));
  return [...keys.filter(isIndex).sort((a, b) => Number(a) - Number(b)), ...keys.filter((key) => !isIndex(key))];
}

const typeErrorMessages = new WeakMap<Value, string>();

/** What a TypeError says, where that is known. */
export const messageOfTypeError = (error: Value): string | undefined => typeErrorMessages.get(error);

export function typeError(path: Path, at: Place, message?: string): Outcome {
  const value = unknown(Kinds.object, { name: 'error' });
  if (message) typeErrorMessages.set(value, message);
  path.thrownAt = userNodeOf(at);
  return { path, value, throws: true };
}

function nullishMessage(receiver: Value, { instruction }: Place): string | undefined {
  if (!(receiver instanceof Constant) || (instruction?.op !== 'get' && instruction?.op !== 'set')) return undefined;
  const [verb, doing] = instruction.op === 'get' ? ['read', 'reading'] : ['set', 'setting'];
  return `Cannot ${verb} properties of ${String(receiver.value)}${instruction.key === undefined ? '' : ` (${doing} '${instruction.key}')`}`;
}

/** Whether a name of a package or of the browser reads like a constant: `ConnectionState.Open`, `WebSocket.CLOSED`. */
function isConstantOf(owner: string, key: string): boolean {
  const name = owner.split(/[.:]/).at(-1)!;
  const isEnum = /^[A-Z].*(state|status|phase|mode|stage)(e?s)?$/i.test(name) && /^[A-Z]/.test(name);
  return isEnum ? /^\w+$/.test(key) : /^[A-Z]/.test(name) && /^[A-Z][A-Z_\d]+$/.test(key);
}

/** A property of an object that is not known. Until something may have changed it, it is the same each time. */
function memberOfUnknown(
  it: Interpreter,
  path: Path,
  owner: Value,
  key: Key | undefined,
  at: Place,
  epoch: number,
): Value {
  const { type, path: from, sources } = owner instanceof Unknown ? owner : ({} as Partial<Unknown>);
  if (typeof key === 'string' && from !== undefined) {
    if (GLOBAL_OBJECTS.has(from)) return it.library.global(key);
    if (isConstantOf(from, key)) return opaqueConstant(`${from}.${key}`);
  }
  const make = () => {
    const isRead = at.node.type === 'MemberExpression' && at.instruction?.op === 'get';
    const declared =
      (typeof key === 'string' ? type?.property(key) : undefined) ?? (isRead ? declaredTypeOf(at.node) : undefined);
    const name = key === undefined ? lastName(userNodeOf(at)) : String(key).replace(/^#/, '');
    if (key === 'length' && !(kindsOf(path.view(owner)) & ~(STRING | NULLISH)))
      return unknown(NUMBER, { name, sources });
    const own = it.host.provenanceOfMember?.(owner, key);
    return valueOfType(declared, { name, sources, path: from && `${from}.${String(key)}`, ...own });
  };
  const isOne = owner instanceof Unknown || (owner instanceof Ref && owner.role !== 'summary');
  return typeof key === 'string' && isOne ? it.remember(`${owner.id}.${key}@${epoch}`, make) : make();
}

/** An own property, or `ABSENT`, or either. */
export function ownProperty(it: Interpreter, path: Path, ref: Ref, key: Key): Value {
  const own = path.settled(path.read(ref, key));
  if (!mayBeAbsent(path.view(own)) || (ref.kind === 'array' && !isIndex(key))) return own;
  const rest = ifPresent(path.view(path.read(ref, REST)));
  if (!rest || (typeof key === 'string' && key.startsWith('#'))) return own;
  const type = rest instanceof Unknown && typeof key === 'string' ? rest.type : undefined;
  // The rest of an object that was spread from an unknown has that object's type.
  const isSpread = rest instanceof Unknown && rest.path === SPREAD;
  if (isSpread && type?.keys() && !type.keys()!.includes(key as string)) return own;
  const make = () => {
    const name = String(key);
    if (!isSpread) return join(another(rest, { name }), path.view(own));
    const value = valueOfType(type?.property(name), {
      name,
      sources: sourcesOf(rest),
      ...it.host.provenanceOfMember?.(rest, key),
    });
    const mayInherit = key in Object.prototype || path.read(ref, PROTOTYPE) !== ABSENT;
    return own === ABSENT && !mayInherit ? value : join(value, path.view(own));
  };
  return isSpread && own === ABSENT && ref.role !== 'summary' ? it.remember(`${rest.id}.${String(key)}`, make) : make();
}

/** Marks an unknown that stands for an object whose properties are the rest of another's. */
export const SPREAD = '...';

/** A property along the prototype chain. It may be an accessor, and is `ABSENT` where there is none. */
export function lookUp(it: Interpreter, path: Path, atom: Atom, key: Key, at: Place, seen?: Set<Ref>): Value {
  if (atom instanceof Constant) return memberOfPrimitive(it, atom, key);
  if (atom.kind === 'foreign') return memberOfUnknown(it, path, atom, key, at, path.epoch);
  const own = ownProperty(it, path, atom, key);
  if (!mayBeAbsent(path.view(own))) return own;
  const { code, name = code?.name } = atom.site.details;
  if (key === 'name' && atom.kind === 'function') return name === undefined ? unknown(STRING) : new Constant(name);
  const parent = path.view(path.read(atom, PROTOTYPE));
  // A summary may be its own prototype.
  const passed = (seen ?? new Set<Ref>()).add(atom);
  const inherited = optionsOf(parent).map((one) => {
    if (one instanceof Ref) return passed.has(one) ? undefined : lookUp(it, path, one, key, at, passed);
    if (one !== ABSENT) return ABSENT;
    return it.library.member(atom.kind, key) ?? ABSENT;
  });
  if (openKindsOf(parent)) inherited.push(memberOfUnknown(it, path, seen ? parent : atom, key, at, path.epoch));
  return joinAll([ifPresent(path.view(own)), ...inherited]) ?? ABSENT;
}

function memberOfPrimitive(it: Interpreter, constant: Constant, key: Key): Value {
  const { value } = constant;
  if (isOpaque(constant)) return unknown(undefined, { name: String(key) });
  if (typeof value === 'symbol' && key === 'description') return new Constant(value.description);
  if (typeof value !== 'string') return it.library.member('primitive', key) ?? ABSENT;
  if (key === 'length' || isIndex(key)) return computed(value[key as unknown as number]);
  return it.library.member('string', key) ?? ABSENT;
}

/** Whatever an object may have under a key that is not known. */
function anyProperty(it: Interpreter, path: Path, atom: Atom, key: Value, at: Place, seen = new Set<Atom>()): Value {
  if (seen.has(atom)) return ABSENT;
  seen.add(atom);
  if (atom instanceof Constant || atom.kind === 'foreign')
    return memberOfUnknown(it, path, unknown(), undefined, at, 0);
  if (atom.kind === 'array') return join(anyItemOf(path, atom) ?? ABSENT, ABSENT);
  const view = path.view(key);
  const isNumeric = !(kindsOf(view) & ~NUMBER);
  const excluded = view instanceof Unknown ? (view.excluded ?? []) : [];
  const keys = path.keys(atom).filter((one) => {
    if (isInternal(one)) return one === REST;
    return (
      !excluded.includes(one) && !String(one).startsWith('#') && one !== 'constructor' && (!isNumeric || isIndex(one))
    );
  });
  for (const one of seen.size === 1 ? keys : [])
    if (typeof one === 'string') it.host.compared?.(key, new Constant(one), at);
  const parents = optionsOf(path.view(path.read(atom, PROTOTYPE))).filter((one) => one instanceof Ref);
  const inherited = parents.map((one) => anyProperty(it, path, one, key, at, seen));
  const own = keys.map((one) => path.view(path.read(atom, one)));
  const isOpen =
    own.some((one) => one instanceof Unknown && one.path === SPREAD) || openKindsOf(path.read(atom, PROTOTYPE));
  return joinAll([ABSENT, ...own, ...inherited, isOpen ? unknown() : undefined])!;
}

/** Goes on where a receiver is there. Where known code has left `null` or `undefined` in it, that path throws. */
function unlessNullish(path: Path, receiver: Value, at: Place, next: (path: Path) => Outcome[]): Outcome[] {
  if (!optionsOf(path.view(receiver)).some((atom) => kindOf(atom) & NULLISH)) return next(path);
  const [missing, present] = split(path, receiver, IS_NULLISH);
  return [
    ...(present ? next(present) : []),
    ...(missing ? [typeError(missing, at, nullishMessage(missing.view(receiver), at))] : []),
  ];
}

/** Where paths are kept apart, a key with a few values is tried with each, so that it agrees with what is found. */
function withKey(
  it: Interpreter,
  path: Path,
  key: Key | Value,
  at: Place,
  next: (path: Path, keys?: Key[]) => Outcome[],
) {
  if (typeof key !== 'object') return next(path, [key]);
  if (key instanceof Unknown) it.host.tested?.(key);
  const keys = keysMeantBy(path, key);
  if (!keys || keys.length === 1 || it.host.width === 1 || at.frame.isQuiet) return next(path, keys);
  return cases(path, key, true).flatMap(({ path: chosen }) => next(chosen, keysMeantBy(chosen, key)));
}

export function get(it: Interpreter, given: Path, receiver: Value, key: Key | Value, at: Place): Outcome[] {
  return unlessNullish(given, receiver, at, (present) =>
    withKey(it, present, key, at, (path, meant) => {
      const view = path.view(receiver);
      const found = optionsOf(view).flatMap((atom) => {
        const values = meant?.map((one) => lookUp(it, path, atom, one, at));
        // A constant of a package may be spelt like any key.
        const isVague =
          !values ||
          (values.some(mayBeAbsent) && meant!.some((one) => isOpaque(new Constant(one))) && hasPlainKeys(path, atom));
        return isVague ? anyProperty(it, path, atom, key as Value, at) : values;
      });
      if (openKindsOf(view)) {
        const owner = optionsOf(view).length > 0 ? view : receiver;
        const keys = meant ?? [undefined];
        const isIndexed = !meant && key instanceof Unknown && owner instanceof Unknown;
        const read = (one: Key | undefined) => memberOfUnknown(it, path, owner, one, at, path.epoch);
        found.push(
          ...(isIndexed
            ? [it.remember(`${owner.id}[${key.id}]@${path.epoch}`, () => read(undefined))]
            : keys.map(read)),
        );
      }
      const [first] = found;
      let value = found.length === 1 ? first! : joinAll(found.map((one) => path.view(one)))!;
      const sources = unionOfSources(
        optionsOf(view).length > 0 ? sourcesOf(receiver) : undefined,
        typeof key === 'object' ? sourcesOf(key) : undefined,
      );
      if (sources && !(value instanceof Constant)) value = another(path.view(value), { sources });
      return deliver(it, path, value, receiver, at);
    }),
  );
}

const hasPlainKeys = (path: Path, atom: Atom) =>
  atom instanceof Ref && enumerableKeys(path, atom).some((key) => !isOpaque(new Constant(key)));

/** The value of a property that has been found: a getter is called, and none is `undefined`. */
function deliver(it: Interpreter, given: Path, found: Value, self: Value, at: Place): Outcome[] {
  const plain = (path: Path, value: Value): Outcome => {
    const view = path.view(value);
    return {
      path,
      value: mayBeAbsent(view) ? mapOptions(view, (atom) => (atom === ABSENT ? UNDEFINED : atom))! : value,
    };
  };
  if (!optionsOf(given.view(found)).some(isAccessor)) return [plain(given, found)];
  return cases(given, found).flatMap(({ path, atom }) => {
    if (!atom || !isAccessor(atom)) return plain(path, atom ?? found);
    const callee = ifPresent(path.read(atom, 'get'));
    return callee ? it.call({ ...at, path, callee, self, args: [] }) : { path, value: UNDEFINED };
  });
}

/** Gives an object a property of its own, whatever it inherits. */
export function define(it: Interpreter, path: Path, ref: Ref, key: Key, value: Value, at: Place, weak?: Weak): void {
  if (ref.kind === 'array' && (key === 'length' || isIndex(key))) {
    const [length, wanted] = [lengthOf(path, ref), path.view(value)];
    if (key === 'length') {
      const items = !weak && wanted instanceof Constant ? (wanted.value === 0 ? [] : itemsOf(path, ref)) : undefined;
      if (length === undefined && items)
        for (const one of [...path.keys(ref).filter(isIndex), REST]) path.write(ref, one, ABSENT);
      if (!items) shuffle(path, ref);
      else if (length === undefined) path.write(ref, key, wanted);
      else
        setItems(
          path,
          ref,
          Array.from({ length: Number((wanted as Constant).value) }, (_, i) => items[i] ?? UNDEFINED),
        );
      return;
    }
    if (length !== undefined && Number(key) >= length) path.write(ref, 'length', computed(Number(key) + 1), weak);
    else if (length === undefined) path.write(ref, 'length', unknown(NUMBER));
  }
  path.write(ref, key, value, weak);
  it.host.wrote?.(path, ref, key, value, at);
}

export function defineAccessor(path: Path, ref: Ref, key: Key, as: 'get' | 'set', fn: Value, at: Place): void {
  const earlier = path.read(ref, key);
  if (earlier instanceof Ref && isAccessor(earlier)) path.write(earlier, as, fn);
  else path.write(ref, key, path.allocate(siteOf(at, 'accessor'), [[as, fn]]));
}

type Weak = Parameters<Path['write']>[3];

/** A write under a key that is not known may reach any property, or make a new one. */
export function writeAnywhere(it: Interpreter, path: Path, ref: Ref, key: Value, value: Value, at: Place): void {
  const weak = { sources: sourcesOf(key) };
  if (ref.kind === 'array') {
    shuffle(path, ref, value === ABSENT ? UNDEFINED : value);
    return;
  }
  const isNumeric = !(kindsOf(path.view(key)) & ~NUMBER);
  for (const one of enumerableKeys(path, ref))
    if (!isNumeric || isIndex(one)) define(it, path, ref, one, value, at, weak);
  if (value === ABSENT) return;
  const rest = ifPresent(path.view(path.read(ref, REST)));
  const isSpread = rest instanceof Unknown && rest.path === SPREAD;
  path.write(ref, REST, joinAll([isSpread ? unknown() : rest, another(path.view(value))])!);
}

function setOne(it: Interpreter, path: Path, ref: Ref, key: Key, value: Value, at: Place, weak: Weak): Outcome[] {
  if (path.read(ref, FROZEN) === TRUE) return [typeError(path, at)];
  if (key === '__proto__' && path.read(ref, key) === ABSENT && kindsOf(path.view(value)) & Kinds.object) {
    const parent = path.read(ref, PROTOTYPE);
    // An object with no prototype takes it for an ordinary key.
    if (parent === ABSENT || !(parent instanceof Constant)) {
      path.write(ref, PROTOTYPE, value, weak);
      return [{ path, value }];
    }
  }
  const mayInherit = ref.kind === 'object' || ref.kind === 'function';
  const accessors = mayInherit
    ? optionsOf(path.view(lookUp(it, path, ref, key, { ...at, instruction: undefined }))).filter(isAccessor)
    : [];
  if (accessors.length === 0) {
    define(it, path, ref, key, value, at, weak);
    return [{ path, value }];
  }
  return accessors.flatMap((accessor) => {
    const [own, callee] = [accessors.length > 1 ? path.fork() : path, ifPresent(path.read(accessor, 'set'))];
    return callee ? it.call({ ...at, path: own, callee, self: ref, args: [value] }) : [typeError(own, at)];
  });
}

/** Writes a property. `ABSENT` deletes it. */
export function set(
  it: Interpreter,
  given: Path,
  receiver: Value,
  key: Key | Value,
  value: Value,
  at: Place,
): Outcome[] {
  const write = (path: Path, atom: Atom | undefined, keys: Key[] | undefined): Outcome[] => {
    if (!atom || (atom instanceof Ref && atom.kind === 'foreign') || isOpaque(atom)) {
      path.epoch = newId();
      const outside = { path, target: receiver, key: keys?.length === 1 ? keys[0] : undefined, value };
      return (it.host.writeOutside?.(outside, at) ?? [path]).map((one) => ({ path: one, value }));
    }
    if (atom instanceof Constant) return [{ path, value }];
    if (!keys) {
      writeAnywhere(it, path, atom, key as Value, value, at);
      return [{ path, value }];
    }
    const isWeak = keys.length > 1 || atom.role === 'summary';
    const weak = isWeak
      ? { sources: unionOfSources(sourcesOf(receiver), typeof key === 'object' ? sourcesOf(key) : undefined) }
      : undefined;
    return keys.reduce<Outcome[]>(
      (outcomes, one) => andThen(outcomes, (next) => setOne(it, next, atom, one, value, at, weak)),
      [{ path, value }],
    );
  };
  return unlessNullish(given, receiver, at, (present) =>
    withKey(it, present, key, at, (path, keys) =>
      cases(path, receiver).flatMap((one) => write(one.path, one.atom, keys)),
    ),
  );
}
