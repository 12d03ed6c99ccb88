import type { Formula } from '../../logic/formula.js';
import type { Tableau, TableauPosition } from '../structural/tableau.js';
import { supportOf } from './bdd/inspect.js';
import type { Manager } from './bdd/manager.js';
import type { Bdd } from './bdd/nodes.js';
import { twinOf } from './encoding.js';
import type { SymbolicGraph } from './graph.js';
import type { NodeSpace } from './node-space.js';

/** Conjoins a set with rules, and quantifies each bit away as soon as no later rule reads it. */
function applying(bdd: Manager, rules: readonly Bdd[], bits: readonly number[]): (set: Bdd) => Bdd {
  const supports = rules.map((rule) => supportOf(bdd.nodes, rule));
  const lastUse = (bit: number) =>
    Math.max(
      0,
      supports.findLastIndex((support) => support.has(bit)),
    );
  const stages = rules.map((rule, at) => ({ rule, done: bdd.cube(bits.filter((bit) => lastUse(bit) === at)) }));
  return (set) => bdd.fold(stages, set, (soFar, { rule, done }) => bdd.andExists(soFar, rule, done));
}

/** A graph together with the tableau of a path formula. It lasts as long as the scope that it is made in. */
export class TableauProduct {
  readonly graph: SymbolicGraph;
  /** The tableau's. */
  readonly bits: number[];
  /** Where a run that satisfies the formula may begin. */
  readonly first: Bdd;
  /** Where nothing is left to show. */
  readonly settled: Bdd;
  readonly eventualities: Bdd[];

  constructor(nodes: NodeSpace, graph: SymbolicGraph, tableau: Tableau, leaf: (formula: Formula) => Bdd) {
    const { bdd, encoding } = nodes.states;
    const bits = Array.from({ length: tableau.width }, (_, index) => encoding.spareBit(nodes.labels.length + index));
    const twins = bits.map(twinOf);
    const at = (own: readonly number[]): TableauPosition<Bdd> => ({
      algebra: bdd,
      leaf,
      bits: own.map((bit) => bdd.cube([bit])),
    });
    const here = at(bits);
    const rules = tableau.rules(here.bits, at(twins));
    const [forwards, backwards] = [applying(bdd, rules, bits), applying(bdd, rules.toReversed(), twins)];
    const [bitCube, twinCube] = [bdd.cube(bits), bdd.cube(twins)];
    this.bits = bits;
    this.first = bdd.all(tableau.firstRules(here));
    this.settled = bdd.cube(
      tableau.promises.map((promise) => bits[promise]!),
      () => false,
    );
    this.eventualities = tableau.eventualities(here);
    this.graph = graph.map((edges) => ({
      post: (set) => bdd.toTwins(forwards(edges.post(set)), twinCube),
      pre: (set) => edges.pre(backwards(bdd.toTwins(set, bitCube))),
    }));
  }
}
