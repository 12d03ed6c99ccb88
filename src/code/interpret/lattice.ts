// What is known of values, as sets: their union, their inclusion, and their split by a question.

import type { DeclaredType, Primitive } from '../ir/syntax.js';
import {
  ABSENT,
  ANY,
  type Atom,
  BOOLEAN,
  Constant,
  FALSE,
  type Filter,
  isOpaque,
  Kinds,
  type Knowledge,
  NULLISH,
  NUMBER,
  OTHER,
  type Provenance,
  REFERENCE,
  Ref,
  type Slot,
  STRING,
  TRUE,
  UNDEFINED,
  Unknown,
  unknown,
  type Value,
} from './values.js';

/** More computed values than this stand for any of their kind, which is what makes loops and searches end. */
const MOST_COMPUTED = 3;
const MOST_SOURCES = 12;

/** The kinds that have one value. */
const SINGLETONS = new Map<number, Constant>([
  [Kinds.true, TRUE],
  [Kinds.false, FALSE],
  [Kinds.undefined, UNDEFINED],
  [Kinds.null, new Constant(null)],
  [Kinds.emptyString, new Constant('')],
]);
const FINITE = NULLISH | BOOLEAN | Kinds.emptyString;

export const TRUTHY: Filter = { surely: Kinds.true | Kinds.string | Kinds.number | REFERENCE | Kinds.other };
export const IS_NULLISH: Filter = { surely: NULLISH };
export const IS_UNDEFINED: Filter = { surely: Kinds.undefined };

export function kindOf(atom: Atom): number {
  if (atom instanceof Ref) return atom.kind === 'function' ? Kinds.function : Kinds.object;
  const { value } = atom;
  if (typeof value === 'string') return value ? Kinds.string : Kinds.emptyString;
  if (typeof value === 'number') return value ? Kinds.number : Kinds.zero;
  if (typeof value === 'boolean') return value ? Kinds.true : Kinds.false;
  if (value === 0n) return Kinds.zeroBigint;
  return value === undefined ? Kinds.undefined : value === null ? Kinds.null : Kinds.other;
}

export const knowledgeOf = (value: Value): Knowledge =>
  value instanceof Unknown ? value : { options: [value], open: 0 };
export const optionsOf = (value: Value): readonly Atom[] => (value instanceof Unknown ? value.options : [value]);
export const openKindsOf = (value: Value): number => (value instanceof Unknown ? value.open : 0);
export const sourcesOf = (value: Value): readonly Slot[] | undefined =>
  value instanceof Unknown ? value.sources : undefined;

/** Every kind that a value may have. */
export function kindsOf(value: Value): number {
  return optionsOf(value).reduce(
    (kinds, atom) => kinds | (isOpaque(atom) ? ANY & ~NULLISH : kindOf(atom)),
    openKindsOf(value),
  );
}

export function isSameAtom(a: Atom, b: Atom): boolean {
  return a === b || (a instanceof Constant && b instanceof Constant && Object.is(a.value, b.value));
}

/** Everything that a value may be, if that can be listed. */
export function listed(value: Value): readonly Atom[] | undefined {
  if (!(value instanceof Unknown)) return [value];
  if (value.open & ~FINITE) return undefined;
  const singletons = [...SINGLETONS].filter(([kind]) => value.open & kind).map(([, constant]) => constant);
  return [...value.options, ...singletons.filter((one) => !value.options.some((atom) => isSameAtom(atom, one)))];
}

/** The value that some knowledge describes. Undefined if there is none. */
export function valueFrom(knowledge: Knowledge, provenance?: Provenance): Value | undefined {
  const { options, open } = knowledge;
  if (options.length === 0 && open === 0) return undefined;
  const [only] = options;
  // A summary keeps its sources, since tracking them might tell which object it is.
  const isVague = only instanceof Ref && only.role === 'summary' && provenance?.sources;
  if (options.length === 1 && !isVague && (open === 0 || (SINGLETONS.has(open) && open === kindOf(only!)))) return only;
  return (options.length === 0 && SINGLETONS.get(open)) || new Unknown(knowledge, provenance);
}

