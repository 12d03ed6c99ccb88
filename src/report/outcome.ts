import type { Finding, ModelReport, Report } from './types.js';

export const EXIT = { holds: 0, fails: 1, badInput: 2, undecided: 3 } as const;

export type Outcome = 'holds' | 'fails' | 'undecided';

/** With properties, they alone decide, unless `failOn` asks otherwise. */
export const findingsCount = ({ properties, failOn }: ModelReport): boolean => properties.length === 0 || !!failOn;

export function failingFindings(model: ModelReport): Finding[] {
  return findingsCount(model)
    ? model.findings.filter(({ level }) => level === 'error' || model.failOn === 'warning')
    : [];
}

/** Of the built-in checks, where they count. Only a complete search passes, unless nobody asked for it. */
export function outcomeOfFindings(model: ModelReport): Outcome {
  if (failingFindings(model).length > 0) return 'fails';
  return model.complete || model.advisory || !findingsCount(model) ? 'holds' : 'undecided';
}

export function outcomeOf(model: ModelReport): Outcome {
  const verdicts = [outcomeOfFindings(model), ...model.properties.map(({ verdict }) => verdict)];
  return verdicts.includes('fails') ? 'fails' : verdicts.includes('undecided') ? 'undecided' : 'holds';
}

export function exitCodeOf({ models, skipped }: Report): number {
  const outcomes = models.map(outcomeOf);
  if (outcomes.includes('fails')) return EXIT.fails;
  if (skipped?.length) return EXIT.badInput;
  return outcomes.includes('undecided') ? EXIT.undecided : EXIT.holds;
}
