import { cached } from '../../../../src/automaton/lazy.js';
import type { Region } from '../../chart/nodes.js';
import type { Invoke } from '../../chart/rules.js';
import type { Statechart } from '../../chart/statechart.js';
import type { Slot } from '../../chart/store.js';
import { lineOf } from '../../chart/tree.js';

/** Some children of the root with all their descendants. They are kept in one slot, which other steps need not read. */
export interface Family {
  readonly slot: Slot;
  /** The root's invokes whose actors belong to it. They are never active together. */
  readonly invokes: readonly Invoke[];
}

/** Which family each of the root's children belongs to. */
export class Families {
  readonly all: readonly Family[];
  /** For actors that are spawned. Where there would be only one other family, for all. */
  readonly common: Family;
  private readonly byInvoke = new Map<Invoke, Family>();
  private readonly byId = new Map<unknown, readonly Family[]>();
  private readonly rivals = new Map<Family, readonly Family[]>();

  constructor({ nodes, parts, layout }: Statechart) {
    const byRegion = new Map<Region, Invoke[][]>();
    for (const node of nodes) {
      const above = lineOf(node.parent).filter(({ region }) => region === node.region);
      const first = above.flatMap(({ index }) => parts[index]!.invokes).length;
      const groups = cached(byRegion, node.region, () => []);
      for (const [i, invoke] of parts[node.index]!.invokes.entries())
        groups[first + i] = [...(groups[first + i] ?? []), invoke];
    }
    const groups = [...byRegion.values()].flat().sort(([a], [b]) => (a!.name < b!.name ? -1 : 1));
    const own = groups.length > 1 ? groups.map((invokes) => ({ slot: layout.whole(), invokes })) : [];
    this.common = { slot: layout.whole(), invokes: own.length > 0 ? [] : groups.flat() };
    this.all = [...own, this.common];
    for (const family of own) for (const invoke of family.invokes) this.byInvoke.set(invoke, family);
  }

  of(invoke: Invoke | undefined): Family {
    return (invoke && this.byInvoke.get(invoke)) ?? this.common;
  }

  /** Those in which a child of the root may have this id. */
  withId(id: unknown): readonly Family[] {
    return cached(this.byId, id, () => this.having(({ definition }) => definition.id === id));
  }

  /** Those whose members may share a name or an id with a member of this one. */
  rivalsOf(family: Family): readonly Family[] {
    if (family === this.common) return this.all;
    return cached(this.rivals, family, () =>
      this.having((other) =>
        family.invokes.some(({ name, definition }) => name === other.name || definition.id === other.definition.id),
      ),
    );
  }

  private having(test: (invoke: Invoke) => boolean): Family[] {
    return this.all.filter((family) => family === this.common || family.invokes.some(test));
  }
}
