import type { UnknownUse } from '../automaton/automaton.js';
import { DEFAULT_FAIRNESS } from '../check/sentences.js';
import { type Coverage, coverageOf } from './coverage.js';
import { limitAdvice } from './event-limits.js';
import { type Exploration, unknownsOf } from './explicit/exploration.js';
import type { Settings } from './settings.js';
import type { Structured } from './structural/structured.js';

/** What an engine says of a model as a whole. Its lists may repeat themselves. */
export interface Summary {
  /** A decimal string above 2^53. */
  states: number | string;
  kripkeStates?: number | undefined;
  registers?: { before: number; after: number } | undefined;
  complete: boolean;
  notices: string[];
  assumptions: string[];
  unknowns: readonly UnknownUse[];
  coverage: Coverage;
}

export function fairnessAssumptions({ fairness, defaultFairness, properties }: Settings, waits: boolean): string[] {
  return [
    ...(waits && defaultFairness && properties.length > 0 ? [DEFAULT_FAIRNESS] : []),
    ...fairness.map(({ text }) => `In every run, ${text} is true again and again.`),
  ];
}

export function structuralAssumptions({ automaton, system, learned }: Structured, settings: Settings): string[] {
  return [
    ...(automaton.assumptions?.() ?? []),
    ...(learned?.assumptions ?? system.structure.assumptions ?? []),
    ...fairnessAssumptions(settings, system.waits.length > 0),
  ];
}

export function exploredSummary(
  exploration: Exploration,
  settings: Settings,
  coverage = coverageOf(exploration, settings),
): Summary {
  const { automaton, parts, isComplete } = exploration.space;
  const waits = parts.steps.some((step) => step.settles?.length);
  return {
    states: exploration.states,
    complete: isComplete,
    notices: [...parts.cuts, ...limitAdvice(exploration, settings.atMost)],
    assumptions: [
      ...(automaton.assumptions?.() ?? []),
      ...exploration.assumptions,
      ...exploration.leftOut,
      ...fairnessAssumptions(settings, waits),
    ],
    unknowns: unknownsOf(exploration),
    coverage,
  };
}

/** Each once, as plain JSON. */
export function distinctUnknowns(uses: readonly UnknownUse[]): UnknownUse[] {
  const distinct = new Map(uses.map((use) => [`${use.name} ${use.reason}`, use]));
  return [...distinct.values()].map(({ name, reason, fix }) => ({ name, reason, ...(fix && { fix }) }));
}

export const withNotices = (summary: Summary, ...notices: string[]): Summary => ({
  ...summary,
  notices: [...summary.notices, ...notices],
});

export const asCount = (count: bigint): Summary['states'] =>
  count > Number.MAX_SAFE_INTEGER ? String(count) : Number(count);
