import { KripkitError } from '../automaton/errors.js';
import type { ActorsOf, EventOf } from '../automaton/machine-types.js';
import type { ActorOutcomes } from '../automaton/model.js';
import { isRecord } from '../automaton/records.js';
import { suggest } from '../automaton/suggest.js';
import type { Observer } from '../check/observers/observer.js';
import { SCHEMES, type Scheme } from '../convert/kripke.js';

export const ENGINES = ['explicit', 'symbolic', 'bounded'] as const;
export type EngineName = (typeof ENGINES)[number];

export const LEVELS = ['error', 'warning'] as const;

type InputOf<M> = M extends { getInitialSnapshot(scope: never, input?: infer Input): unknown } ? Input : unknown;

/** Payloads by event type, typed from the machine's own events where it declares them. */
type Samples<Event> = [Event] extends [{ type: infer Type extends string }]
  ? string extends Type
    ? Readonly<Record<string, readonly object[]>>
    : { readonly [T in Type]?: readonly Omit<Extract<Event, { type: T }>, 'type'>[] }
  : Readonly<Record<string, readonly object[]>>;

/** A sample need hold only the parts that the machine reads. */
type PartOf<T> = T extends readonly (infer Item)[]
  ? readonly PartOf<Item>[]
  : T extends object
    ? { [K in keyof T]?: PartOf<T[K]> }
    : T;

type OutputOf<Logic> = Logic extends { getInitialSnapshot(...args: never[]): infer Snapshot }
  ? Extract<Snapshot, { status: 'done' }> extends { output: infer Output }
    ? // biome-ignore lint/suspicious/noConfusingVoidType: it is what a promise with no result gives
      [Output] extends [void]
      ? unknown
      : PartOf<Output>
    : unknown
  : unknown;

/** Outputs are typed for the logics that the machine names. An invoke's id is not in its type, so any name will do. */
type Outcomes<Actors> = Readonly<Record<string, ActorOutcomes>> & {
  readonly [Name in keyof Actors as string extends Name ? never : Name]?: {
    outputs?: readonly OutputOf<NonNullable<Actors[Name]>>[];
    errors?: readonly unknown[];
  };
};

type Counts<Event> = [Event] extends [{ type: infer Type extends string }]
  ? string extends Type
    ? Readonly<Record<string, number>>
    : { readonly [T in Type]?: number }
  : Readonly<Record<string, number>>;

export interface Options<M = unknown> {
  /** Formulas, by name or as a list. With none, the built-in findings decide. */
  properties?: Readonly<Record<string, string>> | readonly string[];
  /** The machine's input. */
  input?: InputOf<M>;
  /** Payload samples by event type. `[]` withholds the event. Events that are not listed are still offered. */
  events?: Samples<EventOf<M>>;
  /** What invoked promises give, by actor name or invoke id. `errors: []` never rejects. */
  actors?: Outcomes<ActorsOf<M>>;
  /** Only runs with at most so many of each of these events from outside. */
  atMost?: Counts<EventOf<M>>;
  /** Context fields to treat as unknown. */
  ignore?: readonly string[];
  /** Context fields to keep exact however many values they take. */
  exact?: readonly string[];
  /** State formulas. A fair run meets each infinitely often. */
  fairness?: readonly string[];
  /** With `false`, a pending timer need not fire, nor a pending promise settle. */
  defaultFairness?: boolean;
  /** Safety properties as code, by name. Each is reported after the formulas. */
  observers?: Readonly<Record<string, Observer>>;
  /** Lists of interchangeable components. */
  symmetry?: readonly (readonly string[])[];
  /** Slice by property from the start, or never. By default, past 250,000 states. */
  reduce?: boolean;
  /** Reduce a circuit's registers first. */
  retime?: boolean;
  scheme?: Scheme;
  /** `free` makes every guard an input. It is the default under ssvv, full and reduced. */
  guards?: 'evaluated' | 'free';
  engine?: EngineName;
  /** The longest run that the bounded engine tries. */
  bound?: number;
  /** Check from this state, not the initial one. */
  from?: string;
  /** The states of a hand-written machine that are its proper ends. */
  final?: readonly string[];
  /** Which field or variable is the state of a hand-written machine. */
  state?: string;
  /** Up to this many distinct scenarios for each property. */
  scenarios?: number;
  /** Graded quantifiers and scenarios use paths that share no step, or none of the transitions (`state:EVENT`) listed. */
  disjoint?: boolean | readonly string[];
  /** The environment may stop sending events for ever. */
  mayIdle?: boolean;
  /** A pass that rests on an unknown counts as undecided. */
  strict?: boolean;
  /** Findings of this level or worse fail the check, whether or not there are properties. */
  failOn?: (typeof LEVELS)[number];
  maxStates?: number;
  /** The most BDD nodes that the symbolic engine may hold. */
  maxNodes?: number;
  /** Seconds. */
  timeout?: number;
}

