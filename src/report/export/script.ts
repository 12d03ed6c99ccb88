import { type Algebra, type Condition, evaluator, translator } from '../../automaton/condition.js';
import { KripkitError } from '../../automaton/errors.js';
import { cached } from '../../automaton/lazy.js';
import { type Command, type Option, readByParts } from '../../automaton/structure.js';
import type { Property } from '../../check/property.js';
import { allValuations } from '../../convert/kripke.js';
import { beforeStart, type StructureMove, take } from '../../engines/structural/moves.js';
import { StepLabel, type TransitionSystem } from '../../engines/structural/system.js';
import { isPause, STUTTER } from '../../explore/state-space.js';
import { foldConnectives } from '../../logic/connectives.js';
import type { Atom, Formula } from '../../logic/formula.js';
import { inert } from '../terminal-text.js';

/** Longer conditions get a name. That keeps the text as small as the conditions, which share their parts. */
const LONGEST_INLINE = 100;
const LONGEST_NAME = 40;
const MOST_START_INPUTS = 10;

/** What is to be exported. */
export interface Exportable {
  name: string;
  system: TransitionSystem;
  properties: readonly Property[];
}

export interface Exported {
  text: string;
  /** The properties that the language cannot express. */
  leftOut: Property[];
}

export interface Syntax {
  true: string;
  false: string;
  and: string;
  or: string;
  equals: string;
}

/** A user's text, fit for a comment in either language. */
export const remark = (text: string): string => inert(text).replace(/\*(?=\/)|\/(?=\*)|\?(?=\?)/g, '$& ');

/** The names and conditions of one exported model. Every name has a prefix, so none is a keyword of the language. */
export class Script implements Algebra<string> {
  /** By their text, each after those that it uses. */
  readonly definitions = new Map<string, string>();
  /** The identifiers of the inputs that have been written so far. */
  readonly inputs = new Map<string, string>();
  readonly labels: StepLabel[];
  readonly commands: Command[];
  /** The variables that have more than one value. */
  readonly variables: number[];
  readonly of: (condition: Condition) => string;
  private readonly names = new Map<string, string>();
  private readonly taken = new Set<string>();

  constructor(
    readonly system: TransitionSystem,
    formulas: readonly Formula[],
    private readonly syntax: Syntax,
  ) {
    const { variables } = system.structure;
    this.labels = system.labelsFor(formulas);
    this.commands = system.commandsShowing(this.labels);
    this.variables = [...variables.keys()].filter((variable) => variables[variable]!.values.length > 1);
    this.of = translator(this, (leaf) => {
      if (leaf.kind === 'input') return this.input(leaf.name);
      if (leaf.values.length === variables[leaf.variable]!.values.length) return syntax.true;
      return this.any(leaf.values.map((value) => this.is(leaf.variable, value)));
    });
  }

  /** The same identifier for the same prefix and key, and a different one for any other. */
  name(prefix: string, text: string, key: unknown = text): string {
    return cached(this.names, JSON.stringify([prefix, key]), () => {
      const spelt = text.replace(/[^\w]/g, (character) =>
        character > '~' ? `u${character.charCodeAt(0).toString(16)}` : '_',
      );
      const plain = `${prefix}_${spelt.slice(0, LONGEST_NAME)}`;
      let name = plain;
      for (let count = 2; this.taken.has(name); count++) name = `${plain}_${count}`;
      this.taken.add(name);
      return name;
    });
  }

  variable(variable: number): string {
    return this.name('at', this.system.structure.variables[variable]!.name || 'state', variable);
  }

  value(variable: number, value: number): string {
    const { name, values } = this.system.structure.variables[variable]!;
    return this.name('s', values[value] || `${name}_none`, [variable, value]);
  }

  input(name: string): string {
    return cached(this.inputs, name, () => this.name('in', name));
  }

  label(label: StepLabel): string {
    return this.name(`last_${label.of}`, [...label.names].join('_or_'), this.labels.indexOf(label));
  }

  command(index: number): string {
    const { step } = this.commands[index]!;
    if (isPause(step)) return this.name('pause', step === STUTTER ? 'stuck' : 'idle');
    return this.name('on', step.event?.type ?? 'step', index);
  }

  is(variable: number, value: number): string {
    return `(${this.variable(variable)} ${this.syntax.equals} ${this.value(variable, value)})`;
  }

  /** A formula with no temporal operator. */
  truth(formula: Formula): string {
    return foldConnectives(formula, this, (atom) => this.meant(this.system.meaning(atom as Atom)));
  }

  /** Everything that a fair run meets infinitely often. */
  fairness(): string[] {
    const { options, waits } = this.system;
    return [
      ...options.fairness.map((constraint) => this.truth(constraint)),
      ...waits.map((ways) => this.any(ways.map((way) => this.meant(way)))),
    ];
  }

  /** The first nodes, listed. Neither language lets an initial state depend on inputs. */
  starts(): StructureMove[] {
    const { structure } = this.system;
    const before = beforeStart(structure);
    return structure.starts.flatMap((command) => {
      const inputs = [...readByParts(command.parts).inputs];
      if (inputs.length > MOST_START_INPUTS)
        throw new KripkitError(
          'too-large',
          `The initial state depends on more than ${MOST_START_INPUTS} unknown guards, which is too many to export.`,
        );
      return allValuations(inputs).map((values) => {
        const isTrue = evaluator(before, values);
        const options = command.parts.map((part): Option => part.options.find(({ when }) => isTrue(when))!);
        return take(structure, command, options, before, values);
      });
    });
  }

  not(operand: string): string {
    const { syntax } = this;
    if (operand === syntax.true || operand === syntax.false)
      return operand === syntax.true ? syntax.false : syntax.true;
    // Two of them in a row are one token in Promela.
    return operand.startsWith('!') ? operand.slice(1) : `!${operand}`;
  }

  all(parts: readonly string[]): string {
    return this.join(parts, this.syntax.and, this.syntax.true, this.syntax.false);
  }

  any(parts: readonly string[]): string {
    return this.join(parts, this.syntax.or, this.syntax.false, this.syntax.true);
  }

  private meant(meaning: Condition | StepLabel): string {
    return meaning instanceof StepLabel ? this.label(meaning) : this.of(meaning);
  }

  private join(given: readonly string[], sign: string, neutral: string, decisive: string): string {
    if (given.includes(decisive)) return decisive;
    const parts = [...new Set(given)].filter((part) => part !== neutral);
    if (parts.length < 2) return parts[0] ?? neutral;
    const text = `(${parts.join(` ${sign} `)})`;
    return text.length > LONGEST_INLINE
      ? cached(this.definitions, text, () => `cond_${this.definitions.size + 1}`)
      : text;
  }
}
