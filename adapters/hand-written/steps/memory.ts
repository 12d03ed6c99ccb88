import { cached } from '../../../src/automaton/lazy.js';
import {
  ABSENT,
  another,
  type Cell,
  Constant,
  listed,
  type Memory,
  optionsOf,
  type Ref,
  type Site,
  type Value,
} from '../../../src/code/interpret/index.js';
import { type Background, type Entry, KEYS } from './background.js';
import { APART, type Precision } from './precision.js';
import type { Snapshot } from './snapshot.js';

/** Something of a state that a step has looked at: a cell, or the instances of a site. */
export type Look = Cell | Site;

export function seenIn(snapshot: Snapshot, look: Look): unknown {
  return 'key' in look ? snapshot.objects.get(look.ref)?.get(look.key) : snapshot.instances.get(look)?.length;
}

function nameOf({ ref, key }: Cell): string | undefined {
  const { kind, details } = ref.site;
  if (kind === 'box' || details.cellKey) return details.name;
  return typeof key === 'string' && kind === 'object' ? key.replace(/^#/, '') : undefined;
}

export interface Surroundings {
  readonly background: Background;
  baseOf(cell: Cell): Value;
  tracksInput(name: string): boolean;
}

/** The objects as one step finds them. It keeps what the step has looked at, which is all that its result depends on. */
export class StepMemory implements Memory {
  readonly looks = new Set<Look>();
  readonly entries = new Set<Entry>();
  private readonly values = new Map<Cell, Value>();

  constructor(
    private readonly world: Surroundings,
    private readonly precision: Precision,
    private readonly snapshot: Snapshot,
  ) {}

  read(cell: Cell): Value {
    return cell.ref.role === 'summary' ? this.anyValueOf(cell) : cached(this.values, cell, () => this.load(cell));
  }

  listing(ref: Ref): void {
    this.entries.add(this.world.background.entry((ref.role === 'instance' ? ref.site.summary : ref).cell(KEYS)));
  }

  instancesOf(site: Site): readonly Ref[] {
    this.looks.add(site);
    return this.snapshot.instances.get(site) ?? [];
  }

  tracks(cell: Cell): boolean {
    return this.precision.tracks(cell) && this.precision.slots.has(APART);
  }

  tracksTasks(site: Site) {
    return this.precision.counts(site) ? 'each' : this.precision.knowsIfStarted(site) && 'any';
  }

  tracksInput(name: string): boolean {
    return this.world.tracksInput(name);
  }

  private load(cell: Cell): Value {
    const { ref, key } = cell;
    const isTracked = this.precision.stores(cell);
    if (isTracked || ref.role === 'instance') {
      this.looks.add(cell);
      const stored = this.snapshot.objects.get(ref)?.get(key);
      if (stored) return stored;
    }
    if (ref.role === 'single') return isTracked ? this.world.baseOf(cell) : this.anyValueOf(cell);
    return isTracked ? ABSENT : this.anyValueOf(ref.site.summary.cell(key));
  }

  private anyValueOf(cell: Cell): Value {
    const entry = this.world.background.entry(cell);
    const { value } = entry;
    this.entries.add(entry);
    if (value instanceof Constant) return value;
    const isWorthTracking = optionsOf(value).length > 0 || listed(value);
    return another(value, { name: nameOf(cell), sources: isWorthTracking ? [cell.slot] : undefined });
  }
}
