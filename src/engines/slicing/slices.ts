import type { UnknownUse } from '../../automaton/automaton.js';
import { cached, once } from '../../automaton/lazy.js';
import type { Model } from '../../automaton/model.js';
import { listSome } from '../../automaton/suggest.js';
import { plural } from '../../automaton/words.js';
import { claimsOf } from '../../check/checker.js';
import { Names } from '../../check/names.js';
import type { Property } from '../../check/property.js';
import { Budget } from '../../explore/budget.js';
import { isEmpty, statesWhere } from '../../explore/state-set.js';
import type { StateSpace } from '../../explore/state-space.js';
import { Stopped, untilStopped } from '../../explore/stopped.js';
import { aboutFields, unknownFieldsFor } from '../../explore/unknown-fields.js';
import { asStateFormula } from '../../logic/classify.js';
import type { Answer } from '../answer.js';
import { asksWhatIsAbsent, nothingSeen, occurringIn } from '../coverage.js';
import { countsEvents } from '../event-limits.js';
import { type Exploration, environmentFor, exploreModel, mayCrashUnseen } from '../explicit/exploration.js';
import { explicitAnswer } from '../explicit/oracle.js';
import type { Settings } from '../settings.js';
import { whileStepping } from '../stepping.js';
import { fairnessAssumptions, type Summary } from '../summary.js';
import { type Dependencies, findDependencies, writtenFactors } from './dependencies.js';
import { runsToFacts, wholeEvidence } from './evidence.js';
import { Rest } from './rest.js';
import { fewestStates } from './size.js';
import { coneOf, Slice } from './slice.js';
import { factorsSeenBy, sliceUseFor } from './visibility.js';

const notLookedFor = (kinds: readonly string[]) =>
  `The slices show every built-in finding but ${kinds.join(' and ')}, which takes the whole machine. To look for that too, use --no-reduce.`;

interface Sliced {
  answer: Answer;
  slice: Slice;
  states: number;
}

/** Whether the settings ask for nothing that needs every state of the model. */
export function maySlice(model: Model, settings: Settings): boolean {
  const { reduce, scheme, observers = {}, scenarios, disjoint } = settings;
  const needsWhole = scheme !== 'step' || Object.keys(observers).length > 0 || scenarios > 1 || disjoint;
  return model.canBeFactored === true && reduce !== false && !needsWhole && !countsEvents(settings);
}

/** Checks each property on the part of a model that it can depend on: its cone of influence. */
export class Slices {
  private readonly names: Names;
  private readonly sliced = new Map<Property, Sliced | undefined>();

  private constructor(
    private readonly model: Model,
    private readonly settings: Settings,
    private readonly budget: Budget,
    private readonly dependencies: Dependencies,
  ) {
    this.names = new Names(dependencies.automaton);
  }

  /** Undefined for a model that does not fall into parts which can be explored within the budget, and in `mostStates` each. */
  static of(
    model: Model,
    settings: Settings,
    budget: Budget,
    mostStates = budget.limits.maxStates,
  ): Slices | undefined {
    const { ignore = [], exact = [] } = settings;
    const environment = (growing: readonly string[]) => ({
      ...environmentFor(settings),
      unknownFields: unknownFieldsFor(ignore, { growing }),
    });
    const maxStates = Math.min(mostStates, budget.limits.maxStates);
    const own = new Budget({ ...budget.limits, maxStates }, budget.controls, budget.secondsLeft);
    const found = whileStepping(model, budget, () => findDependencies(model, { environment, exact, budget: own }));
    return found && new Slices(model, settings, budget, found);
  }

  /** Whether fields were made unknown, so that a search on their exact values might say more. */
  get isAbstracted(): boolean {
    return this.dependencies.growing.length > 0;
  }

  readonly fewestStates = once(() => fewestStates(this.dependencies));

  /** Undefined where no slice decides the property. */
  answer(property: Property): Answer | undefined {
    return cached(this.sliced, property, () => {
      const sliced = untilStopped(() => this.decide(property));
      return sliced instanceof Stopped ? undefined : sliced;
    })?.answer;
  }

