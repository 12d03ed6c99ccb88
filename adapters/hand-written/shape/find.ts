// Finds the machines of a file: every piece of code in it is surveyed, and those with a state are kept.
import path from 'node:path';
import { KripkitError } from '../../../src/automaton/errors.js';
import { cached } from '../../../src/automaton/lazy.js';
import { displayPath } from '../../../src/automaton/source.js';
import { listSome, suggest } from '../../../src/automaton/suggest.js';
import { Gap, type Slot } from '../../../src/code/interpret/index.js';
import { declaredBy, usesIn } from '../../../src/code/ir/names.js';
import { isClass, isFunction, placeOf, type Syntax } from '../../../src/code/ir/syntax.js';
import { contains } from '../steps/scope.js';
import type { Entry, Subject } from '../steps/world.js';
import { ClassSubject, isClassLike } from '../styles/classes.js';
import { FunctionSubject } from '../styles/functions.js';
import { ModuleSubject } from '../styles/modules.js';
import type { Reading } from '../styles/reading.js';
import { ReducerSubject } from '../styles/reducers.js';
import { candidatesIn, Likeness, mayBeState } from './candidates.js';
import { idOfEntry } from './events.js';
import { displayName, type Field, pathOf, withDescendants } from './fields.js';
import { type Survey, surveyOf } from './survey.js';

export interface Selection {
  export?: string | undefined;
  state?: string | undefined;
  /** Set where nobody asked for this file: only what is plainly a machine counts, and less work is spent. */
  isSearching?: boolean | undefined;
}

const MOST_WORK = { asked: 3_000_000, searching: 300_000 };

/** Some fields of a subject, with the entries that bear on them. A module may have several. */
interface Part {
  readonly survey: Survey;
  readonly names: readonly string[];
  readonly roots: readonly Field[];
  readonly entries: readonly Entry[];
}

interface Suspect extends Part {
  readonly likeness: number;
  readonly fields: readonly Field[];
}

export interface Machine extends Part {
  readonly reading: Reading;
  readonly state: Field;
}

function subjectsOf(reading: Reading): Subject[] {
  const found = reading.functions.flatMap((made): Subject[] => {
    if (isClassLike(made))
      return [
        new ClassSubject(reading, made),
        ...ReducerSubject.inClass(reading, made),
        ...FunctionSubject.inClass(made),
      ];
    return made.isNamed && !made.code.owner ? [...ReducerSubject.of(reading, made), ...FunctionSubject.of(made)] : [];
  });
  return [...found, ...ModuleSubject.of(reading)];
}

const slotsIn = (roots: readonly Field[]) =>
  roots
    .flatMap(withDescendants)
    .filter(({ changes }) => changes)
    .flatMap(({ slots }) => slots);

/** The entries that use some fields, and those that write what any of these reads. */
function entriesAround(survey: Survey, roots: readonly Field[]): Entry[] {
  const uses = new Map(survey.entries.map((entry) => [entry, survey.usage.reachedFrom(idOfEntry(entry))]));
  const has = (entry: Entry, kind: 'reads' | 'writes', slots: ReadonlySet<Slot>) =>
    uses.get(entry)!.some((one) => [...one[kind]].some((slot) => slots.has(slot)));
  // The properties of two stores may be spelt alike, so a store is known by its cell.
  const own = new Set(
    roots.some(({ changes }) => changes)
      ? roots.filter(({ changes }) => changes).flatMap(({ slots }) => slots)
      : [...slotsIn(roots), ...roots.flatMap(({ slots }) => slots)],
  );
  const found = new Set(survey.entries.filter((entry) => has(entry, 'writes', own) || has(entry, 'reads', own)));
  for (const entry of found) {
    const read = new Set(uses.get(entry)!.flatMap(({ reads }) => [...reads]));
    for (const other of survey.entries) if (has(other, 'writes', read)) found.add(other);
  }
  return survey.gap ? survey.entries : survey.entries.filter((entry) => found.has(entry));
}

