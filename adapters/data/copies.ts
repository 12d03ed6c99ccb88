import type { Automaton, CountRange, Emit, State } from '../../src/automaton/automaton.js';
import type { Census } from '../../src/automaton/model.js';
import type { Component, LeafRange } from './component.js';

type Steps = Automaton['steps'];

/** A component with copies. From `base` on, a state has a word for each of its leaves: how many copies are there. */
interface Pool {
  component: Component;
  word: number;
  base: number;
  /** How many copies there are, or undefined for any number. */
  size: number | undefined;
  /** By leaf, the highest count that is exact. One more stands for all above it. */
  cutoffs: number[];
}

/**
 * The states of a network whose copies are counted and not told apart (the counter abstraction of Pnueli, Xu and Zuck).
 * After the components' own words come the counts, and then a word for each comparison in a guard. That word fixes
 * the outcome where the counts leave it open, so that each state has definite steps.
 */
export class Counters {
  private readonly pools = new Map<Component, Pool>();
  private readonly comparisons: { word: number; test: (state: State) => boolean | undefined }[] = [];
  width: number;

  constructor(components: readonly Component[], census: Census) {
    this.width = components.length;
    components.forEach((component, word) => {
      const { copies, leaves, name } = component;
      if (copies === undefined) return;
      const size = copies === 'any' ? census.sizes?.get(name!) : copies;
      const cutoffs = leaves.map((leaf) => size ?? census.cutoffs?.get(leaf.name) ?? 0);
      this.pools.set(component, { component, word, base: this.width, size, cutoffs });
      this.width += leaves.length;
    });
  }

  /** How many copies of a component are in some of its leaves. Undefined for one that has no copies. */
  rangeOf(component: Component, { first, end }: LeafRange): ((state: State) => CountRange) | undefined {
    const pool = this.pools.get(component);
    if (!pool) return undefined;
    return (state) => {
      let [sum, isExact] = [0, true];
      for (let leaf = first; leaf < end; leaf++) {
        sum += state[pool.base + leaf]!;
        isExact &&= state[pool.base + leaf]! <= pool.cutoffs[leaf]!;
      }
      return [sum, isExact ? sum : Number.POSITIVE_INFINITY];
    };
  }

  /** A comparison for a guard to read. */
  decided(test: (state: State) => boolean | undefined): (state: State) => boolean {
    const word = this.width++;
    this.comparisons.push({ word, test });
    return (state) => state[word] === 1;
  }

  /** The leaves that a component, or at least one of its copies, is in. */
  occupied(component: Component, word: number, state: State): number[] {
    const pool = this.pools.get(component);
    return pool ? [...component.leaves.keys()].filter((leaf) => state[pool.base + leaf]! > 0) : [state[word]!];
  }

  all(state: State): Record<string, number> {
    return Object.fromEntries(
      [...this.pools.values()].flatMap(({ component, base }) =>
        component.leaves.map(({ name }, leaf) => [name, state[base + leaf]!]),
      ),
    );
  }

  sizeOf(component: Component): number {
    return this.pools.get(component)?.size ?? 1;
  }

  /** `leaves` says where each component starts. */
  starts(leaves: readonly number[], emit: (state: State) => void): void {
    const state = new Int32Array(this.width);
    state.set(leaves);
    const fill = ([pool, ...rest]: Pool[]): void => {
      if (pool) {
        const { word, base, size, cutoffs } = pool;
        state[word] = 0;
        for (let count = size ?? 1; count <= (size ?? cutoffs[leaves[word]!]! + 1); count++) {
          state[base + leaves[word]!] = count;
          fill(rest);
        }
      } else this.decide(state, 0, emit);
    };
    fill([...this.pools.values()]);
  }

  /** `ofOne` gives the steps of the network with one copy of each component. Each leaf that holds a copy has its turn. */
  steps(ofOne: Steps): Steps {
    const pools = [...this.pools.values()];
    const [view, next] = [new Int32Array(this.width), new Int32Array(this.width)];
    const isFirstChoice: boolean[] = [];
    return (state, emit) => {
      const counted: Emit = (after, step) => {
        const moves = pools.map(({ component }) => step.transitions.some((each) => each.component === component.name));
        // A step that a pool takes no part in comes up for each of its leaves.
        if (moves.some((isMoved, index) => !isMoved && !isFirstChoice[index])) return;
        next.set(state);
        next.set(after);
        for (const { word } of pools) next[word] = 0;
        const moved = pools.map((pool) => ({ pool, from: view[pool.word]!, to: after[pool.word]! }));
        this.move(
          moved.filter(({ from, to }) => from !== to),
          next,
          (each) => emit(each, step),
        );
      };
      const choose = (index: number): void => {
        const pool = pools[index];
        if (!pool) ofOne(view, counted);
        else
          for (const [position, leaf] of this.occupied(pool.component, pool.word, state).entries()) {
            [view[pool.word], isFirstChoice[index]] = [leaf, position === 0];
            choose(index + 1);
          }
      };
      view.set(state);
      choose(0);
    };
  }

  private move(
    [first, ...rest]: { pool: Pool; from: number; to: number }[],
    state: State,
    emit: (state: State) => void,
  ): void {
    if (!first) {
      this.decide(state, 0, emit);
      return;
    }
    const { pool, from, to } = first;
    const [source, target] = [pool.base + from, pool.base + to];
    const [had, has] = [state[source]!, state[target]!];
    state[target] = Math.min(has, pool.cutoffs[to]!) + 1;
    // One less than "more than the cutoff" may still be more.
    for (const left of had > pool.cutoffs[from]! ? [had, had - 1] : [had - 1]) {
      state[source] = left;
      this.move(rest, state, emit);
    }
    [state[source], state[target]] = [had, has];
  }

  private decide(state: State, index: number, emit: (state: State) => void): void {
    const comparison = this.comparisons[index];
    if (!comparison) {
      emit(state);
      return;
    }
    const value = comparison.test(state);
    for (const outcome of value === undefined ? [0, 1] : [Number(value)]) {
      state[comparison.word] = outcome;
      this.decide(state, index + 1, emit);
    }
  }
}
