import { once } from '../automaton/lazy.js';
import type { Model } from '../automaton/model.js';
import { NO_MENTIONS, stepScheme } from '../convert/step.js';
import type { Coverage } from '../engines/coverage.js';
import type { Route } from '../explore/routes.js';
import { isRealRun } from '../time/schedule.js';
import { toScenario, trailOf } from '../trace/scenario.js';
import { Evidence } from './evidence.js';
import type { Finding } from './finding.js';
import type { FindingKind, Occurrence } from './kind.js';
import { FINDING_KINDS, type FindingName } from './kinds/index.js';
import { Review } from './review.js';

function shownBy({ space, path, assumed }: Route) {
  const trail = trailOf(stepScheme(space, NO_MENTIONS), { ...path, loop: null });
  // A way round the unknowns may be one that time does not allow.
  return { automaton: space.automaton, trail, assumed: assumed || !isRealRun(space.automaton, trail) };
}

/** A finding that waits for its source lines. It does not hold on to the state space. */
function draft(kind: FindingKind<FindingName>, found: Occurrence): () => Finding {
  const { subject, locate } = found;
  const head = {
    kind: kind.name,
    level: found.isMild ? 'warning' : kind.level,
    subject,
    message: kind.sentence(found),
  };
  const shown = found.route && shownBy(found.route);
  return () => {
    const source = locate();
    return {
      ...head,
      ...(shown?.assumed && { assumed: true }),
      ...(source && { source }),
      ...(shown && { scenario: toScenario(shown.automaton, 'counterexample', shown.trail) }),
    };
  };
}

const CAUSES = new Map(FINDING_KINDS.map(({ name, cause }) => [name, cause]));

/** Equal for findings that one change would mend. */
function causeOf({ kind, subject, source, message }: Finding): string {
  const cause = CAUSES.get(kind);
  if (cause === 'subject') return JSON.stringify([kind, subject]);
  return JSON.stringify([kind, source && cause === 'place' ? message : subject, source ?? message]);
}

/** Errors first and then by line, one for each cause: the first that is not assumed. */
function inReportOrder(findings: readonly Finding[]): Finding[] {
  const distinct = new Map<string, Finding>();
  for (const finding of findings) {
    const key = causeOf(finding);
    if (!distinct.has(key) || (distinct.get(key)!.assumed && !finding.assumed)) distinct.set(key, finding);
  }
  return [...distinct.values()].sort(
    (a, b) => a.level.localeCompare(b.level) || (a.source?.line ?? 0) - (b.source?.line ?? 0),
  );
}

const KINDS: readonly FindingKind<FindingName>[] = FINDING_KINDS;

function finisher(drafts: (() => Finding)[], review: Review): () => Finding[] {
  return once(() => {
    const reviewed = KINDS.flatMap((kind) => kind.review?.(review).map((found) => draft(kind, found)) ?? []);
    return inReportOrder([...drafts.splice(0), ...reviewed].map((finish) => finish()));
  });
}

/** Applies every rule now. What it returns reviews the model, and gives the findings with their source lines. */
export function findingsOf(coverage: Coverage, model: Pick<Model, 'fallsThrough' | 'review'> = {}): () => Finding[] {
  const evidence = new Evidence(model, coverage);
  const drafts = KINDS.flatMap((kind) => kind.rule?.(evidence).map((found) => draft(kind, found)) ?? []);
  return finisher(drafts, new Review(model));
}