export interface Spec<M = unknown> extends Options<M> {
  /** A machine, a model object, or a path from the spec file such as `'./door.ts#Door'`. */
  model: M;
}

/** Adds types to a spec file's default export, and does nothing else. */
export function defineSpec<M>(spec: Spec<M>): Spec<M> {
  return spec;
}

type Test = (value: unknown) => boolean;
type Rule = [test: Test, expected: string];

/** A Map, a Set or a promise has no entries to read, and would pass for an empty record. */
const hasEntries = (value: unknown): value is Record<string, unknown> =>
  isRecord(value) && ['[object Object]', '[object Module]'].includes(Object.prototype.toString.call(value));
const isText: Test = (value) => typeof value === 'string';
const isFlag: Test = (value) => typeof value === 'boolean';
const listOf =
  (test: Test): Test =>
  (value) =>
    Array.isArray(value) && [...value].every(test);
const recordOf =
  (test: Test): Test =>
  (value) =>
    hasEntries(value) && Object.values(value).every(test);
const isOutcomes: Test = (value) =>
  recordOf(Array.isArray)(value) && Object.keys(value as object).every((key) => key === 'outputs' || key === 'errors');
const isObserver: Test = (value) =>
  isRecord(value) && 'initial' in value && typeof value.step === 'function' && typeof value.bad === 'function';
const oneOf = (choices: readonly string[]): Rule => [
  (value) => choices.includes(value as string),
  `one of ${choices.join(', ')}`,
];
const wholeNumber = (least: number, most = Number.MAX_SAFE_INTEGER): Rule => [
  (value) => Number.isInteger(value) && (value as number) >= least && (value as number) <= most,
  `a whole number from ${least}${most < Number.MAX_SAFE_INTEGER ? ` to ${most}` : ''}`,
];
const FLAG: Rule = [isFlag, 'true or false'];
const FIELDS: Rule = [listOf(isText), 'a list of context fields'];

export const RULES: Record<keyof Options, Rule> = {
  properties: [(value) => listOf(isText)(value) || recordOf(isText)(value), 'a list or record of formulas, as strings'],
  input: [() => true, 'anything'],
  events: [recordOf(listOf(isRecord)), 'lists of payloads by event type, as in { VOTE: [{ n: 1 }] }'],
  actors: [recordOf(isOutcomes), 'outcomes by actor, as in { load: { outputs: [1], errors: [] } }'],
  atMost: [recordOf(wholeNumber(0, 1_000_000)[0]), 'whole numbers up to 1,000,000 by event type, as in { ADD: 3 }'],
  ignore: FIELDS,
  exact: FIELDS,
  fairness: [listOf(isText), 'a list of formulas'],
  defaultFairness: FLAG,
  observers: [
    recordOf(isObserver),
    'observers by name, each with a value "initial" and the functions "step" and "bad"',
  ],
  symmetry: [listOf(listOf(isText)), "lists of components, as in [['p0', 'p1']]"],
  retime: FLAG,
  scheme: oneOf(SCHEMES),
  guards: oneOf(['evaluated', 'free']),
  engine: oneOf(ENGINES),
  bound: wholeNumber(0, 10_000),
  from: [isText, "a state's name"],
  final: [listOf(isText), 'a list of states'],
  state: [isText, "a field's name"],
  scenarios: wholeNumber(1, 1000),
  disjoint: [(value) => isFlag(value) || listOf(isText)(value), 'true, false or a list of transitions'],
  reduce: FLAG,
  mayIdle: FLAG,
  strict: FLAG,
  failOn: oneOf(LEVELS),
  maxStates: wholeNumber(1),
  maxNodes: wholeNumber(1),
  timeout: [(value) => typeof value === 'number' && value > 0, 'a number of seconds above 0'],
};

export function optionsObject(options: unknown, example = '{ properties: [...] }'): Record<string, unknown> {
  if (hasEntries(options)) return options;
  throw new KripkitError('bad-option', `The options must be an object, as in ${example}.`);
}

/** `overrides` win, but fairness constraints add up. */
export function overridden(options: Options, overrides: Options): Options {
  const fairness = overrides.fairness && [...(options.fairness ?? []), ...overrides.fairness];
  return { ...options, ...overrides, ...(fairness && { fairness }) };
}

/** A misspelt option would check something other than what was meant, so it is an error. Undefined ones are dropped. */
export function validOptions(options: unknown): Options {
  const given = Object.entries(optionsObject(options)).filter(([, value]) => value !== undefined);
  for (const [key, value] of given) {
    if (!Object.hasOwn(RULES, key)) {
      throw new KripkitError('bad-option', `There is no option "${key}".`, {
        hint: suggest(key, Object.keys(RULES), 'options'),
      });
    }
    const [test, expected] = RULES[key as keyof Options];
    if (!test(value))
      throw new KripkitError(
        'bad-option',
        `The option "${key}" must be ${expected}${isText(value) ? `, not "${value}"` : ''}.`,
      );
  }
  return Object.fromEntries(given);
}
