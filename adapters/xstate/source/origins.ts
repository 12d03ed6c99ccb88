import path from 'node:path';
import { DIFFERENT, isRecord, Likeness } from './likeness.js';
import { field, type Member, optionsOf } from './read/written.js';
import { currentIndex, type Origin, type SourceIndex } from './source-index.js';

const MAX_FILES = 3000;
const MAX_PARTS = 50_000;
/** After a match, the search goes on through this many files in case another chart looks the same. */
const FURTHER_FILES = 100;

interface Match {
  origin: Origin;
  likeness: number;
}

/** Whether enough is written to recognise a chart by: its id, a state, or the whole of it. */
function isTelling(config: Member): boolean {
  return optionsOf(config.value()).every((value) => {
    if (field(value, 'transitions')?.value().kind === 'array') return true;
    const states = (field(value, 'states') ?? field(value, 'components'))?.value();
    if (states?.kind === 'object' && states.members.size) return true;
    return (
      field(value, 'id')?.value().kind === 'primitive' || (value.kind === 'object' && !value.holes.length && !states)
    );
  });
}

/** A match with unknown parts may be the true one although it scores less, so it is dropped only if far behind. */
function contenders(matches: readonly Match[]): Match[] {
  const best = Math.max(...matches.map((match) => match.likeness));
  return matches.filter((match) => match.likeness * 2 >= best);
}

function isComplete(origin: Origin): boolean {
  const pending = [origin.config];
  for (const one of pending) {
    // A config may contain itself.
    if (pending.length > MAX_PARTS) return false;
    const value = one.value();
    if (value.kind === 'unknown' || value.kind === 'choice' || (value.kind === 'object' && value.holes.length))
      return false;
    if (value.kind === 'object')
      pending.push(...[...value.members].flatMap(([key, part]) => (key === 'types' ? [] : part)));
    if (value.kind === 'array') pending.push(...value.items);
  }
  return true;
}

/** Twins that are wholly known may still differ in their functions and their context. */
function tellApart(origins: readonly Origin[], config: object): Origin[] {
  const literalOf = (origin: Origin) => origin.config.value().node;
  const hasOptions = new Set(origins.filter((origin) => origin.options.length).map(literalOf));
  const distinct = origins.filter((origin) => origin.options.length || !hasOptions.has(literalOf(origin)));
  if (new Set(distinct.map(literalOf)).size < 2) return distinct;
  const scores = distinct.map((origin) => new Likeness(true).of(origin.config.value(), config));
  return distinct.filter((origin, index) => scores[index] === Math.max(...scores) || !isComplete(origin));
}

/** Names of which one at least is spelled out somewhere, if the config is written in source at all. */
function namesIn(config: object): string[] {
  const { id, states } = config as Record<string, unknown>;
  const keys = isRecord(states) && !Array.isArray(states) ? Object.keys(states) : [];
  return keys.length ? [...(typeof id === 'string' ? [id] : []), ...keys] : [''];
}

/** Goes breadth first through the imports, and parses nothing until some file has shown one of the config's names. */
function search(index: SourceIndex, entryFiles: readonly string[], config: object): Origin[] {
  const files = new Set(entryFiles.map((file) => path.resolve(file)));
  const names = namesIn(config);
  const unparsed: string[] = [];
  const matches: Match[] = [];
  let isNamed = false;
  let left = MAX_FILES;
  for (const file of files) {
    if (left-- === 0) break;
    unparsed.push(file);
    isNamed ||= index.mentions(file, names);
    for (const origin of isNamed ? unparsed.splice(0).flatMap((one) => index.originsIn(one)) : []) {
      const likeness = new Likeness().of(origin.config.value(), config);
      if (likeness !== DIFFERENT && isTelling(origin.config)) matches.push({ origin, likeness });
    }
    if (matches.length) left = Math.min(left, FURTHER_FILES);
    for (const imported of index.importsOf(file)) files.add(imported);
  }
  return tellApart(
    contenders(matches).map((match) => match.origin),
    config,
  );
}

/**
 * Finds where the configs of running machines are written, from the files that made or imported them. It gives every
 * place that cannot be told from the true one, so callers use only what they all agree on.
 */
export function originFinder(entryFiles: () => readonly string[]): (config: object) => Origin[] {
  const found = new WeakMap<object, Origin[]>();
  return (config) => {
    if (!found.has(config)) found.set(config, search(currentIndex(), entryFiles(), config));
    return found.get(config)!;
  };
}
