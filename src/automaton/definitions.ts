// What a model file holds.

/** What any model file may start with. */
interface Header {
  $schema?: string | undefined;
  version?: 1 | undefined;
  name?: string | undefined;
  description?: string | undefined;
}

export interface MealyState {
  entry?: readonly string[] | undefined;
  /** A label only: the automaton may go on. */
  final?: boolean | undefined;
  nested?: MealyPart | undefined;
  description?: string | undefined;
}

export interface MealyTransition {
  from: string;
  event: string;
  /** A Boolean formula over the inputs and `state(…)`. */
  guard?: string | undefined;
  actions?: readonly string[] | undefined;
  to: string;
  description?: string | undefined;
}

/** A Mealy automaton inside a state or a network, where its `kind` may be left out. */
export interface MealyPart extends Header {
  kind?: 'mealy' | undefined;
  initial: string;
  inputs?: readonly string[] | undefined;
  /** Events of the alphabet beside those on transitions. In a network, listing one counts as mentioning it. */
  events?: readonly string[] | undefined;
  /** Actions that formulas may name although nothing performs them. */
  actions?: readonly string[] | undefined;
  states: Readonly<Record<string, MealyState>>;
  transitions: readonly MealyTransition[];
}

export interface MealyDefinition extends MealyPart {
  kind: 'mealy';
}

export interface NetworkComponent extends MealyPart {
  /** An event that it mentions is taken by one of its copies. */
  copies?: number | 'any' | undefined;
}

export interface NetworkDefinition extends Header {
  kind: 'network';
  /** Inputs are shared by name, wherever they are declared. */
  inputs?: readonly string[] | undefined;
  components: Readonly<Record<string, NetworkComponent>>;
}

export interface KripkeDefinition extends Header {
  kind: 'kripke';
  logic?: 'two-valued' | 'four-valued' | undefined;
  initial: readonly string[];
  /** Without it, the propositions are those that the states list. */
  props?: readonly string[] | undefined;
  states: Readonly<Record<string, readonly string[]>>;
  transitions: readonly (readonly [from: string, to: string])[];
}

export type DataDefinition = MealyDefinition | NetworkDefinition | KripkeDefinition;
