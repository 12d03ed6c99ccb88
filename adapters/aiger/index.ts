import path from 'node:path';
import type { Model, Retiming } from '../../src/automaton/model.js';
import { displayPath } from '../../src/automaton/source.js';
import { readBytes, readText } from '../../src/automaton/text-file.js';
import { printArgument } from '../../src/logic/print.js';
import { circuitAutomaton } from './automaton.js';
import { Simulation } from './gates.js';
import { AigerLines } from './lines.js';
import { type Netlist, rootsOf } from './netlist.js';
import { parseAiger } from './parse.js';
import { retimed } from './retime.js';
import { circuitStructure } from './structure.js';

function runner(netlist: Netlist): Retiming['runOriginal'] {
  const { inputs, latches, outputs } = netlist;
  return (start) => {
    const simulation = new Simulation(netlist.gates, rootsOf(netlist));
    const { values } = simulation;
    for (const { node, name, initial } of latches) values[node] = initial ?? Number(start.includes(name!));
    return {
      state: () => latches.filter(({ node }) => values[node]).map(({ name }) => name!),
      tick(given) {
        for (const { node, name } of inputs) values[node] = Number(given[name] === true);
        simulation.run();
        const actions = outputs.filter(({ literal }) => simulation.valueOf(literal)).map(({ name }) => name);
        const nexts = latches.map(({ next }) => simulation.valueOf(next));
        for (const [index, { node }] of latches.entries()) values[node] = nexts[index]!;
        return actions;
      },
    };
  };
}

function circuitModel(netlist: Netlist, head: Pick<Model, 'name' | 'file' | 'notices'>): Model {
  return {
    ...head,
    kind: 'circuit',
    instantiate: (environment) => circuitAutomaton(netlist, environment),
    structure: (automaton, environment) => circuitStructure(netlist, automaton, environment),
    retime(watched, mustStop) {
      const smaller = retimed(netlist, watched, mustStop);
      const registers = { before: netlist.latches.length, after: smaller.latches.length };
      return { model: circuitModel(smaller, head), registers, runOriginal: runner(netlist) };
    },
  };
}

/** A circuit, with a property for each of its bad-state outputs. Its header says whether it is binary, and not its name. */
export function readAiger(file: string): { model: Model; properties: string[] } {
  const bytes = readBytes(file);
  const isBinary = bytes.toString('latin1', 0, 4) === 'aig ';
  const netlist = parseAiger(new AigerLines(file, isBinary ? bytes : Buffer.from(readText(file))));
  const neverTrue = ({ name }: { name: string }) => `AG !action(${printArgument(name)})`;
  const properties = netlist.outputs.filter(({ isBad }) => isBad).map(neverTrue);
  // Before version 1.9 of the format, the outputs were the bad states.
  const notices = netlist.outputs
    .slice(0, properties.length ? 0 : 1)
    .map(
      (output) =>
        `No output is marked as a bad state, so none is checked without a formula such as ${neverTrue(output)}.`,
    );
  return {
    model: circuitModel(netlist, { name: path.parse(file).name, file: displayPath(file), notices }),
    properties,
  };
}
