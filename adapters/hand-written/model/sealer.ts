import type { Node } from 'ts-morph';
import { is } from '../../../src/code/project/index.js';
import {
  codeIn,
  contains,
  declared,
  enclosingFunction,
  functionOf,
  isLoop,
  isReference,
  perNode,
} from '../code/nodes.js';
import { type Key, useOf } from '../code/usage.js';
import { settled } from '../run/conditions.js';
import { handOut } from '../run/escape.js';
import { mentionsIn, mentionsOf } from '../run/reach.js';
import type { Run } from '../run/run.js';
import { Limit } from '../run/signals.js';
import { Closure, FALSY, isThing, Known, lastingSerial, Namespace, Opaque, Thing, type Value } from '../run/values.js';
import { lookUp, THIS } from '../run/variables.js';
import { changesInPlace } from '../shape/fields.js';

/** Above this, a number that a waiting function has computed is forgotten, since it may count for ever. */
const LARGEST_COUNT = 32;
const DEEPEST = 64;

function frozen(kind: Thing['kind']): Thing {
  return Object.assign(new Thing(lastingSerial(), kind), { frozen: true });
}

const handles: Thing[] = [];
/** Stands for the handle of every timer that is over. */
const SPENT = Object.assign(frozen('timer'), { label: 'spent', open: true });

/** The variables that some mentions need, with those of the local functions among them. */
function withLocalFunctions(starts: Key[]): Key[] {
  const keys = new Set(starts);
  for (const key of keys) {
    const fn = typeof key !== 'string' && enclosingFunction(key) ? functionOf(key) : undefined;
    for (const { start } of fn ? mentionsOf(fn) : []) keys.add(start);
  }
  return [...keys];
}

const capturedBy = perNode((fn: Closure['node']) =>
  withLocalFunctions(mentionsOf(fn).map(({ start }) => start)).filter((key) => key !== THIS || is(fn, 'ArrowFunction')),
);

/** What an async function still needs after an `await`: variables, results so far, and its place in loops. */
const neededAfter = perNode((site: Node): Key[] => {
  const fn = enclosingFunction(site)!;
  const around = [site, ...site.getAncestors().filter((node) => contains(fn, node) && node !== fn)];
  const loop = around.findLast(isLoop);
  const statement = around.find((node) => node.getKindName().endsWith('Statement')) ?? around.at(-1)!;
  const isLater = (node: Node) => node.getPos() >= (loop ?? statement).getPos() && (loop || !contains(site, node));
  const variables = mentionsIn(codeIn(fn).filter(isLater), () => false).map(({ start }) => start);
  const results = codeIn(statement).filter(
    (node) => node.getEnd() <= site.getStart() && !is(node, 'VariableDeclaration', 'BindingElement'),
  );
  return [
    ...new Set([
      ...withLocalFunctions(variables),
      ...results,
      ...around.filter((node) => is(node, 'TryStatement', 'ForOfStatement', 'ForInStatement')),
    ]),
  ];
});

/** Whether a variable is assigned, and seen by more than one function. Copies of it would part ways. */
const isShared = perNode((variable: Node): boolean => {
  const owner = enclosingFunction(variable);
  const isInnerUse = (node: Node) =>
    isReference(node) && declared(node) === variable && enclosingFunction(node) !== owner;
  return useOf(variable).writes.length > 0 && codeIn(owner ?? variable.getSourceFile()).some(isInnerUse);
});

/** An unknown takes the name of its variable, so that where it came from does not tell states apart. */
function named(value: Value, key: Key): Value {
  const name =
    typeof key !== 'string' && is(key, 'VariableDeclaration', 'Parameter', 'BindingElement')
      ? key.getName()
      : undefined;
  return value instanceof Opaque && name ? new Opaque(value.serial, name, value.details) : value;
}

/** Copies what outlives a step into values that never change, and lets go of what cannot be kept. */
export class Sealer {
  /** The handles met so far, each with the one that stands for it. */
  readonly handles = new Map<Thing, Thing>();
  private copies = new Map<Value, Value>();
  private depth = 0;
  private isConstant = false;

  constructor(private readonly run: Run) {}

  /** A copy that shares nothing with other copies. A `constant` is copied once, and is the same object ever after. */
  seal(value: Value, constant: boolean): Value {
    this.copies = new Map();
    this.isConstant = constant;
    return this.copy(value);
  }

  /** Hands a value out, and gives the unknown that is left of it. */
  forget(value: Value, name: string): Opaque {
    handOut(value, this.run);
    return new Opaque(lastingSerial(), name, value instanceof Known ? {} : { not: FALSY });
  }

