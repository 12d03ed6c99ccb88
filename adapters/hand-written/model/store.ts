import type { State } from '../../../src/automaton/automaton.js';
import { cached } from '../../../src/automaton/lazy.js';
import type { ValueTable } from '../../../src/automaton/values.js';
import { isNumeric, type Primitive } from '../code/types.js';
import { settled, split } from '../run/conditions.js';
import { Fingerprint } from '../run/fingerprint.js';
import { touches } from '../run/reach.js';
import type { Run } from '../run/run.js';
import {
  Closure,
  FALSY,
  isThing,
  Known,
  lastingSerial,
  NULLISH,
  Opaque,
  partsOf,
  Thing,
  type Value,
} from '../run/values.js';
import { WatchedCells } from '../run/watched-cells.js';
import type { World } from '../run/world.js';
import { type Field, pathOf } from '../shape/fields.js';
import { Sealer } from './sealer.js';
import type { End } from './steps.js';
import type { Forgetting } from './strain.js';
import { TaskStore } from './task-store.js';

// A state is the position of the state's value, the number of its list of tasks, and then a word for each field.
export const [CONTROL, TASKS, FIRST_FIELD] = [0, 1, 2];
/** The word of a field that has no cell, and of a record that is there. That of a primitive is its id as a value. */
const [ABSENT, RECORD] = [-1, -2];
export const UNCHANGED = -3;
/** The words of the interpreter's own objects count down from here, since those are told apart by identity. */
const FIRST_OBJECT = -4;
/** A finite field with more values than this holds an unknown as it is. */
const MOST_TRIED = 16;
/** A machine may start with so many different objects in one constant, and keep them apart. */
const FEW_TABLES = 3;

function unknownIn({ name, values }: Field, not: readonly Primitive[]): Opaque {
  return new Opaque(lastingSerial(), name, { among: values?.map(({ value }) => value), not, kept: true });
}

/** Whether a step depends on a field only if it reads it. */
function isWatched({ role, use }: Field): boolean {
  return (role === 'value' || role === 'reference') && !use.holdsTimer;
}

function isCounter({ role, values, use, types }: Field): boolean {
  return role === 'value' && !values && (use.counted || isNumeric(types));
}

/** Turns the machine at the end of a step into a state, and back. */
export class Store {
  readonly tasks: TaskStore;
  readonly fields: readonly Field[];
  readonly width: number;
  private readonly constants: readonly number[];
  /** The fields that have been made unknown in some state, each with its word for that. */
  readonly forgotten = new Map<Field, number>();
  private readonly forgettable: Record<Forgetting, readonly number[]>;
  private last: State | undefined;
  private readonly objects: Value[] = [];
  private readonly objectWords = new Map<Value, number>();
  private readonly canonical = new Map<string, Value>();

  constructor(
    private readonly world: World,
    private readonly values: ValueTable,
  ) {
    this.tasks = new TaskStore(world.subject);
    this.fields = world.subject.fields.filter((field) => pathOf(field).every(world.tracks));
    this.constants = this.fields.flatMap(({ role }, index) => (role === 'constant' ? FIRST_FIELD + index : []));
    const data = this.fields.flatMap((field, index) =>
      isWatched(field) && !world.subject.statePath.includes(field) ? index : [],
    );
    this.forgettable = { data, counters: data.filter((index) => isCounter(this.fields[index]!)) };
    this.width = FIRST_FIELD + this.fields.length;
  }

  /** The value of the field at `index`: a primitive, a value of the interpreter, or `absent`. */
  read(state: State, index: number, absent?: unknown): unknown {
    const word = state[FIRST_FIELD + index]!;
    return word === RECORD ? {} : word === ABSENT ? absent : this.heldBy(word);
  }

  private heldBy(word: number): Primitive | Value {
    return word < 0 ? this.objects[FIRST_OBJECT - word] : (this.values.value(word) as Primitive);
  }

  private wordFor(held: Primitive | Value): number {
    if (typeof held !== 'object' || held === null) return this.values.intern(held);
    return cached(this.objectWords, held, () => FIRST_OBJECT + 1 - this.objects.push(held));
  }

  load(run: Run, state: State): void {
    const { world } = this;
    const { root, subject, domain } = world;
    this.clear(root);
    if (this.constants.some((word) => state[word] !== this.last?.[word])) world.reach.clear();
    this.last = state;
    run.state = new Known(domain.members[state[CONTROL]!]!.value);
    for (const [index, field] of this.fields.entries()) {
      const word = state[FIRST_FIELD + index]!;
      const held = this.heldBy(word);
      let value = typeof held === 'object' && held !== null ? held : word === ABSENT ? undefined : new Known(held);
      if (word === RECORD) value = this.clear(world.homeOf(field));
      else if (value && subject.statePath.includes(field)) value = run.state;
      if (value) this.cellsOf(field).preset(field.key, value);
    }
    run.tasks = this.tasks.list(state[TASKS]!);
    run.isPooled = this.tasks.isPool(state[TASKS]!);
  }

