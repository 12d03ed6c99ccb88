import type { Automaton, Emit, State } from '../../src/automaton/automaton.js';
import { cached } from '../../src/automaton/lazy.js';
import type { Environment } from '../../src/automaton/model.js';
import type { Step } from '../../src/automaton/step.js';
import { bareStep } from '../../src/automaton/structure.js';
import { checkEnvironment, samplesOf } from '../data/environment.js';
import { nodeOf, OPEN, Simulation } from './gates.js';
import { type Netlist, rootsOf } from './netlist.js';

export const TICK = { type: 'tick' };

const MOST_FREE_LATCHES = 12;
/** For one state: how many cases of the inputs are told apart, and how many gates are worked out for them. */
const MOST_CASES = 2 ** 16;
const MOST_GATES = 2 ** 26;

const TOO_MANY_STARTS = `More than ${MOST_FREE_LATCHES} latches have no initial value, so not every start was listed.`;
const TOO_MANY_CASES = 'A state reads too many inputs for its steps to be listed.';
const CONSTRAINED = 'Only ticks that meet the constraints of the circuit happen.';

/** Lists the ticks from a state, splitting on an input only while something depends on it. */
class Ticks {
  /** Once it is set, nothing more is listed. */
  hasOverflowed = false;
  private readonly simulation: Simulation;
  private readonly roots: number[];
  private readonly inputNames: Map<number, string>;
  private readonly known = new Map<string, Step>();

  constructor(private readonly netlist: Netlist) {
    this.roots = rootsOf(netlist);
    this.simulation = new Simulation(netlist.gates, this.roots);
    this.inputNames = new Map(netlist.inputs.map(({ node, name }) => [node, name]));
  }

  from(state: State, emit: Emit): void {
    const { simulation, netlist } = this;
    const { values } = simulation;
    for (const [word, { node }] of netlist.latches.entries()) values[node] = state[word]!;
    const next = new Int32Array(state.length);
    const decided: number[] = [];
    for (let work = 1; !this.hasOverflowed; work++) {
      simulation.run();
      const isAllowed = netlist.constraints.every((literal) => simulation.valueOf(literal) !== 0);
      const open = isAllowed ? this.roots.find((literal) => simulation.valueOf(literal) === OPEN) : undefined;
      if (open !== undefined) {
        decided.push(nodeOf(simulation.openLeafOf(open)));
        values[decided.at(-1)!] = 0;
      } else {
        for (const [word, latch] of netlist.latches.entries()) next[word] = simulation.valueOf(latch.next);
        if (isAllowed) emit(next, this.stepUnder(decided));
        while (decided.length > 0 && values[decided.at(-1)!] === 1) values[decided.pop()!] = OPEN;
        if (decided.length === 0) return;
        values[decided.at(-1)!] = 1;
      }
      this.hasOverflowed =
        work > 2 * MOST_CASES || work * (simulation.cost + this.roots.length + decided.length) > MOST_GATES;
    }
  }

  private stepUnder(decided: readonly number[]): Step {
    const { simulation, netlist } = this;
    const inputs = decided.toSorted((a, b) => a - b);
    const outputs = netlist.outputs.map(({ literal }) => simulation.valueOf(literal));
    return cached(
      this.known,
      `${inputs.map((node) => 2 * node + simulation.values[node]!)} ${outputs.join('')}`,
      () => ({
        event: TICK,
        when: [Object.fromEntries(inputs.map((node) => [this.inputNames.get(node)!, simulation.values[node] === 1]))],
        actions: netlist.outputs.filter((_, index) => outputs[index]).map(({ name }) => name),
        transitions: [],
      }),
    );
  }
}

export const isTicking = (environment: Environment): boolean => samplesOf(environment, TICK.type)?.length !== 0;

/** Word i of a state is latch i. Its "leaves" are the latches that are set. */
export function circuitAutomaton(netlist: Netlist, environment: Environment): Automaton {
  checkEnvironment(environment, { states: [], events: [TICK.type] });
  const { latches, inputs, outputs, constraints } = netlist;
  const wordOf = new Map(latches.flatMap(({ name }, word) => (name === undefined ? [] : [[name, word]])));
  const vocabulary = {
    events: [TICK.type],
    actions: outputs.map(({ name }) => name),
    inputs: inputs.map(({ name }) => name),
    tags: [],
    propositions: [...wordOf.keys()],
  };
  const free = latches.flatMap(({ initial }, word) => (initial === undefined ? [word] : []));
  const first = Int32Array.from({ length: Math.max(1, latches.length) }, (_, word) => latches[word]?.initial ?? 0);
  const [ticks, startStep] = [new Ticks(netlist), bareStep()];
  return {
    width: first.length,
    inputs: 'declared',
    starts(emit) {
      const listed = free.slice(0, MOST_FREE_LATCHES);
      for (let bits = 0; bits < 2 ** listed.length; bits++) {
        const state = first.slice();
        for (const [bit, word] of listed.entries()) state[word] = (bits >> bit) & 1;
        emit(state, startStep);
      }
    },
    steps: (state, emit) => (isTicking(environment) ? ticks.from(state, emit) : undefined),
    gap(state) {
      if (ticks.hasOverflowed) return TOO_MANY_CASES;
      return free.length > MOST_FREE_LATCHES && state.every((value, word) => value === first[word])
        ? TOO_MANY_STARTS
        : undefined;
    },
    chart: () => ({ states: [], transitions: [] }),
    vocabulary: () => vocabulary,
    leaves: (state) => vocabulary.propositions.filter((name) => state[wordOf.get(name)!]),
    status: () => 'running',
    test(_kind, name) {
      const word = wordOf.get(name)!;
      return (state) => state[word] === 1;
    },
    assumptions: () => (constraints.length ? [CONSTRAINED] : []),
  };
}