  private handle(timer: Thing): Thing {
    if (!this.run.tasks.some(({ handle }) => handle === timer)) return SPENT;
    const number = this.handles.size;
    handles[number] ??= Object.assign(frozen('timer'), { label: `handle${number}` });
    if (!this.handles.has(timer)) this.handles.set(timer, handles[number]);
    return this.handles.get(timer)!;
  }

  private copy(given: Value): Value {
    const value = settled(this.run, given);
    if (value instanceof Namespace) return value;
    if (value instanceof Known) {
      const isSmall = Number.isInteger(value.value) && Math.abs(value.value as number) <= LARGEST_COUNT;
      if (value.computed && !isSmall && !this.isConstant) return this.forget(value, 'count');
      return new Known(value.value, this.isConstant ? value.origin : undefined);
    }
    if (value instanceof Opaque) {
      const { among, not } = this.run.knowledge(value);
      const floor = FALSY.filter((one) => not.includes(one));
      return new Opaque(lastingSerial(), value.name, { ...value.details, among, not: floor, kept: true });
    }
    if (++this.depth > DEEPEST)
      throw new Limit(
        this.run.effect ?? this.run.tasks[0]?.site ?? this.run.world.subject.usage.code[0]!,
        'keeps ever more functions or promises inside each other',
      );
    const copy = this.copies.get(value) ?? (value instanceof Closure ? this.closure(value) : this.thing(value));
    this.depth--;
    return copy;
  }

  private closure(value: Closure): Value {
    const scope = value.scope && frozen('scope');
    const self = value.self && !is(value.node, 'ArrowFunction') ? this.copy(value.self) : undefined;
    const copy = new Closure(
      value.node,
      scope,
      self,
      value.boundArguments?.map((one) => this.copy(one)),
    );
    this.copies.set(value, copy);
    if (scope) this.fill(scope, value.scope!, capturedBy(value.node));
    return copy;
  }

  /** One flat scope with the variables that are needed. One that is left out reads as unknown. */
  private fill(into: Thing, scope: Thing, keys: readonly Key[]): void {
    for (const key of keys) {
      const value = lookUp(scope, key);
      if (!value) continue;
      const isVariable = typeof key !== 'string';
      const isChanged =
        isVariable && value instanceof Thing && !value.field && value.kind !== 'timer' && useOf(key).mutated;
      if (isChanged || (isVariable && isShared(key))) handOut(value, this.run);
      else into.cells.set(key, named(this.copy(value), key));
    }
  }

  private thing(value: Thing): Value {
    const { field, kind } = value;
    if (kind === 'timer') return this.isConstant ? this.forget(value, 'timer') : this.handle(value);
    if (field && !field.changes) return this.run.world.homeOf(field);
    if (value.label !== undefined && !field) return value;
    const isEmpty = value.isCollection && value.items.length === 0;
    const isBlank =
      kind === 'object' && !this.isConstant && [...value.cells.values()].every((cell) => cell instanceof Opaque);
    const mayChange = field ? changesInPlace(field) : isEmpty || isBlank || kind === 'promise';
    if (mayChange) return this.forget(field ? new Known(0) : value, field?.name ?? kind);
    return kind === 'reaction' ? this.reaction(value) : this.parts(value);
  }

  private parts(value: Thing): Thing {
    const copy = frozen(value.kind);
    this.copies.set(value, copy);
    copy.open = value.open;
    // Whatever else holds the object gets a copy of its own.
    copy.isAliased = value.kind === 'object' && !this.isConstant && !value.field;
    copy.cells = new Map([...value.cells].map(([key, cell]) => [key, this.copy(cell)]));
    copy.items = value.items.map((item) => this.copy(item));
    return copy;
  }

  private reaction(value: Thing): Thing {
    const copy = frozen('reaction');
    copy.node = value.node;
    for (const [key, cell] of value.cells) {
      if (key === 'scope') {
        const scope = frozen('scope');
        this.fill(scope, cell as Thing, neededAfter(value.node!));
        copy.cells.set(key, scope);
      } else if (key !== 'result') copy.cells.set(key, this.copy(cell));
    }
    const waiting = this.waitingFor(value);
    if (waiting.length > 0)
      copy.cells.set('result', Object.assign(frozen('promise'), { items: waiting.map((one) => this.copy(one)) }));
    return copy;
  }

  /** The reactions that wait for the result of one, without those that only pass it on. */
  private waitingFor(reaction: Thing): Thing[] {
    const result = reaction.cells.get('result');
    const reactions = isThing(result, 'promise') ? (result.items as Thing[]) : [];
    return reactions.flatMap((one) => (one.node ? one : this.waitingFor(one)));
  }
}
