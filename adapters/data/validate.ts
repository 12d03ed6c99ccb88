import type * as Zod from 'zod';
import { lazyPackage, once } from '../../src/automaton/lazy.js';
import { isRecord } from '../../src/automaton/records.js';
import type { ConfigPath } from '../../src/automaton/source.js';
import { nearest, suggest } from '../../src/automaton/suggest.js';
import { formatCount } from '../../src/automaton/words.js';
import { MAX_COPIES, modelSchemas } from './schema.js';
import type { Site } from './site.js';

export const MAX_NESTING = 32;

const KEYS = ['initial', 'inputs', 'events', 'actions', 'states', 'transitions', 'components', 'props', 'logic']
  .concat(['entry', 'final', 'nested', 'from', 'event', 'guard', 'to', 'memory', 'functions', 'fn', 'outputs'])
  .concat(['kind', 'name', 'description', 'version', 'copies']);
const SYNONYMS = new Map(
  Object.entries({ target: 'to', source: 'from', on: 'event', cond: 'guard', start: 'initial' }),
);
const SHAPES: Record<string, string> = {
  string: 'a string',
  boolean: 'true or false',
  array: 'a list',
  tuple: 'a pair [from, to]',
  map: 'an object, by name',
  object: 'an object',
};

const zod = lazyPackage<typeof Zod>('zod');
const schemas = once(() => modelSchemas(zod(), 'validate'));

function describe(value: unknown): string {
  if (Array.isArray(value)) return 'a list';
  if (typeof value === 'function') return 'a function';
  if (isRecord(value)) return 'an object';
  return typeof value === 'string' ? JSON.stringify(value.slice(0, 60)) : String(value);
}

function explain(issue: Zod.core.$ZodIssue, root: Site, model: unknown): Error {
  const path = issue.path as ConfigPath;
  const site = root.at(...path);
  const given = path.reduce((part, key) => (part as Record<string, unknown> | undefined)?.[key], model);
  const wrong = (wanted: string, hint?: string) =>
    site.error(`${site} must be ${wanted}, not ${describe(given)}.`, hint);

  if (issue.code === 'unrecognized_keys') {
    const key = issue.keys[0]!;
    const meant = SYNONYMS.get(key) ?? nearest(key, KEYS);
    const hint = meant === key ? 'It belongs elsewhere: see docs/models.md.' : meant && `Did you mean ${meant}?`;
    return site.at(key).error(`${site} has the unknown key "${key}".`, hint);
  }
  if (path.at(-1) === '') return site.error(`${root.at(...path.slice(0, -1))} has an empty name.`);
  if (given === undefined) return site.error(`${site} is missing.`);
  if (path.length === 3 && path[2] === 'copies')
    return wrong(`a whole number from 1 to ${formatCount(MAX_COPIES)}, or "any"`);
  if (issue.code === 'invalid_type') {
    const needsQuotes = issue.expected === 'string' && typeof given !== 'object' && typeof given !== 'function';
    const needsList = issue.expected === 'array' && typeof given === 'string';
    const hint = needsQuotes ? `Write "${String(given)}" in quotes.` : needsList ? `Write [${describe(given)}].` : '';
    return wrong(SHAPES[issue.expected] ?? issue.expected, hint || undefined);
  }
  if (issue.code === 'invalid_value') return wrong(issue.values.map(describe).join(' or '));
  if (issue.code === 'invalid_union') return wrong('a name or a list of names');
  if (issue.code === 'custom') return site.error(`${site} ${issue.message}, not ${describe(given)}.`);
  const isPair = path.at(-2) === 'transitions';
  return site.error(isPair ? `${site} must be ${SHAPES.tuple}.` : `${site} must not be empty.`);
}

/** Before the schema, which would recurse for ever into an automaton that contains itself. */
function refuseDeepNesting(model: Record<string, unknown>, site: Site): void {
  const inside = (part: unknown, key: string) =>
    isRecord(part) && isRecord(part[key]) ? Object.values(part[key]) : [];
  let level = new Set([model, ...inside(model, 'components')]);
  for (let depth = 0; level.size > 0; depth++) {
    if (depth > MAX_NESTING) {
      throw site.error(`Automata are nested more than ${MAX_NESTING} levels deep.`, undefined, 'too-large');
    }
    const states = [...level].flatMap((part) => inside(part, 'states'));
    level = new Set(states.flatMap((state) => (isRecord(state) && state.nested ? [state.nested] : [])));
  }
}

/** A copy of the model that has the shape of its `kind`. Its names are not checked here. */
export function validate(value: object, site: Site): unknown {
  const model = value as Record<string, unknown>;
  const { kind, version } = model;
  if (typeof version === 'number' && version > 1) {
    const message = `The model is in version ${version} of the format, and this kripkit reads version 1.`;
    throw site.at('version').error(message, 'Upgrade kripkit.', 'unsupported');
  }
  const all = schemas();
  if (typeof kind !== 'string' || !Object.hasOwn(all, kind)) {
    const hint = suggest(typeof kind === 'string' ? kind : '', Object.keys(all), 'kinds');
    if (kind === undefined) throw site.error('The model has no "kind".', hint);
    throw site.at('kind').error(`The model's kind is ${describe(kind)}, which is not a kind of model.`, hint);
  }
  refuseDeepNesting(model, site);
  const result = all[kind as keyof typeof all].safeParse(value);
  if (result.success) return result.data;
  // A misspelt key is also a missing one, and the spelling is the better clue.
  const { issues } = result.error;
  throw explain(issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0]!, site, value);
}
