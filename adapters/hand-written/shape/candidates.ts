import type { Node } from 'ts-morph';
import { constantOf } from '../code/constants.js';
import { originsOf } from '../code/origins.js';
import { isBoolean } from '../code/types.js';
import type { Usage } from '../code/usage.js';
import { Domain } from './domain.js';
import { type Field, pathOf } from './fields.js';

/** How much a field looks like the state of a machine. */
export const Likeness = { none: 0, flag: 1, untested: 2, plain: 3, hinted: 4, named: 5 } as const;

/** The names of copies of a state that was, or is to be. */
const ANOTHER_TIME = /^_*(initial|default|prev|previous|last|old|saved|revert|next|target|desired)([A-Z_]|$)/;

export function assignedTo(field: Field, usage: Usage): Node[] {
  return originsOf(field.sources, usage);
}

export function domainOf(field: Field, usage: Usage): Domain {
  const assigned = assignedTo(field, usage);
  const kinds = new Set(assigned.flatMap((node) => constantOf(node) ?? []).map(({ value }) => typeof value));
  const compared = originsOf(field.use.compared, usage).filter((node) => kinds.has(typeof constantOf(node)?.value));
  return new Domain(field.values, [...assigned, ...compared]);
}

export function mayBeState(field: Field): boolean {
  return field.changes && (field.role === 'value' || field.role === 'reference');
}

/** A number or a string is a state only if it is given constants and is compared with them. */
function actsFinite(field: Field, usage: Usage): boolean {
  const { use } = field;
  if (use.counted || use.holdsTimer) return false;
  const assigned = assignedTo(field, usage).map((node) => constantOf(node));
  const proper = assigned.filter((one) => one?.value !== undefined && one.value !== null);
  const isCompared = use.compared.some((node) => constantOf(node)) || (use.tested && /state$/i.test(field.name));
  const isDeliberate =
    assigned.every((one) => one) || proper.some((one) => one?.name) || /stat(e|us)$/i.test(field.name);
  return new Set(proper.map((one) => one?.value)).size > 1 && isCompared && isDeliberate;
}

function likenessOf(field: Field, usage: Usage): number {
  if (!mayBeState(field) || !(field.values ? field.values.length > 1 : actsFinite(field, usage))) return Likeness.none;
  const { name, parent, use, types } = field;
  if (isBoolean(domainOf(field, usage).members)) return use.tested ? Likeness.flag : Likeness.none;
  const isTag = /^(type|kind|tag|_tag|name|value)$/.test(name) && /state$/i.test(parent!.name);
  const isNamed = /^_*(current_?)?(state|status)_*$/i.test(name) || isTag;
  const isHinted = /stat(e|us)_*$/i.test(name) || types.some((type) => /stat(e|us)$/i.test(type.getText()));
  if (use.tested || field.results || isTag)
    return isNamed ? Likeness.named : isHinted ? Likeness.hinted : Likeness.plain;
  // It may be tested by a pattern or through a helper, where its name does not show.
  if (isNamed) return Likeness.hinted;
  return isHinted || pathOf(field)[0]!.results ? Likeness.untested : Likeness.none;
}

/** The fields that look most like the state, and how much. */
export function candidatesIn(fields: readonly Field[], usage: Usage): { likeness: number; fields: Field[] } {
  const rated = fields.map((field) => ({ field, likeness: likenessOf(field, usage) }));
  const likeness = Math.max(Likeness.none, ...rated.map((one) => one.likeness));
  const best = rated.filter((one) => likeness && one.likeness === likeness).map(({ field }) => field);
  const present = best.filter((field) => !pathOf(field).some(({ name }) => ANOTHER_TIME.test(name)));
  return { likeness, fields: present.length > 0 ? present : best };
}
