import { KripkitError } from '../automaton/errors.js';
import { type Options, optionsObject } from '../engines/options.js';
import { errorText } from '../report/error-text.js';
import { findingsCount, type Outcome, outcomeOf } from '../report/outcome.js';
import { modelText } from '../report/text.js';
import type { ModelReport } from '../report/types.js';
import { callersOf, type EntryFiles } from './given.js';
import { verifyFrom } from './verify.js';

export type Formulas = string | NonNullable<Options['properties']>;

const HEADLINES = {
  holds: 'verifies, and was expected not to',
  fails: 'does not verify',
  undecided: 'could not be decided',
};

export const failureText = (report: ModelReport, outcome: Outcome): string =>
  `The machine ${HEADLINES[outcome]}.\n\n${modelText(report, false)}\n`;

export function verifyInTest(
  entryFiles: EntryFiles,
  model: unknown,
  formulas?: Formulas,
  options: unknown = {},
): ModelReport {
  try {
    const own = optionsObject(options);
    const properties = typeof formulas === 'string' ? [formulas] : (formulas ?? own.properties);
    return verifyFrom(entryFiles, model, { ...own, properties });
  } catch (error) {
    // A test runner prints only the message, and the hint is the useful part.
    if (error instanceof KripkitError) error.message = errorText(error, false).trimEnd();
    throw error;
  }
}

/** A test that passes prints nothing, and would hide a crash that no property is about. */
export function warnOfErrors(report: ModelReport): void {
  if (!findingsCount(report) && report.findings.some(({ level }) => level === 'error'))
    console.warn(`The properties hold, but the built-in checks found an error.\n\n${modelText(report, false)}\n`);
}

/**
 * `toVerify` for any test runner. It checks formulas on every run of a machine, or with none runs the built-in checks,
 * and throws an error that shows the scenario. Whatever is undecided throws too.
 */
export function assertVerified<M extends object | string>(model: M, formulas?: Formulas, options?: Options<M>): void {
  const report = verifyInTest(callersOf(assertVerified), model, formulas, options);
  const outcome = outcomeOf(report);
  if (outcome !== 'holds') {
    const error = new Error(failureText(report, outcome));
    Error.captureStackTrace(error, assertVerified);
    throw error;
  }
  warnOfErrors(report);
}
