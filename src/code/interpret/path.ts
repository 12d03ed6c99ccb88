import { ANY_INPUTS } from '../../automaton/step.js';
import type { Syntax } from '../ir/syntax.js';
import type { Condition } from './inputs.js';
import { join, mapOptions, partition, valueFrom } from './lattice.js';
import { forEachDifference, lookUp, type Trie, withEntry } from './trie.js';
import {
  ABSENT,
  booleanOf,
  type Cell,
  Constant,
  isInternal,
  type Key,
  type Knowledge,
  MADE,
  newId,
  Ref,
  type Site,
  type Slot,
  TRUE,
  Unknown,
  type Value,
} from './values.js';

/** The objects that were there before a call, and how closely they are followed. */
export interface Memory {
  read(cell: Cell): Value;
  /** Called before the keys of an object are listed. */
  listing?(ref: Ref): void;
  /** The objects of a site that are told apart from its summary. */
  instancesOf(site: Site): readonly Ref[];
  /** Paths that leave different values in such a cell are never joined. */
  tracks(cell: Cell): boolean;
  /** Nor are those that start different tasks of a site, or with `any` those of which only one starts some. */
  tracksTasks(site: Site): 'each' | 'any' | false;
  /** An object for a path to make. Paths may share one, as long as none has it twice. */
  refFor?(site: Site, path: Path): Ref | undefined;
  /** Told of each input that is asked. Paths that answer differently are never joined if it gives true. */
  tracksInput?(name: string): boolean;
}

export function initialValueOf(cell: Cell): Value {
  cell.initial ??= cell.ref.site.details.lookUp?.(cell.key);
  return cell.initial ?? ABSENT;
}

/** Whether an object was made as a module loaded. */
export const isStatic = (ref: Ref): boolean =>
  ref.role === 'single' && (!!ref.cells.get(MADE)?.initial || !ref.site.details.node);

/** Every object is as it was made. */
export const UNCHANGED: Memory = {
  read: initialValueOf,
  instancesOf: () => [],
  tracks: () => false,
  tracksTasks: () => false,
};

/** Something that a path did beside changing objects, as its host records it. */
export interface Effect {
  /** Effects with the same name are the same. */
  readonly name: string;
  readonly node: Syntax;
  /** Paths that differ in such an effect are never joined. Any other is dropped where they are. */
  readonly isTracked: boolean;
  readonly values?: readonly Value[];
}

/** A fork that a path has taken, and that has not been joined again. */
export interface Decision {
  readonly sources: readonly Slot[] | undefined;
  readonly before: Decision | undefined;
  readonly depth: number;
}

export interface InputName {
  readonly id: number;
}

const SIGNATURE_DEPTH = 2;

class Marks {
  private joined: string | undefined;

  constructor(private readonly byCell: ReadonlyMap<Cell, string>) {}

  get text(): string {
    this.joined ??= [...this.byCell]
      .map(([{ id }, mark]) => `${id}=${mark}`)
      .sort()
      .join(';');
    return this.joined;
  }

  with(cell: Cell, mark: string): Marks {
    return this.byCell.get(cell) === mark ? this : new Marks(new Map(this.byCell).set(cell, mark));
  }
}

const NO_MARKS = new Marks(new Map());

/** One way through the code so far. All its parts are persistent, so a fork costs nothing. */
export class Path {
  /** The cells that it has written. */
  heap: Trie<Cell, Value>;
  /** What it has learnt of unknowns. */
  facts: Trie<Unknown, Value>;
  when: Condition = ANY_INPUTS;
  /** The value that each input is about. */
  asked: Trie<InputName, Value>;
  decisions: Decision | undefined;
  /** How many forks it has been through. */
  forks = 0;
  effects: readonly Effect[] = [];
  /** Its answers to the inputs that are tracked. */
  answers = '';
  /** The tasks that it has started. */
  tasks: readonly Ref[] = [];
  /** Fresh objects that the summary of their site also stands for. */
  aliased: readonly Ref[] = [];
  /** Changes whenever outside objects may have. What is read from them in between agrees. */
  epoch = 0;
  /** The user's `throw` that is under way, or the place of a TypeError. */
  thrownAt: Syntax | undefined;
  /** What it has left in tracked cells. */
  marks = NO_MARKS;

  constructor(readonly memory: Memory) {}

  copy(): Path {
    const copy = new Path(this.memory);
    copy.heap = this.heap;
    copy.facts = this.facts;
    copy.when = this.when;
    copy.asked = this.asked;
    copy.decisions = this.decisions;
    copy.forks = this.forks;
    copy.effects = this.effects;
    copy.answers = this.answers;
    copy.tasks = this.tasks;
    copy.aliased = this.aliased;
    copy.epoch = this.epoch;
    copy.thrownAt = this.thrownAt;
    copy.marks = this.marks;
    return copy;
  }

  /** A copy that has gone one of several ways. `sources` might have told which. */
  fork(sources?: readonly Slot[]): Path {
    const copy = this.copy();
    copy.decisions = { sources, before: this.decisions, depth: (this.decisions?.depth ?? 0) + 1 };
    copy.forks++;
    return copy;
  }

