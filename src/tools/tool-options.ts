import { KripkitError } from '../automaton/errors.js';
import { suggest } from '../automaton/suggest.js';
import { Checker } from '../check/checker.js';
import { aboutFormula, type Property, parseProperty } from '../check/property.js';
import type { Budget } from '../explore/budget.js';
import { isPropositional } from '../logic/classify.js';
import { print } from '../logic/print.js';
import { grace } from './stopping.js';

export const MOST_ATOMS = 1000;

const wrong = (key: string, expected: string, hint?: string) =>
  new KripkitError('bad-option', `The option "${key}" must be ${expected}.`, { hint });

export function listOption(key: string, value: unknown, example: string): string[] {
  if (Array.isArray(value) && value.length > 0 && [...value].every((each) => typeof each === 'string')) return value;
  throw wrong(key, `a list of one or more strings, as in ${example}`);
}

export function choiceOption<Choice extends string>(key: string, value: unknown, choices: readonly Choice[]): Choice {
  if (choices.includes(value as Choice)) return value as Choice;
  const hint = suggest(String(value), choices, 'choices');
  throw wrong(key, `one of ${choices.join(', ')}, not "${String(value)}"`, hint.endsWith('?') ? hint : undefined);
}

export function countOption(key: string, value: unknown, most: number): number {
  if (Number.isInteger(value) && (value as number) >= 1 && (value as number) <= most) return value as number;
  throw wrong(key, `a whole number from 1 to ${most}`);
}

/** The atoms that an answer may use, each once. Any formula with no temporal operator can serve as one. */
export function parseAtoms(over: unknown, key = 'over'): Property[] {
  const texts = listOption(key, over, "['paid', 'event(PAY)', 'context.tries < 2']");
  if (texts.length > MOST_ATOMS) throw new KripkitError('too-large', `At most ${MOST_ATOMS} atoms may be given.`);
  const atoms = texts.map((text) => {
    const atom = parseProperty({ text });
    return aboutFormula(atom, () => {
      if (isPropositional(atom.formula)) return atom;
      throw new KripkitError('bad-formula', 'An atom cannot have a temporal operator or a path quantifier.');
    });
  });
  return [...new Map(atoms.map((atom) => [print(atom.formula), atom])).values()];
}

/** A checker that can still judge an answer when the search for it has been stopped. */
export function patientChecker({ space, options }: Checker, budget: Budget): Checker {
  if (space.automaton.refutes)
    throw new KripkitError('unsupported', 'This needs a two-valued model, and this one is four-valued.');
  return new Checker(space, { ...options, budget: grace(budget) });
}
