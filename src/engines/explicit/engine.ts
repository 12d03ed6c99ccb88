import type { UnknownUse } from '../../automaton/automaton.js';
import type { Chart } from '../../automaton/chart.js';
import { type Model, runsUserCode } from '../../automaton/model.js';
import { DEFAULT_FAIRNESS } from '../../check/sentences.js';
import type { Budget } from '../../explore/budget.js';
import { findingsOf, withFindings } from '../../findings/report.js';
import { TRUE } from '../../logic/formula.js';
import type { ModelReport } from '../../report/types.js';
import type { Settings } from '../settings.js';
import { type Exploration, exploreModel, unknownsOf, type Variation } from './exploration.js';
import { judge } from './judge.js';
import { judgeObservers } from './observers.js';

/** A report, with the chart that a drawing of it needs. */
export interface Checked {
  report: ModelReport;
  chart: Chart;
}

/** The part of a report that says what was checked, and how. */
export function reportHead({ name, kind, file }: Model, { scheme, engine, guards }: Settings) {
  return { name, kind, ...(file !== undefined && { file }), scheme, engine, guards };
}

/** Each once, as plain JSON. */
export function listUnknowns(uses: readonly UnknownUse[]): UnknownUse[] {
  const distinct = new Map(uses.map((use) => [`${use.name} ${use.reason}`, use]));
  return [...distinct.values()].map(({ name, reason, fix }) => ({ name, reason, ...(fix && { fix }) }));
}

export function fairnessAssumptions({ fairness }: Settings): string[] {
  return fairness.map(({ text }) => `In every run, ${text} is true again and again.`);
}

export function assumptionsOf(model: Model, { space, assumptions }: Exploration, settings: Settings): string[] {
  const { automaton } = space;
  const decidesInCode =
    runsUserCode(model) &&
    settings.guards === 'evaluated' &&
    (model.kind === 'x-machine' || automaton.chart().transitions.some(({ guard }) => guard));
  const waits =
    settings.defaultFairness &&
    settings.properties.length > 0 &&
    space.parts.steps.some((step) => step.settles?.length);
  return [
    ...(automaton.assumptions?.() ?? []),
    ...assumptions,
    ...(decidesInCode
      ? ['Custom actions and other outside code change nothing that the machine reads, and equal objects count as one.']
      : []),
    ...(waits ? [DEFAULT_FAIRNESS] : []),
    ...fairnessAssumptions(settings),
  ];
}

/** The explicit engine: lists every state, and checks all properties on that one graph. */
export function checkExplicitly(model: Model, settings: Settings, budget: Budget, variation?: Variation): Checked {
  const exploration = exploreModel(model, settings, budget, variation);
  const { space, checker } = exploration;

  const report: ModelReport = {
    ...reportHead(model, settings),
    states: exploration.states,
    ...(settings.scheme !== 'step' && { kripkeStates: checker.labelling(TRUE).kripke.graph.size }),
    complete: space.isComplete,
    notices: [...new Set([...(model.notices ?? []), ...space.parts.cuts])],
    assumptions: assumptionsOf(model, exploration, settings),
    unknowns: listUnknowns(unknownsOf(exploration)),
    findings: [],
    properties: [
      ...settings.properties.map((property) => judge(exploration, property, settings)),
      ...judgeObservers(exploration, settings),
    ],
  };
  return { report: withFindings(report, findingsOf(exploration, settings)), chart: space.automaton.chart() };
}
