import { type FactoredAutomaton, isFactored } from '../../automaton/automaton.js';
// Finds out what each trigger can ever read and write, without listing the model.
//
// Each trigger is run in every state of its own cone, and the cones are widened until none of them reads outside itself.
// Then, by induction on the length of a run, every reachable state agrees with an explored one on each cone, and so no
// trigger does anything there that has not been seen.
import type { Factoring } from '../../automaton/factoring.js';
import type { Environment, Model } from '../../automaton/model.js';
import { Refinements } from '../../automaton/refinements.js';
import { ValueTable } from '../../automaton/values.js';
import type { Budget } from '../../explore/budget.js';
import { Explorer } from '../../explore/explore.js';
import { findGrowth } from '../../explore/growth.js';
import type { StateSpace } from '../../explore/state-space.js';
import { coneOf, Slice, triggersWithin } from './slice.js';

const FIRST_LOOK_AT_STATES = 4;
const FIRST_LOOK_FOR_GROWTH = 256;

export interface ExploredCone {
  slice: Slice;
  space: StateSpace;
}

/** An instance of a model whose footprints are complete, with the searches that show it. */
export interface Dependencies {
  automaton: FactoredAutomaton;
  /** Every trigger is run in at least one of them. */
  cones: readonly ExploredCone[];
  /** The fields that were made unknown because they keep growing. */
  growing: readonly string[];
}

export interface DependencySetting {
  /** Gives the environment in which these fields keep growing. */
  environment(growing: readonly string[]): Omit<Environment, 'values'>;
  /** Fields that are never made unknown. */
  exact: readonly string[];
  budget: Budget;
}

const isWithin = (inner: ReadonlySet<number>, outer: ReadonlySet<number>) =>
  [...inner].every((each) => outer.has(each));

export const writtenFactors = ({ footprints }: Factoring): Set<number> =>
  new Set(footprints.flatMap(({ writes }) => [...writes]));

/** The cones of the triggers, but for those that lie within another. Smallest first. */
function widestCones(factoring: Factoring): Set<number>[] {
  const widest: Set<number>[] = [];
  const cones = factoring.footprints.map(({ reads }) => coneOf(factoring, reads));
  for (const cone of cones.sort((a, b) => b.size - a.size))
    if (!widest.some((other) => isWithin(cone, other))) widest.push(cone);
  return widest.reverse();
}

/** It changes when the cone's search would. */
function signatureOf(factoring: Factoring, cone: ReadonlySet<number>): string {
  return `${factoring.epoch} ${[...coneOf(factoring, cone)].sort()} ${triggersWithin(factoring, cone)}`;
}

type Setback = { growing: string[] } | 'order matters' | 'no use';

class DependencySearch {
  private readonly explored = new Map<string, ExploredCone>();

  constructor(
    private readonly automaton: FactoredAutomaton,
    private readonly values: ValueTable,
    private readonly exempt: ReadonlySet<string>,
    private readonly budget: Budget,
  ) {}

  run(): ExploredCone[] | Setback {
    const { factoring } = this.automaton;
    for (;;) {
      const { growth, epoch } = factoring;
      const cones = widestCones(factoring);
      for (const cone of cones) {
        const setback = this.explore(cone);
        if (setback) return setback;
      }
      if (this.values.mergedOrders) return 'order matters';
      if (factoring.growth === growth && factoring.epoch === epoch)
        return cones.map((cone) => this.explored.get(signatureOf(factoring, cone))!);
    }
  }

  /** It gives up on a cone as soon as that turns out to be too narrow. */
  private explore(narrow: ReadonlySet<number>): Setback | undefined {
    const { automaton, budget } = this;
    const { factoring } = automaton;
    const cone = coneOf(factoring, narrow);
    const signature = signatureOf(factoring, cone);
    if (this.explored.has(signature)) return undefined;
    const slice = new Slice(automaton, cone);
    const explorer = new Explorer(slice.automaton(false), budget);
    for (let pauseAt = FIRST_LOOK_AT_STATES; ; pauseAt *= 4) {
      explorer.advance(pauseAt);
      if (signatureOf(factoring, cone) !== signature) return undefined;
      if (explorer.isOver) break;
      if (pauseAt < FIRST_LOOK_FOR_GROWTH) continue;
      if (isWithin(writtenFactors(factoring), cone)) return 'no use';
      const growth = findGrowth(explorer.space(), this.values, this.exempt, budget);
      if (growth) return { growing: growth.fields };
    }
    const space = explorer.space();
    if (!space.isComplete) return 'no use';
    this.explored.set(signature, { slice, space });
    return undefined;
  }
}

/** Undefined if the model has no factors, if all of them hang together, or if a cone cannot be explored in full. */
export function findDependencies(
  model: Model,
  { environment, exact, budget }: DependencySetting,
): Dependencies | undefined {
  const growing: string[] = [];
  const refinements = new Refinements();
  for (let keepsOrder = false; ; ) {
    const values = new ValueTable(keepsOrder);
    const setting = { ...environment(growing), values, refinements, factored: true };
    const automaton = model.instantiate(setting);
    if (!isFactored(automaton)) return undefined;
    const exempt = new Set([...exact, ...setting.unknownFields.keys()]);
    const result = new DependencySearch(automaton, values, exempt, budget).run();
    if (refinements.takeRestart(Array.isArray(result))) continue;
    if (Array.isArray(result)) return { automaton, cones: result, growing };
    if (result === 'no use') return undefined;
    if (result === 'order matters') keepsOrder = true;
    else growing.push(...result.growing);
  }
}