  /** What is known of a value on this path. The result is for looking at: only a definite one may take its place. */
  view(value: Value): Value {
    if (!(value instanceof Unknown)) return value;
    const learnt = lookUp(this.facts, value);
    if (learnt || !value.test) return learnt ?? value;
    const [yes, no] = partition(this.view(value.test.subject), value.test.filter);
    return yes && no ? value : booleanOf(!!yes !== value.test.isNegated);
  }

  /** The value itself, or what it has turned out to be. */
  settled(value: Value): Value {
    const view = this.view(value);
    return view instanceof Unknown ? value : view;
  }

  learn(value: Value, knowledge: Knowledge): void {
    if (!(value instanceof Unknown)) return;
    this.facts = withEntry(this.facts, value, valueFrom(knowledge, { ...value, test: undefined }));
  }

  allocate(site: Site, cells: Iterable<readonly [Key, Value]> = []): Ref {
    const ref = this.memory.refFor?.(site, this) ?? new Ref(site);
    this.put(ref.cell(MADE), TRUE);
    for (const [key, value] of cells) this.put(ref.cell(key), value);
    return ref;
  }

  /** What a cell holds, with no notice of prototypes or unknown keys. */
  content(cell: Cell): Value {
    return lookUp(this.heap, cell) ?? (cell.ref.role === 'fresh' ? ABSENT : this.memory.read(cell));
  }

  read(ref: Ref, key: Key): Value {
    return this.content(ref.cell(key));
  }

  /** Sets a cell, and nothing that may be the same one. */
  put(cell: Cell, value: Value): void {
    this.heap = withEntry(this.heap, cell, value);
    const { role } = cell.ref;
    if (role === 'fresh' || role === 'summary' || !this.memory.tracks(cell)) return;
    this.marks = this.marks.with(cell, this.signature(value, 0));
  }

  /** A write that is `weak` may not have happened. One through a summary always is, and reaches all it stands for. */
  write(ref: Ref, key: Key, value: Value, weak?: { sources: readonly Slot[] | undefined }): void {
    const add = (to: Ref) => {
      const cell = to.cell(key);
      this.put(cell, join(this.view(this.content(cell)), this.view(value), weak?.sources));
    };
    if (ref.role === 'summary' || weak) add(ref);
    else this.put(ref.cell(key), value);
    if (ref.role === 'summary') {
      for (const one of this.memory.instancesOf(ref.site)) add(one);
      for (const one of this.aliased) if (one.site === ref.site) add(one);
    } else if (ref.role === 'instance' || this.aliased.includes(ref)) add(ref.site.summary);
    if (ref.role !== 'fresh') this.epoch = newId();
  }

  /** The keys that an object may have, the internal ones too. */
  keys(ref: Ref): Key[] {
    if (ref.role !== 'fresh') this.memory.listing?.(ref);
    const inSummary = ref.role === 'instance' ? ref.site.summary.cells.keys() : [];
    const candidates = new Set([...(ref.site.details.ownKeys?.() ?? []), ...inSummary, ...ref.cells.keys()]);
    return [...candidates].filter((key) => this.view(this.read(ref, key)) !== ABSENT);
  }

  /** What a join must agree on. With `roughly`, computed values count as the same, so that there are finitely many. */
  identity(roughly = false): string {
    let text = this.marks.text;
    for (const { name, isTracked } of this.effects) if (isTracked) text += `\n${name}`;
    if (this.tasks.length > 0) {
      const idOf = ({ id, site }: Ref) => ({ each: id, any: site.id, false: 0 })[`${this.memory.tracksTasks(site)}`];
      text += `|${[...new Set(this.tasks.map(idOf))].filter((id) => id).sort()}`.replace(/\|$/, '');
    }
    if (this.answers) text += `|${this.answers}`;
    return roughly ? text.replace(/«[^»]*»/g, '?') : text;
  }

  private signature(value: Value, depth: number): string {
    const view = this.view(value);
    if (view instanceof Unknown) {
      const known = mapOptions(view, (atom) => (atom instanceof Constant && atom.isComputed ? undefined : atom));
      const options = known instanceof Unknown ? known.options : known ? [known] : [];
      return view.open ? '?' : `(${options.map((atom) => this.signature(atom, SIGNATURE_DEPTH)).sort()})`;
    }
    if (view instanceof Constant) {
      const text = `${typeof view.value} ${String(view.value)}`;
      return view.isComputed ? `«${text.replaceAll('»', '')}»` : text;
    }
    if (view.role !== 'fresh') return `&${view.id}`;
    const cells = depth < SIGNATURE_DEPTH ? [...view.cells.values()] : [];
    const tracked = cells.filter((cell) => !isInternal(cell.key) && this.memory.tracks(cell));
    return `${view.site.id}{${tracked.map((cell) => this.signature(this.content(cell), depth + 1))}}`;
  }
}

/** Makes the objects of a path part of the world, as it left them. */
export function commit(path: Path): void {
  forEachDifference(path.heap, undefined, (cell, value) => {
    cell.initial = path.settled(value!);
    if (cell.ref.role === 'fresh') cell.ref.role = 'single';
  });
}
