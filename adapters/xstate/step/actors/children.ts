import { cached } from '../../../../src/automaton/lazy.js';
import { trimmed } from '../../chart/store.js';
import type { System } from '../system.js';
import { type Actor, STATUSES, type Status } from './actor.js';
import type { Identity } from './refs.js';

/** A child actor between steps. */
export interface Child {
  readonly identity: Identity;
  readonly status: Status;
  readonly isListed: boolean;
  readonly words: number[];
}

const NUMBERS_PER_CHILD = 3;

export function countChildren(system: System, list: number): number {
  return system.lists.length(list) / NUMBERS_PER_CHILD;
}

/** The members of a family, in the order of their names. */
export function readChildren({ lists, identities }: System, list: number): Child[] {
  const numbers = lists.read(list);
  const children: Child[] = [];
  for (let i = 0; i < numbers.length; i += NUMBERS_PER_CHILD) {
    const flags = numbers[i + 1]!;
    children.push({
      identity: identities[numbers[i]!]!,
      status: STATUSES[flags >> 1]!,
      isListed: (flags & 1) === 1,
      words: lists.read(numbers[i + 2]!),
    });
  }
  return children;
}

/** The number of the list of those that are still running, or that their parent can still see. */
export function saveChildren({ lists }: System, actors: readonly Actor[]): number {
  const kept = actors.filter((actor) => actor.phase !== 'new' && actor.holdsItsName());
  kept.sort((a, b) => (a.identity.name < b.identity.name ? -1 : 1));
  return lists.intern(
    kept.flatMap((actor) => [
      actor.identity.index,
      STATUSES.indexOf(actor.status) * 2 + Number(actor.isListed),
      actor.identity.component ? lists.intern(trimmed(actor.words())) : 0,
    ]),
  );
}

/** The list, with each field's content in place of its labelled value. */
export function childrenWithoutLabels({ lists, identities }: System, list: number): number {
  const numbers = lists.read(list);
  for (let i = 0; i < numbers.length; i += NUMBERS_PER_CHILD) {
    const { component } = identities[numbers[i]!]!;
    if (component) numbers[i + 2] = lists.intern(component.fields.withoutLabels(lists.read(numbers[i + 2]!)));
  }
  return lists.intern(numbers);
}

/** A test of whether some child passes. Few of a family's lists differ, so each is looked into once. */
export function someChild(system: System, test: (child: Child) => boolean): (state: ArrayLike<number>) => boolean {
  const words = system.families.all.map(({ slot }) => slot.word);
  const passes = new Map<number, boolean>();
  return (state) => {
    for (const word of words) {
      const list = state[word]!;
      if (passes.get(list) ?? cached(passes, list, () => readChildren(system, list).some(test))) return true;
    }
    return false;
  };
}
