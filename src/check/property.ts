import { KripkitError } from '../automaton/errors.js';
import type { Source } from '../automaton/source.js';
import type { Formula } from '../logic/formula.js';
import { parse } from '../logic/parse.js';

/** A formula as the user gave it. */
export interface WrittenFormula {
  name?: string | undefined;
  text: string;
  /** Where the text starts, if it is from a file. */
  source?: Source | undefined;
}

export interface Property extends WrittenFormula {
  name: string;
  formula: Formula;
}

/** Runs `work`, and lets any complaint about the formula say which formula it is, and where. */
export function aboutFormula<T>({ name, text, source }: WrittenFormula, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof KripkitError) || error.source) throw error;
    const message = name === undefined || name === text ? error.message : `In "${name}": ${error.message}`;
    throw new KripkitError(error.code, message, {
      source,
      hint: error.hint,
      excerpt: error.excerpt ?? text.slice(0, 200),
    });
  }
}

export function parseProperty(written: WrittenFormula): Property {
  return { ...written, name: written.name ?? written.text, formula: aboutFormula(written, () => parse(written.text)) };
}
