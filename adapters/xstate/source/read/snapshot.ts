// Turns the interpreter's values into written ones, as they are at one moment: code may go on to change a config.
import { cached, once } from '../../../../src/automaton/lazy.js';
import {
  ABSENT,
  type Atom,
  type Cell,
  Constant,
  enumerableKeys,
  ifPresent,
  isOpaque,
  type Key,
  Kinds,
  NULLISH,
  openKindsOf,
  optionsOf,
  Path,
  type Place,
  PROTOTYPE,
  REST,
  Ref,
  SPREAD,
  UNCHANGED,
  UNDEFINED,
  Unknown,
  type Value,
} from '../../../../src/code/interpret/index.js';
import { isInLibrary, type Syntax } from '../../../../src/code/ir/syntax.js';
import type { Hole, Member, Written, WrittenArray, WrittenMachine } from './written.js';

/** The property in which a row of XState's leaves its name. */
export const CREATOR = '$creator';

const FALSY = NULLISH | Kinds.false | Kinds.emptyString | Kinds.zero | Kinds.zeroBigint;

export const machines = new WeakMap<Ref, WrittenMachine>();
const placeOfCell = new WeakMap<Cell, Syntax>();
/** A property that is copied keeps its value, and so finds its place again. */
const placeOfValue = new WeakMap<Value, Map<Key, Syntax>>();

export function notePlace(_: Path, ref: Ref, key: Key, value: Value, { node }: Place): void {
  const cell = ref.cell(key);
  const isSpeltOut = (node.type === 'Property' || node.type === 'AssignmentExpression') && !isInLibrary(node);
  // A key that is not known is written over all the others.
  if (node.type === 'Property' && node.computed && placeOfCell.has(cell)) return;
  if (isSpeltOut) placeOfValue.set(value, (placeOfValue.get(value) ?? new Map()).set(key, node));
  const place = placeOfValue.get(value)?.get(key);
  if (place) placeOfCell.set(cell, place);
}

function ownPlace(value: Value): Syntax | undefined {
  const [first] = optionsOf(value);
  const node = first instanceof Ref ? first.site.place : first?.origin;
  return node && !isInLibrary(node) ? node : undefined;
}

/** Whether it is an object or an array of no class. */
export const isData = (path: Path, atom: Atom): atom is Ref =>
  atom instanceof Ref && (atom.kind === 'object' || atom.kind === 'array') && path.read(atom, PROTOTYPE) === ABSENT;

/** The plain objects and arrays that some values hold, at any depth. */
export function dataIn(path: Path, values: readonly Value[]): Set<Ref> {
  const within = (value: Value) => optionsOf(path.view(value)).filter((atom) => isData(path, atom));
  const found = new Set(values.flatMap(within));
  for (const ref of found) {
    // A module's exports are evaluated only when they are asked for.
    for (const key of ref.site.details.lookUp ? [] : path.keys(ref))
      for (const inner of within(path.read(ref, key))) found.add(inner);
  }
  return found;
}

function contentsOf(path: Path, ref: Ref): Map<Key, Value> {
  return new Map([...enumerableKeys(path, ref), 'length', REST].map((key) => [key, path.view(path.read(ref, key))]));
}

export class Snapshot {
  private readonly contents = new Map<Ref, Map<Key, Value>>();
  private readonly written = new Map<Ref, Written>();
  private readonly path: Path;

  /** Without a path, it shows the world. */
  constructor(path = new Path(UNCHANGED), roots: readonly Value[] = []) {
    this.path = path.copy();
    for (const ref of dataIn(path, roots)) if (!ref.site.details.lookUp) this.contents.set(ref, contentsOf(path, ref));
  }

  member(value: Value, at: Syntax): Member {
    return { at, value: once(() => this.of(this.path.view(value), at)) };
  }

