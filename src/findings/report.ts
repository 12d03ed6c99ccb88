import type { Automaton } from '../automaton/automaton.js';
import { once } from '../automaton/lazy.js';
import { NO_MENTIONS, stepScheme } from '../convert/step.js';
import type { Settings } from '../engines/settings.js';
import type { StateSpace } from '../explore/state-space.js';
import type { Survey } from '../explore/survey.js';
import type { Finding, ModelReport } from '../report/types.js';
import { type Scenario, type Trail, toScenario, trailOf } from '../trace/scenario.js';
import { enteredStates, type Found, findAbsences, findIncidents, firedTransitions } from './find.js';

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

/** A finding that waits for its source lines. It does not hold on to the state space. */
function draft(automaton: Automaton, found: Found, trail?: Trail): () => Finding {
  return () => toFinding(found, trail && toScenario(automaton, 'counterexample', trail));
}

function incidentsOf(space: StateSpace, guardsAreFree: boolean): (() => Finding)[] {
  const kripke = stepScheme(space, NO_MENTIONS);
  return findIncidents(space).map((found) => {
    const trail = found.path && trailOf(kripke, { ...found.path, loop: null });
    const last = trail?.moves.at(-1)?.step;
    // Guards that were not evaluated, or that sort an unknown error, may well rule the fault out in every real run.
    const isOnlyPossible =
      found.assumed && (guardsAreFree || (last?.doubt && last.event?.type.startsWith('xstate.error.')));
    return draft(space.automaton, isOnlyPossible ? { ...found, level: 'warning' } : found, trail);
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

/** Makes the built-in checks now. What it returns gives their findings, and looks up the source lines. */
export function findingsOf({ space, exactPart }: Survey, { from, guards }: Settings): () => Finding[] {
  const { automaton } = space;
  // From another start, the states and transitions that come earlier are not missed.
  const absences =
    space.isComplete && from === undefined
      ? findAbsences(automaton.chart(), enteredStates(space), firedTransitions(space))
      : [];
  const incidents = [exactPart, space].flatMap((each) => (each ? incidentsOf(each, guards === 'free') : []));
  return finisher([...incidents, ...absences.map((found) => draft(automaton, found))]);
}

function finisher(drafts: (() => Finding)[]): () => Finding[] {
  return once(() => inReportOrder(drafts.splice(0).map((finish) => finish())));
}

/** Finding a line means parsing TypeScript, which a passing test should not wait for. So `findings` is filled in when first read. */
export function withFindings(report: ModelReport, findings: () => Finding[]): ModelReport {
  const settle = (value: Finding[]) => Object.defineProperty(report, 'findings', { value, writable: true }).findings;
  return Object.defineProperties(report, {
    findings: { get: () => settle(findings()), set: settle, enumerable: true, configurable: true },
    [Symbol.for('nodejs.util.inspect.custom')]: { value: () => ({ ...report }) },
  });
}
