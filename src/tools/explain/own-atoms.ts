import type { Model } from '../../automaton/model.js';
import { isUnknown } from '../../automaton/unknown.js';
import { hasMember, memberOf } from '../../check/memory-atoms.js';
import type { StateSpace } from '../../explore/state-space.js';
import type { MemoryPath } from '../../logic/formula.js';
import { printName, printPath } from '../../logic/print.js';

/** A field with more values than this gives no atoms of its own. */
const MOST_VALUES = 12;

const PATH = String.raw`\b(?:context|ctx)((?:\??\.[\w$]+)+)`;
const LITERAL = String.raw`-?\d+(?:\.\d+)?(?![\w.])|"[^"\\]*"|'[^'\\]*'|\b(?:true|false|null|undefined)\b`;
const OPERATOR = '[=!]==?|[<>]=?';
/** Atoms are only a vocabulary, so a guard that is misread here can make an answer longer, and never wrong. */
const READING = new RegExp(String.raw`${PATH}(?:\s*(${OPERATOR})\s*(${LITERAL}|${PATH})(?=\s*(?:[&|?;,)}]|$)))?`, 'g');
const COUNT = /count\([^()]*\)\s*(?:[=!]=|[<>]=?)\s*\d+/g;

const pathIn = (text: string): string[] => text.split(/\??\./).slice(1);
const isScalar = (value: unknown) =>
  value === null || ['string', 'boolean', 'undefined'].includes(typeof value) || Number.isFinite(value);

/** The values at a path in all states. Undefined if it is in none, or is ever unknown. */
function valuesAt(space: StateSpace, path: MemoryPath): Set<unknown> | undefined {
  const values = new Set<unknown>();
  let exists = false;
  const isEverUnknown = space.some((state) => {
    const owner = path.slice(0, -1).reduce<unknown>(memberOf, space.automaton.memory?.read(state));
    const value = memberOf(owner, path.at(-1)!);
    exists ||= hasMember(owner, path.at(-1)!);
    if (values.size <= MOST_VALUES) values.add(isScalar(value) ? value : Object);
    return isUnknown(value);
  });
  return exists && !isEverUnknown ? values : undefined;
}

/** For a field that a guard reads in some way that is not a plain comparison: what tells its values apart. */
function atomsOfValues(path: MemoryPath, values: Set<unknown>): string[] {
  const [name, all] = [printPath(path), [...values]];
  if (all.length < 2 || all.length > MOST_VALUES) return [];
  if (all.every((value) => typeof value === 'number'))
    return all
      .sort((a, b) => a - b)
      .slice(1)
      .map((value) => `${name} < ${value}`);
  const texts = all.filter((value) => typeof value === 'string').map((value) => `${name} == ${JSON.stringify(value)}`);
  return texts.length ? texts : [name];
}

function conditionsIn(guards: readonly string[], space: StateSpace): string[] {
  const readings = guards.flatMap((guard) => [...guard.matchAll(READING)]);
  const compared = readings.flatMap(([, left, operator, right, rightPath]) => {
    if (!operator || ![left!, rightPath ?? left!].every((each) => valuesAt(space, pathIn(each)))) return [];
    return [`${printPath(pathIn(left!))} ${operator.slice(0, 2)} ${rightPath ? printPath(pathIn(rightPath)) : right}`];
  });
  const seen = new Set(
    readings.flatMap(([, left, , , right]) => [left, right].flatMap((each) => (each ? pathIn(each)[0]! : []))),
  );
  const { memory } = space.automaton;
  const fields = memory ? (memory.fieldsThatMatter?.() ?? Object.keys(memory.read(space.state(0)))) : [];
  const others = [
    ...readings.flatMap(([, left, operator]) => (operator ? [] : [pathIn(left!)])),
    ...[...fields].filter((field) => !seen.has(field)).map((field) => [field]),
  ];
  return [...compared, ...others.flatMap((path) => atomsOfValues(path, valuesAt(space, path) ?? new Set()))];
}

/** The machine's own words: its states, or its propositions, and the conditions in its guards. */
export function ownAtoms(model: Model, space: StateSpace): string[] {
  const { automaton } = space;
  const { states, transitions } = automaton.chart();
  const guards = [...(model.guardSources?.() ?? []), ...new Set(transitions.flatMap(({ guard }) => guard ?? []))];
  return [
    ...automaton.vocabulary().propositions.map(printName),
    ...states.filter(({ kind }) => kind !== 'history' && kind !== 'component').map(({ name }) => printName(name)),
    ...conditionsIn(guards, space),
    ...(model.data ? guards.flatMap((guard) => guard.match(COUNT) ?? []) : []),
  ];
}
