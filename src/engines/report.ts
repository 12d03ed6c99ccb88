import type { Automaton } from '../automaton/automaton.js';
import type { Model } from '../automaton/model.js';
import { DEFAULT_FAIRNESS } from '../check/sentences.js';
import type { StateSpace } from '../explore/state-space.js';
import { type Found, worded } from '../findings/find.js';
import { findingsOf, inReportOrder, toFinding, withFindings } from '../findings/report.js';
import type { Finding, ModelReport } from '../report/types.js';
import { assumptionsOf, type Checked, fairnessAssumptions, listUnknowns, reportHead } from './explicit/engine.js';
import { type Exploration, unknownsOf } from './explicit/exploration.js';
import type { Settings } from './settings.js';
import type { StructureRun } from './structural/moves.js';
import { type RunReader, spaceOfEnds } from './structural/narrate.js';
import type { Structured } from './structure.js';

interface Results extends Pick<ModelReport, 'states' | 'complete' | 'notices' | 'unknowns' | 'properties'> {
  /** Called when the findings are first read. It may give some twice, and in any order. */
  findings(): Finding[];
}

export const findingsIn = (space: StateSpace, settings: Settings): (() => Finding[]) =>
  findingsOf({ space, states: space.size, exactPart: undefined, unknowns: [], assumptions: [] }, settings);

/** The findings for runs that end where the machine is stuck, and for what never occurs. */
export function findingsFrom(
  runReader: RunReader,
  stuck: readonly StructureRun[],
  absences: readonly Found[],
  settings: Settings,
): () => Finding[] {
  const deadEnd = (run: StructureRun) =>
    findingsIn(spaceOfEnds(runReader, [run]), settings)().filter(({ kind }) => kind === 'dead-end');
  return () => [...stuck.flatMap(deadEnd), ...absences.map((found) => toFinding(found))];
}

/** What an adapter finds in the text of a machine, without exploring it. */
function remarksOf(automaton: Automaton): Finding[] {
  return (automaton.remarks?.() ?? []).map((remark) => toFinding({ ...worded(remark), level: 'warning' }));
}

function reportOf(
  model: Model,
  automaton: Automaton,
  settings: Settings,
  results: Results,
  assumptions: readonly string[],
): Checked {
  const { states, complete, notices, unknowns, findings, properties } = results;
  const report: ModelReport = {
    ...reportHead(model, settings),
    states,
    complete,
    notices: [...new Set([...(model.notices ?? []), ...notices])],
    assumptions: [...new Set(assumptions)],
    unknowns: listUnknowns(unknowns),
    findings: [],
    properties,
  };
  return {
    report: withFindings(report, () => inReportOrder([...findings(), ...remarksOf(automaton)])),
    chart: automaton.chart(),
  };
}

export function structuralReport(
  model: Model,
  { automaton, system }: Structured,
  settings: Settings,
  results: Results,
): Checked {
  const waits = system.waits.length > 0 && results.properties.length > 0;
  return reportOf(model, automaton, settings, results, [
    ...(automaton.assumptions?.() ?? []),
    ...(system.structure.assumptions ?? []),
    ...(waits ? [DEFAULT_FAIRNESS] : []),
    ...fairnessAssumptions(settings),
  ]);
}

export function exploredReport(
  model: Model,
  settings: Settings,
  exploration: Exploration,
  { notice, cut, ...results }: Pick<Results, 'findings' | 'properties'> & { notice: string; cut?: string },
): Checked {
  const { space, states } = exploration;
  const { automaton, parts, isComplete } = space;
  const complete = isComplete && cut === undefined;
  const notices = [...parts.cuts, ...(cut ? [cut] : []), notice];

  const all = { ...results, states, complete, notices, unknowns: unknownsOf(exploration) };
  return reportOf(model, automaton, settings, all, assumptionsOf(model, exploration, settings));
}
