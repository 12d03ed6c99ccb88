import type { State } from '../../automaton/automaton.js';
import { type Condition, type Leaf, translator } from '../../automaton/condition.js';
import { cached } from '../../automaton/lazy.js';
import type { InputValues } from '../../automaton/step.js';
import type { Order, Variable } from '../../automaton/structure.js';
import { formatCount } from '../../explore/budget.js';
import { Stopped } from '../../explore/stopped.js';
import type { BitAssignment } from './bdd/inspect.js';
import type { Manager } from './bdd/manager.js';
import { type Bdd, complement } from './bdd/nodes.js';

/** Operations on BDDs recurse once for each level. */
const MOST_BITS = 1500;

/** The twin of a bit holds its value after a step. */
export const twinOf = (bit: number): number => bit + 1;

const hasBit = (value: number, index: number): boolean => ((value >> index) & 1) === 1;

/** Gives each variable its bits and each input its bit, and turns conditions into BDDs over them. */
export class Encoding {
  /** By variable, least significant first. */
  readonly bits: number[][];
  readonly inputBits = new Map<string, number>();
  readonly of: (condition: Condition) => Bdd;
  private readonly keep: (make: () => Bdd) => Bdd;
  private readonly spares: number[] = [];
  private readonly frames = new Map<number, Bdd>();

  constructor(
    readonly bdd: Manager,
    readonly variables: readonly Variable[],
    order: Order,
  ) {
    const keep = bdd.keeper();
    this.keep = keep;
    this.bits = variables.map(() => []);
    for (const each of order) {
      if (typeof each === 'string') this.inputBit(each);
      else
        for (let span = 1; span < variables[each]!.values.length; span *= 2)
          this.bits[each]!.unshift(this.newBit(false));
    }
    this.of = translator(
      { not: complement, all: (parts) => keep(() => bdd.all(parts)), any: (parts) => keep(() => bdd.any(parts)) },
      (leaf) => keep(() => this.leaf(leaf)),
    );
  }

  /** Bits above all others, for what one formula needs beside the state. The same index gives the same bit. */
  spareBit(index: number): number {
    while (this.spares.length <= index) this.spares.push(this.newBit(true));
    return this.spares[index]!;
  }

  is(variable: number, value: number): Bdd {
    return this.bdd.cube(this.bits[variable]!, (_, index) => hasBit(value, index));
  }

  becomes(variable: number, value: number): Bdd {
    return this.bdd.cube(this.bits[variable]!.map(twinOf), (_, index) => hasBit(value, index));
  }

  /** That a bit has the same value after a step. */
  stays(bit: number): Bdd {
    const { bdd } = this;
    const both = (value: boolean) => bdd.cube([bit, twinOf(bit)], () => value);
    return cached(this.frames, bit, () => this.keep(() => bdd.or(both(true), both(false))));
  }

  /** Where every variable's bits spell one of its values. */
  wellFormed(): Bdd {
    return this.bdd.all(
      this.variables.map(({ values }, variable) => this.leaf({ kind: 'among', variable, values: [...values.keys()] })),
    );
  }

  withoutInputs(f: Bdd): Bdd {
    return this.inputBits.size === 0 ? f : this.bdd.exists(f, this.bdd.cube([...this.inputBits.values()]));
  }

  assignmentOf(state: State): Set<number> {
    return new Set(this.bits.flatMap((bits, variable) => bits.filter((_, index) => hasBit(state[variable]!, index))));
  }

  stateIn(assignment: BitAssignment): State {
    return Int32Array.from(this.bits, (bits) =>
      bits.reduce((value, bit, index) => value | (assignment.has(bit) ? 1 << index : 0), 0),
    );
  }

  inputsIn(assignment: BitAssignment): InputValues {
    return Object.fromEntries([...this.inputBits].map(([name, bit]) => [name, assignment.has(bit)]));
  }

  private leaf(leaf: Leaf): Bdd {
    if (leaf.kind === 'input') return this.bdd.cube([this.inputBit(leaf.name)]);
    return this.bdd.scope(() => this.bdd.any(leaf.values.map((value) => this.is(leaf.variable, value))));
  }

  private inputBit(name: string): number {
    return cached(this.inputBits, name, () => this.newBit(false));
  }

  private newBit(onTop: boolean): number {
    const { nodes } = this.bdd;
    if (nodes.order.length >= 2 * MOST_BITS) throw new Stopped(`it needs more than ${formatCount(MOST_BITS)} bits`);
    return nodes.addPair(onTop);
  }
}