export function unionOfSources(
  a: readonly Slot[] | undefined,
  b: readonly Slot[] | undefined,
): readonly Slot[] | undefined {
  if (!a || !b || a === b) return a ?? b;
  const added = b.filter((slot) => !a.includes(slot));
  return added.length === 0 ? a : [...a, ...added].slice(0, MOST_SOURCES);
}

function admits({ options, open, excluded }: Knowledge, atom: Atom): boolean {
  if (options.some((one) => isSameAtom(one, atom))) return true;
  // The objects of known code are always listed, so that they are not lost from sight.
  if (atom instanceof Ref || atom === ABSENT || isOpaque(atom)) return false;
  const kind = kindOf(atom);
  // Known code's `null` is kept too: reading through it throws, while a value of other code is taken at its word.
  return (open & kind & ~NULLISH) !== 0 && !excluded?.includes(atom.value);
}

export function covers(larger: Value, smaller: Value): boolean {
  const [big, small] = [knowledgeOf(larger), knowledgeOf(smaller)];
  const rest = small.open & ~big.open;
  const others = rest ? listed(unknown(rest)) : [];
  return (
    !!others &&
    [...small.options, ...others].every((atom) => admits(big, atom)) &&
    (!small.open || (big.excluded ?? []).every((value) => small.excluded?.includes(value)))
  );
}

function unite(a: Knowledge, b: Knowledge): Knowledge {
  let open = a.open | b.open;
  let options = [...a.options, ...b.options.filter((atom) => !a.options.some((one) => isSameAtom(one, atom)))];
  const isComputed = (atom: Atom) => atom instanceof Constant && atom.isComputed;
  const counted = options.filter(isComputed);
  for (const kinds of [NUMBER, STRING, OTHER]) {
    const own = counted.filter((atom) => kindOf(atom) & kinds);
    if (own.length > MOST_COMPUTED || (own.length > 0 && open & kinds & ~FINITE)) {
      open |= kinds;
      options = options.filter((atom) => !own.includes(atom));
    }
  }
  const excludedBy = (side: Knowledge, value: Primitive) => !admits(side, new Constant(value));
  const excluded = (a.excluded ?? b.excluded)?.filter((value) => excludedBy(a, value) && excludedBy(b, value));
  return { options, open, excluded: excluded?.length ? excluded : undefined };
}

/** A new value that may be either, or the value itself if they are the same. */
export function join(a: Value, b: Value, sources?: readonly Slot[]): Value {
  if (a === b || (!(a instanceof Unknown) && !(b instanceof Unknown) && isSameAtom(a, b))) return a;
  const [first, second] = [a, b].filter((value) => value instanceof Unknown);
  const opened = [first, second].filter((value) => value?.open);
  return new Unknown(unite(knowledgeOf(a), knowledgeOf(b)), {
    name: first?.name ?? second?.name,
    sources: unionOfSources(unionOfSources(first?.sources, second?.sources), sources),
    type: opened.every((value) => value!.type === opened[0]!.type) ? opened[0]?.type : undefined,
    path: opened.every((value) => value!.path === opened[0]!.path) ? opened[0]?.path : undefined,
  });
}

/** Undefined for no values. */
export function joinAll(values: Iterable<Value | undefined>): Value | undefined {
  let all: Value | undefined;
  for (const value of values) if (value) all = all ? join(all, value) : value;
  return all;
}

/** A value that may be the same things, and has nothing else to do with this one. */
export function another(value: Value, provenance: Provenance = {}): Value {
  const { name, sources, type, path } = value instanceof Unknown ? value : ({} as Provenance);
  const all = { name: provenance.name ?? name, sources: unionOfSources(sources, provenance.sources), type, path };
  return value instanceof Constant ? value : valueFrom(knowledgeOf(value), all)!;
}

