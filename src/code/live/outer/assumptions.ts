import { listSome } from '../../../automaton/suggest.js';
import type { Surroundings } from './surroundings.js';

/** What has been taken for granted about the code around a machine, in whole sentences. `trusted` names unread functions. */
export function assumptionsAbout({ packages, shared }: Surroundings, trusted: ReadonlySet<string>): string[] {
  const others = [...packages].filter((name) => name !== 'xstate');
  return [
    ...(others.length > 0 ? [`What is used of ${listSome(others)} depends on its arguments alone.`] : []),
    ...(shared.size > 0 ? [`No file that has not been loaded changes ${listSome([...shared])}.`] : []),
    ...(trusted.size > 0
      ? [`Code that cannot be read does not change what it is given of the context: ${listSome([...trusted])}.`]
      : []),
  ];
}
