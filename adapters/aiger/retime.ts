// Retiming (Leiserson and Saxe), one minimum cut at a time (Hurst, Mishchenko and Brayton). After each move the new
// registers are functions of the old, or the old of the new, so the circuits are bisimilar, tick for tick.
import { cached } from '../../src/automaton/lazy.js';
import { FALSE, type GateLiteral, nodeOf, OPEN, Simulation, TRUE } from './gates.js';
import { minimumCut } from './min-cut.js';
import { type Latch, type Netlist, rootsOf, withRoots } from './netlist.js';

/** Each move adds gates to the graph, and none is ever taken out. */
const MOST_NODES = 8_000_000;

/** A latch that has a name is being watched, and one with no initial value is a choice. Both stay where they are. */
const isMovable = ({ name, initial }: Latch) => name === undefined && initial !== undefined;

function replacing(netlist: Netlist, replacements: ReadonlyMap<number, GateLiteral>): Netlist {
  const latches = netlist.latches.filter(({ node }) => !replacements.has(node));
  return withRoots({ ...netlist, latches }, netlist.gates.substitution(rootsOf(netlist), replacements));
}

/** Takes off the registers that nothing reads, those that never change, and those that always agree with another. */
function merged(netlist: Netlist, mustStop: () => boolean): Netlist {
  let current = netlist;
  while (!mustStop()) {
    const read = new Set(current.gates.cone(rootsOf(current)));
    const replacements = new Map<number, GateLiteral>();
    const byNext = new Map<GateLiteral, GateLiteral>([[FALSE, FALSE]]);
    for (const latch of current.latches.toSorted((a, b) => +isMovable(a) - +isMovable(b))) {
      const { node, next, initial } = latch;
      if (initial === undefined) continue;
      // Turned so that it starts at 0.
      const [own, turned] = [(2 * node) ^ initial, next ^ initial];
      const isSpare = isMovable(latch) && (!read.has(node) || turned === own);
      const same = isSpare ? FALSE : cached(byNext, turned, () => own);
      if (same !== own && isMovable(latch)) replacements.set(node, same ^ initial);
    }
    if (replacements.size === 0) break;
    current = replacing(current, replacements);
  }
  return current;
}

/** Moves registers across the gates that read nothing else. */
function forward(netlist: Netlist): Netlist {
  const { gates } = netlist;
  const movable = netlist.latches.filter(isMovable);
  const readers = new Map(movable.map(({ node }) => [node, [] as number[]]));
  const ends = new Set(rootsOf(netlist).map(nodeOf));
  for (const node of gates.cone(rootsOf(netlist))) {
    const operands = gates.operandsOf(node).map(nodeOf);
    if (operands.length > 0 && operands.every((operand) => readers.has(operand))) {
      readers.set(node, []);
      for (const operand of operands) readers.get(operand)!.push(node);
    } else for (const operand of operands) ends.add(operand);
  }
  const cut = minimumCut(
    movable.map(({ node }) => node),
    (node) => readers.get(node)!,
    (node) => ends.has(node),
  );
  if (cut.length >= movable.length) return netlist;

  const crossed = cut.filter((node) => gates.operandsOf(node).length > 0).map((node) => 2 * node);
  const holders = new Map(crossed.map((gate) => [nodeOf(gate), 2 * gates.leaf()]));
  const after = replacing(netlist, holders);
  const under = (value: (latch: Latch) => GateLiteral) =>
    gates.substitution(crossed, new Map(after.latches.filter(isMovable).map((latch) => [latch.node, value(latch)])));
  const [nextOf, initialOf] = [under(({ next }) => next), under(({ initial }) => initial!)];
  const added = crossed.map((gate) => ({
    node: nodeOf(holders.get(nodeOf(gate))!),
    next: nextOf(gate),
    initial: initialOf(gate),
  }));
  return { ...after, latches: [...after.latches, ...added] };
}

/** Sets open leaves so as to make a literal true, if the first way that is tried does. */
function justify(simulation: Simulation, literal: GateLiteral): boolean {
  for (simulation.run(); simulation.valueOf(literal) === OPEN; simulation.run()) {
    const leaf = simulation.openLeafOf(literal);
    simulation.values[nodeOf(leaf)] = (leaf & 1) ^ 1;
  }
  return simulation.valueOf(literal) === 1;
}

/**
 * Moves registers back across the gates that feed them. Where no initial values are found that give the old ones,
 * the first tick is unfolded: one more register says whether it is past.
 */
function backward(netlist: Netlist): Netlist {
  const { gates } = netlist;
  const movable = netlist.latches.filter((latch) => isMovable(latch) && nodeOf(latch.next) !== 0);
  const nexts = movable.map(({ next }) => next);
  const cut = minimumCut(
    nexts.map(nodeOf),
    (node) => gates.operandsOf(node).map(nodeOf),
    (node) => gates.operandsOf(node).length === 0,
  );
  if (cut.length >= movable.length) return netlist;

  const holders = new Map(cut.map((node) => [node, 2 * gates.leaf()]));
  const moved = gates.substitution(nexts, holders);
  const hasTicked: Latch = { node: gates.leaf(), next: TRUE, initial: 0 };
  const initials = new Uint8Array(gates.size).fill(OPEN, 1);
  const replacements = new Map<number, GateLiteral>();
  // A register that stays in place has no choice of value, so those come first.
  const depthOf = ({ next }: Latch) => gates.operandsOf(nodeOf(moved(next))).length;
  for (const { node, next, initial } of movable.toSorted((a, b) => depthOf(a) - depthOf(b))) {
    const differs = moved(next) ^ initial!;
    const isMet = justify(new Simulation(gates, [differs], initials), differs ^ 1);
    replacements.set(node, (isMet ? differs : gates.and(differs, 2 * hasTicked.node)) ^ initial!);
  }
  const added = Array.from(holders, ([node, holder]) => ({
    node: nodeOf(holder),
    next: 2 * node,
    initial: initials[nodeOf(holder)]! & 1,
  }));
  return replacing({ ...netlist, latches: [...netlist.latches, ...added, hasTicked] }, replacements);
}

/** A circuit with as few registers as these moves give. Only the latches and outputs that are `watched` keep their meaning. */
export function retimed(
  netlist: Netlist,
  watched: { latches: ReadonlySet<string>; outputs: ReadonlySet<string> },
  mustStop: () => boolean,
): Netlist {
  let best = merged(
    {
      ...netlist,
      latches: netlist.latches.map((latch) =>
        latch.initial === undefined || watched.latches.has(latch.name!) ? latch : { ...latch, name: undefined },
      ),
      outputs: netlist.outputs.map((output) =>
        watched.outputs.has(output.name) ? output : { ...output, literal: FALSE },
      ),
    },
    mustStop,
  );
  for (let before = Number.POSITIVE_INFINITY; best.latches.length < before; ) {
    before = best.latches.length;
    for (const move of [forward, backward]) {
      while (!mustStop() && best.gates.size < MOST_NODES) {
        const moved = merged(move(best), mustStop);
        if (moved.latches.length >= best.latches.length) break;
        best = moved;
      }
    }
  }
  return best;
}
