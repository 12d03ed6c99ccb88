import type { State } from '../../../src/automaton/automaton.js';
import { cached } from '../../../src/automaton/lazy.js';
import type { ValueTable } from '../../../src/automaton/values.js';
import type { Primitive } from '../code/types.js';
import { settled, split } from '../run/conditions.js';
import { Fingerprint } from '../run/fingerprint.js';
import { touches } from '../run/reach.js';
import type { Run } from '../run/run.js';
import { Closure, FALSY, isThing, Known, lastingSerial, NULLISH, Opaque, Thing, type Value } from '../run/values.js';
import type { World } from '../run/world.js';
import { type Field, pathOf } from '../shape/fields.js';
import { Sealer } from './sealer.js';
import { TaskStore } from './task-store.js';

// A state is the position of the state's value, the number of its list of tasks, and then a word for each field.
export const [CONTROL, TASKS, FIRST_FIELD] = [0, 1, 2];
/** The word of a field that has no cell, and of a record that is there. Any other is an id in the table of values. */
const [ABSENT, RECORD] = [-1, -2];
/** A finite field with more values than this holds an unknown as it is. */
const MOST_TRIED = 16;

/** Turns the machine at the end of a step into a state, and back. */
export class Store {
  readonly tasks = new TaskStore();
  readonly fields: readonly Field[];
  readonly width: number;
  private readonly canonical = new Map<string, Value>();
  private readonly loaded: (Value | undefined)[] = [];

  constructor(
    private readonly world: World,
    private readonly values: ValueTable,
  ) {
    this.fields = world.subject.fields.filter((field) => pathOf(field).every(world.tracks));
    this.width = FIRST_FIELD + this.fields.length;
  }

  /** The value of the field at `index`: a primitive, a value of the interpreter, or `absent`. */
  read(state: State, index: number, absent?: unknown): unknown {
    const word = state[FIRST_FIELD + index]!;
    return word === RECORD ? {} : word === ABSENT ? absent : this.values.value(word);
  }

  load(run: Run, state: State): void {
    const { world } = this;
    const { root, subject, domain } = world;
    this.clear(root);
    run.state = new Known(domain.members[state[CONTROL]!]!.value);
    for (const [index, field] of this.fields.entries()) {
      const word = state[FIRST_FIELD + index]!;
      const held = word < 0 ? undefined : this.values.value(word);
      let value =
        typeof held === 'object' && held ? (held as Value) : word === ABSENT ? undefined : new Known(held as Primitive);
      if (word === RECORD) value = this.clear(world.homeOf(field));
      else if (value && subject.statePath.includes(field)) value = run.state;
      this.loaded[index] = value;
      if (value) world.homeOf(field.parent!).cells.set(field.key, value);
    }
    run.tasks = this.tasks.list(state[TASKS]!);
  }

  clear(home: Thing): Thing {
    home.cells.clear();
    home.open = true;
    return home;
  }

  /** `before` is the state that was loaded, if one was. */
  save(run: Run, before?: State): State {
    const state = new Int32Array(this.width);
    const sealer = new Sealer(run);
    let hasTimers = false;
    for (const [index, field] of this.fields.entries()) {
      const value = run.recordOf(field.parent!)?.cells.get(field.key);
      const word = FIRST_FIELD + index;
      hasTimers ||= isThing(value, 'timer');
      if (!value) state[word] = ABSENT;
      else if (field.role === 'record' && value instanceof Thing) state[word] = RECORD;
      else if (before && value === this.loaded[index] && !isThing(value, 'timer')) state[word] = before[word]!;
      else state[word] = this.values.intern(this.kept(index, settled(run, value), run, sealer));
    }
    state[CONTROL] = this.world.domain.add({ value: run.state?.value });
    const isAsBefore =
      before && !hasTimers && run.tasks === this.tasks.list(before[TASKS]!) && !run.tasks.some(({ handle }) => handle);
    state[TASKS] = isAsBefore ? before[TASKS]! : this.tasks.save(run, sealer);
    return state;
  }

  /** A primitive, or the one object that stands for all values that are alike. */
  private kept(index: number, given: Value, run: Run, sealer: Sealer): unknown {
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
    if (isThing(value, 'timer')) return sealer.seal(value, false);
    const isWhole =
      field.role === 'constant' ||
      (value instanceof Closure ? touches(value, run) : value instanceof Thing && !!value.label && !value.field);
    const sealed =
      isWhole && !(value instanceof Opaque && !value.details.path)
        ? sealer.seal(value, true)
        : this.unknown(field, value, run, sealer);
    return cached(this.canonical, `${index} ${new Fingerprint().of(sealed)}`, () => {
      if (sealed instanceof Thing) sealed.label ??= `kept${this.canonical.size}`;
      return sealed;
    });
  }

  /** All that is kept of a value: whether it is present. */
  private unknown(field: Field, value: Value, run: Run, sealer: Sealer): Opaque {
    const { not } = run.knowledge(value instanceof Opaque ? value : sealer.forget(value, field.name));
    const floor = [FALSY, NULLISH].find((set) => field.role !== 'value' && set.every((one) => not.includes(one)));
    const among = field.values?.map((one) => one.value);
    return new Opaque(lastingSerial(), field.name, { among, not: floor ?? [], kept: true });
  }
}
