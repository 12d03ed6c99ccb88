import { enteredStates, type Found, findAbsences, findIncidents, firedTransitions } from '../check/findings.js';
import { NO_MENTIONS, stepScheme } from '../convert/step.js';
import type { StateSpace } from '../explore/state-space.js';
import type { Survey } from '../explore/survey.js';
import type { Finding } from '../report/types.js';
import { type Scenario, toScenario, trailOf } from '../trace/scenario.js';

export function toFinding({ kind, level, subject, message, assumed, locate }: Found, scenario?: Scenario): Finding {
  const source = locate();
  return {
    kind,
    level,
    subject,
    message,
    ...(assumed && { assumed }),
    ...(source && { source }),
    ...(scenario && { scenario }),
  };
}

function incidentsOf(space: StateSpace): Finding[] {
  const kripke = stepScheme(space, NO_MENTIONS);
  return findIncidents(space).map((found) => {
    const trail = found.path && trailOf(kripke, { ...found.path, loop: null });
    return toFinding(found, trail && toScenario(space.automaton, 'counterexample', trail));
  });
}

/** Errors first and then by line, each once. Of equal findings the first that is not assumed is kept. */
export function inReportOrder(findings: readonly Finding[]): Finding[] {
  const distinct = new Map<string, Finding>();
  for (const finding of findings) {
    const key = JSON.stringify([finding.kind, finding.subject, finding.source ?? finding.message]);
    if (!distinct.has(key) || (distinct.get(key)!.assumed && !finding.assumed)) distinct.set(key, finding);
  }
  return [...distinct.values()].sort(
    (a, b) => a.level.localeCompare(b.level) || (a.source?.line ?? 0) - (b.source?.line ?? 0),
  );
}

/** With `fromTheStart` false, the states and transitions that come earlier are not missed. */
export function findingsOf({ space, exactPart }: Survey, fromTheStart: boolean): Finding[] {
  const absences =
    space.isComplete && fromTheStart
      ? findAbsences(space.automaton.chart(), enteredStates(space), firedTransitions(space))
      : [];
  return inReportOrder([
    ...(exactPart ? incidentsOf(exactPart) : []),
    ...incidentsOf(space),
    ...absences.map((found) => toFinding(found)),
  ]);
}
