// Every test comes down to `split`, so the answers on one path agree with each other.
import { cached } from '../../automaton/lazy.js';
import { isInLibrary, lastName, textOf } from '../ir/syntax.js';
import type { Interpreter, Place } from './contracts.js';
import { mentions, withAnswer } from './inputs.js';
import { listed, partition, sourcesOf, TRUTHY } from './lattice.js';
import type { InputName, Path } from './path.js';
import { lookUp, withEntry } from './trie.js';
import {
  type Atom,
  BOOLEAN,
  booleanOf,
  Constant,
  type Filter,
  Kinds,
  newId,
  Unknown,
  unknown,
  type Value,
} from './values.js';

/** The input that a test becomes. With `isNegated`, the input is true when the answer is no. */
export interface Question {
  name: string;
  isNegated?: boolean;
}

/** Past this, as in a loop, further questions of one name get none. */
const MOST_NAMESAKES = 8;

const inputNames = new Map<string, InputName>();

/** A name that this path has not given to another question. */
function freeName(path: Path, base: string, about: Value): string | undefined {
  for (let count = 1; count <= MOST_NAMESAKES; count++) {
    const name = count === 1 ? base : `${base}.${count}`;
    const key = cached(inputNames, name, () => ({ id: newId() }));
    const earlier = lookUp(path.asked, key);
    if ((earlier && earlier !== about) || mentions(path.when, name)) continue;
    path.asked = withEntry(path.asked, key, about);
    return name;
  }
  return undefined;
}

/** Both answers to a question that nothing is known of: the path of yes, and the path of no. */
export function bothWays(path: Path, about: Value, question: Question | undefined): [Path, Path] {
  const name = question && freeName(path, question.name, about);
  const isTracked = name !== undefined && path.memory.tracksInput?.(name);
  const way = (answer: boolean) => {
    const fork = path.fork(sourcesOf(about));
    if (name !== undefined) fork.when = withAnswer(fork.when, name, answer !== !!question?.isNegated, isTracked);
    if (isTracked) fork.answers += `${name} ${answer};`;
    return fork;
  };
  return [way(true), way(false)];
}

/** The paths on which a value passes a filter, and on which it does not. Undefined for an answer that cannot be. */
export function split(
  path: Path,
  value: Value,
  filter: Filter,
  question?: Question,
): [Path | undefined, Path | undefined] {
  const [yes, no] = partition(path.view(value), filter);
  if (!yes || !no) return [yes && path, no && path];
  const ways = bothWays(path, value, question);
  for (const [i, way] of ways.entries()) {
    const knowledge = i === 0 ? yes : no;
    way.learn(value, knowledge);
    const test = value instanceof Unknown ? value.test : undefined;
    if (!test || (knowledge.open & BOOLEAN) === BOOLEAN) continue;
    const passes = (knowledge.open === Kinds.true) !== test.isNegated;
    learnAnswer(way, test.subject, test.filter, passes);
  }
  return ways;
}

function learnAnswer(path: Path, value: Value, filter: Filter, passes: boolean): void {
  const knowledge = partition(path.view(value), filter)[passes ? 0 : 1];
  if (!knowledge || !(value instanceof Unknown)) return;
  path.learn(value, knowledge);
  const { test } = value;
  if (test && (knowledge.open & BOOLEAN) !== BOOLEAN) {
    learnAnswer(path, test.subject, test.filter, (knowledge.open === Kinds.true) !== test.isNegated);
  }
}

/** A Boolean that says whether a value passes a filter. No path is forked until something branches on it. */
export function answerTo(path: Path, subject: Value, filter: Filter, name?: string, isNegated = false): Value {
  const [yes, no] = partition(path.view(subject), filter);
  if (!yes || !no) return booleanOf(!!yes !== isNegated);
  return unknown(BOOLEAN, { name, sources: sourcesOf(subject), test: { subject, filter, isNegated } });
}

/** How a branch on a value is shown: `!ready` asks `ready`, and `user ?? guest` asks `user`. */
export function questionAbout(value: Value, filter: Filter, { node, frame }: Place): Question | undefined {
  if (frame.isQuiet) return undefined;
  let [asked, isNegated] = [value, filter !== TRUTHY];
  while (asked instanceof Unknown && asked.name === undefined && asked.test?.filter === TRUTHY) {
    isNegated = isNegated !== asked.test.isNegated;
    asked = asked.test.subject;
  }
  const name = asked instanceof Unknown ? asked.name : undefined;
  if (name !== undefined) return { name, isNegated };
  return isInLibrary(node) ? undefined : { name: lastName(node), isNegated: filter !== TRUTHY };
}

export function branch(it: Interpreter, path: Path, value: Value, filter: Filter, at: Place) {
  if (value instanceof Unknown) it.host.tested?.(value);
  return split(path, value, filter, value instanceof Constant ? undefined : questionAbout(value, filter, at));
}

export const spelling = ({ value, name }: Constant): string =>
  name ?? (typeof value === 'string' ? `'${value}'` : String(value));

/**
 * A path for each of the known values that a value may be, and one with no atom if it may be something else. With
 * `isNamed`, each choice is an input.
 */
export function cases(path: Path, value: Value, isNamed = false): { path: Path; atom: Atom | undefined }[] {
  const view = path.view(value);
  if (!(view instanceof Unknown)) return [{ path, atom: view }];
  const atoms = listed(view) ?? view.options;
  const isOpen = !listed(view);
  const found: { path: Path; atom: Atom | undefined }[] = [];
  let rest = path;
  for (const [i, atom] of atoms.entries()) {
    let taken = rest;
    if (isOpen || i < atoms.length - 1)
      [taken, rest] = bothWays(rest, value, isNamed ? caseName(value, atom, atoms) : undefined);
    taken.learn(value, { options: [atom], open: 0 });
    const test = value instanceof Unknown ? value.test : undefined;
    if (test) learnAnswer(taken, test.subject, test.filter, (atom as Constant).value !== test.isNegated);
    found.push({ path: taken, atom });
  }
  if (!isOpen) return found;
  rest.learn(value, { ...view, options: [] });
  return [...found, { path: rest, atom: undefined }];
}

function caseName(value: Value, atom: Atom, atoms: readonly Atom[]): Question | undefined {
  if (!(value instanceof Unknown) || !(atom instanceof Constant)) return undefined;
  const isFlag = typeof atom.value === 'boolean' && atoms.length === 2;
  let [asked, isNegated] = [value, isFlag && !atom.value];
  while (isFlag && asked.name === undefined && asked.test?.subject instanceof Unknown && asked.test.filter === TRUTHY) {
    isNegated = isNegated !== asked.test.isNegated;
    asked = asked.test.subject;
  }
  if (asked.name === undefined) return undefined;
  return { name: isFlag ? asked.name : `${asked.name} === ${spelling(atom)}`, isNegated };
}

/** What a comparison is called: its text, or for a `case` the test that it stands for. */
export function nameOfComparison({ node }: Place, subject: Value): string | undefined {
  if (isInLibrary(node)) return undefined;
  if (node.type !== 'SwitchCase') return textOf(node);
  const name = subject instanceof Unknown ? subject.name : undefined;
  return name === undefined ? textOf(node.test!) : `${name} === ${textOf(node.test!)}`;
}
