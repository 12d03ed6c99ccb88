import type { Node } from 'ts-morph';
import { is } from '../../../src/code/project/index.js';
import { codeIn, declared, type FunctionNode, perNode, quote } from '../code/nodes.js';
import { call, parametersOf } from '../run/calls.js';
import { isTruthy } from '../run/conditions.js';
import { handOut, matters } from '../run/escape.js';
import { copyProperties } from '../run/literals.js';
import { readMember } from '../run/members.js';
import { calculate, hasKey } from '../run/operators.js';
import { settle } from '../run/promises.js';
import type { Run } from '../run/run.js';
import { Thrown } from '../run/signals.js';
import { setAnyState } from '../run/unread.js';
import { Closure, FALSY, isThing, itemsOf, Known, Opaque, Thing, UNDEFINED, type Value } from '../run/values.js';
import { blur, writeElement, writeMember } from '../run/writes.js';
import type { Builtin } from './index.js';

const assign: Builtin = ([target, ...sources], site, at) => {
  if (!(target instanceof Thing) || !is(site, 'CallExpression')) return undefined;
  for (const [index, source] of sources.entries()) {
    const keys = [...target.cells].flatMap(([key, cell]) =>
      typeof key === 'string' && !(cell instanceof Closure) ? key : [],
    );
    const node = site.getArguments()[index + 1] ?? site;
    if (copyProperties(source, node, keys, at, (key, value) => writeMember(target, key, value, site, at))) continue;
    if (target.field) at.run.affect(site);
    else target.open = true;
  }
  return target;
};

function listing(part: (key: Known, value: Value, run: Run) => Value): Builtin {
  return ([source], site, at) => {
    if (!isThing(source, 'object') || source.open) return undefined;
    // The order of an object's keys is the language's: integers first.
    const keys = Object.keys(Object.fromEntries([...source.cells.keys()].map((key) => [key, 0])));
    return at.run.list(keys.map((key) => part(new Known(key), readMember(source, key, site, at), at.run)));
  };
}

function collection(kind: 'set' | 'map'): Builtin {
  return ([source], _site, { run }) => {
    const items = source ? itemsOf(source) : [];
    const keys = items?.map((item) => (kind === 'map' ? itemsOf(item)?.[0] : item));
    const isPlain =
      keys?.every((key) => key instanceof Known) && new Set(keys.map(({ value }) => value)).size === keys.length;
    return isPlain ? run.make(kind, [], items) : undefined;
  };
}

function deepCopy(value: Value, run: Run, depth = 0): Value {
  if (!(value instanceof Thing) || !(value.isCollection || value.kind === 'object')) return value;
  if (depth > 16) return run.unknown('copy');
  const cells = [...value.cells].map(([key, cell]) => [key, deepCopy(cell, run, depth + 1)] as const);
  const items = value.items.map((item) => deepCopy(item, run, depth + 1));
  return Object.assign(run.make(value.kind, cells, items), { open: value.open, isAliased: value.isAliased });
}

/** Immer's `produce`: a recipe changes a draft, or returns what replaces it. */
function produce(base: Value, recipe: (draft: Value) => Value, run: Run): Value {
  const draft = deepCopy(base, run);
  const written = run.journal.length;
  const result = recipe(draft);
  if (result !== draft && !(result instanceof Known && result.value === undefined)) return result;
  const isChanged = run.journal.slice(written).some(({ target }) => target instanceof Thing && target.kind !== 'scope');
  return isChanged || draft instanceof Opaque ? draft : base;
}

const immer: Builtin = ([base, recipe], site, at) =>
  base && recipe instanceof Closure ? produce(base, (draft) => call(recipe, [draft], site, at), at.run) : undefined;

function settledPromise(outcome: 'resolved' | 'rejected'): Builtin {
  return ([value], _site, { run }) => {
    const promise = run.make('promise');
    settle(run, promise, outcome, value ?? UNDEFINED);
    return promise;
  };
}

