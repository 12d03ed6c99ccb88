// The keys of a config that XState passes over without a word.
import type { Remark } from '../../../src/automaton/facts.js';
import { isRecord } from '../../../src/automaton/records.js';
import type { ConfigPath, Locate } from '../../../src/automaton/source.js';
import { nearest } from '../../../src/automaton/suggest.js';
import { placeOf } from '../../../src/code/ir/syntax.js';
import { INVOKE_EVENTS } from '../chart/rules.js';
import type { Statechart } from '../chart/statechart.js';
import { isAbsent, known, listed, type Member, optionsOf, type WrittenMachine } from '../source/read/written.js';

type ConfigPart = 'machine' | 'state' | 'transition' | 'invoke';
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
function ignoredKeys(
  part: ConfigPart,
  keys: readonly string[],
  version: Version,
  locatorOf: (key: string) => Locate,
): Remark[] {
  const read = words(READ[part][version]);
  return keys
    .filter((key) => !read.includes(key) && !HARMLESS.includes(key))
    .map((key) => {
      const pairs = Object.entries(RENAMED[part]).map(([inFive, inFour]) => ({ 4: inFour, 5: inFive }));
      const pair = pairs.find((names) => names[version === 4 ? 5 : 4] === key);
      const home = Object.hasOwn(HOMES, key) ? HOMES[key] : undefined;
      const meant = pair?.[version] ?? (home ? undefined : nearest(key, read));
      return {
        kind: 'unknown-key',
        subject: key,
        part,
        version,
        meant,
        isRenamed: !!pair,
        home,
        locate: locatorOf(key),
      };
    });
}

/** A part of a config, whether it is a real object or is read from source. */
interface ConfigTree<Part> {
  /** Its keys that have a value. */
  entries(part: Part): [string, Part][];
  /** XState takes one thing or a list of them. */
  items(part: Part): Part[];
  locate(part: Part): Locate;
}

function ignoredKeysBelow<Part>(tree: ConfigTree<Part>, root: Part, version: Version): Remark[] {
  const remarks: Remark[] = [];
  const review = (kind: ConfigPart, part: Part): void => {
    const entries = new Map(tree.entries(part));
    const under = (...keys: string[]) => keys.flatMap((key) => entries.get(key) ?? []);
    const inTables = (...keys: string[]) =>
      under(...keys).flatMap((table) => tree.entries(table).map(([, each]) => each));
    const reviewAll = (inner: ConfigPart, parts: Part[]) => {
      for (const each of parts.flatMap(tree.items)) review(inner, each);
    };
    remarks.push(...ignoredKeys(kind, [...entries.keys()], version, (key) => tree.locate(entries.get(key)!)));
    if (kind === 'invoke') reviewAll('transition', under(...INVOKE_EVENTS.map(({ key }) => key)));
    if (kind === 'invoke' || kind === 'transition') return;
    reviewAll('invoke', under('invoke'));
    reviewAll('transition', [...inTables('on', 'after'), ...under('always', 'onDone')]);
    reviewAll('state', inTables('states'));
  };
  review('machine', root);
  return remarks;
}

/** For a machine of XState 5. */
export function ignoredKeysOf(chart: Statechart): Remark[] {
  const tree: ConfigTree<{ value: unknown; path: ConfigPath }> = {
    entries: ({ value, path }) =>
      Object.entries(isRecord(value) ? value : {})
        .filter(([, inner]) => inner !== undefined)
        .map(([key, inner]) => [key, { value: inner, path: [...path, key] }]),
    items: ({ value, path }) =>
      [value].flat().map((item, index) => ({ value: item, path: Array.isArray(value) ? [...path, index] : path })),
    locate: ({ path }) => chart.siteOf(chart.root, ...path).locate,
  };
  return ignoredKeysBelow(tree, { value: chart.machine.config, path: [] }, 5);
}

/** For a chart that is read from source, whose translation keeps no such key. */
export function ignoredKeysIn({ config }: WrittenMachine, version: Version): Remark[] {
  const tree: ConfigTree<Member> = {
    entries(part) {
      const value = part.value();
      return value.kind === 'object' ? [...value.members].filter(([, inner]) => !isAbsent(inner.value())) : [];
    },
    items: (part) => listed(part).flatMap(({ at, value }) => optionsOf(value()).map((option) => known(option, at))),
    locate: (part) => () => placeOf(part.at),
  };
  return ignoredKeysBelow(tree, config, version);
}
