import { parseDuration } from '../automaton/duration.js';
import { KripkitError } from '../automaton/errors.js';
import type { ActorsOf, EventOf } from '../automaton/machine-types.js';
import { isRecord } from '../automaton/records.js';
import { binary, type Formula, isActorKind, joinAll, not, unary } from './formula.js';
import { parse } from './parse.js';
import { print } from './print.js';

const DEEPEST = 100;

type SnapshotOf<M> = M extends { getInitialSnapshot(...args: never[]): infer Snapshot } ? Snapshot : unknown;

/** Every path into an XState state value: `form` and `form.editing` for `{ form: 'editing' }`. */
type PathsIn<Value> = Value extends string
  ? Value
  : string extends keyof Value
    ? string
    : { [Key in keyof Value & string]-?: Key | `${Key}.${PathsIn<NonNullable<Value[Key]>>}` }[keyof Value & string];

/** Every path through the `states` of a config. */
type PathsBelow<Config> = Config extends { states: infer States }
  ? string extends keyof States
    ? string
    : { [Key in keyof States & (string | number)]: `${Key}` | `${Key}.${PathsBelow<States[Key]>}` }[keyof States &
        (string | number)]
  : never;

type StateName<M> =
  SnapshotOf<M> extends { value: infer Value }
    ? PathsIn<Value>
    : M extends { states: object; kind?: undefined }
      ? PathsBelow<M>
      : string;
type EventName<M> = (EventOf<M> extends { type: infer Type extends string } ? Type : string) | `xstate.${string}`;
type TagName<M> = SnapshotOf<M> extends { hasTag(tag: infer Tag extends string): boolean } ? Tag : string;
type ActionName<M> = M extends { provide(implementations: { actions?: infer Actions }): unknown }
  ? [keyof NonNullable<Actions>] extends [never]
    ? string
    : keyof NonNullable<Actions> & string
  : string;

/** An invoke's id is not in the machine's type, so any name will do. The names of its logics are offered. */
type ActorName<M> = (keyof ActorsOf<M> & string) | (string & {});

export type Duration = `${number}${'ms' | 's' | 'm' | 'h'}`;

/** Something that is true or false at one point of a run. A plain string is the name of a state. */
export type Condition<M = unknown> =
  | StateName<M>
  | 'final'
  | 'deadlock'
  | 'crashed'
  | { event: EventName<M> }
  | { action: ActionName<M> }
  | { tag: TagName<M> }
  | { started: ActorName<M> }
  | { done: ActorName<M> }
  | { failed: ActorName<M> }
  | { abandoned: ActorName<M> }
  | { running: ActorName<M> }
  | { not: Condition<M> }
  | { all: readonly Condition<M>[] }
  | { any: readonly Condition<M>[] }
  | { formula: string };

/** Common requirements, as formulas. */
export interface Requirements<M = unknown> {
  /** True at every point of every run: `G condition`. */
  always(condition: Condition<M>): string;
  /** True at no point of any run: `G !condition`. */
  never(condition: Condition<M>): string;
  /** Every run gets there, sooner or later: `F condition`. */
  eventually(condition: Condition<M>): string;
  /** Some run gets there: `EF condition`. */
  reachable(condition: Condition<M>): string;
  /** Whatever has happened, some run still gets there: `AG EF condition`. */
  alwaysPossible(condition: Condition<M>): string;
  /** Whenever `trigger` is true, `response` is true then or later: `G (trigger -> F response)`. */
  leadsTo(trigger: Condition<M>, response: Condition<M>): string;
  /** Whenever `trigger` is true, `response` is true within that time: `G (trigger -> F<=30s response)`. */
  within(trigger: Condition<M>, response: Condition<M>, time: Duration): string;
  /**
   * Whenever `effect` is true, `cause` has been true once, however long ago: `G (effect -> O cause)`.
   * With `since`, it has been true since that last was: `G (effect -> (!since S cause))`.
   */
  onlyAfter(effect: Condition<M>, cause: Condition<M>, options?: { since?: Condition<M> }): string;
  /** The actor is never started while it is running, nor restarted: `G !overlaps(actor)`. */
  oneAtATime(actor: ActorName<M>): string;
  /** Wherever `state` is true, the event fires a transition: `AG (state -> EX handled(type))`. */
  handles(state: Condition<M>, event: EventName<M>): string;
  /** Once `point` has been true, `forbidden` is true in no later step: `G (point -> X G !forbidden)`. */
  neverAfter(forbidden: Condition<M>, point: Condition<M>): string;
}

