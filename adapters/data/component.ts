import type { ControlState, Transition } from '../../src/automaton/chart.js';
import type { MealyPart, NetworkComponent } from '../../src/automaton/definitions.js';
import type { Site } from './site.js';

const MAX_DECLARED_STATES = 1_000_000;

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

/** A state, with the leaf that entering it leads to. */
export interface Region extends LeafRange {
  initial: number;
  /** The states around it, outermost first. */
  around: readonly Leaf[];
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
  readonly copies: NetworkComponent['copies'];

  /** A Mealy model on its own is a component with no name. */
  constructor(
    readonly name: string | undefined,
    definition: NetworkComponent,
    site: Site,
  ) {
    this.copies = definition.copies;
    if (name !== undefined) {
      this.states.push({ name, kind: 'component', initial: true, final: false, entry: [], locate: site.locate });
    }
    this.initial = this.unfold(definition, site, [{ name: name ?? '', final: false, entry: [] }]);
    if (name !== undefined) {
      this.regions.set(name, { first: 0, end: this.leaves.length, initial: this.initial, around: [] });
    }
  }

  /** Returns the leaf that the automaton starts in. */
  private unfold(automaton: MealyPart, site: Site, around: readonly Leaf[]): number {
    const outer = around.at(-1)!;
    const [firstState, firstLeaf] = [this.states.length, this.leaves.length];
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
      const inner = nested ? this.unfold(nested, here.at('nested'), [...around, leaf]) : first;
      if (this.regions.has(name)) throw here.error(`Two states are called "${name}".`, 'Rename one of them.');
      this.regions.set(name, { first, end: this.leaves.length, initial: inner, around });
    }

    const inside = () => this.states.slice(firstState).map(({ name }) => name.slice(fullName('').length));
    const region = (path: string, at: Site, field: string): Region => {
      const found = this.regions.get(fullName(path));
      if (!found || found.first < firstLeaf) throw at.at(field).undeclared('state', path, inside());
      return found;
    };
    if (!Object.hasOwn(automaton.states, automaton.initial)) {
      throw site.at('initial').undeclared('state', automaton.initial, Object.keys(automaton.states));
    }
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
      // It enters every state below the innermost one that holds both of its ends.
      const stays = target.around.findLast((state, depth) => state === source.around[depth]);
      const entry = this.leaves[target.initial]!.entry.slice(stays?.entry.length);
      this.moves.push({ transition, from: source, to: target.initial, entry, site: here });
      this.events.add(event);
      for (const action of actions) this.actions.add(action);
    });
    for (const event of automaton.events ?? []) this.events.add(event);
    for (const action of automaton.actions ?? []) this.actions.add(action);
    return this.regions.get(fullName(automaton.initial))!.initial;
  }
}
