import type { Automaton } from './automaton.js';
import type { DataDefinition, KripkeDefinition } from './definitions.js';
import type { Editor } from './edits.js';
import type { Remark } from './facts.js';
import type { RealActor } from './real-actor.js';
import type { Refinements } from './refinements.js';
import type { Locate } from './source.js';
import type { InputValues, Step } from './step.js';
import type { Prover, Structure } from './structure.js';
import type { ValueTable } from './values.js';

export interface ActorOutcomes {
  outputs?: readonly unknown[];
  /** `[]` never rejects. */
  errors?: readonly unknown[];
}

/** What the properties speak of, for an adapter that leaves out what nothing depends on. */
export interface Observed {
  fields: readonly string[];
  /** Set where every action counts, named or not, as it does for an observer. */
  allActions: boolean;
  action(name: string): boolean;
  event(name: string): boolean;
  input(name: string): boolean;
  actor(name: string): boolean;
  /** Checks a draft of the model. For each verdict that is assumed or undecided, the steps of a run that shows it, if any. */
  doubtsIn?: ((draft: Automaton) => Step[][]) | undefined;
}

/** How to run a model. An adapter refuses, with a suggestion, any name in here that its model lacks. */
export interface Environment {
  /** All memory is interned here. */
  values: ValueTable;
  /** Shared by the instances of one search. Without it, what an instance learns late is not acted on. */
  refinements?: Refinements | undefined;
  input?: unknown;
  /** Payload samples by event type. `[]` withholds the event. */
  events?: Readonly<Record<string, readonly object[]>> | undefined;
  /** By actor name or invoke id. */
  actors?: Readonly<Record<string, ActorOutcomes>> | undefined;
  /** The explorer sends each of these events at most so often. An adapter may raise its own limits to make room. */
  atMost?: Readonly<Record<string, number>> | undefined;
  /** Memory fields that are unknown in every state, each with why: "is ignored", "keeps growing". */
  unknownFields: ReadonlyMap<string, string>;
  /** Those among them that the user named. */
  ignore?: readonly string[] | undefined;
  /** With `free`, memory is not tracked and every guard that reads it is an unknown input. */
  guards: 'evaluated' | 'free';
  /** Memory fields that are tracked whatever that costs. */
  exact?: readonly string[] | undefined;
  observed?: Observed | undefined;
  /** The proper ends of a machine that has no way to mark them. */
  final?: readonly string[] | undefined;
  /** Start in this state, with the initial memory. */
  from?: string | undefined;
  /**
   * Ids of transitions to treat as deleted. The explorer drops steps that fire them, so this matters
   * only to an adapter in which another transition would fire instead.
   */
  without?: ReadonlySet<string> | undefined;
  /** Asks for `Automaton.factoring`, at the price of wider states. */
  factored?: boolean | undefined;
}

/** How to count the components that may have any number of copies. */
export interface Census {
  /** By component: exactly so many. */
  sizes?: ReadonlyMap<string, number>;
  /** By leaf, for a component with no size: the highest count that is kept exact. */
  cutoffs?: ReadonlyMap<string, number>;
}

export interface AnyCopies {
  components: readonly string[];
  leaves: readonly string[];
  counted(census: Census): Model;
}

/** A circuit with fewer registers. */
export interface Retiming {
  model: Model;
  registers: { before: number; after: number };
  /** Runs the original from the start that has these latches set. A tick gives the outputs that are true. */
  runOriginal(start: readonly string[]): { state(): string[]; tick(inputs: InputValues): string[] };
}

export type ModelKind = 'xstate' | 'hand-written' | 'mealy' | 'network' | 'kripke' | 'x-machine' | 'circuit';

/** What an adapter makes of one machine. */
export interface Model {
  readonly name: string;
  readonly kind: ModelKind;
  /** As reports show it. */
  readonly file?: string | undefined;
  /**
   * When its guards are free inputs: if the option `guards` asks, also by default under the schemes that label inputs,
   * or always, since they cannot be evaluated. Without this, never.
   */
  readonly freeGuards?: 'on-request' | 'under-input-schemes' | 'always';
  /** Whether its steps call the user's functions, which may look at the clock or never return. */
  readonly runsUserCode?: boolean;
  /** What the user should know about how it was read, in whole sentences. */
  readonly notices?: readonly string[];
  /** One of its notices, which an error must not hide: why it was read from source, although it was to be run. */
  readonly whyNotRun?: string;
  /** The model as the data of a model file, and a way to make the model of other data. */
  readonly data?: { definition: DataDefinition; with(definition: DataDefinition): Model };
  /** Starts the real machine, to replay a scenario in which these guards were unknown. */
  readonly realActor?: (guards: readonly string[]) => RealActor;
  /** Whether a transition that is deleted lets another fire in its place. */
  readonly fallsThrough?: boolean;
  /** Whether exploring may add child actors to the chart. */
  readonly mayStartChildren?: boolean;
  /** Whether its transitions are not written, but worked out as it is explored. One step may then pass through any state. */
  readonly infersTransitions?: boolean;
  /** Set where it stands for networks of every size. Its own instances then have a chart, and no steps. */
  readonly anyCopies?: AnyCopies | undefined;
  /**
   * Asked after it has been explored: the model with the crashes that were left out, if any were. A formula about
   * crashes is checked on that. `name` is the word in the formula, unless that cannot mean a state.
   */
  withAllCrashes?(name: string | undefined): Model | undefined;
  /** For a circuit: moves and merges its registers. The latches and outputs that are `watched` keep their meaning. */
  retime?(watched: { latches: ReadonlySet<string>; outputs: ReadonlySet<string> }, mustStop: () => boolean): Retiming;
  /** Undefined where the machine as written cannot be changed and read back. */
  editor?(): Editor<Model> | undefined;
  /** The code of its guards, where the chart gives only their names. */
  guardSources?(): string[];
  /** For a chart: where its config is written, and whether the machine was had by running that. */
  readonly config?: { locate: Locate; isRun: boolean };
  /** Facts about its code that take long to find. Asked after it has been explored, and only if findings are read. */
  review?(): readonly Remark[];
  /** Whether its instances may have a `factoring`. */
  readonly canBeFactored?: boolean;
  /**
   * The model and coarser forms of it, each of which throws `TooCostly` past an allowance of work, except the last.
   * `kept` are the fields that must stay.
   */
  attempts?(allowance: number, kept: readonly string[]): Iterable<Model>;
  instantiate(environment: Environment): Automaton;
  /** One of its instances as variables and commands. It throws `NoStructure` for one that cannot be had that way. */
  structure?(automaton: Automaton, environment: Environment, prover: Prover): Structure;
}

export class TooCostly {}

/** The model as a Kripke structure, if it is written as one. */
export const kripkeDefinitionOf = ({ data }: Model): KripkeDefinition | undefined =>
  data?.definition.kind === 'kripke' ? data.definition : undefined;
