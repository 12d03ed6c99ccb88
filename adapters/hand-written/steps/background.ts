// Every value that each cell has had at the end of any step. A cell that is not tracked is read from here, so a table
// of callbacks that is left out of the state still calls only what was put into it.
import { cached } from '../../../src/automaton/lazy.js';
import {
  ABSENT,
  type Atom,
  type Cell,
  covers,
  join,
  MADE,
  type Memory,
  mapOptions,
  type Path,
  Ref,
  type Site,
  Unknown,
  type Value,
} from '../../../src/code/interpret/index.js';
import { LIVE } from '../../../src/code/interpret/tasks.js';
import { forEachDifference } from '../../../src/code/interpret/trie.js';
import { FALSE, internalKey } from '../../../src/code/interpret/values.js';
import { widened } from '../../../src/code/interpret/widening.js';

export interface Entry {
  value: Value;
  /** The time of its last change. */
  changedAt: number;
  /** Whether a step has written it. */
  isWritten: boolean;
}

/** Stands for the set of an object's keys. */
export const KEYS = internalKey('keys');

const summaryOf = (ref: Ref): Ref => (ref.role === 'single' ? ref : ref.site.summary);

const byId = (a: readonly [Cell, Value], b: readonly [Cell, Value]) => a[0].id - b[0].id;

export function writtenCells({ heap }: Path): readonly [Cell, Value][] {
  const cells: [Cell, Value][] = [];
  forEachDifference(heap, undefined, (cell, value) => cells.push([cell, value!]));
  return cells.sort(byId);
}

const lastAsked = new WeakMap<Memory, { heap: Path['heap']; cells: Map<Cell, Value>; list: [Cell, Value][] }>();

/** The written cells of old objects and of promises. The paths of a step share most, so only the difference is read. */
export function lastingCells({ heap, memory }: Path): readonly [Cell, Value][] {
  if (!lastAsked.has(memory)) lastAsked.set(memory, { heap: undefined, cells: new Map(), list: [] });
  const last = lastAsked.get(memory)!;
  if (heap === last.heap) return last.list;
  forEachDifference(heap, last.heap, (cell, value) => {
    if (!value) last.cells.delete(cell);
    else if (cell.ref.role !== 'fresh' || cell.ref.kind === 'promise') last.cells.set(cell, value);
  });
  return Object.assign(last, { heap, list: [...last.cells].sort(byId) }).list;
}

export class Background {
  /** Counts changes. A search is over when a whole pass has made none. */
  time = 0;
  /** The sites of the tasks that have been started. */
  readonly tasks = new Set<Site>();
  readonly entries = new Map<Cell, Entry>();

  /** `before` gives what a single object's cell held before the machine started. */
  constructor(private readonly before: (cell: Cell) => Value) {}

  entry(cell: Cell): Entry {
    return cached(this.entries, cell, () => ({
      value: cell.ref.role === 'single' ? this.before(cell) : ABSENT,
      changedAt: 0,
      isWritten: false,
    }));
  }

  /** Takes in the ways in which the machine may start. What they write replaces what was there. */
  begin(starts: readonly Path[]): void {
    const cells = new Set(starts.flatMap((path) => writtenCells(path).map(([cell]) => cell)));
    for (const path of starts) {
      const { general, finish } = this.generaliser(path);
      for (const cell of cells) {
        if (cell.ref.role !== 'single' || (path.read(cell.ref, MADE) === ABSENT && cells.has(cell.ref.cell(MADE))))
          continue;
        const [value, earlier] = [general(path.content(cell)), this.entries.get(cell)];
        this.entries.set(cell, { value: earlier ? join(earlier.value, value) : value, changedAt: 0, isWritten: false });
      }
      for (const [cell, value] of writtenCells(path))
        if (cell.ref.role === 'summary') this.add(cell, general(value), path);
      finish();
    }
  }

  /** Takes in what a step has left behind. */
  publish(path: Path): void {
    const { general, finish } = this.generaliser(path);
    const cells = lastingCells(path).filter(([{ ref }]) => ref.role !== 'fresh');
    const isNew = new Set(
      cells
        .filter(([{ ref }]) => ref.role === 'summary' && this.entry(ref.cell(MADE)).value === ABSENT)
        .map(([{ ref }]) => ref),
    );
    for (const [{ ref, key }, value] of cells) {
      const cell = summaryOf(ref).cell(key);
      this.change(cell, general(value), isNew.has(ref));
      this.entry(cell).isWritten = true;
    }
    finish();
  }

  private add(cell: Cell, value: Value, path: Path): void {
    this.change(
      cell,
      value,
      this.entry(cell).value === ABSENT && path.read(cell.ref, MADE) !== ABSENT && !this.entry(cell).changedAt,
    );
  }

  private change(cell: Cell, value: Value, isFirst = false): void {
    const entry = this.entry(cell);
    if (covers(entry.value, value) && !isFirst) return;
    if (entry.value === ABSENT) this.entry(cell.ref.cell(KEYS)).changedAt = this.time + 1;
    entry.value = isFirst ? value : widened(join(entry.value, value));
    entry.changedAt = ++this.time;
  }

  /** `general` gives a value as it is true of any time. `finish` takes in the fresh objects that such values hold. */
  private generaliser(path: Path): { general(value: Value): Value; finish(): void } {
    const reached = new Set<Ref>();
    const reach = (atom: Atom): Atom => {
      if (!(atom instanceof Ref)) return atom;
      if (atom.role === 'fresh') reached.add(atom);
      return summaryOf(atom);
    };
    const general = (value: Value) => {
      const mapped = mapOptions(path.view(value), reach)!;
      return mapped instanceof Unknown && mapped.test ? new Unknown(mapped, { ...mapped, test: undefined }) : mapped;
    };
    const finish = () => {
      for (const task of path.tasks.filter((one) => path.view(path.read(one, LIVE)) !== FALSE)) {
        reach(task);
        if (!this.tasks.has(task.site)) this.time++;
        this.tasks.add(task.site);
      }
      for (const ref of reached) {
        const { summary } = ref.site;
        const isFirst = this.entry(summary.cell(MADE)).value === ABSENT;
        const known = isFirst ? [] : [...summary.cells.values()].filter((cell) => this.entries.has(cell));
        for (const key of new Set([...path.keys(ref), ...known.map((cell) => cell.key)])) {
          if (key !== KEYS) this.change(summary.cell(key), general(path.read(ref, key)), isFirst);
        }
      }
    };
    return { general, finish };
  }
}
