// Which field is the state, and what its values are called.

import {
  type Atom,
  BOOLEAN,
  Constant,
  isOpaque,
  isSameAtom,
  isStatic,
  kindOf,
  kindsOf,
  NULLISH,
  NUMBER,
  openKindsOf,
  optionsOf,
  REFERENCE,
  Ref,
  STRING,
} from '../../../src/code/interpret/index.js';
import { OTHER } from '../../../src/code/interpret/values.js';
import { placeOf } from '../../../src/code/ir/syntax.js';
import { Domain } from './domain.js';
import { displayName, type Field, pathOf } from './fields.js';
import type { Comparison, Usage } from './usage.js';

/** How much a field looks like the state of a machine. A `holder` only has something or not. */
export const Likeness = { none: 0, holder: 1, flag: 2, untested: 3, plain: 4, hinted: 5, named: 6 } as const;

/** The names of copies of a state that was, or is to be. */
const ANOTHER_TIME =
  /^_*(initial|default|prev|previous|last|old|saved|revert|next|target|desired)([A-Z_]|$)|^(prev|old|next)state$/;

const isProper = (atom: Atom): atom is Constant => atom instanceof Constant && !(kindOf(atom) & NULLISH);

/** The tests of the field's own value, and not of something that was only decided by it. */
export function testsOf(field: Field, usage: Usage): Comparison[] {
  const [own, open] = [optionsOf(field.value), openKindsOf(field.value)];
  const isOwn = ({ subject }: Comparison) =>
    !(subject.open & ~open & ~NULLISH & ~(kindsOf(field.value) & BOOLEAN)) &&
    (subject.options.length > 0 || subject.name === field.name) &&
    subject.options.every(
      (atom) => !isProper(atom) || own.some((one) => isSameAtom(one, atom)) || (open && subject.name === field.name),
    );
  return field.slots.flatMap((slot) => usage.testsOf(slot)).filter(isOwn);
}

/** The constants that a field is compared with, where they are of a kind that it holds. */
function comparedWith(field: Field, usage: Usage): Constant[] {
  const kinds = optionsOf(field.value).reduce((all, atom) => all | kindOf(atom), 0) || openKindsOf(field.value);
  const isEquality = ({ node }: Comparison) =>
    node?.type === 'SwitchCase' ||
    node?.type === 'CallExpression' ||
    (node?.type === 'BinaryExpression' && node.operator.includes('=') && !/[<>]/.test(node.operator));
  const constants = testsOf(field, usage).flatMap((test) =>
    test.constant && (isEquality(test) || test.constant.name) ? test.constant : [],
  );
  return constants.filter(
    (constant) => isProper(constant) && [STRING, NUMBER, OTHER].some((type) => type & kinds && type & kindOf(constant)),
  );
}

function finiteType(field: Field) {
  const type = field.type();
  const hasFewValues = type?.kinds.length === 0 && type.values.filter(({ value }) => value != null).length > 1;
  return hasFewValues ? type : undefined;
}

const holdsWork = ({ value }: Field) =>
  optionsOf(value).some((atom) => atom instanceof Ref && (atom.kind === 'task' || atom.kind === 'promise'));

export const mayBeState = (field: Field): boolean =>
  field.changes && field.name !== '' && (!holdsWork(field) || isHolder(field));

/** Whether all that matters of a field is whether it holds something. */
export const isPresence = (field: Field, usage: Usage): boolean =>
  isHolder(field) &&
  likenessOf(field, usage, false) <= Likeness.holder &&
  (holdsWork(field) || testsOf(field, usage).length > 0);

/** The different classes, functions or constant objects that a field may hold. */
function objectStates(field: Field): number {
  const refs = optionsOf(field.value).filter((atom) => atom instanceof Ref);
  const names = refs.map((ref) =>
    ref.kind === 'function'
      ? ref.site.details.code?.name
      : ref.kind === 'object' && ref.site.details.name
        ? ref.site.details.name
        : isStatic(ref)
          ? ref
          : undefined,
  );
  return names.includes(undefined) ? 0 : new Set(names).size;
}

function isHolder({ value }: Field): boolean {
  const isEmpty = (atom: Atom) => atom instanceof Constant && !atom.value;
  return (
    optionsOf(value).some(isEmpty) &&
    !!(kindsOf(value) & REFERENCE) &&
    optionsOf(value).every((atom) => atom instanceof Ref || isEmpty(atom))
  );
}

