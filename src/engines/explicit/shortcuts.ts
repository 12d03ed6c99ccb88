import type { Model } from '../../automaton/model.js';
import type { Property } from '../../check/property.js';
import { Budget } from '../../explore/budget.js';
import type { ExploreOptions } from '../../explore/explore.js';
import type { StateSpace } from '../../explore/state-space.js';
import type { Settings } from '../settings.js';
import { maySlice, Slices } from '../slicing/slices.js';
import { isRefuted } from './early.js';
import { checkerFor } from './exploration.js';

/** At this fraction of the size that counts as large, slices may already show that a model is larger. */
const EARLY = 1 / 64;
/** A model that takes this share of the time limit is large, however few states it has shown. */
const SLOW = 1 / 3;

/** The ways to decide the properties of a large model without listing it all. */
export class Shortcuts {
  /** The properties that a slice has decided while the model was being listed. */
  readonly sliced = new Set<Property>();
  /** Whether the listing was stopped because no property needed more of it. */
  isEnough = false;
  slices: Slices | undefined;
  private hasTriedInFull = false;
  private readonly slowAt: number;

  constructor(
    private readonly model: Model,
    private readonly settings: Settings,
    private readonly budget: Budget,
    private readonly large: number,
  ) {
    this.slowAt = budget.secondsLeft * (1 - SLOW);
  }

  /** What the search is to ask as it grows, if anything. */
  get enough(): ExploreOptions['enough'] {
    const { properties, observers = {}, scenarios } = this.settings;
    if (properties.length === 0 || Object.keys(observers).length > 0 || scenarios > 1) return undefined;
    const isSlow = () => !this.hasTriedInFull && this.budget.secondsLeft < this.slowAt;
    return { from: this.large * EARLY, isSlow, whyEnough: (space) => this.whyEnough(space) };
  }

  /** The listing is left half of the time, in case the slices turn out too large. */
  slice(mostStates?: number): Slices | undefined {
    const { model, settings, budget } = this;
    if (!this.slices && !this.hasTriedInFull && maySlice(model, settings)) {
      const share = new Budget(budget.limits, budget.controls, budget.secondsLeft / 2);
      this.slices = Slices.of(model, settings, share, mostStates);
    }
    this.hasTriedInFull ||= mostStates === undefined;
    return this.slices;
  }

  private whyEnough(space: StateSpace): string | undefined {
    const { model, settings, budget, sliced } = this;
    const isLarge = space.size > this.large || this.showsLarge(space);
    if (isLarge || budget.secondsLeft < this.slowAt) {
      const checker = checkerFor(space, settings, budget);
      const isOpen = (each: Property) => !sliced.has(each) && !(isLarge && isRefuted(checker, each));
      const first = settings.properties.find(isOpen);
      const slices = first && this.slice();
      const open = slices ? settings.properties.filter((each) => each === first || isOpen(each)) : [];
      for (const property of open) if (slices!.answer(property)) sliced.add(property);
      this.isEnough = !first || (slices !== undefined && open.every((property) => sliced.has(property)));
    }
    // Slicing has called off the watch on the user's code.
    if (model.runsUserCode) budget.controls.guardUserCode?.({ machine: model.name, seconds: budget.secondsLeft });
    return this.isEnough ? 'every property had failed' : undefined;
  }

  /** Slices are tried early only where most states are still to be visited, and only small ones. */
  private showsLarge(space: StateSpace): boolean {
    const isFirstLook = space.size < 4 * this.large * EARLY;
    const spreadsFast = space.parts.open?.[space.size >> 1] === 1;
    const slices = this.slices ?? (isFirstLook && spreadsFast ? this.slice(space.size) : undefined);
    return slices !== undefined && slices.fewestStates() > this.large;
  }
}
