import { NoStructure, readByParts } from '../../automaton/structure.js';
import { plural } from '../../automaton/words.js';
import { Checker, claimsOf } from '../../check/checker.js';
import { fairnessTrialOn } from '../../check/fairness-advice.js';
import type { Property } from '../../check/property.js';
import { NO_FAIR_RUN } from '../../check/sentences.js';
import { Budget, formatCount } from '../../explore/budget.js';
import { explore, isPossible } from '../../explore/explore.js';
import type { StateSpace } from '../../explore/state-space.js';
import { Stopped, untilStopped } from '../../explore/stopped.js';
import { type Formula, not, unary } from '../../logic/formula.js';
import { planFor } from '../../trace/plan.js';
import { type Answer, undecided } from '../answer.js';
import { coverageOf, nothingSeen } from '../coverage.js';
import type { Analysis, Engine } from '../engine.js';
import { mayCrashUnseen } from '../explicit/exploration.js';
import { analyseListed } from '../listed.js';
import type { Settings } from '../settings.js';
import { evidenceFromRuns, spaceOfRun } from '../structural/evidence.js';
import { restsOnUnknowns, type StructureRun } from '../structural/moves.js';
import type { TransitionSystem } from '../structural/system.js';
import { withoutClocks } from '../structural/uncounted.js';
import { type EngineInput, type Structured, structuredOrLearned } from '../structure.js';
import { structuralAssumptions } from '../summary.js';
import { DEFAULT_BDD_LIMITS } from '../symbolic/bdd/manager.js';
import { FOR_EVER } from './branch.js';
import { type BoundedResult, type SearchOptions, searchBounded } from './search.js';
import type { NewSolver } from './solver.js';

const DEFAULT_BOUND = 10;
/** For the count and the built-in checks, so many states and distinct steps are listed, if no event asks more guards. */
const STATES_LISTED = 2000;
const STEPS_LISTED = 20_000;
const GUARDS_LISTED = 8;

const BOUND_IS_ENOUGH = 'The bound was proved to be enough: no longer run can be a counterexample.';
const GETS_STUCK = unary('F', { kind: 'built-in', name: 'deadlock' });

function whyUnknown({ steps: reached, stopped }: Extract<BoundedResult, { kind: 'unknown' }>, what: string): string {
  const none = `No ${what} of up to ${plural(reached, 'step')} exists`;
  if (stopped === undefined) return `${none}, but a longer one may. Raise the bound, or use the symbolic engine.`;
  return `The search was cut short: ${stopped}.${reached < 0 ? '' : ` ${none}.`}`;
}

/** Without the whole graph this errs on the side of caution. */
function mayRestOnUnknowns(system: TransitionSystem, formula: Formula, runs: readonly StructureRun[]): boolean {
  if (!system.hasDoubts()) return false;
  if (runs.length > 0) return runs.every(restsOnUnknowns) || system.mentionsDeadlock(formula);
  return system.options.fairness.length > 0 || system.mayStall() !== false;
}

function answerOn(
  { system, runReader, unknowns, checker }: EngineInput,
  formula: Formula,
  options: SearchOptions,
): Answer {
  const refute = (claim: Formula) => searchBounded(system, planFor(not(claim)), options);
  const results = claimsOf(formula).map(refute);
  const runs = results.flatMap((found) => (found.kind === 'run' ? [found.run] : []));
  const verdict = runs.length > 0 ? 'fails' : 'holds';
  if (verdict === 'holds') {
    const fairRun = system.options.fairness.length > 0 ? searchBounded(system, FOR_EVER, options) : undefined;
    if (fairRun?.kind === 'none') return undecided(NO_FAIR_RUN);
    if (fairRun?.kind === 'unknown') return undecided(whyUnknown(fairRun, 'fair run'));
    const open = results.find((found) => found.kind === 'unknown');
    if (open) return undecided(whyUnknown(open, 'counterexample'));
  }
  return {
    verdict,
    notes: () => (verdict === 'holds' ? [BOUND_IS_ENOUGH] : []),
    isAssumed: () => (checker ? checker.isAssumed(formula, verdict) : mayRestOnUnknowns(system, formula, runs)),
    mayCrashUnseen: () => mayCrashUnseen(system.names, formula, unknowns),
    hidesStates: () => checker?.hidesStates() ?? false,
    evidence: () => evidenceFromRuns(runReader, runs, formula, verdict),
    fairnessTrial: checker && fairnessTrialOn(checker, formula),
    holds: (weaker) => claimsOf(weaker).every((claim) => refute(claim).kind === 'none'),
  };
}