function formulaOf(condition: unknown, depth = 0): Formula {
  if (depth > DEEPEST) throw new KripkitError('too-large', `A condition is nested more than ${DEEPEST} levels deep.`);
  if (typeof condition === 'string') return { kind: 'name', name: condition };
  const entries = isRecord(condition) ? Object.entries(condition) : [];
  const [key, value] = entries.length === 1 ? entries[0]! : [];
  const inner = (part: unknown) => formulaOf(part, depth + 1);
  if (key === 'not') return not(inner(value));
  if ((key === 'all' || key === 'any') && Array.isArray(value))
    return joinAll(key === 'all' ? 'and' : 'or', Array.from(value, inner));
  if (key === 'formula' && typeof value === 'string') return parse(value);
  if (key && (key === 'event' || key === 'action' || key === 'tag' || isActorKind(key)) && typeof value === 'string')
    return { kind: 'named', of: key, pattern: value };
  throw new KripkitError(
    'bad-formula',
    "A condition is a state's name, or an object with one of the keys event, action, tag, started, done, failed, abandoned, running, not, all, any and formula.",
    { hint: "For two at once, write { all: ['paying', { event: 'RETRY' }] }." },
  );
}

function millisecondsOf(time: unknown): number {
  const milliseconds = typeof time === 'string' ? parseDuration(time) : undefined;
  if (milliseconds !== undefined) return milliseconds;
  const given = typeof time === 'string' ? `"${time}"` : `A value of the type ${typeof time}`;
  throw new KripkitError('bad-formula', `${given} is not a duration in whole milliseconds.`, {
    hint: "Write a number and a unit (ms, s, m or h) as a string, as in '500ms' or '1.5s'.",
  });
}

/** An option that was passed over would make the requirement weaker than was meant. */
function causeOf(cause: unknown, options: unknown = {}): Formula {
  if (!isRecord(options) || Object.keys(options).some((key) => key !== 'since'))
    throw new KripkitError('bad-formula', 'The third argument of onlyAfter is { since: condition }.');
  const { since } = options;
  return since === undefined ? unary('O', formulaOf(cause)) : binary('S', not(formulaOf(since)), formulaOf(cause));
}

function named(of: 'handled' | 'overlaps', name: unknown, helper: string): Formula {
  if (typeof name === 'string') return { kind: 'named', of, pattern: name };
  throw new KripkitError(
    'bad-formula',
    `${helper} takes the name of an ${of === 'handled' ? 'event' : 'actor'}, as a string.`,
  );
}

const whenever = (premise: unknown, conclusion: Formula) =>
  print(unary('G', binary('implies', formulaOf(premise), conclusion)));

const REQUIREMENTS: Requirements = Object.freeze({
  always: (condition) => print(unary('G', formulaOf(condition))),
  never: (condition) => print(unary('G', not(formulaOf(condition)))),
  eventually: (condition) => print(unary('F', formulaOf(condition))),
  reachable: (condition) => print(unary('E', unary('F', formulaOf(condition)))),
  alwaysPossible: (condition) => print(unary('A', unary('G', unary('E', unary('F', formulaOf(condition)))))),
  leadsTo: (trigger, response) => whenever(trigger, unary('F', formulaOf(response))),
  within: (trigger, response, time) =>
    whenever(trigger, { kind: 'within', milliseconds: millisecondsOf(time), operand: formulaOf(response) }),
  onlyAfter: (effect, cause, options) => whenever(effect, causeOf(cause, options)),
  oneAtATime: (actor) => print(unary('G', not(named('overlaps', actor, 'oneAtATime')))),
  handles: (state, event) =>
    print(
      unary(
        'A',
        unary('G', binary('implies', formulaOf(state), unary('E', unary('X', named('handled', event, 'handles'))))),
      ),
    ),
  neverAfter: (forbidden, point) => whenever(point, unary('X', unary('G', not(formulaOf(forbidden))))),
} satisfies Requirements);

export const { always, never, eventually, reachable, alwaysPossible, leadsTo, onlyAfter, neverAfter } = REQUIREMENTS;
export const { within, oneAtATime, handles } = REQUIREMENTS;

/**
 * The same functions, typed so that the compiler completes and checks the names of a machine made with `setup`.
 * The type that a plain `createMachine` gives has no states, so for such a machine pass its config.
 */
export function requirementsFor<M>(_machine: M): Requirements<M> {
  return REQUIREMENTS as Requirements<M>;
}
