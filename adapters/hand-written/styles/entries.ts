// The functions that outside code holds, as ways to call a machine.
import {
  andThen,
  cases,
  get,
  isInternal,
  type Key,
  type Outcome,
  optionsOf,
  type Path,
  PROTOTYPE,
  Ref,
  UNDEFINED,
  type Value,
} from '../../../src/code/interpret/index.js';
import type { FunctionCode } from '../../../src/code/ir/ir.js';
import { isInLibrary } from '../../../src/code/ir/syntax.js';
import { codeBehind } from '../steps/escape.js';
import { NOT_ENABLED } from '../steps/triggers.js';
import type { Entry, World } from '../steps/world.js';

const DEEPEST = 3;
/** What a store offers beside its own actions. */
const STORE_API = /^(setState|getState|getInitialState|subscribe|getSnapshot|\$\w+)$/;

export const refsIn = (value: Value): Ref[] => optionsOf(value).filter((atom) => atom instanceof Ref);

export const codeOf = (world: World, fn: Ref): FunctionCode | undefined =>
  codeBehind({ read: (ref, key) => world.read(ref, key), view: (value) => value }, fn);

export const isConstructor = ({ owner, node, name }: FunctionCode): boolean =>
  !!owner &&
  (node === owner ||
    owner.body.body.some(
      (member) => member.type === 'MethodDefinition' && member.kind === 'constructor' && member.value === node,
    )) &&
  name !== 'constructor';

/** Every key that an object ever has. */
export function keysOf(world: World, ref: Ref): Key[] {
  return [...new Set([...(ref.site.details.ownKeys?.() ?? []), ...ref.cells.keys()])].filter(
    (key) => !isInternal(key) && refsIn(world.read(ref, key)).length > 0,
  );
}

/** An entry for the function that is at the end of some keys, whichever that is when it is called. */
export function entryAt(name: string, root: Value, keys: readonly Key[], fn: Ref, world: World): Entry {
  const code = codeOf(world, fn);
  const own = fn.site.details.code;
  return {
    name,
    node: code?.node ?? fn.site.place!,
    parameters: (code ?? own)?.syntax?.params ?? [],
    code,
    fire({ it, at, call, world: now }, start, args, more) {
      const walk = (given: Path, self: Value, value: Value, depth: number): Outcome[] =>
        cases(given, value).flatMap(({ path, atom }): Outcome[] => {
          const isLast = depth === keys.length;
          if (!(atom instanceof Ref) || (isLast && atom.kind !== 'function')) return [{ path, value: NOT_ENABLED }];
          if (isLast) return call(path, value, self, args, more);
          return andThen(get(it, path, value, keys[depth]!, at), (next, part) => walk(next, value, part, depth + 1));
        });
      return walk(start, UNDEFINED, root instanceof Ref ? now.own(root) : root, 0);
    },
  };
}

interface Reach {
  /** Whether a function of a library, such as React's `dispatch`, counts. */
  withLibrary?: boolean;
}

/** The entries for what is at the end of some keys: a function, or an object with functions in it. */
export function entriesUnder(
  world: World,
  name: string,
  root: Value,
  keys: readonly Key[],
  { withLibrary }: Reach = {},
): Entry[] {
  const entries = new Map<string, Entry>();
  const seen = new Set<Ref>();
  const visit = (refs: Ref[], path: readonly Key[], own: string, depth: number): void => {
    for (const ref of refs) {
      const { code: direct, cellKey } = ref.site.details;
      const code = ref.kind === 'function' ? codeOf(world, ref) : undefined;
      const isOffered = code
        ? !isConstructor(code)
        : direct && ref.kind === 'function' && withLibrary && !STORE_API.test(own);
      const id = path.map(String).join('.');
      const known = /^\d+$/.test(own) ? (code?.name ?? direct?.name ?? own) : own;
      if (isOffered && !entries.has(id)) entries.set(id, entryAt(known, root, path, ref, world));
      if (seen.has(ref) || depth >= DEEPEST || cellKey || !(ref.kind === 'object' || ref.kind === 'array' || code))
        continue;
      seen.add(ref);
      const isUsers = (one: Ref) => !!one.site.details.node && !isInLibrary(one.site.details.node);
      const owners = [ref];
      for (const owner of owners)
        owners.push(...refsIn(world.read(owner, PROTOTYPE)).filter((one) => isUsers(one) && !owners.includes(one)));
      for (const owner of owners) {
        for (const key of keysOf(world, owner).filter(
          (one) => one !== 'constructor' && one !== 'prototype' && !String(one).startsWith('#'),
        )) {
          visit(
            refsIn(world.read(owner, key)),
            [...path, key],
            typeof key === 'symbol' ? (key.description ?? 'symbol') : key,
            depth + 1,
          );
        }
      }
    }
  };
  const start = keys.reduce<Ref[]>((refs, key) => refs.flatMap((ref) => refsIn(world.read(ref, key))), refsIn(root));
  visit(start, keys, name, 0);
  return [...entries.values()];
}

/** The actions of the stores that a machine has made. */
export function storeEntries(world: World): Entry[] {
  return world.stores.flatMap(({ cell, events }) => {
    if (!events) return entriesUnder(world, 'store', cell, [cell.site.details.cellKey!], { withLibrary: true });
    return entriesUnder(world, 'store', events, [], { withLibrary: true }).map((entry) => ({
      ...entry,
      parameters: [],
      takesPayload: true,
      node: entry.code?.node ?? cell.site.place!,
    }));
  });
}

/** The handlers in what a component has rendered, and its being rendered with other props. */
export function viewEntries(world: World, parameters: Entry['parameters']): Entry[] {
  const { handle, setting } = world;
  const handlers = entriesUnder(world, 'handlers', handle, ['value', 'handlers'], { withLibrary: true });
  const rerender = entriesUnder(world, 'rerender', handle, ['value', 'rerender'], { withLibrary: true });
  // A line tells apart only the handlers that would otherwise have one name.
  const plain = ({ name }: Entry) => name.replace(/ \d+$/, '');
  const nameOf = (entry: Entry) =>
    handlers.filter((other) => plain(other) === plain(entry)).length > 1 ? entry.name.replace(' ', '_') : plain(entry);
  return [
    ...handlers.map((entry) => ({ ...entry, name: nameOf(entry) })),
    ...rerender.map((entry) => ({ ...entry, parameters, node: setting.subject.node, takesProps: true })),
  ];
}

/** Each entry once. Two that call the same function under the same name are one. */
export function distinct(entries: readonly Entry[]): Entry[] {
  return entries.filter(
    (entry, i) => entries.findIndex(({ name, code }) => name === entry.name && code === entry.code) === i,
  );
}
