import type { ConfigPath, Locator } from '../../../src/automaton/source.js';
import { placeOf, type Syntax } from '../../../src/code/ir/syntax.js';
import { DIFFERENT, isRecord, Likeness } from './likeness.js';
import { originFinder } from './origins.js';
import { type Member, optionsOf, type Written } from './read/written.js';

const likeness = new Likeness();

/** The branch of a conditional that the running machine took, if that shows. */
function taken(value: Written, actual: unknown): Written | undefined {
  const options = optionsOf(value).filter((option) => likeness.of(option, actual) !== DIFFERENT);
  return options.length === 1 ? options[0] : undefined;
}

function memberOf(value: Written, key: string | number, actual: Record<string | number, unknown>): Member | undefined {
  if (value.kind === 'array') {
    const { items } = value;
    const index = Number(key);
    // Items have a known place only up to the first spread of unknown length, and after the last.
    if (!items.slice(0, index + 1).some((item) => item.many)) return items[index];
    const elements = value.node.type === 'ArrayExpression' ? value.node.elements : [];
    const fromEnd = elements.length - ((actual.length as number) - index);
    const isAfter = fromEnd > elements.findLastIndex((element) => element?.type === 'SpreadElement');
    return isAfter && elements[fromEnd] ? { ...items.at(-1)!, at: elements[fromEnd] } : undefined;
  }
  if (value.kind !== 'object') return undefined;
  const fits = (one: Member | undefined) => one !== undefined && likeness.of(one.value(), actual[key]) !== DIFFERENT;
  const named = value.members.get(String(key));
  if (!value.holes.length || fits(named)) return named;
  if (named && !named.mayBeReplaced && optionsOf(named.value()).length === 1) return undefined;
  const unnamed = value.holes.map((hole) => hole.keyed?.member);
  const candidates = unnamed.includes(undefined) ? [] : unnamed.filter(fits);
  return candidates.length === 1 ? candidates[0] : undefined;
}

function follow(config: Member, actual: unknown, path: ConfigPath): Syntax {
  let place = config;
  let part = actual;
  for (const key of path) {
    // A path has an index even where a single transition is written.
    if (typeof key === 'number' && !Array.isArray(part)) continue;
    const value = taken(place.value(), part);
    const next = value && isRecord(part) ? memberOf(value, key, part) : undefined;
    if (!next || !isRecord(part)) break;
    [place, part] = [next, part[key]];
  }
  return place === config ? (taken(config.value(), actual)?.node ?? config.at) : place.at;
}

/** Finds the lines of running machines in the entry files and in what they import. A wrong line is worse than none. */
export function sourceLocator(entryFiles: () => readonly string[]): Locator {
  const originsOf = originFinder(entryFiles);
  return (config, path) => {
    try {
      const places = originsOf(config).map((origin) => follow(origin.config, config, path));
      return new Set(places).size === 1 ? placeOf(places[0]!) : undefined;
    } catch {
      // A report without a line is better than no report.
      return undefined;
    }
  };
}
