import { durationInWords } from '../../automaton/duration.js';
import type { Step } from '../../automaton/step.js';
import { isExact } from '../../check/bounds.js';
import type { Checker } from '../../check/checker.js';
import { NO_FAIR_RUN, NOT_EXPLORED, TOO_MANY_ZONES } from '../../check/sentences.js';
import { searchWaits, type WaitingQuestion } from '../../check/waiting.js';
import { stepAt } from '../../convert/kripke.js';
import { hasRaces } from '../../explore/races.js';
import { type Formula, TRUE } from '../../logic/formula.js';
import { type BoundedResponse, timeBoundsIn } from '../../logic/time-bound.js';
import { lateEvidence } from '../../trace/late.js';
import { type Answer, undecided } from '../answer.js';
import { type Exploration, mayCrashUnseen, unknownsOf } from './exploration.js';

const READS_UNKNOWN = 'It reads memory that is unknown in some states.';

const isCertain = ({ doubt }: Step) => !(doubt?.race ? doubt.race.besides : doubt);

function longestNote(longest: number | undefined, holds: boolean): string[] {
  if (longest === undefined) return [];
  if (holds) return [`It takes at most ${durationInWords(longest)}.`];
  return [Number.isFinite(longest) ? `It can take up to ${durationInWords(longest)}.` : 'No bound would hold.'];
}

function answerOn(checker: Checker, asked: BoundedResponse, readsCrashes: () => boolean): Answer {
  if (!checker.hasFairRun()) return undecided(NO_FAIR_RUN);
  const { space, options } = checker;
  const labelling = checker.labellingOfAll([asked.trigger ?? TRUE, asked.response]);
  const { kripke } = labelling;
  const [triggers, responses] = [asked.trigger && labelling.bounds(asked.trigger), labelling.bounds(asked.response)];
  const fair = labelling.fair();
  const possible: WaitingQuestion = {
    kripke,
    triggers: triggers?.possible,
    responses: responses.sure,
    bound: asked.milliseconds,
    starts: kripke.starts,
    usable: () => true,
    mayEnter: (node) => fair.possible[node] === 1,
    mayWait: () => true,
  };
  const known = {
    ...possible,
    triggers: triggers?.sure,
    responses: responses.possible,
    mayEnter: (node: number) => fair.sure[node] === 1,
  };
  const hasKnownTimers = (node: number) =>
    space.automaton.timers!(space.state(kripke.stateOf(node))).every(({ length }) => length !== undefined);
  const certain: WaitingQuestion = {
    ...known,
    starts: kripke.starts.filter(({ step }) => isCertain(step)),
    usable: (edge) => isCertain(stepAt(kripke, edge)!),
    mayWait: hasKnownTimers,
  };

  const worst = searchWaits(possible, options.budget);
  const isWhole = !kripke.open;
  const decided = {
    mayCrashUnseen: readsCrashes,
    hidesStates: () => checker.hidesStates(),
    holds: (weaker: Formula) => timeBoundsIn(weaker).length === 0 && checker.verdict(weaker) === 'holds',
    ...(isWhole && Number.isFinite(worst.longest) && { worstCase: worst.longest }),
  };
  if (!worst.late) {
    if (!isWhole) return undecided(NOT_EXPLORED, ...checker.cuts);
    if (worst.longest === undefined) return undecided(TOO_MANY_ZONES);
    const notes = () => longestNote(worst.longest, true);
    return { ...decided, verdict: 'holds', notes, isAssumed: () => false, evidence: () => [] };
  }

  const isKnown = [responses, fair, ...(triggers ? [triggers] : [])].every(isExact);
  const hasUnknowns = space.hasDoubts() || Boolean(space.automaton.unknowns?.().length);
  const proof = isKnown && !hasUnknowns ? worst : searchWaits(certain, options.budget);
  const late = proof.late ?? (isKnown ? worst : searchWaits(known, options.budget)).late;
  if (!late) return undecided(isWhole ? READS_UNKNOWN : NOT_EXPLORED);
  return {
    ...decided,
    verdict: 'fails',
    notes: () => longestNote(isWhole && proof.longest === worst.longest ? worst.longest : undefined, false),
    // That the run can go on fairly was found without the clocks.
    isAssumed: () => !proof.late || (options.fairness.constraints.length > 0 && hasRaces(space)),
    evidence: () => [lateEvidence(labelling, late, asked)],
  };
}

/** Where fields were made unknown, a late run on the exact values stands. */
export function boundedAnswer(exploration: Exploration, formula: Formula, asked: BoundedResponse): Answer {
  const { checker, exactChecker } = exploration;
  const readsCrashes = () => mayCrashUnseen(checker.names, formula, () => unknownsOf(exploration));
  const whole = answerOn(checker, asked, readsCrashes);
  if (!exactChecker || (whole.verdict !== 'undecided' && !whole.isAssumed())) return whole;
  const exact = answerOn(exactChecker, asked, readsCrashes);
  return exact.verdict === 'fails' ? exact : whole;
}
