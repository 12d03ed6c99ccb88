import type { Automaton, State, UnknownUse } from './automaton.js';
import type { Transition } from './chart.js';
import { all, any, type Condition, readBy } from './condition.js';
import { ANY_INPUTS, type Doubt, type InputValues, type Step, type StepEvent } from './step.js';

/** Word i of a structure's state is the index of a value of variable i. */
export interface Variable {
  /** The component or region that it stands for, or '' for the whole machine. */
  name: string;
  /** The names of states, where they are states. */
  values: readonly string[];
  /** Set where its values are not active states: it is a history state, a timer or a promise. */
  remembers?: boolean;
}

/** Variables by index, and inputs by name. */
export type Order = readonly (number | string)[];

/** What choosing an option adds to a step. */
export interface Effect {
  transitions?: readonly Transition[];
  actions?: readonly string[];
  /** Actions that come after those of every part. */
  entry?: readonly string[];
  visits?: readonly string[];
  settles?: readonly string[];
  /** Inputs that are read, with what they gave. */
  inputs?: InputValues;
  doubt?: Doubt;
}

export interface Option {
  /** About the state before the step, and the inputs. */
  when: Condition;
  /** The new value of the part's variable. Without one it keeps its value. */
  value?: number | undefined;
  effect?: Effect | undefined;
}

export interface Part {
  /** No two parts of a command have the same one. */
  variable?: number | undefined;
  options: readonly Option[];
}

/** A family of steps: one for each way to choose, in every part, an option whose condition is true. */
export interface Command {
  /** What they all do. */
  step: Step;
  parts: readonly Part[];
}

/** A model as finite variables and guarded commands. It can be exponentially smaller than the state space. */
export interface Structure extends Pick<Automaton, 'inputs' | 'chart' | 'vocabulary' | 'leaves'> {
  readonly variables: readonly Variable[];
  /** Taken once, from the state in which every variable has its first value. */
  readonly starts: readonly Command[];
  readonly commands: readonly Command[];
  readonly final: Condition;
  /** Whether a state may have a step of its own for every value of the declared inputs. */
  readonly splitsOnInputs?: boolean;
  /** Timers and promises, each with where it waits. A fair run is infinitely often elsewhere, or in a step that `settles` it. */
  readonly waits?: ReadonlyMap<string, Condition>;
  /** Set if two timers can wait together. It then lets them fire in any order that their starts allow. */
  readonly hasTimersTogether?: boolean;
  /** What it takes for granted beyond what its automaton does before it is explored. */
  readonly assumptions?: readonly string[];
  /** The inputs that stand for unknown guards. */
  readonly unknowns?: readonly UnknownUse[];
  where(kind: 'state' | 'tag' | 'proposition', name: string): Condition;
  /** Gives the states of an instance of the model as the variables have them. Without it they are the same vectors. */
  valuesIn?(automaton: Automaton): (state: State) => State;
}

/** Makes a test of whether a condition can be true. */
export type Prover = (variables: readonly Variable[], order: Order) => (condition: Condition) => boolean;

/** Why a model has no structure, as a clause: "it has timers". */
export class NoStructure extends Error {}

export const bareStep = (event?: StepEvent): Step => ({ event, when: ANY_INPUTS, actions: [], transitions: [] });

/** A part that only lets a command be taken, or not. */
export const onlyIf = (when: Condition): Part => ({ options: [{ when }] });

export const isEnabled = ({ parts }: Command): Condition =>
  all(parts.map(({ options }) => any(options.map(({ when }) => when))));

export const readByParts = (parts: readonly Part[]): ReturnType<typeof readBy> =>
  readBy(parts.flatMap(({ options }) => options.map(({ when }) => when)));

export const writtenBy = ({ parts }: Command): number[] => parts.flatMap(({ variable }) => variable ?? []);

/** The step that a choice of options makes, apart from its inputs. */
export function stepOf({ step }: Command, options: readonly Option[]): Step {
  const effects = options.flatMap(({ effect }) => effect ?? []);
  const transitions = effects.flatMap((effect) => effect.transitions ?? []);
  const entry = effects.flatMap((effect) => effect.entry ?? []);
  const actions = [...effects.flatMap((effect) => effect.actions ?? []), ...entry];
  const doubt = effects.find((effect) => effect.doubt)?.doubt;
  const settles = effects.flatMap((effect) => effect.settles ?? []);
  if (transitions.length + actions.length + settles.length === 0 && !doubt) return step;
  return { ...step, transitions, actions, entryActions: entry.length, settles, doubt };
}
