import { KripkitError } from '../../src/automaton/errors.js';
import type { Environment } from '../../src/automaton/model.js';
import { suggest } from '../../src/automaton/suggest.js';

interface Names {
  states: readonly string[];
  events: readonly string[];
  fields?: readonly string[];
}

/** Refuses options that name something which the model lacks. */
export function checkEnvironment(environment: Environment, { states, events, fields = [] }: Names): void {
  const check = (option: string, noun: string, given: Iterable<string>, choices: readonly string[]) => {
    for (const name of given) {
      if (choices.includes(name)) continue;
      throw new KripkitError('unknown-name', `The option "${option}" names "${name}", but there is no such ${noun}.`, {
        hint: suggest(name, choices, `${noun}s`),
      });
    }
  };
  check('from', 'state', environment.from === undefined ? [] : [environment.from], states);
  check('events', 'event', Object.keys(environment.events ?? {}), events);
  check('actors', 'actor', Object.keys(environment.actors ?? {}), []);
  check('ignore', 'field', environment.unknownFields.keys(), fields);
  if (environment.input !== undefined) {
    throw new KripkitError('bad-option', 'The option "input" is for XState machines, and this model takes none.');
  }
}

/** The payloads that the options give for an event, if they give any. `[]` withholds it. */
export function samplesOf({ events }: Environment, type: string): readonly object[] | undefined {
  return events && Object.hasOwn(events, type) ? events[type] : undefined;
}