  clear(home: Thing): Thing {
    home.cells.clear();
    home.open = true;
    return home;
  }

  forgetReads(): void {
    for (const field of this.fields) this.cellsOf(field).read.clear();
  }

  /** The words of the loaded state that the paths since `forgetReads` have depended on. */
  wordsRead(): number[] {
    const isRead = (field: Field) => !isWatched(field) || this.cellsOf(field).read.has(field.key);
    return this.fields.flatMap((field, index) => (isRead(field) ? FIRST_FIELD + index : []));
  }

  private cellsOf(field: Field): WatchedCells {
    return this.world.homeOf(field.parent!).cells as WatchedCells;
  }

  /** The state at the end of a path. After a `load`, a field that was not written is `UNCHANGED`. */
  save(run: Run): State {
    const state = new Int32Array(this.width);
    const sealer = new Sealer(run);
    for (const [index, field] of this.fields.entries()) {
      const cells = run.recordOf(field.parent!)?.cells;
      const isLeftAlone = !run.starting && cells instanceof WatchedCells && !cells.written.has(field.key);
      const word = FIRST_FIELD + index;
      if (isLeftAlone && !field.use.holdsTimer) {
        state[word] = UNCHANGED;
        continue;
      }
      const value = cells?.get(field.key);
      if (!value) state[word] = ABSENT;
      else if (field.role === 'record' && value instanceof Thing) state[word] = RECORD;
      else state[word] = this.wordFor(this.kept(index, settled(run, value), run, sealer));
    }
    state[CONTROL] = this.world.domain.add({ value: run.state?.value });
    state[TASKS] = this.tasks.save(run, sealer);
    return state;
  }

  /** Makes the counters of a state unknown, or all its fields that hold plain data. */
  forget(state: State, what: Forgetting): void {
    for (const index of this.forgettable[what]) {
      const field = this.fields[index]!;
      const word = state[FIRST_FIELD + index]!;
      if (word === ABSENT || (word < 0 && !(this.heldBy(word) instanceof Opaque))) continue;
      state[FIRST_FIELD + index] = cached(this.forgotten, field, () =>
        this.wordFor(this.canonicalOf(index, unknownIn(field, []))),
      );
    }
  }

  /** Makes unknown each setting that differs between starts, so that the machine is not explored once for each. */
  withOneSetOfConstants(starts: End[]): End[] {
    for (const [index, field] of this.fields.entries()) {
      const held = new Set(starts.map(({ next }) => this.read(next, index)));
      const isPlain = (value: unknown) => !(value instanceof Closure || value instanceof Thing);
      const isSettings = (value: unknown) =>
        held.size > FEW_TABLES && value instanceof Thing && partsOf(value).every(isPlain);
      const isData = [...held].every((value) => isPlain(value) || isSettings(value));
      if (field.role !== 'constant' || held.size < 2 || !isData) continue;
      const word = this.wordFor(unknownIn(field, []));
      for (const { next } of starts) next[FIRST_FIELD + index] = word;
    }
    return starts;
  }

  /** A primitive, or the one object that stands for all values that are alike. */
  private kept(index: number, given: Value, run: Run, sealer: Sealer): Primitive | Value {
    const field = this.fields[index]!;
    const values = field.values?.map(({ value }) => value) ?? [];
    const isTried =
      given instanceof Opaque &&
      !given.details.kept &&
      !run.starting &&
      values.length > 0 &&
      values.length <= MOST_TRIED;
    const value = isTried ? split(run, given, values, run.effect!) : given;
    if (value instanceof Known) return value.value;
    if (isThing(value, 'timer') && field.use.holdsTimer) return sealer.seal(value, false);
    const isWhole =
      field.role === 'constant' ||
      (value instanceof Closure
        ? touches(value, run)
        : value instanceof Thing && !!value.label && !value.field && value.kind !== 'timer');
    const sealed =
      isWhole && !(value instanceof Opaque && !value.details.path)
        ? sealer.seal(value, true)
        : this.unknown(field, value, run, sealer);
    return this.canonicalOf(index, sealed);
  }

  private canonicalOf(index: number, sealed: Value): Value {
    return cached(this.canonical, `${index} ${new Fingerprint().of(sealed)}`, () => {
      if (sealed instanceof Thing) sealed.label ??= `kept${this.canonical.size}`;
      return sealed;
    });
  }

  /** All that is kept of a value: whether it is present. */
  private unknown(field: Field, value: Value, run: Run, sealer: Sealer): Opaque {
    const { not } = run.knowledge(value instanceof Opaque ? value : sealer.forget(value, field.name));
    const floor = [FALSY, NULLISH].find((set) => field.role !== 'value' && set.every((one) => not.includes(one)));
    return unknownIn(field, floor ?? []);
  }
}
