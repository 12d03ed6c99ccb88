import type { Node } from 'ts-morph';
import {
  type ArrayValue,
  type Hole,
  keyOf,
  known,
  type Member,
  member,
  type ObjectValue,
  primitive,
  truthOf,
  unknown,
  type Value,
} from './value.js';

type Apply = (callee: Value, args: readonly Member[], at: Node) => Value;

/** Members and holes in the order in which a literal or `Object.assign` adds them. */
export class ObjectBuilder {
  private readonly members = new Map<string, Member>();
  private readonly holes: Hole[] = [];

  set(key: Value, one: Member, keyAt = key.node): void {
    const name = keyOf(key);
    if (name === undefined) this.holes.push({ at: one.at, keyed: { key: known(key, keyAt), member: one } });
    else this.members.set(name, one);
  }

  spread(value: Value, at: Node): void {
    if (value.kind === 'object') {
      for (const [key, one] of value.members) this.members.set(key, one);
      this.holes.push(...new Set(value.holes.filter((hole) => !this.holes.includes(hole))));
    } else if (value.kind !== 'primitive') this.holes.push({ at });
  }

  build(node: Node): ObjectValue {
    // JavaScript lists integer keys first, and XState's document order follows it.
    const order = Object.keys(Object.fromEntries(this.members));
    return {
      kind: 'object',
      node,
      members: new Map(order.map((key) => [key, this.members.get(key)!])),
      holes: this.holes,
    };
  }
}

export function spreadItems(value: Value, at: Node): ArrayValue['items'] {
  return value.kind === 'array'
    ? value.items
    : [{ ...known(value.kind === 'unknown' ? value : unknown(at), at), many: true }];
}

/** The items, if their number is known. */
export function itemsOf(value: Value | undefined): readonly Member[] | undefined {
  return value?.kind === 'array' && !value.items.some((item) => item.many) ? value.items : undefined;
}

const arrayOf = (node: Node, items: ArrayValue['items']): Value => ({ kind: 'array', node, items });

function flattened(node: Node, parts: readonly Member[]): Value {
  const mayBeList = (value: Value) => ['array', 'unknown', 'choice'].includes(value.kind);
  return arrayOf(
    node,
    parts.flatMap((part) => (mayBeList(part.value()) ? spreadItems(part.value(), part.at) : [part])),
  );
}

export function callArrayMethod(
  array: ArrayValue,
  method: string,
  args: readonly Member[],
  at: Node,
  apply: Apply,
): Value {
  const items = itemsOf(array);
  const [first, second] = args;
  if (!items || !first) return unknown(at);
  const visit = (item: Member, index: number, ...before: Member[]) =>
    apply(first.value(), [...before, item, known(primitive(at, index)), known(array)], at);
  const mapped = () => items.map((item, index) => member(item.at, () => visit(item, index)));
  switch (method) {
    case 'map':
      return arrayOf(at, mapped());
    case 'flatMap':
      return flattened(at, mapped());
    case 'concat':
      return flattened(at, [known(array), ...args]);
    case 'filter': {
      const kept = mapped().map((one) => truthOf(one.value()));
      return kept.includes(undefined)
        ? unknown(at)
        : arrayOf(
            at,
            items.filter((_, index) => kept[index]),
          );
    }
    case 'reduce':
      return second ? items.reduce((sum, item, index) => visit(item, index, known(sum)), second.value()) : unknown(at);
    default:
      return unknown(at);
  }
}

function fromEntries(entries: readonly Member[] | undefined, at: Node): Value {
  if (!entries) return unknown(at);
  const object = new ObjectBuilder();
  for (const entry of entries) {
    const [key, value] = itemsOf(entry.value()) ?? [];
    if (key && value) object.set(key.value(), value);
    else object.spread(unknown(entry.at), entry.at);
  }
  return object.build(at);
}

/** The few global functions that configs are built with. */
export function callGlobal(name: string, args: readonly Member[], at: Node): Value {
  const first = args[0]?.value();
  const entries = first?.kind === 'object' && !first.holes.length ? [...first.members] : undefined;
  const list = (item: (key: Member, value: Member) => Member) =>
    entries
      ? arrayOf(
          at,
          entries.map(([key, one]) => item(known(primitive(one.at, key)), one)),
        )
      : unknown(at);
  switch (name) {
    case 'Object.freeze':
    case 'structuredClone':
      return first ?? unknown(at);
    case 'Object.assign': {
      const object = new ObjectBuilder();
      for (const one of args) object.spread(one.value(), one.at);
      return object.build(at);
    }
    case 'Object.fromEntries':
      return fromEntries(itemsOf(first), at);
    case 'Object.keys':
      return list((key) => key);
    case 'Object.values':
      return list((_, value) => value);
    case 'Object.entries':
      return list((key, value) => known(arrayOf(value.at, [key, value])));
    default:
      return unknown(at);
  }
}
