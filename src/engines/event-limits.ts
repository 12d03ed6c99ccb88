// What a report says about the option `atMost`.
import type { Automaton } from '../automaton/automaton.js';
import { KripkitError } from '../automaton/errors.js';
import { suggest } from '../automaton/suggest.js';
import { type EventLimits, repeatedEvent } from '../explore/at-most.js';
import type { Survey } from '../explore/survey.js';

const SUGGESTED_LIMIT = 3;

export const countsEvents = ({ atMost = {} }: { atMost?: EventLimits | undefined }): boolean =>
  Object.keys(atMost).length > 0;

export function refuseUnknownEvents(automaton: Automaton, limits: EventLimits): void {
  if (Object.keys(limits).length === 0) return;
  const { events } = automaton.vocabulary();
  const stray = Object.keys(limits).find((type) => !events.includes(type));
  if (stray === undefined) return;
  throw new KripkitError('unknown-name', `The option "atMost" names ${stray}, and the machine has no such event.`, {
    hint: suggest(stray, events, 'events'),
  });
}

/** Nothing, if no run has more of them anyway. */
export function limitNotes(withheld: ReadonlySet<string>, limits: EventLimits = {}): string[] {
  const parts = Object.entries(limits).flatMap(([type, most]) => (withheld.has(type) ? `${most} ${type}` : []));
  return parts.length > 0 ? [`Only runs with at most ${parts.join(' and ')} were checked.`] : [];
}

/** For a search that ran out, or made a field unknown, because one event can be sent without end. */
export function limitAdvice({ space, exactPart }: Survey, limits: EventLimits = {}): string[] {
  const type = repeatedEvent(space.isComplete ? (exactPart ?? space) : space);
  if (type === undefined || Object.hasOwn(limits, type)) return [];
  const flag = /^[\w.:-]+$/.test(type) ? `${type}=${SUGGESTED_LIMIT}` : JSON.stringify(`${type}=${SUGGESTED_LIMIT}`);
  return [
    `${type} can be sent again and again. To check the runs with only a few, try --at-most ${flag} (the option atMost).`,
  ];
}
