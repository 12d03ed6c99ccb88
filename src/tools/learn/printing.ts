import { KripkitError } from '../../automaton/errors.js';
import type { Formula } from '../../logic/formula.js';
import { parse } from '../../logic/parse.js';
import { print } from '../../logic/print.js';

/** A formula's text, with what that text parses to, which is the thing to check. Undefined past the parser's limits. */
export function asText(formula: Formula): { text: string; parsed: Formula } | undefined {
  const text = print(formula);
  try {
    return { text, parsed: parse(text) };
  } catch (error) {
    if (error instanceof KripkitError && error.code === 'too-large') return undefined;
    throw error;
  }
}
