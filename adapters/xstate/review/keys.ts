// The keys of a config that XState passes over without a word.
import type { Remark } from '../../../src/automaton/facts.js';
import { isRecord } from '../../../src/automaton/records.js';
import type { ConfigPath, Locate } from '../../../src/automaton/source.js';
import { nearest } from '../../../src/automaton/suggest.js';
import { INVOKE_EVENTS } from '../chart/rules.js';
import type { Statechart } from '../chart/statechart.js';

export type ConfigPart = 'machine' | 'state' | 'transition' | 'invoke';
type Version = 4 | 5;

const words = (text: string) => text.split(' ');

const STATE = 'id type initial history target states invoke on entry exit onDone after always tags order parent';
const STATES = { 4: `${STATE} key parallel onEntry onExit activities data delimiter`, 5: `${STATE} output route` };

const READ: Record<ConfigPart, Record<Version, string>> = {
  machine: { 4: `${STATES[4]} context`, 5: `${STATES[5]} context options` },
  state: STATES,
  transition: { 4: 'target actions cond in internal event delay', 5: 'target actions guard reenter' },
  invoke: {
    4: 'id src onDone onError data autoForward forward',
    5: 'id src onDone onError onSnapshot input systemId',
  },
};

/** Notes for people and tools, and switches whose loss nobody would notice. */
const HARMLESS = words(
  'meta description version types schema schemas tsTypes strict predictableActionArguments preserveActionOrder',
);

/** What version 4 calls each key of version 5. */
const RENAMED: Record<ConfigPart, Record<string, string>> = {
  machine: { entry: 'onEntry', exit: 'onExit', output: 'data', invoke: 'activities', id: 'key', type: 'parallel' },
  state: { entry: 'onEntry', exit: 'onExit', output: 'data', invoke: 'activities', type: 'parallel' },
  transition: { guard: 'cond', reenter: 'internal', 'guard: stateIn(…)': 'in' },
  invoke: { input: 'data' },
};

/** Where a key that is out of place is read. */
const HOMES: Record<string, ConfigPart> = {
  onError: 'invoke',
  src: 'invoke',
  context: 'machine',
  actions: 'transition',
};

/** The remarks on those keys of one object that this version of XState does not read. */
export function ignoredKeys(
  part: ConfigPart,
  keys: readonly string[],
  version: Version,
  placeOf: (key: string) => { locate: Locate; state?: string | undefined },
): Remark[] {
  const read = words(READ[part][version]);
  return keys
    .filter((key) => !read.includes(key) && !HARMLESS.includes(key))
    .map((key) => {
      const pairs = Object.entries(RENAMED[part]).map(([inFive, inFour]) => ({ 4: inFour, 5: inFive }));
      const pair = pairs.find((names) => names[version === 4 ? 5 : 4] === key);
      const home = Object.hasOwn(HOMES, key) ? HOMES[key] : undefined;
      const meant = pair?.[version] ?? (home ? undefined : nearest(key, read));
      return { kind: 'unknown-key', subject: key, part, version, meant, isRenamed: !!pair, home, ...placeOf(key) };
    });
}

/** The same for every part of a machine of XState 5. */
export function ignoredKeysOf(chart: Statechart): Remark[] {
  return chart.nodes.flatMap((node) => {
    const partsIn = (written: unknown, path: ConfigPath) =>
      [written].flat().flatMap((part, index) => (isRecord(part) ? { part, path: [...path, index] } : []));
    const review = (kind: ConfigPart, part: Record<string, unknown>, path: ConfigPath) =>
      ignoredKeys(
        kind,
        Object.keys(part).filter((key) => part[key] !== undefined),
        5,
        (key) => ({ locate: chart.siteOf(node, ...path, key).locate }),
      );
    const config = node.definition.config as Record<string, unknown>;
    const invokes = partsIn(config.invoke, ['invoke']);
    const transitions = [
      ...['on', 'after'].flatMap((table) =>
        Object.entries(config[table] ?? {}).flatMap(([key, written]) => partsIn(written, [table, key])),
      ),
      ...['always', 'onDone'].flatMap((key) => partsIn(config[key], [key])),
      ...invokes.flatMap(({ part, path }) => INVOKE_EVENTS.flatMap(({ key }) => partsIn(part[key], [...path, key]))),
    ];
    return [
      ...review(node.parent ? 'state' : 'machine', config, []),
      ...invokes.flatMap(({ part, path }) => review('invoke', part, path)),
      ...transitions.flatMap(({ part, path }) => review('transition', part, path)),
    ];
  });
}