/** The plain variables of a module are one machine. Each store, and each closure that is made as it loads, is another. */
function partsOfModule(survey: Survey, reading: Reading): Part[] {
  const groups = new Map<Syntax | undefined, Field[]>();
  const { statements } = reading.module.syntax;
  for (const root of survey.roots.filter((field) => survey.subject.holds(field.node) && slotsIn([field]).length > 0)) {
    const isPlain = root.root.site.details.outer || (root.root.site.details.cellKey && root.name);
    cached(groups, isPlain ? undefined : statements.find((one) => contains(one, root.node)), () => []).push(root);
  }
  return [...groups].map(([statement, roots]) => {
    const entries = entriesAround(survey, roots);
    const declared = statement ? declaredBy(statement).filter((name) => name !== 'default') : [];
    const stem = path.parse(reading.file).name;
    // What wraps a store, as `createSelectors(store)` does, is another name for it.
    const wrappers = statements
      .filter(
        (one) =>
          one.type === 'VariableDeclaration' &&
          declared.some((name) => usesIn(one).all.has(name) && !usesIn(one).inner.has(name)),
      )
      .flatMap(declaredBy);
    const others = [...entries.map(({ name }) => name), ...roots.map(({ name }) => name).filter((name) => name)];
    const names =
      declared.length > 0
        ? [...new Set([...declared, ...wrappers])]
        : [...(entries.length === 1 ? [] : [stem]), ...others];
    return { survey, names: [...names, ...(statement && declared.length === 0 ? ['default'] : [])], roots, entries };
  });
}

function partsOf(survey: Survey, reading: Reading): Part[] {
  const { subject, roots, entries } = survey;
  if (subject.ownsModule) return partsOfModule(survey, reading);
  return [{ survey, names: [subject.name, ...subject.aliases], roots, entries }];
}

/** In a module with several automata, the name of a function or a variable says which one is meant. */
function isMeant(field: Field, { survey, entries }: Part, name: string | undefined): boolean {
  const writes = (entry: Entry) =>
    entry.code && field.slots.some((slot) => survey.usage.footprintOf(entry.code!).writes.has(slot));
  return pathOf(field)[0]!.name === name || entries.some((entry) => entry.name === name && writes(entry));
}

function examine(part: Part, { export: name, state: wanted }: Selection): Suspect {
  const { usage, subject } = part.survey;
  const own = part.roots.filter((field) => subject.holds(field.node)).flatMap(withDescendants);
  if (wanted === undefined) {
    const isReturned = !!subject.returnsState;
    const meant = candidatesIn(
      subject.ownsModule ? own.filter((field) => isMeant(field, part, name)) : [],
      usage,
      isReturned,
    );
    return { ...part, ...(meant.likeness > Likeness.flag ? meant : candidatesIn(own, usage, isReturned)) };
  }
  const changing = part.roots.flatMap(withDescendants).filter(mayBeState);
  const plain = wanted.replaceAll('#', '');
  // In `state.state`, the outer one is only what holds it.
  const exact = changing.filter(
    (field) => displayName(field) === plain && !field.children.some(({ name }) => name === plain),
  );
  const fields = exact.length > 0 ? exact : changing.filter((field) => displayName(field).endsWith(`.${plain}`));
  return {
    ...part,
    fields: exact.length > 0 ? exact.slice(0, 1) : fields,
    likeness: fields.length > 0 ? Likeness.named : Likeness.none,
  };
}

function noMachine(reading: Reading, suspects: readonly Suspect[], { export: name, state }: Selection): KripkitError {
  const place = displayPath(reading.file);
  const fields = [
    ...new Set(suspects.flatMap(({ roots }) => roots.flatMap(withDescendants).filter(mayBeState).map(displayName))),
  ];
  if (state !== undefined && fields.length > 0) {
    const message = `--state names "${state}", but ${name ?? place} assigns no finite field or variable of that name.`;
    return new KripkitError('bad-option', message, { hint: suggest(state, fields, 'fields') });
  }
  const { topLevel } = reading.module;
  const named = topLevel.names
    .filter((one) => (name ?? one) === one)
    .map((one) => {
      const node = topLevel.declarationOf(one);
      const value = node?.type === 'VariableDeclarator' ? node.init : node;
      return `${isClass(value) ? 'class' : isFunction(value) ? 'function' : 'variable'} ${one}`;
    });
  const seen = named.length > 0 ? `It has ${listSome(named)}, but no` : 'It has no class, function or';
  const what =
    named.length > 0 ? 'finite field or variable that is both tested and assigned, and no reducer' : 'variable';
  return new KripkitError('no-machine', `No machine was found in ${place}. ${seen} ${what}.`, {
    hint:
      fields.length > 0
        ? `If the state is one of ${listSome(fields)}, name it: --state ${fields[0]}.`
        : 'A state has an enum or a union of literals as its type, or is given only constants.',
  });
}

