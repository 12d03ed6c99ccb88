import { expect } from 'vitest';
import { verifyFrom } from '../api/verify.js';
import { KripkitError } from '../automaton/errors.js';
import { type Options, optionsObject } from '../engines/options.js';
import { errorText } from '../report/error-text.js';
import { outcomeOf } from '../report/outcome.js';
import { modelText } from '../report/text.js';
import type { ModelReport } from '../report/types.js';

type Formulas = string | NonNullable<Options['properties']>;

declare module 'vitest' {
  interface Matchers {
    /**
     * Checks formulas on every run of a machine, or with none runs the built-in checks.
     * Whatever is undecided fails the test, under `.not` too.
     */
    toVerify(formulas?: Formulas, options?: Options): void;
  }
}

function check(
  testFile: string | undefined,
  model: unknown,
  formulas: Formulas | undefined,
  options: Options = {},
): ModelReport {
  try {
    const own = optionsObject(options);
    const properties = typeof formulas === 'string' ? [formulas] : (formulas ?? own.properties);
    return verifyFrom(() => (testFile ? [testFile] : []), model, { ...own, properties });
  } catch (error) {
    // vitest prints only the message, and the hint is the useful part.
    if (error instanceof KripkitError) error.message = errorText(error, false).trimEnd();
    throw error;
  }
}

expect.extend({
  toVerify(model: unknown, formulas?: Formulas, options?: Options) {
    const report = check(this.testPath, model, formulas, options);
    const outcome = outcomeOf(report);
    const isUndecided =
      outcome === 'undecided' || (this.isNot && report.properties.some(({ verdict }) => verdict === 'undecided'));
    const headline = isUndecided
      ? 'could not be decided'
      : outcome === 'holds'
        ? 'verifies, and was expected not to'
        : 'does not verify';
    return {
      pass: isUndecided ? Boolean(this.isNot) : outcome === 'holds',
      message: () => `The machine ${headline}.\n\n${modelText(report, false)}\n`,
    };
  },
});
