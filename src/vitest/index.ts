// The bare import stays in the declaration file, where the types below merge only after it.
import 'vitest';
import { expect } from 'vitest';
import { type Formulas, failureText, verifyInTest, warnOfErrors } from '../api/assert-verified.js';
import type { Options } from '../engines/options.js';
import { outcomeOf } from '../report/outcome.js';

/** Versions of vitest give `Assertion` different type parameters, so it is asked of `expect`. */
type AssertionOn<M> = ReturnType<typeof expect<M>>;

declare module 'vitest' {
  interface Assertion {
    /**
     * Checks formulas on every run of a machine, or with none runs the built-in checks.
     * Whatever is undecided fails the test, under `.not` too.
     */
    toVerify<M = unknown>(this: AssertionOn<M>, formulas?: Formulas, options?: Options<NoInfer<M>>): void;
  }
}

expect.extend({
  toVerify(model: unknown, formulas?: Formulas, options?: Options) {
    const { testPath, isNot } = this;
    const report = verifyInTest(() => (testPath ? [testPath] : []), model, formulas, options);
    const isPartlyUndecided = isNot && report.properties.some(({ verdict }) => verdict === 'undecided');
    const outcome = isPartlyUndecided ? 'undecided' : outcomeOf(report);
    if (outcome === 'holds' && !isNot) warnOfErrors(report);
    return {
      pass: outcome === 'undecided' ? Boolean(isNot) : outcome === 'holds',
      message: () => failureText(report, outcome),
    };
  },
});
