import type { ModelReport, Report } from './types.js';

export const EXIT = { holds: 0, fails: 1, badInput: 2, undecided: 3 } as const;

/** With properties, they alone decide. With none, the built-in findings do, and only a complete search passes. */
export function outcomeOf({ properties, findings, complete }: ModelReport): 'holds' | 'fails' | 'undecided' {
  if (properties.length === 0)
    return findings.some(({ level }) => level === 'error') ? 'fails' : complete ? 'holds' : 'undecided';
  const verdicts = properties.map(({ verdict }) => verdict);
  return verdicts.includes('fails') ? 'fails' : verdicts.includes('undecided') ? 'undecided' : 'holds';
}

export function exitCodeOf({ models, skipped }: Report): number {
  const outcomes = models.map(outcomeOf);
  if (outcomes.includes('fails')) return EXIT.fails;
  if (skipped?.length) return EXIT.badInput;
  return outcomes.includes('undecided') ? EXIT.undecided : EXIT.holds;
}
