import type { Node } from 'ts-morph';
import { lastName, quote } from '../code/nodes.js';
import { MUTATORS } from '../code/usage.js';
import { call } from '../run/calls.js';
import { areEqual, isAmong, isTruthy, settled } from '../run/conditions.js';
import { handOut, matters } from '../run/escape.js';
import { invoke } from '../run/invocation.js';
import { repeat } from '../run/loops.js';
import { readMember } from '../run/members.js';
import type { Context } from '../run/run.js';
import { Limit } from '../run/signals.js';
import { callUnread } from '../run/unread.js';
import { Closure, itemsOf, Known, Opaque, Thing, UNDEFINED, type Value } from '../run/values.js';
import { blur, setItems } from '../run/writes.js';
import type { Builtin } from './index.js';

/** A call of a method of a collection whose members are known. */
class Use {
  constructor(
    readonly owner: Thing,
    readonly args: readonly Value[],
    readonly site: Node,
    readonly at: Context,
  ) {}

  get keys(): readonly Value[] {
    const { kind, items } = this.owner;
    return kind === 'map' ? items.map((pair) => itemsOf(pair)![0]!) : items;
  }

  get values(): readonly Value[] {
    const { kind, items } = this.owner;
    return kind === 'map' ? items.map((pair) => itemsOf(pair)![1] ?? UNDEFINED) : items;
  }

  get position(): number {
    const [wanted = UNDEFINED] = this.args;
    const name = (key: Value) =>
      `${wanted instanceof Opaque ? wanted.name : quote(this.site)} === ${key instanceof Known ? key.value : 'item'}`;
    return this.keys.findIndex((key) => areEqual(this.at.run, key, wanted, { name: name(key), node: this.site }));
  }

  get isPresent(): Known {
    const { keys, site, at } = this;
    const question = { name: lastName(site), node: site };
    const listed = keys.every((key) => key instanceof Known) ? keys.map(({ value }) => value) : undefined;
    return new Known(listed ? isAmong(at.run, this.args[0] ?? UNDEFINED, listed, question) : this.position >= 0);
  }

  readonly apply = (value: Value, index: number): Value => {
    const key = this.owner.kind === 'array' ? new Known(index) : this.keys[index]!;
    const { items } = this.owner;
    const result = call(this.args[0] ?? UNDEFINED, [value, key, this.owner], this.site, this.at);
    if (this.owner.items !== items) throw new Limit(this.site, 'changes a collection while it goes through it');
    return result;
  };

  readonly passes = (value: Value, index: number): boolean =>
    isTruthy(this.at.run, this.apply(value, index), this.site);

  change(items: readonly Value[], result: Value): Value {
    setItems(this.owner, items, this.site, this.at);
    return result;
  }

  list(items: readonly Value[]): Value {
    return this.at.run.list(items);
  }
}

const count = (n: number) => new Known(n, undefined, true);

const METHODS = new Map<string, (use: Use) => Value | undefined>(
  Object.entries({
    includes: (use) => (use.args.length === 1 ? use.isPresent : undefined),
    has: (use) => use.isPresent,
    indexOf: (use) => (use.args.length === 1 ? new Known(use.position) : undefined),
    get: (use) => use.values[use.position] ?? UNDEFINED,
    at: ({ args: [index], values }) =>
      index instanceof Known ? (values.at(Number(index.value)) ?? UNDEFINED) : undefined,
    some: (use) => new Known(use.values.some(use.passes)),
    every: (use) => new Known(use.values.every(use.passes)),
    find: (use) => use.values.find(use.passes) ?? UNDEFINED,
    findLast: (use) => use.values.findLast(use.passes) ?? UNDEFINED,
    findIndex: (use) => new Known(use.values.findIndex(use.passes)),
    filter: (use) => use.list(use.values.filter(use.passes)),
    map: (use) => use.list(use.values.map(use.apply)),
    forEach: (use) => use.values.map(use.apply) && UNDEFINED,
    reduce({ args: [step, first], values, site, at }) {
      return first && values.reduce((sum, value, i) => call(step!, [sum, value, new Known(i)], site, at), first);
    },
    keys: (use) => (use.owner.kind === 'array' ? undefined : use.list(use.keys)),
    values: (use) => use.list(use.values),
    slice: (use) =>
      use.args.every((arg) => arg instanceof Known)
        ? use.list(use.values.slice(...use.args.map(({ value }) => value as number)))
        : undefined,
    push: (use) => use.change([...use.values, ...use.args], count(use.values.length + use.args.length)),
    unshift: (use) => use.change([...use.args, ...use.values], count(use.values.length + use.args.length)),
    pop: (use) => use.change(use.values.slice(0, -1), use.values.at(-1) ?? UNDEFINED),
    shift: (use) => use.change(use.values.slice(1), use.values[0] ?? UNDEFINED),
  } satisfies Record<string, (use: Use) => Value | undefined>),
);

const ITERATORS = /^(forEach|map|flatMap|filter|some|every|find(Last)?(Index)?|reduce(Right)?|sort|toSorted)$/;

/** Calls a function for each of an unknown number of unknown members. */
function iterate(owner: Value, work: Closure, site: Node, at: Context): Value {
  const { run } = at;
  const name = owner instanceof Opaque ? owner.name : lastName(site);
  const test = () => run.ask(`${name}.more`, site);
  const items = () => work.node.getParameters().map((parameter) => run.unknown(parameter.getName()));
  if (matters(work, run)) repeat(site, at, { counts: false, test, body: () => void call(work, items(), site, at) });
  return run.unknown(lastName(site));
}

export function collectionMethod(owner: Thing | Opaque, name: string): Builtin<Value> | undefined {
  if (owner instanceof Opaque && !ITERATORS.test(name)) return undefined;
  return (given, site, at) => {
    const args = given.map((arg) => settled(at.run, arg));
    const isKnown = owner instanceof Thing && !owner.open;
    const result = isKnown ? METHODS.get(name)?.(new Use(owner, args, site, at)) : undefined;
    if (result) return result;
    if (isKnown && MUTATORS.has(name)) blur(owner, site, at);
    else handOut(owner, at.run);
    if (args[0] instanceof Closure && ITERATORS.test(name)) return iterate(owner, args[0], site, at);
    if (owner instanceof Opaque) return invoke(readMember(owner, name, site, at), args, site, at);
    return callUnread(site, [at.run.unknown(name), ...args], at);
  };
}
