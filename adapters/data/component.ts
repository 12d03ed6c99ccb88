import type { ControlState, Transition } from '../../src/automaton/chart.js';
import type { MealyPart } from './definitions.js';
import type { Site } from './site.js';

export const MAX_DECLARED_STATES = 1_000_000;

/** The leaves from `first` up to, but not including, `end`. Those of one state are always neighbours. */
export interface LeafRange {
  first: number;
  end: number;
}

export interface Leaf {
  name: string;
  final: boolean;
  /** The entry actions of every state from the outermost down to this one. */
  entry: readonly string[];
}

/** A state, with where entering it leads. */
export interface Region extends LeafRange {
  initial: number;
  /** Its own entry actions, then those of the initial states inside it. */
  entry: readonly string[];
}

/** A transition between leaves. */
export interface Move {
  transition: Transition;
  from: LeafRange;
  to: number;
  entry: readonly string[];
  site: Site;
}

/**
 * One Mealy automaton with its nesting unfolded, as in Velder's thesis: a transition out of a state leaves
 * from each of its leaves, and one into a state arrives at its initial leaf.
 */
export class Component {
  readonly states: ControlState[] = [];
  readonly leaves: Leaf[] = [];
  readonly regions = new Map<string, Region>();
  /** Inner transitions come before outer ones. */
  readonly moves: Move[] = [];
  readonly inputs = new Set<string>();
  readonly events = new Set<string>();
  readonly actions = new Set<string>();
  readonly initial: number;

  /** A Mealy model on its own is a component with no name. */
  constructor(
    readonly name: string | undefined,
    definition: MealyPart,
    site: Site,
  ) {
    if (name !== undefined) {
      this.states.push({ name, kind: 'component', initial: true, final: false, entry: [], locate: site.locate });
    }
    this.initial = this.unfold(definition, site, { name: name ?? '', final: false, entry: [] }).initial;
    if (name !== undefined) {
      this.regions.set(name, { first: 0, end: this.leaves.length, initial: this.initial, entry: [] });
    }
  }

  /** Returns the region of the automaton's initial state. */
  private unfold(automaton: MealyPart, site: Site, outer: Leaf): Region {
    const fullName = (key: string) => (outer.name ? `${outer.name}.${key}` : key);
    for (const input of automaton.inputs ?? []) this.inputs.add(input);

    for (const [key, { entry = [], final = false, nested }] of Object.entries(automaton.states)) {
      const [name, here, first] = [fullName(key), site.at('states', key), this.leaves.length];
      if (this.states.length >= MAX_DECLARED_STATES) {
        throw here.error(`An automaton has more than ${MAX_DECLARED_STATES} states.`, undefined, 'too-large');
      }
      const [parent, initial] = [outer.name || undefined, key === automaton.initial];
      const kind = nested ? 'compound' : 'atomic';
      this.states.push({ name, parent, kind, initial, final, entry, locate: here.locate });
      for (const action of entry) this.actions.add(action);

      const leaf = { name, final: final || outer.final, entry: [...outer.entry, ...entry] };
      if (!nested) this.leaves.push(leaf);
      const inner = nested ? this.unfold(nested, here.at('nested'), leaf) : { initial: first, entry: [] };
      if (this.regions.has(name)) throw here.error(`Two states are called "${name}".`, 'Rename one of them.');
      const end = this.leaves.length;
      this.regions.set(name, { first, end, initial: inner.initial, entry: [...entry, ...inner.entry] });
    }

    const region = (key: string, at: Site, field: string) => {
      if (Object.hasOwn(automaton.states, key)) return this.regions.get(fullName(key))!;
      throw at.at(field).undeclared('state', key, Object.keys(automaton.states));
    };
    const start = region(automaton.initial, site, 'initial');
    automaton.transitions.forEach(({ from, event, guard, actions = [], to }, index) => {
      const here = site.at('transitions', index);
      const [source, target] = [region(from, here, 'from'), region(to, here, 'to')];
      const transition = {
        id: here.id,
        from: fullName(from),
        to: [fullName(to)],
        event,
        guard,
        actions,
        component: this.name,
        locate: here.locate,
      };
      this.moves.push({ transition, from: source, to: target.initial, entry: target.entry, site: here });
      this.events.add(event);
      for (const action of actions) this.actions.add(action);
    });
    for (const event of automaton.events ?? []) this.events.add(event);
    for (const action of automaton.actions ?? []) this.actions.add(action);
    return start;
  }
}
