import type { State } from '../../automaton/automaton.js';
import { all, evaluator, readBy } from '../../automaton/condition.js';
import type { InputValues, Step } from '../../automaton/step.js';
import { type Command, type Option, type Structure, stepOf } from '../../automaton/structure.js';
import type { Atom } from '../../logic/formula.js';
import { StepLabel, type TransitionSystem } from './system.js';

/** One step of a structure, with the state after it. */
export interface StructureMove {
  step: Step;
  state: State;
  inputs: InputValues;
}

/** A run of a structure. `moves[0]` leads to its first node, and any pause is a move. */
export interface StructureRun {
  moves: StructureMove[];
  /** The index of a move that comes again after the last, if it goes on for ever. Never 0. */
  loop: number | null;
  /** Further runs that it takes to show a formula. Each begins with the move of this run at which it leaves. */
  branches: { at: number; run: StructureRun }[];
}

/** The state from which the start commands are taken. */
export const beforeStart = ({ variables }: Structure): State => new Int32Array(variables.length);

export const shows = (label: StepLabel, { step, inputs }: StructureMove): boolean =>
  label.isShownBy(step) || label.isShownBy({ inputs });

export function isTrueAfter(system: TransitionSystem, atom: Atom, taken: StructureMove): boolean {
  const meaning = system.meaning(atom);
  return meaning instanceof StepLabel ? shows(meaning, taken) : evaluator(taken.state)(meaning) === true;
}

export function restsOnUnknowns({ moves, branches }: StructureRun): boolean {
  return moves.some(({ step }) => step.doubt) || branches.some(({ run }) => restsOnUnknowns(run));
}

/** As few of the inputs as make it plain that the options are open. */
function inputsThatMatter(options: readonly Option[], before: State, given: InputValues): InputValues {
  const open = all(options.map(({ when }) => when));
  const needed = new Map([...readBy([open]).inputs].map((name) => [name, given[name] === true]));
  for (const [name, value] of [...needed].reverse()) {
    needed.delete(name);
    if (!evaluator(before, Object.fromEntries(needed))(open)) needed.set(name, value);
  }
  return Object.fromEntries([...needed].reverse());
}

/** Takes a command with one option of each part. `given` has a value for each input that they read. */
export function take(
  structure: Structure,
  command: Command,
  options: readonly Option[],
  before: State,
  given: InputValues,
): StructureMove {
  const state = before.slice();
  options.forEach(({ value }, index) => {
    if (value !== undefined) state[command.parts[index]!.variable!] = value;
  });
  const needed = structure.inputs === 'declared' ? inputsThatMatter(options, before, given) : {};
  const read = options.flatMap(({ effect }) => Object.entries(effect?.inputs ?? {}));
  return { step: stepOf(command, options), state, inputs: { ...needed, ...Object.fromEntries(read) } };
}