  /** `used` are the properties whose verdicts come from slices. `listed` is as much of the whole model as was listed. */
  summary(used: readonly Property[], listed: readonly StateSpace[]): Summary {
    const { model, settings, budget } = this;
    const { automaton, cones, growing } = this.dependencies;
    const occurring = cones.map(({ space }) => occurringIn(space));
    const sizes = cones.map(({ space }) => space.ownSize).filter((size) => size > 1);
    const neverStuck = cones.some(({ space }) => isEmpty(statesWhere(space.size, (id) => space.isDeadlock(id))));
    const waits = cones.some(({ space }) => space.parts.steps.some(({ settles }) => settles?.length));
    const missed = [...(neverStuck ? [] : ['dead-end']), ...(waits ? ['stuck'] : [])];
    return {
      states: sizes.reduce((sum, size) => sum + size, 0) || 1,
      complete: missed.length === 0,
      notices: [
        `The machine was explored in ${plural(sizes.length || 1, 'slice')}, and the count is of their states, not of all their combinations.`,
        ...this.noticesOn(used),
        ...(missed.length > 0 ? [notLookedFor(missed)] : []),
      ],
      assumptions: [
        ...(automaton.assumptions?.() ?? []),
        ...aboutFields({ growing }).assumptions,
        ...fairnessAssumptions(settings, waits),
      ],
      unknowns: this.unknowns(),
      coverage: {
        ...nothingSeen(automaton, settings),
        spaces: [...listed, ...whileStepping(model, budget, () => runsToFacts(cones))],
        occurring: asksWhatIsAbsent(settings)
          ? {
              entered: new Set(occurring.flatMap(({ entered }) => [...entered])),
              fired: new Set(occurring.flatMap(({ fired }) => [...fired])),
            }
          : undefined,
      },
    };
  }

  /** What each property was checked without. */
  noticesOn(properties: readonly Property[]): string[] {
    const { factoring } = this.dependencies.automaton;
    const changing = [...writtenFactors(factoring)].sort((a, b) => a - b);
    return properties.map((property) => {
      const { slice, states } = this.sliced.get(property)!;
      const leftOut = changing
        .filter((index) => !slice.cone.has(index))
        .map((index) => factoring.factors[index]!)
        .flatMap(({ name, kind }) => (kind === 'other' || name === '' ? [] : name));
      const without = leftOut.length > 0 ? `, without ${listSome(leftOut)}, on which it cannot depend` : '';
      return `"${property.name}" was checked on ${plural(states, 'state')}${without}.`;
    });
  }

  private unknowns(): UnknownUse[] {
    const { automaton, growing } = this.dependencies;
    return [...(automaton.unknowns?.() ?? []), ...aboutFields({ growing }).unknowns];
  }

  private decide(property: Property): Sliced | undefined {
    const { model, settings, budget, dependencies, names } = this;
    const { factoring } = dependencies.automaton;
    const formula = asStateFormula(property.formula);
    const constraints = settings.fairness.map((each) => asStateFormula(each.formula));
    const seen = factorsSeenBy(dependencies, names, [formula, ...constraints]);
    const cone = seen && coneOf(factoring, seen);
    if (!cone || [...writtenFactors(factoring)].every((factor) => cone.has(factor))) return undefined;
    const slice = new Slice(dependencies.automaton, cone);
    const rest = new Rest(dependencies, slice.triggers);
    const untimed = sliceUseFor(formula, constraints, names, rest, false);
    if (!untimed) return undefined;
    let exploration = this.explore(slice, untimed.movesElsewhere, property);
    const isTimed = exploration.space.automaton.width > slice.whole.width;
    const use = isTimed ? sliceUseFor(formula, constraints, names, rest, true) : untimed;
    if (!use) return undefined;
    if (use.movesElsewhere !== untimed.movesElsewhere) exploration = this.explore(slice, use.movesElsewhere, property);

    const { checker, space } = exploration;
    const answer = explicitAnswer(exploration, checker.prepare(property.formula), settings);
    if (answer.verdict === 'undecided' || (answer.verdict === 'holds' && !space.isComplete)) return undefined;
    const { verdict } = answer;
    const evidence = whileStepping(model, budget, () =>
      wholeEvidence(slice, checker.labelling(formula), formula, verdict, !use.needsRun),
    );
    const restsOnRun = use.needsRun === verdict;
    if (evidence.length === 0 && (verdict === 'fails' || restsOnRun)) return undefined;
    // One run shows one claim about one start.
    if (
      restsOnRun &&
      verdict === 'holds' &&
      (space.parts.starts.length > 1 || evidence.length < claimsOf(formula).length)
    )
      return undefined;
    const isDoubtful = ({ trail }: (typeof evidence)[number]) =>
      [trail.start, ...trail.moves].some(({ step }) => step.doubt);
    return {
      slice,
      states: space.ownSize,
      answer: {
        ...answer,
        evidence: () => evidence,
        isAssumed: () => answer.isAssumed() || (restsOnRun && evidence.some(isDoubtful)),
        mayCrashUnseen: () => mayCrashUnseen(names, formula, () => this.unknowns()),
        holds: (weaker) => use.needsRun !== 'holds' && answer.holds(weaker),
        // A constraint that is enough on the slice may leave the model itself with no fair run.
        fairnessTrial: rest.waits() || use.needsRun ? undefined : answer.fairnessTrial,
      },
    };
  }

  private explore(slice: Slice, movesElsewhere: boolean, property: Property): Exploration {
    const { model, settings, budget } = this;
    const automaton = once(() => slice.automaton(movesElsewhere));
    const exact = [...(settings.exact ?? []), ...this.dependencies.growing];
    return exploreModel({ ...model, instantiate: automaton }, { ...settings, exact, properties: [property] }, budget);
  }
}
