import type { UnknownUse } from '../../automaton/automaton.js';
import { NoStructure } from '../../automaton/structure.js';
import { type FairnessTrial, fairnessTrialOn } from '../../check/fairness-advice.js';
import { NO_FAIR_RUN, NOT_EXPLORED } from '../../check/sentences.js';
import { deniedStates } from '../../check/vacuity.js';
import { Stopped, untilStopped } from '../../explore/stopped.js';
import type { Formula } from '../../logic/formula.js';
import { type Answer, runsFor, undecided } from '../answer.js';
import { nothingSeen } from '../coverage.js';
import type { Analysis, Engine } from '../engine.js';
import { mayCrashUnseen } from '../explicit/exploration.js';
import { analyseListed } from '../listed.js';
import type { Settings } from '../settings.js';
import { evidenceFromRuns, type RunReader } from '../structural/evidence.js';
import { withoutClocks } from '../structural/uncounted.js';
import { type EngineInput, type Structured, structuredOrLearned } from '../structure.js';
import { asCount, type Summary, structuralAssumptions } from '../summary.js';
import { type BddLimits, DEFAULT_BDD_LIMITS } from './bdd/manager.js';
import { SymbolicChecker } from './checker.js';
import { exitsOf, symbolicCoverage } from './coverage.js';
import { SymbolicStates } from './states.js';

const STUCK_IN_PART = 'The finding stuck was looked for only in the states nearest to the start.';

function fairnessTrial(states: SymbolicStates, formula: Formula): FairnessTrial {
  return {
    fairness: states.system.fairness,
    states: Number(states.count),
    exits: () => exitsOf(states),
    under(fairness) {
      const fairer = new SymbolicChecker(states, formula, fairness);
      return { holds: () => fairer.verdict(formula) === 'holds', hidesStates: fairer.hidesStates };
    },
  };
}

function passedThrough(states: SymbolicStates, formula: Formula): string | undefined {
  const { names, structure } = states.system;
  return deniedStates(names, formula)
    .filter((state) => !states.occurs(structure.where('state', state)))
    .find((state) => [...states.effects(), ...states.wholeSteps()].some(({ visits }) => visits?.includes(state)));
}

function answerOn(
  states: SymbolicStates,
  { runReader, unknowns, checker: listed }: EngineInput,
  formula: Formula,
): Answer {
  const checker = new SymbolicChecker(states, formula);
  const verdict = checker.verdict(formula);
  if (verdict === 'undecided') return undecided(NO_FAIR_RUN);
  const knowing: RunReader = { ...runReader, isTrue: (part, taken) => checker.isTrueAfter(part, taken) };
  const runs = () => runsFor(formula, verdict, (path) => checker.findRun(path));
  return {
    verdict,
    isAssumed: () => (listed ?? checker).isAssumed(formula, verdict),
    mayCrashUnseen: () => mayCrashUnseen(states.system.names, formula, unknowns),
    hidesStates: checker.hidesStates,
    passedThrough: () => passedThrough(states, formula),
    evidence: () => evidenceFromRuns(knowing, runs(), formula, verdict),
    holds: (weaker) => checker.verdict(weaker) === 'holds',
    fairnessTrial: listed ? fairnessTrialOn(listed, formula) : fairnessTrial(states, formula),
  };
}

function unknownsAsked(states: SymbolicStates): UnknownUse[] {
  const asked = states.guardsAsked();
  return (states.system.structure.unknowns ?? []).filter(({ name }) => asked.has(name));
}

function analyseStructure(subject: Structured, settings: Settings, limits: BddLimits): Analysis {
  const { system, automaton, runReader, learned } = subject;
  let states: SymbolicStates | undefined;
  const explored = untilStopped(() => {
    states = new SymbolicStates(system, limits);
    states.reachable();
    return states;
  });
  const cutShort = (what: string, { message }: Stopped): Summary => ({
    states: asCount(states?.count ?? 0n),
    complete: false,
    notices: [`${what} cut short: ${message}.`],
    assumptions: structuralAssumptions(subject, settings),
    unknowns: learned?.unknowns ?? system.structure.unknowns ?? [],
    coverage: nothingSeen(automaton, settings),
  });
  if (explored instanceof Stopped)
    return { answer: () => undecided(NOT_EXPLORED), summary: () => cutShort('The search was', explored) };

  const unknowns = () => learned?.unknowns ?? unknownsAsked(explored);
  const whole = (): Summary => ({
    states: asCount(explored.count),
    complete: true,
    notices: learned && !learned.listed.isComplete && system.structure.waits?.size ? [STUCK_IN_PART] : [],
    assumptions: structuralAssumptions(subject, settings),
    unknowns: unknowns(),
    coverage: symbolicCoverage(explored, subject, settings),
  });
  return {
    session: (work) => explored.bdd.session(work),
    answer: (formula) => withoutClocks(subject, formula, answerOn(explored, { system, runReader, unknowns }, formula)),
    summary() {
      const summary = untilStopped(whole);
      return summary instanceof Stopped ? cutShort('The built-in checks were', summary) : summary;
    },
  };
}

/** Sets of states are BDDs, and no state is listed but those of a scenario. */
export const symbolicEngine =
  (tuning: Partial<BddLimits> = {}): Engine =>
  (model, settings, budget) => {
    const { maxNodes = DEFAULT_BDD_LIMITS.maxNodes } = settings;
    const limits = { ...DEFAULT_BDD_LIMITS, maxNodes, ...tuning };
    const subject = structuredOrLearned(model, settings, budget, { limits });
    if (!(subject instanceof NoStructure)) return analyseStructure(subject, settings, limits);
    return analyseListed(model, settings, budget, subject, (listed, formula) =>
      answerOn(new SymbolicStates(listed.system, limits), listed, formula),
    );
  };
