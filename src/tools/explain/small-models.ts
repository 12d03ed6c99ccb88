// Forgetting by listing every structure with a few states, as in Feng, Wang, Schlobach and Acar.

import type { Budget } from '../../explore/budget.js';
import { GraphBuilder } from '../../explore/graph.js';
import { allStates, noStates, type StateSet, sameStates, statesWhere, union } from '../../explore/state-set.js';
import { keepWithin } from '../../explore/stopped.js';
import { isQuantified } from '../../logic/classify.js';
import { childrenOf, type Formula } from '../../logic/formula.js';
import { print } from '../../logic/print.js';
import { evaluator, hasBit } from '../learn/algebra.js';
import { Bisimulation } from '../learn/bisimulation.js';
import { GraphAlgebra } from '../learn/graph-algebra.js';
import { operatorsOf } from '../learn/operators.js';
import { mapNodes, type SampleGraph } from '../learn/structure.js';
import { type Candidate, compose } from '../learn/term.js';
import { classesTouching } from './classes.js';
import { shortFormula, WITH_TIME } from './short-formula.js';

const MOST_STRUCTURES = 25_000;
const MOST_WITH_FORGOTTEN_ATOMS = 2_000_000;
const OPERATORS = operatorsOf('ctl', ['!', '&', '|', ...[...'XFGUW'].flatMap((each) => [`A${each}`, `E${each}`])]);

const countStructures = (states: number, atoms: number) => (2 ** states - 1) ** states * 2 ** (states * atoms);

export const canList = (states: number, kept: number, forgotten: number): boolean =>
  countStructures(states, kept) <= MOST_STRUCTURES &&
  countStructures(states, kept + forgotten) <= MOST_WITH_FORGOTTEN_ATOMS;

/** Where an atom is true, if `labels` spells out, in binary, the labels of the structure that a node belongs to. */
const atomOf = (size: number, states: number, atom: number, labels: (node: number) => number): StateSet =>
  statesWhere(size, (node) => (labels(node) >> (atom * states + (node % states))) & 1);

/** Every structure with this many states, side by side. Smaller ones are among them as parts. */
function allStructures(states: number, atoms: number): SampleGraph {
  const edges = new GraphBuilder();
  const choices = 2 ** states - 1;
  const size = states * countStructures(states, atoms);
  for (let node = 0; node < size; node++) {
    const state = node % states;
    const successors = 1 + (Math.floor(Math.floor(node / states) / choices ** state) % choices);
    for (let next = 0; next < states; next++) if ((successors >> next) & 1) edges.add(node, node - state + next, 0);
  }
  const labels = (node: number) => Math.floor(node / states / choices ** states);
  const sets = Array.from({ length: atoms }, (_, atom) => atomOf(size, states, atom, labels));
  return { graph: edges.build(size).graph, atoms: sets, met: [] };
}

/** Where a normalised formula is true. `names` are those of the structure's atoms. */
function nodesWhere(formula: Formula, structure: SampleGraph, names: readonly string[]): StateSet {
  const { size } = structure.graph;
  if (formula.kind === 'constant') return formula.value ? allStates(size) : noStates(size);
  const termOf = (part: Formula): Candidate => {
    const top = isQuantified(part) ? childrenOf(part)[0]! : part;
    const operator = OPERATORS.find(({ kind, quantifier = kind }) => kind === top.kind && quantifier === part.kind);
    const [left, right] = childrenOf(top).map(termOf);
    return operator ? compose(operator, left!, right) : names.indexOf(print(part));
  };
  const value = evaluator(new GraphAlgebra({ ...structure, good: [], bad: [] }))(termOf(formula));
  return statesWhere(size, (node) => hasBit(value, node));
}

export interface ForgettingProblem {
  /** Both are normalised. `guess` follows from `formula`, and has only the atoms that are kept. */
  formula: Formula;
  guess: Formula;
  kept: readonly Formula[];
  forgotten: readonly Formula[];
}

/**
 * A formula over the kept atoms that, among structures with at most this many states, is true of exactly those
 * that are bisimilar to a model of the formula with at most as many.
 */
export function forgetOnSmallModels(
  { formula, guess, kept, forgotten }: ForgettingProblem,
  states: number,
  budget: Budget,
): Formula | undefined {
  const structure = allStructures(states, kept.length);
  const { size } = structure.graph;
  const names = [...kept, ...forgotten].map(print);
  let models = noStates(size);
  for (let labels = 0; labels < 2 ** (states * forgotten.length); labels++) {
    keepWithin(budget);
    const hidden = forgotten.map((_, atom) => atomOf(size, states, atom, () => labels));
    models = union(models, nodesWhere(formula, { ...structure, atoms: [...structure.atoms, ...hidden] }, names));
  }
  const classes = new Bisimulation(structure, budget);
  const quotient = mapNodes(structure, classes.classOf, classes.count);
  const target = classesTouching(classes, models);
  if (sameStates(nodesWhere(guess, quotient, names), target)) return guess;
  return shortFormula(quotient, kept, target, WITH_TIME, budget);
}
