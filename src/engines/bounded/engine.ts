import type { Model } from '../../automaton/model.js';
import { NoStructure, readByParts } from '../../automaton/structure.js';
import { plural } from '../../automaton/words.js';
import { Checker, claimsOf } from '../../check/checker.js';
import type { Property } from '../../check/property.js';
import { NO_FAIR_RUN } from '../../check/sentences.js';
import { Budget, formatCount } from '../../explore/budget.js';
import { explore, isPossible } from '../../explore/explore.js';
import type { StateSpace } from '../../explore/state-space.js';
import { Stopped, untilStopped } from '../../explore/stopped.js';
import { type Formula, not, unary } from '../../logic/formula.js';
import { planFor } from '../../trace/plan.js';
import type { Checked } from '../explicit/engine.js';
import { checkListed } from '../listed.js';
import { findingsFrom, findingsIn, structuralReport } from '../report.js';
import { mindingCrashes, type Ruling, reportOn, undecided } from '../ruling.js';
import type { Settings } from '../settings.js';
import { restsOnUnknowns, type StructureRun } from '../structural/moves.js';
import { narrate, type RunReader } from '../structural/narrate.js';
import type { TransitionSystem } from '../structural/system.js';
import { runReaderOf, type Structured, structured } from '../structure.js';
import { FOR_EVER } from './branch.js';
import { type BoundedResult, type SearchOptions, searchBounded } from './search.js';
import type { NewSolver } from './solver.js';

const DEFAULT_BOUND = 10;
/** For the count and the built-in checks, so many states and distinct steps are listed, if no event asks more guards. */
const STATES_LISTED = 2000;
const STEPS_LISTED = 20_000;
const GUARDS_LISTED = 8;

const GETS_STUCK = unary('F', { kind: 'built-in', name: 'deadlock' });

interface Case {
  system: TransitionSystem;
  runReader: RunReader;
  /** Where every state has been listed. */
  checker: Checker | undefined;
}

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

function rule({ system, runReader, checker }: Case, formula: Formula, options: SearchOptions): Ruling {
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
    notes: verdict === 'holds' ? ['The bound was proved to be enough: no longer run can be a counterexample.'] : [],
    isAssumed: () => (checker ? checker.isAssumed(formula, verdict) : mayRestOnUnknowns(system, formula, runs)),
    scenarios: () => narrate(runReader, runs, formula, verdict),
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
  const { commands, inputs } = system.structure;
  if (inputs === 'read' && commands.some(({ parts }) => readByParts(parts).inputs.size > GUARDS_LISTED))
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

function checkStructure(model: Model, subject: Structured, settings: Settings, options: SearchOptions): Checked {
  const { system, automaton } = subject;
  const { budget, fairness: constraints } = system.options;
  const runReader = runReaderOf(system);
  const space = firstStates(subject, settings, budget);
  const complete = space?.isComplete ?? false;
  const fairness = { constraints, byDefault: settings.defaultFairness };
  const checker = space && complete ? new Checker(space, { scheme: 'step', fairness, budget }) : undefined;
  const unknowns = [...((complete ? automaton.unknowns?.() : system.structure.unknowns) ?? [])];
  const properties = settings.properties.map((property) =>
    reportOn(property, settings, (formula) => {
      const ruling = rule({ system, runReader, checker }, formula, shareOf(options, property, settings));
      return mindingCrashes(ruling, system.names, formula, () => unknowns);
    }),
  );
  const listed = space ? findingsIn(space, settings) : () => [];
  const found =
    complete || properties.length > 0 ? undefined : searchBounded(system, GETS_STUCK, { ...options, proves: false });
  const beyond = findingsFrom(runReader, found?.kind === 'run' ? [found.run] : [], [], settings);
  const covered = space
    ? `The other built-in checks cover the first ${formatCount(space.size)} states.`
    : 'It lists no states here.';
  const notice = `The bounded engine does not count states or look for unreachable states and dead transitions. ${covered}`;
  return structuralReport(model, subject, settings, {
    states: space?.size ?? 1,
    complete,
    notices: complete ? [] : [notice, ...(found?.kind === 'unknown' ? [whyUnknown(found, 'run to a dead end')] : [])],
    unknowns,
    findings: () => [...listed(), ...beyond()],
    properties,
  });
}

/** The bounded engine: a SAT solver looks for counterexamples of 0, 1, 2… steps. */
export function checkBounded(model: Model, settings: Settings, budget: Budget, newSolver: NewSolver): Checked {
  const options = { newSolver, budget, bound: settings.bound ?? DEFAULT_BOUND, proves: true };
  const subject = structured(model, settings, budget);
  if (!(subject instanceof NoStructure)) return checkStructure(model, subject, settings, options);
  return checkListed(model, settings, budget, subject, (listed, formula, property) =>
    rule(listed, formula, shareOf({ ...options, budget: listed.system.options.budget }, property, settings)),
  );
}
