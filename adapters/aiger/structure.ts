import type { Automaton } from '../../src/automaton/automaton.js';
import { all, among, type Condition, input, negated } from '../../src/automaton/condition.js';
import type { Environment } from '../../src/automaton/model.js';
import { bareStep, NoStructure, onlyIf, type Part, type Structure } from '../../src/automaton/structure.js';
import { isTicking, TICK } from './automaton.js';
import { type GateLiteral, nodeOf } from './gates.js';
import { type Netlist, rootsOf } from './netlist.js';

/** Whatever reads a condition recurses into it. */
const DEEPEST = 500;

function conditionsOf(netlist: Netlist): (literal: GateLiteral) => Condition {
  const { gates, inputs, latches } = netlist;
  const conditions = new Map<number, Condition>([[0, false]]);
  const conditionOf = (literal: GateLiteral): Condition => {
    if (!conditions.has(literal)) conditions.set(literal, negated(conditions.get(literal ^ 1)!));
    return conditions.get(literal)!;
  };
  for (const { node, name } of inputs) conditions.set(2 * node, input(name));
  for (const [variable, { node }] of latches.entries()) conditions.set(2 * node, among(variable, [1]));
  const depths = new Int32Array(gates.size);
  for (const node of gates.cone(rootsOf(netlist))) {
    const operands = gates.operandsOf(node);
    if (operands.length === 0) continue;
    depths[node] = 1 + Math.max(...operands.map((operand) => depths[nodeOf(operand)]!));
    if (depths[node]! > DEEPEST) throw new NoStructure(`its gates are more than ${DEEPEST} deep`);
    conditions.set(2 * node, all(operands.map(conditionOf)));
  }
  return conditionOf;
}

/** A variable for each latch, and one command with a part for each latch and output. */
export function circuitStructure(netlist: Netlist, automaton: Automaton, environment: Environment): Structure {
  const { latches, outputs, constraints } = netlist;
  const conditionOf = conditionsOf(netlist);
  const starts = latches.map(({ initial }, variable) => ({
    variable,
    options: (initial === undefined ? [0, 1] : [initial]).map((value) => ({ when: true, value })),
  }));
  const parts: Part[] = [
    ...constraints.map((literal) => onlyIf(conditionOf(literal))),
    ...outputs.map(({ literal, name }) => ({
      options: [{ when: conditionOf(literal ^ 1) }, { when: conditionOf(literal), effect: { actions: [name] } }],
    })),
    ...latches.map(({ next }, variable) => ({
      variable,
      options: [0, 1].map((value) => ({ when: conditionOf(next ^ value ^ 1), value })),
    })),
  ];
  const variables = latches.map(({ name }, index) => ({
    name: name ?? `register ${index}`,
    values: ['0', '1'],
    remembers: true,
  }));
  return {
    variables: variables.length ? variables : [{ name: '', values: ['0'], remembers: true }],
    starts: [{ step: bareStep(), parts: starts }],
    commands: isTicking(environment) ? [{ step: bareStep(TICK), parts }] : [],
    final: false,
    inputs: 'declared',
    splitsOnInputs: true,
    where: (_kind, name) =>
      among(
        latches.findIndex((latch) => latch.name === name),
        [1],
      ),
    chart: () => automaton.chart(),
    vocabulary: () => automaton.vocabulary(),
    leaves: (state) => automaton.leaves(state),
  };
}