function likenessOf(field: Field, usage: Usage, isReturned: boolean): number {
  if (!mayBeState(field)) return Likeness.none;
  if (holdsWork(field)) return Likeness.holder;
  const { name, parent, value } = field;
  const isTested = testsOf(field, usage).length > 0;
  const isTag = /^(type|kind|tag|_tag|name|value|current)$/.test(name) && /stat(e|us)$/i.test(parent?.name ?? '');
  const isNamed = /^_*(current_?)?(state|status)_*$/i.test(name) || isTag;
  const isHinted = /stat(e|us)_*$/i.test(name);
  const constants = optionsOf(value).filter(isProper);
  const isBoolean =
    kindsOf(value) & BOOLEAN &&
    constants.every((one) => kindOf(one) & BOOLEAN) &&
    !(kindsOf(value) & REFERENCE && optionsOf(value).some((atom) => atom instanceof Ref));
  const type = finiteType(field);
  if (
    type
      ? type.values.every((one) => one.value == null || typeof one.value === 'boolean')
      : isBoolean && constants.length > 0
  )
    return isTested ? Likeness.flag : Likeness.none;
  if (!type && constants.length < 2 && objectStates(field) > 1 && (isNamed || isHinted))
    return isNamed ? Likeness.hinted : Likeness.plain;
  const spelt = constants.filter(({ isComputed }) => !isComputed);
  const compared = comparedWith(field, usage);
  const isVague = spelt.length < constants.length || !!(openKindsOf(value) & ~NULLISH);
  const isDeliberate =
    !isVague ||
    isHinted ||
    isNamed ||
    (spelt.some((one) => one.name) &&
      field.slots.some((slot) => usage.givenNames.has(slot)) &&
      !(kindsOf(value) & NUMBER && (spelt.length < constants.length || compared.length < 2)));
  const count = new Set([...spelt, ...(isNamed || isHinted ? compared : [])].map((one) => one.value)).size;
  const actsFinite =
    count > 1 &&
    isDeliberate &&
    (compared.length > 0 || isNamed || isHinted || (isReturned && !isVague && !(kindsOf(value) & NUMBER)));
  if (!type && !actsFinite) return isTested && isHolder(field) ? Likeness.holder : Likeness.none;
  if (isTested || isReturned || isTag) return isNamed ? Likeness.named : isHinted ? Likeness.hinted : Likeness.plain;
  // It may be tested by a pattern or in another file, where its name does not show.
  if (isNamed) return Likeness.hinted;
  return isHinted || /^_*(phase|stage|step|mode)$/.test(name) ? Likeness.untested : Likeness.none;
}

/** The fields that look most like the state, and how much. A tie is left only where nothing tells them apart. */
export function candidatesIn(
  fields: readonly Field[],
  usage: Usage,
  isReturned: boolean,
): { likeness: number; fields: Field[] } {
  const rated = fields.map((field) => ({ field, likeness: likenessOf(field, usage, isReturned) }));
  const likeness = Math.max(Likeness.none, ...rated.map((one) => one.likeness));
  let best = rated.filter((one) => likeness && one.likeness === likeness).map(({ field }) => field);
  const preferences: ((field: Field) => number)[] = [
    (field) => Number(!pathOf(field).some(({ name }) => ANOTHER_TIME.test(name))),
    (field) => Number(/(phase|stage|step|mode)$/i.test(field.name)),
    // A ref beside a state is its mirror.
    (field) => Number(field.root.site.details.cellKey !== 'current'),
    (field) => Number(!holdsWork(field)),
    (field) => -pathOf(field).filter(({ name }) => name).length,
    (field) => (likeness > Likeness.flag ? domainOf(field, usage).members.length : testsOf(field, usage).length),
  ];
  for (const score of preferences) {
    const most = Math.max(...best.map(score));
    best = best.filter((field) => score(field) === most);
  }
  best = best.filter((field, i) => best.findIndex((other) => displayName(other) === displayName(field)) === i);
  return { likeness, fields: likeness === Likeness.holder ? best.slice(0, 1) : best };
}

export function domainOf(
  field: Field,
  usage: Usage,
  nameOfObject: (ref: Ref) => string | undefined = () => undefined,
): Domain {
  const type = finiteType(field);
  const domain = new Domain(!type && !optionsOf(field.value).some(isOpaque));
  const mentioned = [
    ...optionsOf(field.value)
      .filter(isProper)
      .filter(({ isComputed }) => !isComputed),
    ...comparedWith(field, usage),
  ];
  const add = (value: Constant['value'], given?: string, source?: () => ReturnType<typeof placeOf>) => {
    const same = mentioned.filter((one) => one.value === value);
    const name = given ?? usage.nameOf(value, mentioned);
    const origin = same.find((one) => one.origin)?.origin;
    const aliases = [
      ...same.flatMap((one) => one.name ?? []),
      ...(typeof value === 'string' && !isOpaque(new Constant(value)) ? [value] : []),
    ];
    domain.add(new Constant(value, undefined, name), name, {
      locate: () => source?.() ?? (name && origin ? placeOf(origin) : undefined),
      aliases,
    });
  };
  for (const { value, name, source } of type?.values ?? []) if (value != null) add(value, name, source);
  for (const { value } of type ? [] : mentioned) add(value);
  for (const atom of optionsOf(field.value)) if (atom instanceof Ref && !type) domain.add(atom, nameOfObject(atom));
  return domain;
}