/** A true property may use up any amount of time, so each leaves half of what is left to those after it. */
function shareOf(options: SearchOptions, property: Property, { properties }: Settings): SearchOptions {
  const { limits, controls, secondsLeft } = options.budget;
  return property === properties.at(-1)
    ? options
    : { ...options, budget: new Budget(limits, controls, secondsLeft / 2) };
}

/** The first states of a model, unless a single one has too many steps to list. */
function firstStates({ automaton, system }: Structured, { mayIdle }: Settings, budget: Budget): StateSpace | undefined {
  const { commands, inputs, splitsOnInputs } = system.structure;
  if (
    (inputs === 'read' || splitsOnInputs) &&
    commands.some(({ parts }) => readByParts(parts).inputs.size > GUARDS_LISTED)
  )
    return undefined;
  let count = 0;
  const space = untilStopped(() =>
    explore(
      automaton,
      new Budget({ ...budget.limits, maxStates: STATES_LISTED }, budget.controls, budget.secondsLeft / 4),
      {
        mayIdle,
        admits(step) {
          if (++count > STEPS_LISTED) throw new Stopped('there are too many steps');
          return isPossible(step);
        },
      },
    ),
  );
  return space instanceof Stopped ? undefined : space;
}

function analyseStructure(subject: Structured, settings: Settings, options: SearchOptions): Analysis {
  const { system, automaton, runReader, learned } = subject;
  const { budget } = system.options;
  const space = learned?.listed ?? firstStates(subject, settings, budget);
  const complete = space?.isComplete ?? false;
  const checker =
    space && complete ? new Checker(space, { scheme: 'step', fairness: system.fairness, budget }) : undefined;
  const unknowns = [...(learned?.unknowns ?? (complete ? automaton.unknowns?.() : system.structure.unknowns) ?? [])];
  const input = { system, runReader, checker, unknowns: () => unknowns };
  return {
    answer: (formula, property) =>
      withoutClocks(subject, formula, answerOn(input, formula, shareOf(options, property, settings))),
    summary() {
      const looksFurther = !complete && settings.properties.length === 0;
      const stuck = looksFurther ? searchBounded(system, GETS_STUCK, { ...options, proves: false }) : undefined;
      const covered = space
        ? `The other built-in checks cover the first ${formatCount(space.size)} states.`
        : 'It lists no states here.';
      const notices = [
        `The bounded engine does not count states or look for unreachable states and dead transitions. ${covered}`,
        ...(stuck?.kind === 'unknown' ? [whyUnknown(stuck, 'run to a dead end')] : []),
      ];
      return {
        states: space?.size ?? 1,
        complete,
        notices: complete ? [] : notices,
        assumptions: structuralAssumptions(subject, settings),
        unknowns,
        coverage: {
          ...(space ? coverageOf({ space, exactPart: undefined }, settings) : nothingSeen(automaton, settings)),
          runsToDeadEnds: stuck?.kind === 'run' ? [spaceOfRun(runReader, stuck.run)] : [],
        },
      };
    },
  };
}

/** A SAT solver looks for counterexamples of 0, 1, 2… steps. */
export const boundedEngine =
  (newSolver: NewSolver): Engine =>
  (model, settings, budget) => {
    const options = { newSolver, budget, bound: settings.bound ?? DEFAULT_BOUND, proves: true };
    const subject = structuredOrLearned(model, settings, budget, { limits: DEFAULT_BDD_LIMITS });
    if (!(subject instanceof NoStructure)) return analyseStructure(subject, settings, options);
    return analyseListed(model, settings, budget, subject, (listed, formula, property) =>
      answerOn(listed, formula, shareOf({ ...options, budget: listed.system.options.budget }, property, settings)),
    );
  };
