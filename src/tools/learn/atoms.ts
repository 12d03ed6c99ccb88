import { KripkitError } from '../../automaton/errors.js';
import { isNameAtom, type NameAtom, type NameKind } from '../../check/names.js';
import { aboutFormula, type Property } from '../../check/property.js';
import { validate } from '../../check/validate.js';
import { type Atom, atomsOf, type Formula } from '../../logic/formula.js';
import { print } from '../../logic/print.js';
import type { AtomKind, SampleSource } from './samples.js';

/** Each declared input doubles the structure. */
const MOST_DECLARED_INPUTS = 8;
const OUTCOMES = ['final', 'deadlock', 'crashed'] as const;

/** In these formats a state's name is a serial number, and says nothing from one model to the next. */
const hasNumberedStates = ({ model }: SampleSource) => /\.(dot|gv|kiss2?)$/i.test(model?.file ?? '');

function namesIn(source: SampleSource): Record<NameKind, readonly string[]> {
  const { automaton } = source.checker.space;
  const { events, actions, inputs, tags, propositions } = automaton.vocabulary();
  const states = automaton.chart().states.filter(({ kind }) => kind !== 'history' && kind !== 'component');
  return {
    proposition: propositions,
    state: hasNumberedStates(source) ? [] : states.map(({ name }) => name),
    event: events,
    action: actions,
    tag: tags,
    input: automaton.inputs === 'declared' && inputs.length > MOST_DECLARED_INPUTS ? [] : inputs,
  };
}

/** Every name in the samples that all of them can speak of. A Kripke model is known by its propositions alone. */
export function defaultAtoms(sources: readonly SampleSource[]): Formula[] {
  const allKnow = (kind: AtomKind) => sources.every(({ knows }) => knows(kind));
  const names = sources.map(namesIn);
  const atomsOfKind = (of: NameKind): Formula[] =>
    (allKnow(of) ? [...new Set(names.flatMap((each) => each[of]))] : []).map((name) =>
      of === 'proposition' || of === 'state' ? { kind: 'name', name } : { kind: 'named', of, pattern: name },
    );
  const propositions = atomsOfKind('proposition');
  if (propositions.length > 0) return propositions;
  const outcomes = OUTCOMES.map((name): Formula => {
    const bare = { kind: 'name', name } as const;
    return sources.every(({ checker }) => checker.names.meaning(bare).of === 'built-in')
      ? bare
      : { kind: 'built-in', name };
  });
  return [
    ...(['state', 'event', 'action', 'tag', 'input'] as const).flatMap(atomsOfKind),
    ...(allKnow('built-in') ? outcomes : []),
  ];
}

const lacks = ({ checker }: SampleSource, atom: NameAtom) => checker.names.complaint(atom) !== undefined;

/** The first model that would refuse a formula for a name that it lacks, with that name. A run just never shows it. */
export function firstMissing(
  sources: readonly SampleSource[],
  formula: Formula,
): { model: string; atom: string } | undefined {
  for (const atom of atomsOf(formula).filter(isNameAtom)) {
    const source = sources.find((each) => each.model && lacks(each, atom));
    if (source) return { model: source.names[0]!, atom: print(atom) };
  }
  return undefined;
}

/** A name must be in some sample, and of a kind that all of them record. */
export function validateAtom(given: Property, sources: readonly SampleSource[]): void {
  const check = (formula: Atom, { checker }: SampleSource) =>
    validate({ ...given, formula }, checker.space, checker.names, 'step');
  for (const atom of atomsOf(given.formula)) {
    const owner = (isNameAtom(atom) && sources.find((source) => !lacks(source, atom))) || sources[0]!;
    for (const source of isNameAtom(atom) ? [owner] : sources) check(atom, source);
    const kind = isNameAtom(atom) ? owner.checker.names.meaning(atom).of : 'memory';
    const silent = sources.find(({ knows, model }) => (kind === 'actor' ? !model : !knows(kind)));
    if (!silent) continue;
    aboutFormula(given, () => {
      throw new KripkitError('unknown-name', `${silent.names[0]} does not record ${print(atom)}.`);
    });
  }
}