  private of(raw: Value, node: Syntax): Written {
    if (raw instanceof Ref) return machines.get(raw) ?? cached(this.written, raw, () => this.ofRef(raw, node));
    if (isOpaque(raw)) return { kind: 'unknown', node, raw };
    if (raw === ABSENT) return { kind: 'primitive', node, raw: UNDEFINED, value: undefined, isMissing: true };
    if (raw instanceof Constant) return { kind: 'primitive', node, raw, value: raw.value };
    const options = raw.options.map((atom) => this.of(atom, node));
    if (raw.open & ~FALSY) options.push({ kind: 'unknown', node, raw });
    else if (raw.open) options.push(this.of(UNDEFINED, node));
    return options.length === 1 ? options[0]! : { kind: 'choice', node, raw, options };
  }

  private ofRef(raw: Ref, at: Syntax): Written {
    const node = ownPlace(raw) ?? at;
    if (raw.kind === 'function') return { kind: 'function', node, raw };
    if (!isData(this.path, raw)) return { kind: 'unknown', node, raw };
    const contents = this.contents.get(raw) ?? contentsOf(this.path, raw);
    if (raw.kind === 'array') return { kind: 'array', node, raw, items: this.itemsOf(contents, node) };
    const rest = ifPresent(contents.get(REST)!);
    const members = new Map<string, Member>();
    const holes: Hole[] = [];
    for (const [key, value] of contents) {
      if (typeof key !== 'string' || value === ABSENT) continue;
      const member = this.property(
        value,
        placeOfCell.get(raw.cell(key)) ?? ownPlace(value) ?? node,
        rest !== undefined,
      );
      if (isOpaque(new Constant(key))) holes.push(keyedHole(member));
      else members.set(key, member);
    }
    const creator = contents.get(CREATOR);
    if (creator instanceof Constant) return { kind: 'built', node, raw, creator: String(creator.value), members };
    if (rest) holes.push(...this.holesOf(node, rest, [...members.values(), ...holes]));
    return { kind: 'object', node, raw, members, holes };
  }

  /** That a hole may have replaced a member is said once, by the hole. */
  private property(value: Value, at: Syntax, hasHole: boolean): Member {
    const options = optionsOf(value);
    if (!hasHole || !openKindsOf(value) || options.length === 0) return this.member(value, at);
    const written = options.length === 1 ? options[0]! : new Unknown({ options, open: 0 });
    return { ...this.member(written, at), mayBeReplaced: true };
  }

  private holesOf(node: Syntax, rest: Value, placed: readonly { at: Syntax }[]): Hole[] {
    const parts = node.type === 'ObjectExpression' ? node.properties : [];
    const unplaced = parts.filter((part) => !placed.some(({ at }) => at === part));
    const computed = unplaced.filter((part) => part.type === 'Property' && part.computed);
    const isSpread = rest instanceof Unknown && rest.path === SPREAD;
    if (isSpread || computed.length === 0) return [{ at: unplaced[0] ?? node }];
    return computed.map((part) => keyedHole(this.member(rest, part)));
  }

  private itemsOf(contents: ReadonlyMap<Key, Value>, node: Syntax): WrittenArray['items'] {
    const elements = node.type === 'ArrayExpression' ? node.elements : [];
    const spreads = elements.filter((element) => element?.type === 'SpreadElement');
    const spread = spreads.length > 0 ? elements.indexOf(spreads[0]!) : elements.length;
    const items: WrittenArray['items'][number][] = [];
    for (let value = contents.get('0'); value; value = contents.get(String(items.length))) {
      const element = items.length < spread ? elements[items.length] : undefined;
      items.push(this.member(value, element ?? ownPlace(value) ?? node));
    }
    const rest = ifPresent(contents.get(REST)!);
    return rest ? [...items, { ...this.member(rest, spreads[0] ?? node), many: true }] : items;
  }
}

function keyedHole(member: Member): Hole {
  const { at } = member;
  return { at, keyed: { key: at.type === 'Property' ? at.key : at, member } };
}

/** The machines that a value may be. */
export const machinesIn = (value: Value | undefined): WrittenMachine[] =>
  (value ? optionsOf(value) : []).flatMap((atom) => (atom instanceof Ref && machines.get(atom)) || []);
