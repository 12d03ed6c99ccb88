// Loops and recursion run to a fixpoint. The objects that they make are folded into one summary for each site, and a
// value that keeps changing is widened, so there are finitely many threads to find.
import { isLive } from '../ir/liveness.js';
import type { Thread } from './contracts.js';
import { commonAnswers } from './inputs.js';
import { joinThreads } from './join.js';
import { another, covers, isSameAtom, join, kindOf, mapOptions } from './lattice.js';
import type { Path } from './path.js';
import { forEachDifference, someDifference, withEntry } from './trie.js';
import {
  ABSENT,
  type Atom,
  Constant,
  MADE,
  NUMBER,
  newId,
  Ref,
  STRING,
  UNDEFINED,
  Unknown,
  type Value,
} from './values.js';

/** A moment of a path. The objects that are made later have larger ids. */
export interface Moment {
  readonly id: number;
  readonly heap: Path['heap'];
}

export const momentOf = ({ heap }: Path): Moment => ({ id: newId(), heap });
export const isMadeAfter = (atom: Atom, moment: Moment): boolean =>
  atom instanceof Ref && atom.role === 'fresh' && atom.id > moment.id;

/** The thread with every object that was made since a moment replaced by its summary, and those objects. */
export function fold({ path: given, registers }: Thread, live: bigint, since: Moment): Thread & { folded: Set<Ref> } {
  const path = given.copy();
  const folded = new Set<Ref>();
  const summarised = (value: Value): Value => {
    const view = given.view(value);
    const mapped = mapOptions(view, (atom) => {
      if (!(atom instanceof Ref && isMadeAfter(atom, since))) return atom;
      folded.add(atom);
      return atom.site.summary;
    })!;
    return mapped === view ? value : mapped;
  };
  forEachDifference(given.heap, since.heap, (cell, value) => {
    if (value) path.heap = withEntry(path.heap, cell, isMadeAfter(cell.ref, since) ? undefined : summarised(value));
  });
  path.tasks = [...new Set(given.tasks.map((task) => summarised(task) as Ref))];
  path.aliased = given.aliased.filter((ref) => !isMadeAfter(ref, since));
  const kept = registers.map((value, register) => (isLive(live, register) ? summarised(value) : UNDEFINED));
  for (const ref of folded) {
    const { summary } = ref.site;
    const isFirst = path.read(summary, MADE) === ABSENT;
    for (const key of new Set([...given.keys(ref), ...(isFirst ? [] : path.keys(summary))])) {
      const value = given.view(summarised(given.read(ref, key)));
      const before = isFirst ? undefined : path.read(summary, key);
      if (!before || !covers(before, value)) path.put(summary.cell(key), before ? join(before, value) : value);
    }
  }
  return { path, registers: kept, folded };
}

/** A value that takes in whatever further arithmetic may give, so that it need not grow one value at a time. */
export function widened(value: Value): Value {
  if (!(value instanceof Unknown)) return value;
  const counted = value.options.filter((atom) => atom instanceof Constant && atom.isComputed);
  if (counted.length === 0) return value;
  const open = counted.reduce(
    (kinds, atom) => kinds | ([NUMBER, STRING].find((one) => one & kindOf(atom)) ?? kindOf(atom)),
    value.open,
  );
  return new Unknown({ options: value.options.filter((atom) => !counted.includes(atom)), open }, value);
}

interface Entry {
  thread: Thread;
  /** The values that were made for one cell or register of this entry, and stand for all that it has held. */
  own: Set<Value>;
}

/** The threads that have come to one place: one for each identity. */
export class Fixpoint {
  private readonly entries = new Map<string, Entry>();

  constructor(
    private readonly since: Moment,
    private readonly live: bigint,
  ) {}

  get threads(): Map<string, Thread> {
    return new Map([...this.entries].map(([identity, { thread }]) => [identity, copyOf(thread)]));
  }

  /** Takes a thread in. `grown` is what stands for it now, unless that has been seen before. */
  add(given: Thread): { identity: string; folded: Set<Ref>; grown: Thread | undefined } {
    const { folded, ...thread } = fold(given, this.live, this.since);
    const { path } = thread;
    path.effects = path.effects.filter(({ name }, i, all) => all.findIndex((one) => one.name === name) === i);
    const identity = path.identity(true);
    const earlier = this.entries.get(identity);
    const entry = earlier ? this.widen(earlier, thread) : { thread, own: new Set<Value>() };
    if (entry) this.entries.set(identity, entry);
    return { identity, folded, grown: entry && copyOf(entry.thread) };
  }

  private widen({ thread: before, own }: Entry, next: Thread): Entry | undefined {
    let hasGrown = false;
    const thread = joinThreads(before, next, this.live, (mine, theirs) => {
      if (mine === theirs) return mine;
      const [one, other] = [before.path.view(mine), next.path.view(theirs)];
      const isDefinite = !(one instanceof Unknown) && !(other instanceof Unknown) && isSameAtom(one, other);
      if (isDefinite && !(mine instanceof Unknown)) return mine;
      if (own.has(mine) && covers(one, other)) return mine;
      const wider = another(widened(join(one, other)));
      own.add(wider);
      hasGrown = true;
      return wider;
    });
    const [old, { path }] = [before.path, thread];
    path.when = commonAnswers(path.when);
    hasGrown ||=
      path.effects.length < old.effects.length ||
      path.tasks.length > old.tasks.length ||
      old.when.some((term) => Object.keys(term).length > Object.keys(path.when[0]!).length) ||
      someDifference(old.facts, path.facts, (_, was, now) => !!was && !(now && covers(was, now))) ||
      someDifference(old.heap, path.heap, (cell) => cell.key === MADE && cell.ref.role === 'summary');
    return hasGrown ? { thread, own } : undefined;
  }
}

function copyOf({ path, registers }: Thread): Thread {
  const copy = path.copy();
  // The same unknown stands for another value in each turn, so nothing that was read through it is remembered.
  copy.epoch = newId();
  return { path: copy, registers: [...registers] };
}
