import type { Automaton, State } from '../../automaton/automaton.js';
import { all, any, type Condition } from '../../automaton/condition.js';
import { KripkitError } from '../../automaton/errors.js';
import { cached } from '../../automaton/lazy.js';
import type { Model } from '../../automaton/model.js';
import { isEnabled, NoStructure, type Structure } from '../../automaton/structure.js';
import type { Checker } from '../../check/checker.js';
import { aboutFormula } from '../../check/property.js';
import { HIDES_STATES, INCOMPLETE, NO_FAIR_RUN, NOT_EXPLORED } from '../../check/sentences.js';
import type { Budget } from '../../explore/budget.js';
import { isFull } from '../../explore/state-set.js';
import { Stopped, untilStopped } from '../../explore/stopped.js';
import { enteredStates, type Found, findAbsences, findIncidents, firedTransitions } from '../../findings/find.js';
import { foldConnectives, TRUTH } from '../../logic/connectives.js';
import { type Atom, type Formula, TRUE } from '../../logic/formula.js';
import type { Finding } from '../../report/types.js';
import { findRuns } from '../../trace/witness.js';
import type { Checked } from '../explicit/engine.js';
import { exploreModel, unknownsOf } from '../explicit/exploration.js';
import { unsupported } from '../refusals.js';
import { exploredReport, findingsFrom } from '../report.js';
import { mindingCrashes, type Ruling, reportOn, runsFor, undecided } from '../ruling.js';
import type { Settings } from '../settings.js';
import { isTrueAfter, type StructureMove } from '../structural/moves.js';
import { narrate, type RunReader } from '../structural/narrate.js';
import type { TransitionSystem } from '../structural/system.js';
import { structured } from '../structure.js';
import { DEFAULT_BDD_LIMITS } from '../symbolic/bdd/manager.js';
import { SymbolicStates } from '../symbolic/states.js';
import { groupOf, notSymmetric, Orbits } from './group.js';
import { type Breach, Invariance, observationsOf } from './invariance.js';
import { type Lifted, Lifter } from './lift.js';

const NOTICE =
  'States that differ only by exchanging interchangeable components were explored, and are counted, as one.';

/** Gives a state of a statechart as the variables of its structure have it. A network's are the same already. */
function valuesIn(model: Model, automaton: Automaton, { variables }: Structure): (state: State) => State {
  if (model.kind !== 'xstate') return (state) => state;
  const tests = variables.map(({ values }) =>
    values.map((name, value) => (value === 0 ? () => false : automaton.test('state', name))),
  );
  return (state) =>
    Int32Array.from(tests, (own) =>
      Math.max(
        0,
        own.findIndex((isActive) => isActive(state)),
      ),
    );
}

function refuseBreaches(invariance: Invariance, { properties, fairness, from }: Settings): void {
  const changes = ({ what, pair }: Breach) => `exchanging ${pair[0]} and ${pair[1]} changes ${what}`;
  const breach = invariance.ofModel(from === undefined);
  if (breach) {
    throw notSymmetric(
      `The model is not symmetric: ${changes(breach)}.`,
      'List only components that play the same part in every step.',
    );
  }
  for (const each of [...fairness, ...properties]) {
    aboutFormula(each, () => {
      const own = invariance.ofFormula(each.formula);
      if (!own) return;
      throw notSymmetric(
        `The formula is not symmetric: ${changes(own)}.`,
        'Leave the components that it singles out off the list, or speak of all alike, as in state(/\\.critical$/).',
      );
    });
  }
}

/** The explicit engine on one state of each orbit. */
class Reduced {
  private readonly runReader: RunReader;

  constructor(
    private readonly system: TransitionSystem,
    private readonly invariance: Invariance,
    private readonly orbits: Orbits,
    private readonly checker: Checker,
  ) {
    this.runReader = {
      reader: orbits.automaton,
      moveOf: (taken) => taken,
      isAtomTrue: (atom, taken) => isTrueAfter(system, atom, { ...taken, state: orbits.valuesOf(taken.state) }),
    };
  }

  rule(formula: Formula): Ruling {
    const { checker } = this;
    const verdict = checker.verdict(formula);
    const { isComplete } = checker.space;
    if (verdict === 'holds' && !isComplete) return undecided(INCOMPLETE);
    if (verdict === 'undecided') {
      if (!checker.hasFairRun()) return undecided(NO_FAIR_RUN);
      return undecided(...(isComplete ? [] : [NOT_EXPLORED]), ...checker.cuts);
    }
    return {
      verdict,
      notes: verdict === 'holds' && !isFull(checker.labelling(TRUE).fair().possible) ? [HIDES_STATES] : [],
      isAssumed: () => checker.isAssumed(formula, verdict),
      scenarios: () => this.scenarios(formula, verdict),
      holds: (weaker) => !this.invariance.ofFormula(weaker) && checker.verdict(weaker) === 'holds',
    };
  }

