// A state of the model: the tracked cells, as a graph of objects that is numbered in the order in which it is walked.
// So two states are equal when their graphs are alike, and one object in two places stays one.
import { cached } from '../../../src/automaton/lazy.js';
import {
  ABSENT,
  type Atom,
  booleanOf,
  type Cell,
  Constant,
  FALSE,
  isSameAtom,
  type Key,
  kindOf,
  NUMBER,
  Ref,
  type Site,
  type Slot,
  STRING,
  Unknown,
  unknown,
  type Value,
} from '../../../src/code/interpret/index.js';
import { THROWN } from '../../../src/code/interpret/promises.js';
import { LIVE } from '../../../src/code/interpret/tasks.js';
import { isPause, type Precision, TWO_TASKS } from './precision.js';

export type Objects = ReadonlyMap<Ref, ReadonlyMap<Key, Value>>;

export interface Snapshot {
  /** Equal for states that differ at most in whether they have just crashed. */
  readonly key: string;
  /** For a single object, only the cells that differ from how every run starts. */
  readonly objects: Objects;
  readonly instances: ReadonlyMap<Site, readonly Ref[]>;
  /** The tasks that wait and are told apart, by site and then oldest first. */
  readonly tasks: readonly Ref[];
  /** The sites of which any number of other tasks may be waiting. */
  readonly pooled: readonly Site[];
  readonly hasCrashed: boolean;
}

export const BEFORE_THE_START: Snapshot = {
  key: '',
  objects: new Map(),
  instances: new Map(),
  tasks: [],
  pooled: [],
  hasCrashed: false,
};

/** What a step does to the tracked cells and the tasks. */
export interface Change {
  readonly objects: Objects;
  readonly started: readonly Ref[];
  readonly crashes: boolean;
}

/** How many objects of one site are told apart. */
const MOST_INSTANCES = 4;

/** Makes the snapshots of one search. */
export class Snapshots {
  /** The slots that have taken more computed values than they may. */
  readonly saturated = new Set<Slot>();
  private readonly all = new Map<string, Snapshot>();
  private readonly instances = new Map<Site, Ref[]>();
  private readonly constants = new Map<unknown, { id: number; constant: Constant }>();
  private readonly unknowns = new Map<string, Unknown>();
  private readonly types = new Map<unknown, number>();
  private readonly counted = new Map<Slot, Set<unknown>>();

  constructor(
    private readonly precision: Precision,
    private readonly baseOf: (cell: Cell) => Value,
    /** How many different computed values a slot keeps. Any other is an unknown number or string. */
    private readonly capacityOf: (slot: Slot) => number,
  ) {}

  after(before: Snapshot, change: Change): Snapshot {
    if (change.objects.size === 0 && change.started.length === 0 && change.crashes === before.hasCrashed && before.key)
      return before;
    const cellsOf = (ref: Ref) => {
      const [old, changed] = [before.objects.get(ref), change.objects.get(ref)];
      return old && changed ? new Map([...old, ...changed]) : (old ?? changed ?? new Map<Key, Value>());
    };
    const { tasks, pooled } = this.waiting(before, change, (task) => cellsOf(task).get(LIVE) !== FALSE);
    const objects = new Map<Ref, Map<Key, Value>>();
    const instances = new Map<Site, Ref[]>();
    const renamed = new Map<Ref, Ref>();
    const shared = new Map<Unknown, Unknown>();
    const open: [Ref, Ref][] = [];
    const rename = (ref: Ref): Ref => {
      if (ref.role === 'single' || ref.role === 'summary') return ref;
      return cached(renamed, ref, () => {
        const used = cached(instances, ref.site, () => []);
        const isLost =
          ref.kind === 'task' &&
          !tasks.includes(ref) &&
          (!this.precision.counts(ref.site) || cellsOf(ref).get(LIVE) !== FALSE);
        if (isLost || used.length >= MOST_INSTANCES) return ref.site.summary;
        const all = cached(this.instances, ref.site, () => []);
        const instance = all[used.length] ?? new Ref(ref.site, 'instance');
        all[used.length] = instance;
        used.push(instance);
        open.push([ref, instance]);
        return instance;
      });
    };
    const kept = tasks.map(rename);
    const singles = [...new Set([...before.objects.keys(), ...change.objects.keys()])].filter(
      ({ role }) => role === 'single',
    );
    for (const ref of singles.sort((a, b) => a.id - b.id)) open.push([ref, ref]);
    let key = `${kept.map(({ id }) => id)}|${pooled.map(({ id }) => id)}`;
    for (const [ref, to] of open) {
      const isOver = ref.kind === 'task' && !tasks.includes(ref);
      const cells = [...cellsOf(ref)].map(([name, value]) => [to.cell(name), value] as const);
      for (const [cell, given] of cells.sort(([a], [b]) => a.id - b.id)) {
        if ((isOver && cell.key !== LIVE) || this.isAsAtFirst(cell, given)) continue;
        const value = this.stored(cell, given, rename, shared);
        cached(objects, to, () => new Map()).set(cell.key, value);
        key += `;${cell.id}=${this.idOf(value)}`;
      }
    }
    return cached(this.all, `${key}${change.crashes}`, () => ({
      key,
      objects,
      instances,
      tasks: kept,
      pooled,
      hasCrashed: change.crashes,
    }));
  }

