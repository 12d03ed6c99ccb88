import type { Automaton } from '../../automaton/automaton.js';
import type { Model } from '../../automaton/model.js';
import { type Course, restsOnUnknowns } from '../../check/structural/moves.js';
import type { StateSpace } from '../../explore/state-space.js';
import type { Survey } from '../../explore/survey.js';
import type { Finding, ModelReport } from '../../report/types.js';
import { spaceOfEnds, type Teller } from '../../trace/narrate.js';
import { type Checked, fairnessAssumptions, reportHead } from '../explicit.js';
import { findingsOf, toFinding } from '../findings.js';
import type { Settings } from '../settings.js';

const DEFAULT_FAIRNESS = 'A timer that stays pending fires, and a promise that stays pending settles.';

type Results = Pick<ModelReport, 'states' | 'complete' | 'notices' | 'unknowns' | 'findings' | 'properties'>;

export const findingsIn = (space: StateSpace, fromTheStart: boolean): Finding[] =>
  findingsOf({ space, states: space.size, exactPart: undefined, unknowns: [], assumptions: [] }, fromTheStart);

/** The findings for runs that end where the machine is stuck. */
export function deadEndsOn(teller: Teller, courses: readonly Course[]): Finding[] {
  return courses.flatMap((course) => {
    const findings = findingsIn(spaceOfEnds(teller, [course]), false);
    return restsOnUnknowns(course) ? findings.map((finding) => ({ ...finding, assumed: true as const })) : findings;
  });
}

/** What an adapter finds in the text of a machine, without exploring it. */
export function remarksOf(automaton: Automaton): Finding[] {
  return (automaton.remarks?.() ?? []).map((remark) => toFinding({ ...remark, level: 'warning' }));
}

export function reportOf(
  model: Model,
  automaton: Automaton,
  settings: Settings,
  results: Results,
  assumptions: readonly string[] = [],
): Checked {
  const { states, complete, notices, unknowns, findings, properties } = results;
  const report: ModelReport = {
    ...reportHead(model, settings),
    states,
    complete,
    notices: [...(model.notices ?? []), ...notices],
    assumptions: [...(automaton.assumptions?.() ?? []), ...assumptions, ...fairnessAssumptions(settings)],
    unknowns: unknowns.map(({ name, reason, fix }) => ({ name, reason, ...(fix && { fix }) })),
    findings,
    properties,
  };
  return { report, chart: automaton.chart() };
}

export function exploredReport(
  model: Model,
  settings: Settings,
  { space, states, unknowns, assumptions }: Survey,
  { notice, ...results }: Pick<Results, 'findings' | 'properties'> & { notice: string },
): Checked {
  const { automaton, parts, isComplete: complete } = space;
  const uses = new Map(
    [...(automaton.unknowns?.() ?? []), ...unknowns].map((use) => [`${use.name} ${use.reason}`, use]),
  );
  const waits =
    settings.defaultFairness && results.properties.length > 0 && parts.steps.some((step) => step.settles?.length);
  const all = { ...results, states, complete, notices: [...parts.cuts, notice], unknowns: [...uses.values()] };
  return reportOf(model, automaton, settings, all, [...assumptions, ...(waits ? [DEFAULT_FAIRNESS] : [])]);
}
