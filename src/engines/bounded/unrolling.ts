import type { State } from '../../automaton/automaton.js';
import { type Condition, translator } from '../../automaton/condition.js';
import { cached } from '../../automaton/lazy.js';
import type { Command } from '../../automaton/structure.js';
import { foldConnectives } from '../../logic/connectives.js';
import type { Atom, Formula } from '../../logic/formula.js';
import { beforeStart, type StructureMove, take } from '../structural/moves.js';
import { StepLabel, type TransitionSystem } from '../structural/system.js';
import type { Circuit } from './circuit.js';
import type { Literal } from './solver.js';

/** One node of a run, as literals. */
export interface TimeFrame {
  /** For each variable, a literal for each value. */
  values: Literal[][];
  labels: Literal[];
  /** Whether the step to it rests on an unknown. */
  doubt: Literal;
  /** The literal of a condition that reads no input. */
  of(condition: Condition): Literal;
}

/** A node with the step that leads to it. */
export interface StepFrame extends TimeFrame {
  /** That step, in the solution that was just found. */
  taken(): StructureMove;
}

/** Makes copies of a system's transition relation, one for each step of a run. */
export class Unrolling {
  private readonly labels: StepLabel[];
  private readonly commands: Command[];

  constructor(
    readonly circuit: Circuit,
    readonly system: TransitionSystem,
    formula: Formula,
  ) {
    this.labels = system.labelsFor([formula]);
    this.commands = system.commandsShowing(this.labels);
  }

  first(): StepFrame {
    const { circuit } = this;
    const { structure } = this.system;
    const state = beforeStart(structure);
    const values = structure.variables.map((variable, index) =>
      variable.values.map((_, value) => (value === state[index] ? circuit.true : -circuit.true)),
    );
    return this.step(this.frame(values, [], -circuit.true), structure.starts);
  }

  after(frame: TimeFrame): StepFrame {
    return this.step(frame, this.commands);
  }

  /** Any node at all, reachable or not. */
  anywhere(): TimeFrame {
    const { circuit } = this;
    const values = this.system.structure.variables.map((variable) => circuit.oneOf(variable.values.length));
    return this.frame(values, this.labels.map(circuit.fresh), -circuit.true);
  }

  /** The literal of a formula with no temporal operator. */
  truthAt(frame: TimeFrame, formula: Formula): Literal {
    return foldConnectives(formula, this.circuit, (atom) => this.literalOf(frame, this.system.meaning(atom as Atom)));
  }

  literalOf(frame: TimeFrame, meaning: Condition | StepLabel): Literal {
    return meaning instanceof StepLabel ? frame.labels[this.labels.indexOf(meaning)]! : frame.of(meaning);
  }

  private frame(values: Literal[][], labels: Literal[], doubt: Literal): TimeFrame {
    const { circuit } = this;
    const of = translator(circuit, (leaf) =>
      leaf.kind === 'among' ? circuit.any(leaf.values.map((value) => values[leaf.variable]![value]!)) : circuit.fresh(),
    );
    return { values, labels, doubt, of };
  }

  private step(before: TimeFrame, commands: readonly Command[]): StepFrame {
    const { circuit, labels } = this;
    const inputs = new Map<string, Literal>();
    const of = translator(circuit, (leaf) =>
      leaf.kind === 'among' ? before.of(leaf) : cached(inputs, leaf.name, circuit.fresh),
    );
    const writers = before.values.map((values) => values.map((): Literal[] => []));
    const showing = labels.map((): Literal[] => []);
    const doubts: Literal[] = [];
    const note = (literal: Literal, doing: Parameters<StepLabel['isShownBy']>[0] & { doubt?: unknown } = {}) => {
      for (const [index, label] of labels.entries()) if (label.isShownBy(doing)) showing[index]!.push(literal);
      if (doing.doubt) doubts.push(literal);
    };

    const selectors = circuit.oneOf(commands.length);
    const choices = commands.map(({ step, parts }, index) => {
      const selector = selectors[index]!;
      note(selector, step);
      return parts.map(({ variable, options }) => {
        const chosen = options.length === 1 ? [selector] : options.map(circuit.fresh);
        circuit.clause([-selector, ...chosen]);
        circuit.atMostOne(chosen);
        options.forEach(({ when, value, effect }, option) => {
          const literal = chosen[option]!;
          circuit.clause([-literal, selector]);
          circuit.clause([-literal, of(when)]);
          if (value !== undefined) writers[variable!]![value]!.push(literal);
          note(literal, effect);
        });
        return chosen;
      });
    });

    const values = before.values.map((old, variable) => {
      const written = writers[variable]!.map((literals) => circuit.any(literals));
      const stays = -circuit.any(written);
      const next = old.map((was, value) => circuit.any([written[value]!, circuit.all([was, stays])]));
      // This follows from the rest, but the solver would have to find it out again for every step.
      circuit.atMostOne(next.filter((literal) => literal !== -circuit.true));
      return next;
    });

    const taken = (): StructureMove => {
      const index = selectors.findIndex(circuit.isTrue);
      const command = commands[index]!;
      const options = command.parts.map((part, at) => part.options[choices[index]![at]!.findIndex(circuit.isTrue)]!);
      const state: State = Int32Array.from(before.values, (literals) => literals.findIndex(circuit.isTrue));
      const given = Object.fromEntries([...inputs].map(([name, literal]) => [name, circuit.isTrue(literal)]));
      return take(this.system.structure, command, options, state, given);
    };
    return {
      ...this.frame(
        values,
        showing.map((literals) => circuit.any(literals)),
        circuit.any(doubts),
      ),
      taken,
    };
  }
}