  private waiting(before: Snapshot, { started }: Change, isLive: (task: Ref) => boolean) {
    const { precision } = this;
    const live = [...new Set([...before.tasks, ...started])].filter(
      (task) => precision.knowsIfStarted(task.site) && isLive(task),
    );
    const isCounted = (task: Ref, i: number) => {
      const newer = live.slice(i + 1).filter(({ site }) => site === task.site).length;
      return (
        task.role !== 'summary' &&
        precision.counts(task.site) &&
        newer <
          (isPause(task.site) || (task.site.details.task !== 'callback' && precision.slots.has(TWO_TASKS)) ? 2 : 1)
      );
    };
    const tasks = live.filter(isCounted).sort((a, b) => a.site.id - b.site.id);
    const others = live.filter((task) => !tasks.includes(task)).map(({ site }) => site);
    return { tasks, pooled: [...new Set([...before.pooled, ...others])].sort((a, b) => a.id - b.id) };
  }

  private isAsAtFirst(cell: Cell, value: Value): boolean {
    if (cell.ref.role !== 'single') return value === ABSENT && this.precision.stores(cell);
    const base = this.baseOf(cell);
    return value === base || (!(value instanceof Unknown) && !(base instanceof Unknown) && isSameAtom(value, base));
  }

  private idOf(value: Value): string | number {
    return value instanceof Constant ? `c${this.constants.get(identityOf(value))!.id}` : value.id;
  }

  /** The one object that stands for a value in every snapshot. */
  private stored(cell: Cell, value: Value, rename: (ref: Ref) => Ref, shared: Map<Unknown, Unknown>): Value {
    const atomOf = (atom: Atom) => (atom instanceof Ref ? rename(atom) : this.constant(atom));
    if (value instanceof Constant && value.isComputed && !this.hasRoomFor(cell.slot, value)) {
      return this.stored(cell, unknown(kindOf(value) & NUMBER ? NUMBER : STRING), rename, shared);
    }
    if (!(value instanceof Unknown)) return atomOf(value);
    return cached(shared, value, () => {
      const counted = value.options.filter((atom) => atom instanceof Constant && atom.isComputed);
      const open = counted.reduce((kinds, atom) => kinds | (kindOf(atom) & NUMBER ? NUMBER : STRING), value.open);
      const options = [...new Set(value.options.filter((atom) => !counted.includes(atom)).map(atomOf))];
      const type = cached(this.types, value.type, () => this.types.size);
      const key = `${cell.id} ${open} ${type} ${value.path} ${options.map((atom) => this.idOf(atom)).sort()}`;
      const name =
        typeof cell.key === 'string' && cell.ref.kind === 'object' && !cell.ref.site.details.cellKey
          ? cell.key.replace(/^#/, '')
          : (cell.ref.site.details.name ?? value.name);
      return cached(
        this.unknowns,
        key,
        () => new Unknown({ options, open }, { name, type: value.type, path: value.path }),
      );
    });
  }

  private constant(given: Constant): Constant {
    const first = () => ({ id: this.constants.size, constant: given === ABSENT ? ABSENT : canonical(given) });
    return cached(this.constants, identityOf(given), first).constant;
  }

  private hasRoomFor(slot: Slot, { value }: Constant): boolean {
    const seen = cached(this.counted, slot, () => new Set());
    if (seen.size < this.capacityOf(slot)) seen.add(value);
    if (!seen.has(value)) this.saturated.add(slot);
    return seen.has(value);
  }
}

/** Without its place, so that a value with a place is one that the step has chosen. */
function canonical({ value, name, origin }: Constant): Constant {
  return typeof value === 'boolean'
    ? booleanOf(value)
    : new Constant(value, value === THROWN ? origin : undefined, name);
}

/** A rejection remembers the `throw` that caused it. */
const identityOf = ({ value, origin }: Constant): unknown => (value === THROWN ? origin : value);
