import type { Graph } from '../../explore/graph.js';
import type { EdgeFilter } from '../../explore/path-tree.js';
import { type StateSet, sameStates, statesWhere } from '../../explore/state-set.js';
import { binary, FALSE, type Formula, TRUE } from '../../logic/formula.js';
import { exposeTop } from '../../logic/normal-form.js';
import { type Constraint, type FairCycles, fairCycles } from '../fair-cycles.js';
import { looksAhead } from './tense.js';

/** `F G settles | G F recurs`: the shape of a fairness premise, and a Streett pair. */
export interface StrongPair<T> {
  settles: T;
  recurs: T;
}

const MOST_OPERANDS = 64;

function operandsOf(kind: 'and' | 'or', formula: Formula): Formula[] {
  const operands = [formula];
  for (let i = 0; i < operands.length && operands.length < MOST_OPERANDS; ) {
    const top = exposeTop(operands[i]!);
    if (top.kind === kind && looksAhead(top)) operands.splice(i, 1, top.left, top.right);
    else i++;
  }
  return operands;
}

export const disjunctsOf = (path: Formula): Formula[] => operandsOf('or', path);

/** The state formula that stands below these operators, if that is all there is to `formula`. */
function below(formula: Formula, ...operators: ('F' | 'G')[]): Formula[] {
  const [outer, ...inner] = operators;
  if (!outer) return looksAhead(formula) ? [] : [formula];
  const top = exposeTop(formula);
  return top.kind === outer ? below(top.operand, ...inner) : [];
}

/** It knows `G F a -> G F b`, `F G a -> G F b`, `G (G F a -> F b)`, `G (G a -> F b)` and their like. */
function asPair(formula: Formula): StrongPair<Formula> | undefined {
  const top = exposeTop(formula);
  const options = operandsOf('or', top.kind === 'G' ? top.operand : top);
  const settling = options.flatMap((each) => below(each, 'F', 'G'));
  const recurring = options.flatMap((each) => [
    ...below(each, 'G', 'F'),
    ...(top.kind === 'G' ? below(each, 'F') : []),
  ]);
  if (settling.length > 1 || settling.length + recurring.length < options.length) return undefined;
  return { settles: settling[0] ?? FALSE, recurs: recurring.reduce((a, b) => binary('or', a, b), FALSE) };
}

/** Takes the conjuncts that are pairs out of a path formula. Each could triple its automaton, and costs a pass here. */
export function withoutStrongPairs(path: Formula): { rest: Formula; pairs: StrongPair<Formula>[] } {
  const conjuncts = operandsOf('and', path);
  const pairs = conjuncts.flatMap((each) => asPair(each) ?? []);
  if (pairs.length === 0) return { rest: path, pairs };
  const [first = TRUE, ...others] = conjuncts.filter((each) => !asPair(each));
  return { rest: others.reduce((a, b) => binary('and', a, b), first), pairs };
}

/** Fair cycles, with all that a cycle within one of their components must meet. */
export interface Cycles extends FairCycles {
  constraints: readonly Constraint[];
}

/** The fair cycles that also meet every pair (Emerson and Lei 1987): what spoils a component is dropped, until nothing does. */
export function stronglyFairCycles(
  graph: Graph,
  within: StateSet,
  constraints: readonly Constraint[],
  pairs: readonly StrongPair<(node: number) => unknown>[],
  usable?: EdgeFilter,
): Cycles {
  for (let region = within; ; ) {
    const { nodes, componentOf } = fairCycles(graph, region, constraints, usable);
    const recursIn = pairs.map(({ recurs }) => {
      const components = new Uint8Array(graph.size);
      for (let node = 0; node < graph.size; node++) if (nodes[node] && recurs(node)) components[componentOf[node]!] = 1;
      return (node: number) => components[componentOf[node]!] === 1;
    });
    const isSound = (node: number) => pairs.every(({ settles }, i) => recursIn[i]!(node) || settles(node));
    region = pairs.length ? statesWhere(graph.size, (node) => nodes[node] && isSound(node)) : nodes;
    if (!sameStates(region, nodes)) continue;
    const visits = pairs.map(
      ({ recurs }, i): Constraint =>
        (node) =>
          !recursIn[i]!(node) || Boolean(recurs(node)),
    );
    return { nodes, componentOf, constraints: [...constraints, ...visits] };
  }
}
