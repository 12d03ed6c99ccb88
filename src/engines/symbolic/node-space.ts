import type { State } from '../../automaton/automaton.js';
import { type Condition, evaluator } from '../../automaton/condition.js';
import { cached, once } from '../../automaton/lazy.js';
import type { InputValues } from '../../automaton/step.js';
import type { Command, Option } from '../../automaton/structure.js';
import { type StructureMove, shows, take } from '../structural/moves.js';
import { StepLabel, type TransitionSystem } from '../structural/system.js';
import { type BitAssignment, isTrueOf, pick } from './bdd/inspect.js';
import type { Manager } from './bdd/manager.js';
import type { Bdd } from './bdd/nodes.js';
import { type Encoding, twinOf } from './encoding.js';
import { SymbolicGraph } from './graph.js';
import { clustered, type Relation, type Relations } from './relations.js';

/** A system as BDDs: what all its node spaces share. */
export interface EncodedSystem {
  readonly system: TransitionSystem;
  readonly bdd: Manager;
  readonly encoding: Encoding;
  readonly relations: Relations;
  /** The state from which the start commands are taken. */
  readonly origin: Bdd;
  reachable(): Bdd;
}

interface Encoded {
  command: Command;
  relation: Relation;
}

/** The part of a command that rests on no unknown. */
function certainPart(command: Command): Command[] {
  const isCertain = ({ effect }: Option) => !effect?.doubt;
  if (command.step.doubt) return [];
  if (command.parts.every(({ options }) => options.every(isCertain))) return [command];
  return [{ ...command, parts: command.parts.map((part) => ({ ...part, options: part.options.filter(isCertain) })) }];
}

/** An option of each part, such that the command leads to `after` and shows exactly the labels that are wanted. */
function optionsFor(
  { step, parts }: Command,
  [before, after]: [State, State],
  inputs: InputValues,
  labels: readonly StepLabel[],
  wanted: readonly boolean[],
): Option[] {
  const isTrue = evaluator(before, inputs);
  let ways = new Map([['', { shown: labels.map((label) => label.isShownBy(step)), options: [] as Option[] }]]);
  for (const { variable, options } of parts) {
    const fits = ({ when, value }: Option) =>
      (variable === undefined || (value ?? before[variable]) === after[variable]) && isTrue(when);
    const longer: typeof ways = new Map();
    for (const option of options.filter(fits)) {
      for (const way of ways.values()) {
        const shown = labels.map((label, index) => way.shown[index]! || label.isShownBy(option.effect));
        if (shown.every((is, index) => wanted[index] || !is))
          cached(longer, shown.join(), () => ({ shown, options: [...way.options, option] }));
      }
    }
    ways = longer;
  }
  return [...ways.values()].find(({ shown }) => shown.join() === wanted.join())!.options;
}

/** The Kripke structure whose nodes are states with some labels. It lasts as long as the session that it is made in. */
export class NodeSpace {
  readonly steps: readonly Encoded[];
  readonly graph: SymbolicGraph;
  readonly starts: Bdd;
  /** Of the labels, in their order. */
  readonly labelBits: number[];
  readonly bits: number[];
  private readonly firstSteps: readonly Encoded[];

  /** With `onlyCertain`, steps that rest on an unknown are left out, so a node may have no successor. */
  constructor(
    readonly states: EncodedSystem,
    readonly labels: readonly StepLabel[],
    onlyCertain = false,
  ) {
    const { bdd, encoding, relations, system } = states;
    const encode = (commands: readonly Command[]) =>
      (onlyCertain ? commands.flatMap(certainPart) : commands).map((command) => ({
        command,
        relation: relations.of(command, labels),
      }));
    this.labelBits = labels.map((_, index) => encoding.spareBit(index));
    this.bits = [...this.labelBits, ...encoding.bits.flat()];
    this.firstSteps = encode(system.structure.starts);
    this.steps = bdd.withLittleSifting(() => encode(system.commandsShowing(labels)));
    this.starts = bdd.keeper()(() => bdd.any(this.firstSteps.map(({ relation }) => relation.post(states.origin))));

    const top = ({ writes }: Relation) =>
      Math.min(...writes.slice(labels.length).map((bit) => bdd.nodes.levels[bit]!), bdd.nodes.order.length);
    const pieces = this.steps.map(({ relation }) => relation).sort((a, b) => top(b) - top(a));
    const clusters = once(() => clustered(pieces));
    this.graph = new SymbolicGraph(bdd, system.structure.variables.length > 1 ? pieces : clusters(), clusters);
  }

  where(meaning: Condition | StepLabel): Bdd {
    const { bdd, encoding } = this.states;
    return meaning instanceof StepLabel
      ? bdd.cube([this.labelBits[this.labels.indexOf(meaning)]!])
      : encoding.of(meaning);
  }

  assignmentOf(taken: StructureMove): BitAssignment {
    const assignment = this.states.encoding.assignmentOf(taken.state);
    for (const [index, label] of this.labels.entries()) if (shows(label, taken)) assignment.add(this.labelBits[index]!);
    return assignment;
  }

  /** The steps along a path from a start. */
  movesAlong(path: readonly BitAssignment[]): StructureMove[] {
    return path.map((node, at) =>
      at === 0 ? this.moveBetween(this.firstSteps, new Set(), node) : this.moveBetween(this.steps, path[at - 1]!, node),
    );
  }

  private moveBetween(steps: readonly Encoded[], from: BitAssignment, to: BitAssignment): StructureMove {
    const { bdd, encoding, relations, system } = this.states;
    const pair = new Set([...from, ...Array.from(to, twinOf)]);
    const changed = encoding.bits.flat().filter((bit) => from.has(bit) !== to.has(bit));
    const { command } = steps.find(
      ({ relation }) =>
        isTrueOf(bdd.nodes, relation.pairs, pair) && changed.every((bit) => relation.writes.includes(bit)),
    )!;
    const inputs = bdd.briefly(() => {
      const point = bdd.cube([...this.bits, ...this.bits.map(twinOf)], (bit) => pair.has(bit));
      return encoding.inputsIn(pick(bdd.nodes, bdd.and(point, relations.withInputs(command, this.labels))));
    });
    const [before, after] = [encoding.stateIn(from), encoding.stateIn(to)];
    const options = optionsFor(
      command,
      [before, after],
      inputs,
      this.labels,
      this.labelBits.map((bit) => to.has(bit)),
    );
    return take(system.structure, command, options, before, inputs);
  }
}