/** Whether another machine of the file is made of this one, or is the same machine seen from nearer. */
function isPartOfAnother(one: Suspect, all: readonly Suspect[]): boolean {
  const calls = (caller: Suspect, { survey: { subject } }: Suspect) =>
    caller.entries.some((entry) =>
      caller.survey.usage
        .reachedFrom(idOfEntry(entry))
        .some(({ leadsTo }) => [...leadsTo].some(({ node }) => node === subject.node)),
    );
  const isInCell = ({ fields }: Suspect) => !!fields[0]!.root.site.details.cellKey;
  const { subject } = one.survey;
  return all.some((other) => {
    const { subject: theirs } = other.survey;
    if (other === one) return false;
    // A reducer knows its events better than a hook that only passes them on.
    if (theirs.returnsState && !subject.returnsState && isInCell(one) && !subject.ownsModule) return calls(one, other);
    if (subject.returnsState)
      return (
        !(isInCell(other) && !theirs.ownsModule) &&
        (calls(other, one) || (!theirs.returnsState && contains(theirs.node, subject.node) && !theirs.ownsModule)) &&
        !calls(one, other)
      );
    return (
      !!theirs.parts?.includes(subject.node) || (!!subject.turns && !theirs.ownsModule && theirs.holds(subject.node))
    );
  });
}

function machineOf(reading: Reading, { fields, ...part }: Suspect): Machine {
  if (fields.length === 1) return { ...part, reading, state: fields[0]! };
  const names = fields.map(displayName);
  throw new KripkitError(
    'bad-option',
    `${part.names[0]} has several fields that could be its state: ${listSome(names)}.`,
    {
      source: placeOf(part.survey.subject.node),
      hint: `Choose one with --state ${names[0]}. The others are then its context.`,
    },
  );
}

/** Every machine in a file, or those that the selection names. */
export function findMachines(reading: Reading, selection: Selection): Machine[] {
  const { export: name, isSearching } = selection;
  const gaps: Gap[] = [];
  const partsIn = (subjects: readonly Subject[]) =>
    subjects.flatMap((subject) => {
      const survey = surveyOf(reading, subject, isSearching ? MOST_WORK.searching : MOST_WORK.asked);
      const gap = survey instanceof Gap ? survey : survey.gap;
      if (gap) gaps.push(gap);
      return survey instanceof Gap ? [] : partsOf(survey, reading);
    });
  const subjects = subjectsOf(reading);
  const isNamed = (subject: Subject) => !subject.ownsModule && [subject.name, ...subject.aliases].includes(name!);
  // A module goes by the names of its functions, but not by that of a class.
  const namesAClass = subjects.some((subject) => isNamed(subject) && subject instanceof ClassSubject);
  const isChosen = (subject: Subject) => name === undefined || isNamed(subject) || (subject.ownsModule && !namesAClass);
  const parts = partsIn(subjects.filter(isChosen));
  const chosen = parts.filter(({ names }) => name === undefined || names.includes(name));
  const suspects = chosen.map((part) => examine(part, selection));
  const least = isSearching ? Likeness.hinted : Likeness.holder;
  const likely = suspects.filter(({ likeness, fields }) => likeness >= least && (!isSearching || fields.length === 1));
  if (likely.length === 0 && isSearching) return [];
  if (likely.length === 0) {
    const [gap] = gaps;
    if (gap)
      throw new KripkitError(
        'too-large',
        `No machine was found in ${displayPath(reading.file)}, since its code takes too much work to follow.`,
        { source: placeOf(gap.node) },
      );
    const rest = [
      ...parts.filter((part) => !chosen.includes(part)),
      ...partsIn(subjects.filter((subject) => !isChosen(subject))),
    ];
    const others = rest.filter((part) => examine(part, {}).fields.length > 0).map(({ names }) => names[0]!);
    if (chosen.length > 0 || others.length === 0) throw noMachine(reading, suspects, selection);
    throw new KripkitError('no-machine', `${displayPath(reading.file)} has no machine called ${name}.`, {
      hint: suggest(name!, others, 'machines'),
    });
  }
  const best = Math.min(Likeness.untested, Math.max(...likely.map(({ likeness }) => likeness)));
  const machines = likely.filter(({ likeness }) => likeness >= best);
  const whole = machines.filter((one) => !isPartOfAnother(one, machines));
  return (whole.length > 0 ? whole : machines).map((one) => machineOf(reading, one));
}