  /** A limit may end the search for what never occurs, and then `cut` says so. */
  findings(settings: Settings): { findings: () => Finding[]; cut?: string } {
    const { space } = this.checker;
    const lifter = this.lifterFor(TRUE);
    const stuck = findIncidents(space).flatMap(({ kind, path }) =>
      kind === 'dead-end' ? [lifter.lift({ ...path!, loop: null })] : [],
    );
    const absences = space.isComplete && settings.from === undefined ? untilStopped(() => this.absences()) : [];
    if (!(absences instanceof Stopped)) return { findings: findingsFrom(this.runReader, stuck, absences, settings) };
    return {
      findings: findingsFrom(this.runReader, stuck, [], settings),
      cut: `The built-in checks were cut short: ${absences.message}.`,
    };
  }

  private lifterFor(formula: Formula): Lifter {
    const observations = formula === TRUE ? [] : [formula, ...this.system.options.fairness].flatMap(observationsOf);
    const isTrue = (part: Formula, taken: StructureMove) =>
      foldConnectives(part, TRUTH, (atom) => this.runReader.isAtomTrue(atom as Atom, taken));
    const checker = formula === TRUE ? this.checker.withFairness({ constraints: [], byDefault: false }) : this.checker;
    return new Lifter(this.orbits, checker.labelling(formula), observations, isTrue);
  }

  private scenarios(formula: Formula, verdict: 'holds' | 'fails') {
    const labelling = this.checker.labelling(formula);
    const lifter = this.lifterFor(formula);
    const runs = runsFor(formula, verdict, (path) => {
      const [run] = findRuns(labelling, path, [...labelling.nodesIn('starts')], 1);
      return run && lifter.lift(run);
    });
    const isTrue = (part: Formula, taken: StructureMove) => labelling.bounds(part).sure[(taken as Lifted).node] === 1;
    return narrate({ ...this.runReader, isTrue }, runs, formula, verdict);
  }

  /** A state or transition that no representative shows may still occur elsewhere in an orbit. */
  private absences(): Found[] {
    const { space } = this.checker;
    const { structure } = this.system;
    const [entered, fired] = [enteredStates(space), firedTransitions(space)];
    const ways = new Map([entered, fired].map((seen) => [seen, new Map<string, Condition[]>()]));
    const note = (seen: Set<string>, name: string, way: () => Condition) => {
      if (!seen.has(name)) cached(ways.get(seen)!, name, () => []).push(way());
    };
    for (const { name, kind } of structure.chart().states)
      if (kind !== 'history') note(entered, name, () => structure.where('state', name));
    for (const command of structure.commands) {
      const enabled = isEnabled(command);
      for (const { when, effect = {} } of command.parts.flatMap(({ options }) => options)) {
        for (const name of effect.visits ?? []) note(entered, name, () => all([enabled, when]));
        for (const { id } of effect.transitions ?? []) note(fired, id, () => all([enabled, when]));
      }
    }
    for (const [seen, missing] of ways) {
      const occur = this.invariance.occur([...missing.values()].map(any), this.representatives());
      for (const [index, name] of [...missing.keys()].entries()) if (occur[index]) seen.add(name);
    }
    return findAbsences(structure.chart(), entered, fired);
  }

  private *representatives(): Generator<State> {
    const { space } = this.checker;
    for (let id = 0; id < space.size; id++) yield this.orbits.valuesOf(space.state(id));
  }
}

/** The explicit engine with symmetry reduction. It refuses whatever it cannot show to be symmetric. */
export function checkWithSymmetry(model: Model, settings: Settings, budget: Budget): Checked {
  const subject = structured(model, settings, budget);
  if (subject instanceof NoStructure) throw unsupported(settings, `this model, because ${subject.message}`);
  const { system } = subject;
  const { structure } = system;
  if (structure.variables.some(({ remembers }) => remembers))
    throw unsupported(settings, 'history states, timers or invoked promises');
  const group = groupOf(structure, settings.symmetry!);
  const invariance = untilStopped(() => {
    const checked = new Invariance(new SymbolicStates(system, DEFAULT_BDD_LIMITS), group);
    refuseBreaches(checked, settings);
    return checked;
  });
  if (invariance instanceof Stopped)
    throw new KripkitError('too-large', `The model could not be shown to be symmetric: ${invariance.message}.`, {
      hint: 'Check it without symmetry.',
    });

  let orbits: Orbits | undefined;
  const wrap = (automaton: Automaton) => {
    orbits = new Orbits(group, automaton, valuesIn(model, automaton, structure), structure.variables.length);
    return orbits.quotient();
  };
  const exploration = exploreModel(model, settings, budget, { wrap });
  const reduced = new Reduced(system, invariance, orbits!, exploration.checker);
  return exploredReport(model, settings, exploration, {
    notice: NOTICE,
    properties: settings.properties.map((property) =>
      reportOn(property, settings, (formula) =>
        mindingCrashes(reduced.rule(formula), system.names, formula, () => unknownsOf(exploration)),
      ),
    ),
    ...reduced.findings(settings),
  });
}
