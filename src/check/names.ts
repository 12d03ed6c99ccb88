import type { Automaton } from '../automaton/automaton.js';
import { once } from '../automaton/lazy.js';
import { nearest, suggest } from '../automaton/suggest.js';
import type { Mentions } from '../convert/step.js';
import { type CountTerm, countedStates } from '../logic/counting.js';
import {
  type ActorKind,
  type Atom,
  atomsOf,
  BUILT_INS,
  type BuiltIn,
  type Formula,
  isActorKind,
  type NamedKind,
} from '../logic/formula.js';
import { printArgument, printName } from '../logic/print.js';

export type NameKind = Exclude<NamedKind, ActorKind | 'handled'> | 'proposition';
export type NameAtom = Exclude<Atom, { kind: 'compare' | 'truthy' }>;

/** What an atom refers to. It is true where any of the names is. */
export type AtomMeaning =
  | { of: NameKind; names: string[]; mustFire?: true }
  | { of: 'actor'; says: ActorKind; names: string[] }
  | { of: 'built-in'; name: BuiltIn };

export const isNameAtom = (atom: Atom): atom is NameAtom => atom.kind !== 'compare' && atom.kind !== 'truthy';

/** The names that a model has, and what a formula means by them. */
export class Names {
  private readonly aliases: ReadonlyMap<string, string>;
  private readonly all: Record<NameKind | 'actor', ReadonlySet<string>>;
  private readonly declaredEvents: () => readonly string[];

  constructor(automaton: Pick<Automaton, 'chart' | 'vocabulary'>) {
    const { events, actions, inputs, tags, propositions, actors, declaredEvents } = automaton.vocabulary();
    this.declaredEvents = once(() => declaredEvents?.() ?? []);
    this.aliases = new Map(
      automaton.chart().states.flatMap(({ name, aliases = [] }) => aliases.map((alias) => [alias, name])),
    );
    this.all = {
      state: new Set(
        automaton
          .chart()
          .states.filter(({ kind }) => kind !== 'history')
          .map(({ name }) => name),
      ),
      event: new Set(events),
      action: new Set(actions),
      input: new Set(inputs),
      tag: new Set(tags),
      proposition: new Set(propositions),
      actor: new Set(actors),
    };
  }

  /** A name that the model lacks has an empty list. */
  meaning(atom: NameAtom): AtomMeaning {
    if (atom.kind === 'built-in') return { of: 'built-in', name: atom.name };
    const pattern = atom.kind === 'name' ? atom.name : atom.pattern;
    const matching = (names: ReadonlySet<string>) =>
      typeof pattern === 'string'
        ? [pattern].filter((name) => names.has(name))
        : [...names].filter((name) => pattern.test(name));
    const kind = atom.kind === 'name' ? 'state' : atom.of;
    if (kind === 'event' || kind === 'handled') {
      const known = matching(this.all.event);
      const names = known.length > 0 ? known : matching(new Set(this.declaredEvents()));
      return { of: 'event', names, ...(kind === 'handled' && { mustFire: true }) };
    }
    if (isActorKind(kind)) return { of: 'actor', says: kind, names: matching(this.all.actor) };
    const kinds: NameKind[] =
      atom.kind === 'name' ? ['proposition', 'state'] : kind === 'state' ? ['state', 'proposition'] : [kind];
    for (const of of kinds) {
      const names = matching(this.all[of]);
      if (names.length) return { of, names };
    }
    const aliased = kind === 'state' && typeof pattern === 'string' ? this.aliases.get(pattern) : undefined;
    if (aliased !== undefined && !(atom.kind === 'name' && BUILT_INS.some((name) => name === pattern)))
      return { of: 'state', names: [aliased] };
    const builtIn = BUILT_INS.find((name) => atom.kind === 'name' && name === pattern);
    return builtIn ? { of: 'built-in', name: builtIn } : { of: kind, names: [] };
  }

  counted(count: CountTerm): string[] {
    return countedStates(count, this.all.state);
  }

  /** Why an atom refers to nothing, if it does. */
  complaint(atom: NameAtom): { message: string; hint: string } | undefined {
    const meaning = this.meaning(atom);
    if (meaning.of === 'built-in' || meaning.names.length || atom.kind === 'built-in') return undefined;
    const { of } = meaning;
    const pattern = atom.kind === 'name' ? atom.name : atom.pattern;
    const choices = [...this.all[of], ...(of === 'state' ? this.all.proposition : [])];
    const noun = of === 'state' && this.all.proposition.size ? 'state or proposition' : of;
    const plural = noun === of ? `${of}s` : 'states and propositions';
    if (typeof pattern !== 'string')
      return { message: `No ${noun} matches ${pattern}`, hint: suggest('', choices, plural) };

    const other = (['event', 'action', 'input', 'tag', 'state'] as const).find((kind) => this.all[kind].has(pattern));
    const close = nearest(pattern, atom.kind === 'name' ? [...choices, ...BUILT_INS] : choices);
    const meant =
      other && !(close && of === 'actor')
        ? `${other}(${printArgument(pattern)})`
        : close && (atom.kind === 'name' ? printName : printArgument)(close);
    return {
      message: `There is no ${noun} "${pattern}"`,
      hint: meant ? `Did you mean ${meant}?` : suggest(pattern, choices, plural),
    };
  }

  /** Whether a formula reads a built-in atom, and not a state of the same name. */
  reads(builtIn: BuiltIn, formula: Formula): boolean {
    return atomsOf(formula)
      .filter(isNameAtom)
      .map((atom) => this.meaning(atom))
      .some((meaning) => meaning.of === 'built-in' && meaning.name === builtIn);
  }

  mentions(formulas: readonly Formula[]): Mentions {
    const meanings = formulas
      .flatMap(atomsOf)
      .filter(isNameAtom)
      .map((atom) => this.meaning(atom));
    const named = (of: NameKind) =>
      [...new Set(meanings.flatMap((meaning) => (meaning.of === of ? meaning.names : [])))].sort();
    const changing = meanings.flatMap((each) => (each.of === 'actor' && each.says !== 'running' ? each.names : []));
    return {
      events: named('event'),
      actions: named('action'),
      inputs: named('input'),
      actors: [...new Set(changing)].sort(),
    };
  }
}
