import { KripkitError } from '../automaton/errors.js';
import type { EventOf } from '../automaton/machine-types.js';
import { isRecord } from '../automaton/records.js';
import { binary, type Formula, joinAll, not, unary } from './formula.js';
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

type StateName<M> = SnapshotOf<M> extends { value: infer Value } ? PathsIn<Value> : string;
type EventName<M> = (EventOf<M> extends { type: infer Type extends string } ? Type : string) | `xstate.${string}`;
type TagName<M> = SnapshotOf<M> extends { hasTag(tag: infer Tag extends string): boolean } ? Tag : string;
type ActionName<M> = M extends { provide(implementations: { actions?: infer Actions }): unknown }
  ? [keyof NonNullable<Actions>] extends [never]
    ? string
    : keyof NonNullable<Actions> & string
  : string;

/** Something that is true or false at one point of a run. A plain string is the name of a state. */
export type Condition<M = unknown> =
  | StateName<M>
  | 'final'
  | 'deadlock'
  | 'crashed'
  | { event: EventName<M> }
  | { action: ActionName<M> }
  | { tag: TagName<M> }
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
  /** Whenever `effect` is true, `cause` has been true, in that step or an earlier one: `G (effect -> O cause)`. */
  onlyAfter(effect: Condition<M>, cause: Condition<M>): string;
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
  if ((key === 'event' || key === 'action' || key === 'tag') && typeof value === 'string')
    return { kind: 'named', of: key, pattern: value };
  throw new KripkitError(
    'bad-formula',
    "A condition is a state's name, or an object with one of the keys event, action, tag, not, all, any and formula.",
    { hint: "For two at once, write { all: ['paying', { event: 'RETRY' }] }." },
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
  onlyAfter: (effect, cause) => whenever(effect, unary('O', formulaOf(cause))),
  neverAfter: (forbidden, point) => whenever(point, unary('X', unary('G', not(formulaOf(forbidden))))),
} satisfies Requirements);

export const { always, never, eventually, reachable, alwaysPossible, leadsTo, onlyAfter, neverAfter } = REQUIREMENTS;

/** The same functions, typed so that the compiler completes and checks the names of a machine made with `setup`. */
export function requirementsFor<M>(_machine: M): Requirements<M> {
  return REQUIREMENTS as Requirements<M>;
}
