import { KripkitError } from '../../../../src/automaton/errors.js';
import { cached } from '../../../../src/automaton/lazy.js';
import type { Value } from '../../../../src/code/interpret/index.js';
import { isFunction, placeOf, type Syntax, textOf } from '../../../../src/code/ir/syntax.js';
import {
  asOneObject,
  field,
  isAbsent,
  known,
  type Member,
  optionsOf,
  type Written,
  type WrittenMachine,
} from '../read/written.js';
import type { Action, DraftState } from './draft.js';

const MAX_NESTING = 100;
const MAX_PARTS = 100_000;

/** How much of a chart is followed: all, all but its child machines, or neither those nor its context. */
export type Detail = 'children' | 'context' | 'states';

export type Table = 'actions' | 'guards' | 'actors' | 'delays';

/** What other code may give a machine in place of its own. */
export interface Provisions {
  options: readonly Member[];
  contexts: readonly Member[];
  /** Options that go to a machine which is not known, and so may be this one. */
  loose: readonly Member[];
}

/** What a reading needs of the project around its chart. */
export interface Surroundings {
  readonly detail: Detail;
  /** What a row of the interpreter's library returns. */
  apply(row: string, ...args: Value[]): Value;
  written(value: Value, at: Syntax): Written;
  /** A value as the stepper takes it. */
  real(value: Value): unknown;
  /** Whether code outside the machine may change a property of an object, or without a key any part of it. */
  mayChange(value: Value, key?: string): boolean;
  /** Undefined where the machine is not followed. With `takesInput`, its input is its context. */
  child(machine: WrittenMachine, takesInput: boolean): unknown;
  provisions(machine: WrittenMachine, version: 4 | 5): Provisions;
}

export function lineOf(node: Syntax): string {
  const place = placeOf(node);
  return place ? `${place.file}:${place.line}` : 'an unknown place';
}

/** What the readers of one chart share: its implementations, and the record of what they could not resolve. */
export class Reading {
  /** What could not be read, with the state that may have further steps if it is not one step that is lost. */
  readonly gaps = new Map<Syntax, { message: string; states: Set<DraftState> }>();
  /** Actions whose code is out of sight, by name. */
  readonly unseenActions = new Map<string, Syntax>();
  /** The ids of the invokes whose end is handled under its XState 4 name. */
  readonly awaited = new Set<string | undefined>();
  /** The logic that each service of XState 4 has been given. */
  readonly services = new Map<Value, Map<string, object>>();
  /** Whether a step may handle events of its own making, and so pass through a state without resting there. */
  raises = false;
  /** Whether some states or ids may be out of sight. */
  hidesStates = false;
  /** Whether some transitions may be, or where they lead. */
  hidesTransitions = false;
  private readonly tables = new Map<Table, Map<string, Member>>();
  private readonly adapted = new Map<Value, unknown>();
  private nesting = 0;
  private parts = 0;

  constructor(
    readonly around: Surroundings,
    readonly machine: WrittenMachine,
    readonly version: 4 | 5,
  ) {}

  /** The implementations by name. One that other code may replace is a choice. */
  table(kind: Table): ReadonlyMap<string, Member> {
    return cached(this.tables, kind, () => {
      const key = kind === 'actors' && this.version === 4 ? 'services' : kind;
      const table = new Map<string, Member>();
      for (const options of this.machine.options) addEntries(table, options, key, true);
      const provided = this.around.provisions(this.machine, this.version);
      for (const options of provided.options) addEntries(table, options, key, false);
      for (const entries of provided.loose.map((one) => field(asOneObject(one.value()), key)?.value())) {
        for (const name of entries?.kind === 'object' ? entries.members.keys() : []) {
          const own = table.get(name)?.value();
          const other: Written = { kind: 'unknown', node: entries!.node, raw: entries!.raw };
          if (own) table.set(name, known({ ...other, kind: 'choice', options: [own, other] }));
        }
      }
      return table;
    });
  }

  /** A value as the stepper takes it. `row` adapts one of XState 4. */
  real({ raw }: Written, row = '$value4'): unknown {
    return this.around.real(this.version === 4 ? this.around.apply(row, raw) : raw);
  }

  /** The same function for each use of a guard, since guards that differ are given different names. */
  test(guard: Written): unknown {
    return cached(this.adapted, guard.raw, () => this.real(guard));
  }

  /** The state may have further steps. `role` continues "Cannot work out": "the target". */
  unresolved(role: string, at: Syntax, state: DraftState): void {
    this.hidesTransitions = true;
    this.gap(role, at).add(state);
  }

  /** The actions that stand for a part of one step. */
  unfollowed(role: string, at: Syntax, hidesTarget = true): Action[] {
    this.hidesTransitions ||= hidesTarget;
    this.gap(role, at);
    return [{ kind: 'gap' }];
  }

  private gap(role: string, at: Syntax): Set<DraftState> {
    const message = `Cannot work out ${role} at ${lineOf(at)}: ${textOf(at)}`;
    return cached(this.gaps, at, () => ({ message, states: new Set<DraftState>() })).states;
  }

  /** Reads an inner part. Constants and functions can describe a chart without end. */
  nested<T>(at: Syntax, read: () => T): T {
    if (this.nesting >= MAX_NESTING || ++this.parts > MAX_PARTS) {
      const limit =
        this.nesting >= MAX_NESTING ? `is nested more than ${MAX_NESTING} deep` : `has over ${MAX_PARTS} parts`;
      throw new KripkitError('too-large', `This chart ${limit}, which is past the limit for reading from source.`, {
        source: placeOf(at),
        hint: 'Look for a state, guard or action that contains itself.',
      });
    }
    this.nesting++;
    try {
      return read();
    } finally {
      this.nesting--;
    }
  }
}

/** A function that only throws is there to be replaced. */
function isPlaceholder({ kind, node }: Written): boolean {
  const body = kind === 'function' && isFunction(node) ? node.body : undefined;
  return body?.type === 'BlockStatement' && body.body[0]?.type === 'ThrowStatement';
}

/** Lays one object of options over those before it. Unless it `isSure`, the machine may also run without it. */
function addEntries(table: Map<string, Member>, options: Member, key: string, isSure: boolean): void {
  const whole = asOneObject(options.value());
  const given = field(whole, key);
  const entries = given && asOneObject(given.value());
  const isOpen = (value: Written | undefined) =>
    value !== undefined && !isAbsent(value) && (value.kind !== 'object' || value.holes.length > 0);
  const either = (name: string, later: Member, mayKeep: boolean) => {
    const earlier = mayKeep ? table.get(name)?.value() : undefined;
    const all = [
      ...(earlier ? optionsOf(earlier).filter((one) => !isPlaceholder(one)) : []),
      ...optionsOf(later.value()),
    ].filter((one) => !isAbsent(one));
    const options = all.filter(
      (one, i) => all.findIndex(({ raw, kind }) => raw === one.raw && kind === one.kind) === i,
    );
    if (options.length === 0) return;
    table.set(
      name,
      known(options.length === 1 ? options[0]! : { ...later.value(), kind: 'choice', options }, later.at),
    );
  };
  const anything = (at: Syntax) => known({ kind: 'unknown', node: at, raw: whole.raw }, at);
  if (isOpen(entries) || (isOpen(whole) && (!given || given.mayBeReplaced)))
    for (const [name, { at }] of table) either(name, anything(at), true);
  for (const [name, one] of entries?.kind === 'object' ? entries.members : []) {
    either(name, one, !isSure || optionsOf(one.value()).some(isAbsent));
    if (one.mayBeReplaced) either(name, anything(one.at), true);
  }
}