/** Whether an executor takes `reject`, throws, or resolves with what may be another promise. */
const mayReject = perNode((executor: FunctionNode): boolean => {
  const [resolve, reject] = parametersOf(executor);
  const passesOn = (node: Node) =>
    is(node, 'CallExpression') &&
    declared(node.getExpression()) === resolve &&
    node.getArguments().some((arg) => /^Promise|^any$/.test(arg.getType().getText()));
  return !!reject || codeIn(executor).some((node) => is(node, 'ThrowStatement') || passesOn(node));
});

/** What the executor does is followed. When the promise settles, and how, is left open. */
const newPromise: Builtin = ([executor], site, at) => {
  const { run } = at;
  if (!(executor instanceof Closure)) return undefined;
  try {
    if (matters(executor, run)) call(executor, [run.unknown('resolve'), run.unknown('reject')], site, at);
  } catch (signal) {
    if (!(signal instanceof Thrown)) throw signal;
  }
  const resolves = !mayReject(executor.node);
  return run.unknown('promise', { not: FALSY, awaited: resolves, resolves });
};

const defineProperty: Builtin = ([target, key, descriptor], site, at) => {
  if (!(target instanceof Thing) || !key) return undefined;
  if (descriptor) handOut(descriptor, at.run);
  writeElement(target, key, at.run.unknown('value'), site, at);
  return target;
};

const reflectSet: Builtin = ([owner = UNDEFINED, key = UNDEFINED, value = UNDEFINED], site, at) => {
  writeElement(owner, key, value, site, at);
  return new Known(true);
};

const unknownWrite: Builtin = ([target], site, at) => {
  if (target instanceof Thing && !target.field) blur(target, site, at);
  else if (!(target instanceof Opaque)) setAnyState(site, at);
  return undefined;
};

export const GLOBALS = new Map<string, Builtin>([
  ['Object.assign', assign],
  ['Object.freeze', ([value]) => value],
  ['Object.seal', ([value]) => value],
  ['Object.keys', listing((key) => key)],
  ['Object.values', listing((_key, value) => value)],
  ['Object.entries', listing((key, value, run) => run.list([key, value]))],
  ['Object.hasOwn', ([owner, key], site, { run }) => owner && key && new Known(hasKey(run, key, owner, site))],
  ['Object.defineProperty', defineProperty],
  ['Object.defineProperties', unknownWrite],
  ['Reflect.defineProperty', defineProperty],
  ['Reflect.deleteProperty', unknownWrite],
  ['Reflect.set', reflectSet],
  ['eval', (_args, site, at) => void setAnyState(site, at)],
  ['Array.isArray', ([value]) => (!value || value instanceof Opaque ? undefined : new Known(isThing(value, 'array')))],
  ['Array.from', ([value, map], _site, { run }) => (itemsOf(value) && !map ? run.list(itemsOf(value)!) : undefined)],
  ['Boolean', ([value], site, { run }) => new Known(!!value && isTruthy(run, value, site))],
  ['Number', (args, site, { run }) => calculate(run, args, site, Number)],
  ['String', (args, site, { run }) => calculate(run, args, site, String)],
  ['structuredClone', ([value], _site, { run }) => value && deepCopy(value, run)],
  ['Set', collection('set')],
  ['Map', collection('map')],
  ['Promise', newPromise],
  ['Promise.resolve', settledPromise('resolved')],
  ['Promise.reject', settledPromise('rejected')],
  ['immer', immer],
  ['immer.produce', immer],
]);

const atOnce: Builtin = ([work], site, at) => (work instanceof Closure ? call(work, [], site, at) : undefined);

const assertion: Builtin = ([condition], site, { run }) => {
  // This one only logs.
  if (/^console\b/.test(quote(site))) return undefined;
  if (condition && !isTruthy(run, condition, site)) throw new Thrown(run.unknown('error', { not: FALSY }));
  return UNDEFINED;
};

/** Functions that many packages have under these names, with one meaning. */
export const WRAPPERS = new Map<string, Builtin>([
  ...['batch', 'runInAction', 'flushSync', 'startTransition', 'untracked'].map((name) => [name, atOnce] as const),
  ['assert', assertion],
  ['invariant', assertion],
]);
