import type { UnknownUse } from '../../automaton/automaton.js';
import type { Model } from '../../automaton/model.js';
import { NoStructure } from '../../automaton/structure.js';
import type { Property } from '../../check/property.js';
import { HIDES_STATES, NO_FAIR_RUN, NOT_EXPLORED } from '../../check/sentences.js';
import type { Budget } from '../../explore/budget.js';
import { Stopped, untilStopped } from '../../explore/stopped.js';
import { findAbsences, MOST_DEAD_ENDS } from '../../findings/find.js';
import type { Formula } from '../../logic/formula.js';
import type { Finding, PropertyReport } from '../../report/types.js';
import type { Checked } from '../explicit/engine.js';
import { checkListed } from '../listed.js';
import { findingsFrom, structuralReport } from '../report.js';
import { mindingCrashes, type Ruling, reportOn, runsFor, undecided } from '../ruling.js';
import type { Settings } from '../settings.js';
import { narrate, type RunReader } from '../structural/narrate.js';
import { runReaderOf, type Structured, structured } from '../structure.js';
import { type BddLimits, DEFAULT_BDD_LIMITS } from './bdd/manager.js';
import { SymbolicChecker } from './checker.js';
import { runsToDeadEnds, whatOccurs } from './coverage.js';
import { SymbolicStates } from './states.js';

type AssumedTest = (formula: Formula, verdict: 'holds' | 'fails') => boolean;

function rule(states: SymbolicStates, runReader: RunReader, formula: Formula, isAssumed?: AssumedTest): Ruling {
  const checker = new SymbolicChecker(states, formula);
  const verdict = checker.verdict(formula);
  if (verdict === 'undecided') return undecided(NO_FAIR_RUN);
  const knowing: RunReader = { ...runReader, isTrue: (part, taken) => checker.isTrueAfter(part, taken) };
  return {
    verdict,
    notes: verdict === 'holds' && checker.hidesStates() ? [HIDES_STATES] : [],
    isAssumed: () => (isAssumed ? isAssumed(formula, verdict) : checker.isAssumed(formula, verdict)),
    scenarios: () =>
      narrate(
        knowing,
        runsFor(formula, verdict, (path) => checker.findRun(path)),
        formula,
        verdict,
      ),
    holds: (weaker) => checker.verdict(weaker) === 'holds',
  };
}

function findingsOf(states: SymbolicStates, runReader: RunReader, settings: Settings): () => Finding[] {
  const chart = states.system.structure.chart();
  const { entered, fired } = whatOccurs(states, chart);
  const absences = settings.from === undefined ? findAbsences(chart, entered, fired) : [];
  return findingsFrom(runReader, runsToDeadEnds(states, MOST_DEAD_ENDS), absences, settings);
}

function unknownsAsked(states: SymbolicStates): UnknownUse[] {
  const asked = states.guardsAsked();
  return (states.system.structure.unknowns ?? []).filter(({ name }) => asked.has(name));
}

function checkStructure(model: Model, subject: Structured, settings: Settings, limits: BddLimits): Checked {
  const { system } = subject;
  const runReader = runReaderOf(system);
  let states: SymbolicStates | undefined;
  const explored = untilStopped(() => {
    states = new SymbolicStates(system, limits);
    states.reachable();
    return states;
  });
  const decide = (property: Property): PropertyReport =>
    explored instanceof Stopped
      ? reportOn(property, settings, () => undecided(NOT_EXPLORED))
      : explored.bdd.session(() =>
          reportOn(property, settings, (formula) =>
            mindingCrashes(rule(explored, runReader, formula), system.names, formula, () => unknownsAsked(explored)),
          ),
        );
  const properties = settings.properties.map(decide);

  const rest =
    explored instanceof Stopped
      ? explored
      : untilStopped(() => ({
          findings: findingsOf(explored, runReader, settings),
          unknowns: unknownsAsked(explored),
        }));
  const isCut = rest instanceof Stopped;
  const count = states?.count ?? 0n;
  return structuralReport(model, subject, settings, {
    states: count > Number.MAX_SAFE_INTEGER ? String(count) : Number(count),
    complete: !isCut,
    notices: isCut
      ? [`${rest === explored ? 'The search was' : 'The built-in checks were'} cut short: ${rest.message}.`]
      : [],
    unknowns: isCut ? [...(system.structure.unknowns ?? [])] : rest.unknowns,
    findings: isCut ? findingsFrom(runReader, [], [], settings) : rest.findings,
    properties,
  });
}

/** The symbolic engine: sets of states are BDDs, and no state is listed but those of a scenario. */
export function checkSymbolically(
  model: Model,
  settings: Settings,
  budget: Budget,
  tuning: Partial<BddLimits> = {},
): Checked {
  const { maxNodes = DEFAULT_BDD_LIMITS.maxNodes } = settings;
  const limits = { ...DEFAULT_BDD_LIMITS, maxNodes, ...tuning };
  const subject = structured(model, settings, budget);
  if (!(subject instanceof NoStructure)) return checkStructure(model, subject, settings, limits);
  return checkListed(model, settings, budget, subject, ({ system, runReader, checker }, formula) =>
    rule(new SymbolicStates(system, limits), runReader, formula, (each, verdict) => checker.isAssumed(each, verdict)),
  );
}
