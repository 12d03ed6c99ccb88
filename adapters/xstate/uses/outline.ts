// Questions about a chart as it is written. Where a part is not known, so is the answer.
import { once } from '../../../src/automaton/lazy.js';
import { keysInPath } from '../chart/names.js';
import {
  field,
  isAbsent,
  keyOf,
  listed,
  type Member,
  optionsOf,
  type Written,
  type WrittenMachine,
} from '../source/read/written.js';

export type Role = 'action' | 'guard' | 'actor' | 'delay';

/** The keys under which options hold implementations, in either version. */
export const TABLES: Record<Role, readonly string[]> = {
  action: ['actions'],
  guard: ['guards'],
  actor: ['actors', 'services'],
  delay: ['delays'],
};

const MOST_STATES = 10_000;

const isWhole = (value: Written) => isAbsent(value) || (value.kind === 'object' && value.holes.length === 0);
const entriesOf = (value: Written | undefined) => (value?.kind === 'object' ? [...value.members] : []);
const itemsOf = (given: Member | undefined): Member[] =>
  listed(given).flatMap(({ at, value }) => optionsOf(value()).map((option) => ({ at, value: () => option })));

/** The keys of a table such as `on`. Undefined unless they are all known. */
export function keysIn(holder: Written, key: string): string[] | undefined {
  const table = field(holder, key)?.value();
  return isWhole(holder) && (!table || isWhole(table)) ? entriesOf(table).map(([name]) => name) : undefined;
}

const unlessAnyIsUnknown = (lists: (string[] | undefined)[]) =>
  lists.includes(undefined) ? undefined : [...new Set(lists.flat() as string[])];

export class Outline {
  private readonly states = once(() => {
    const all = new Set([this.machine.config.value()]);
    for (const state of all)
      for (const [, child] of all.size < MOST_STATES ? entriesOf(field(state, 'states')?.value()) : [])
        all.add(child.value());
    return [...all];
  });

  constructor(readonly machine: WrittenMachine) {}

  /** The event types and wildcards that have something written for them. */
  readonly descriptors = once(() => this.fromEveryState((state) => keysIn(state, 'on')));

  readonly tags = once(() =>
    this.fromEveryState((state) => {
      const tags = listed(field(state, 'tags')).map((tag) => keyOf(tag.value()));
      return tags.includes(undefined) ? undefined : (tags as string[]);
    }),
  );

  /** Whether a guard may look at any event that comes, which is another way to handle it. */
  hasAlways(): boolean {
    return this.states().some((state) => field(state, 'always') ?? field(field(state, 'on')?.value(), ''));
  }

  /** The first path in a state value that surely names no state, with the keys that its last one could be. */
  missingIn(value: Written, state = this.machine.config.value(), above: string[] = []): MissingState | undefined {
    const text = keyOf(value);
    const wanted: [string[], Written | undefined][] =
      text === undefined
        ? entriesOf(value).map(([key, below]) => [[key], below.value()])
        : [[keysInPath(text), undefined]];
    for (const [keys, below] of wanted) {
      let at: Written | undefined = state;
      for (const key of keys) {
        const choices: string[] | undefined = at && keysIn(at, 'states');
        if (choices && !choices.includes(key)) return { path: [...above, ...keys], key, choices };
        at = field(field(at, 'states')?.value(), key)?.value();
      }
      const missing = below && at && this.missingIn(below, at, [...above, ...keys]);
      if (missing) return missing;
    }
    return undefined;
  }

  /** Each name that calls for an implementation, where it is first written. */
  names(): Named[] {
    const found = new Map<string, Named>();
    const add = (role: Role, name: string | undefined, { at }: Member) => {
      if (name !== undefined && !name.startsWith('xstate.') && !found.has(`${role} ${name}`))
        found.set(`${role} ${name}`, { role, name, at });
    };
    const references = (role: Role, given: Member | undefined): void => {
      for (const one of itemsOf(given)) {
        const value = one.value();
        // An object of XState 4 may bring its own code.
        const isNamed = value.kind === 'object' && !field(value, 'exec') && !field(value, 'predicate');
        add(role, keyOf(isNamed ? field(value, 'type')?.value() : value) || undefined, one);
        if (value.kind !== 'built') continue;
        references('guard', field(value, 'guards'));
        transitions(field(value, 'conds'));
      }
    };
    const transitions = (given: Member | undefined) => {
      for (const one of itemsOf(given)) {
        references('guard', field(one.value(), 'guard') ?? field(one.value(), 'cond'));
        references('action', field(one.value(), 'actions'));
      }
    };
    for (const state of this.states()) {
      for (const key of ['entry', 'exit', 'onEntry', 'onExit']) references('action', field(state, key));
      for (const invoke of itemsOf(field(state, 'invoke'))) {
        references('actor', field(invoke.value(), 'src'));
        for (const key of ['onDone', 'onError', 'onSnapshot']) transitions(field(invoke.value(), key));
      }
      for (const [, given] of entriesOf(field(state, 'on')?.value())) transitions(given);
      for (const [delay, given] of entriesOf(field(state, 'after')?.value())) {
        if (Number.isNaN(Number(delay))) add('delay', delay, given);
        transitions(given);
      }
      for (const key of ['always', 'onDone']) transitions(field(state, key));
    }
    return [...found.values()];
  }

  private fromEveryState(list: (state: Written) => string[] | undefined): string[] | undefined {
    return unlessAnyIsUnknown(this.states().map((state) => keysIn(state, 'states') && list(state)));
  }
}

export interface Named {
  role: Role;
  name: string;
  at: Member['at'];
}

export interface MissingState {
  path: string[];
  key: string;
  choices: string[];
}

/** The names that some options implement. Undefined unless they are all known. */
export const implementedBy = (options: readonly Written[], role: Role): string[] | undefined =>
  unlessAnyIsUnknown(options.flatMap((each) => TABLES[role].map((table) => keysIn(each, table))));