export function mapOptions(value: Value, map: (atom: Atom) => Atom | undefined): Value | undefined {
  if (!(value instanceof Unknown)) return map(value);
  const mapped = value.options.map(map);
  if (mapped.every((atom, i) => atom === value.options[i])) return value;
  const options = [...new Set(mapped)].filter((atom) => atom !== undefined);
  return valueFrom({ ...value, options }, { ...value, test: undefined });
}

export const mayBeAbsent = (value: Value): boolean => optionsOf(value).includes(ABSENT);
export const ifPresent = (value: Value): Value | undefined =>
  mapOptions(value, (atom) => (atom === ABSENT ? undefined : atom));

/** `===`, or undefined where it cannot be told. */
export function areEqual(a: Atom, b: Atom): boolean | undefined {
  if (a instanceof Ref && b instanceof Ref) {
    if (a !== b && a.kind === b.kind && (a.site.details.mayBeAnother || b.site.details.mayBeAnother)) return undefined;
    return a.site === b.site && (a.role === 'summary' || b.role === 'summary') ? undefined : a === b;
  }
  if (isOpaque(a) !== isOpaque(b)) return (kindOf(a) | kindOf(b)) & NULLISH ? false : undefined;
  return a instanceof Constant && b instanceof Constant && a.value === b.value;
}

function answerFor(atom: Atom, { surely, maybe = 0, values = [] }: Filter): boolean | undefined {
  const answers = values.map((value) => areEqual(atom, value));
  if (answers.includes(true)) return true;
  if (isOpaque(atom) && (surely | maybe) & ~NULLISH) return undefined;
  const kind = kindOf(atom);
  if (kind & surely) return true;
  if (kind & maybe && atom instanceof Constant) return Boolean(atom.value);
  return answers.includes(undefined) ? undefined : false;
}

/** What is known of a value where the answer is yes, and where it is no. Undefined for an answer that cannot be. */
export function partition(value: Value, filter: Filter): [Knowledge | undefined, Knowledge | undefined] {
  const { options, open, excluded = [] } = knowledgeOf(value);
  const answers = options.map((atom) => answerFor(atom, filter));
  const yes = {
    options: options.filter((_, i) => answers[i] !== false),
    open: open & (filter.surely | (filter.maybe ?? 0)),
    excluded,
  };
  const no = { options: options.filter((_, i) => answers[i] !== true), open: open & ~filter.surely, excluded };
  for (const atom of open ? (filter.values ?? []) : []) {
    const kind = isOpaque(atom) ? STRING | NUMBER | REFERENCE | OTHER : kindOf(atom);
    if (!(open & kind) || (atom instanceof Constant && (excluded.includes(atom.value) || Number.isNaN(atom.value))))
      continue;
    if (!yes.options.some((one) => isSameAtom(one, atom))) yes.options.push(atom);
    if (SINGLETONS.has(kind)) no.open &= ~kind;
    else if (atom instanceof Constant) no.excluded = [...no.excluded, atom.value];
  }
  const orNothing = (side: Knowledge) => (side.options.length > 0 || side.open ? side : undefined);
  return [orNothing(yes), orNothing(no)];
}

const DECLARED_KINDS = {
  string: STRING,
  number: NUMBER,
  object: REFERENCE,
  promise: Kinds.object,
  function: Kinds.function,
};

/** Any value of a declared type, or of any type if there is none. */
export function valueOfType(type: DeclaredType | undefined, provenance: Provenance = {}): Value {
  if (!type) return unknown(ANY, provenance);
  const constants = type.values.map(({ value, name }) => new Constant(value, undefined, name));
  const isKind = (constant: Constant) => kindOf(constant) & (NULLISH | BOOLEAN);
  const open = [...type.kinds.map((kind) => DECLARED_KINDS[kind]), ...constants.map(isKind)].reduce((a, b) => a | b, 0);
  const options = constants.filter((constant) => !isKind(constant));
  // `void` promises nothing about the value.
  if (options.length === 0 && !(open & ~Kinds.undefined)) return unknown(ANY, { ...provenance, type });
  return valueFrom({ options, open }, { ...provenance, type })!;
}
