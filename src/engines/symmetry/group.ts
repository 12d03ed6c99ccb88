import type { Automaton, Emit, State } from '../../automaton/automaton.js';
import { KripkitError } from '../../automaton/errors.js';
import type { Structure } from '../../automaton/structure.js';
import { suggest } from '../../automaton/suggest.js';
import { VectorTable } from '../../automaton/vector-table.js';
import { withSteps } from '../structural/reader.js';

/** A member of a network, or a parallel region with the regions inside it. */
export interface SymmetricMember {
  name: string;
  variables: number[];
}

/** Lists of members, in each of which any order is as good as any other. */
export type Group = readonly (readonly SymmetricMember[])[];

export const notSymmetric = (message: string, hint: string): KripkitError =>
  new KripkitError('bad-option', message, { hint });

function memberCalled({ variables }: Structure, name: string): SymmetricMember {
  const names = variables.map((variable) => variable.name).filter((each) => each !== '');
  if (!names.includes(name)) {
    throw new KripkitError(
      'unknown-name',
      `The option "symmetry" names "${name}", but there is no such component or parallel region.`,
      {
        hint: suggest(name, names, 'components and regions'),
      },
    );
  }
  return {
    name,
    variables: [...variables.keys()].filter((index) => `${variables[index]!.name}.`.startsWith(`${name}.`)),
  };
}

/** Finds the members that the option `symmetry` names, and makes sure that those of one list have the same states. */
export function groupOf(structure: Structure, lists: readonly (readonly string[])[]): Group {
  const group = lists.map((names) => names.map((name) => memberCalled(structure, name)));
  const owners = new Map<number, string>();
  for (const { name, variables } of group.flat()) {
    const other = variables.map((variable) => owners.get(variable)).find(Boolean);
    if (other !== undefined) {
      const fault = other === name ? `${name} twice` : `${other} and ${name}, and one is inside the other`;
      throw notSymmetric(`The option "symmetry" names ${fault}.`, 'Name each component once.');
    }
    for (const variable of variables) owners.set(variable, name);
  }
  const shapeOf = ({ name, variables }: SymmetricMember) =>
    JSON.stringify(
      variables.map((variable) => structure.variables[variable]!.values.map((value) => value.slice(name.length))),
    );
  for (const [first, ...rest] of group) {
    if (rest.length === 0)
      throw notSymmetric(
        'Each list of the option "symmetry" needs at least two components.',
        'Write them as in --symmetry p0,p1,p2.',
      );
    const odd = rest.find((member) => shapeOf(member) !== shapeOf(first!));
    if (odd) {
      throw notSymmetric(
        `${first!.name} and ${odd.name} are not interchangeable: they have different states.`,
        'They must list the same states in the same order.',
      );
    }
  }
  return group;
}

/** Numbers the orbits of an automaton's states, and keeps the first state that it meets of each. */
export class Orbits {
  private readonly sorted: VectorTable;
  private readonly representatives: VectorTable;

  /** `valuesOf` gives a state as the structure's variables have it. */
  constructor(
    private readonly group: Group,
    readonly automaton: Automaton,
    readonly valuesOf: (state: State) => State,
    width: number,
  ) {
    this.sorted = new VectorTable(width);
    this.representatives = new VectorTable(automaton.width);
  }

  of(state: State): number {
    const values = this.valuesOf(state);
    const sorted = values.slice();
    const compare = (a: SymmetricMember, b: SymmetricMember) => {
      for (let i = 0; i < a.variables.length; i++) {
        const difference = values[a.variables[i]!]! - values[b.variables[i]!]!;
        if (difference !== 0) return difference;
      }
      return 0;
    };
    for (const members of this.group) {
      members.toSorted(compare).forEach(({ variables }, place) => {
        for (let i = 0; i < variables.length; i++) sorted[members[place]!.variables[i]!] = values[variables[i]!]!;
      });
    }
    const orbit = this.sorted.intern(sorted);
    if (orbit === this.representatives.size) this.representatives.intern(state);
    return orbit;
  }

  /** The automaton in which every step leads to the representative of the state that it really leads to. */
  quotient(): Automaton {
    const { automaton } = this;
    const buffer = new Int32Array(automaton.width);
    const redirected =
      (emit: Emit): Emit =>
      (next, step) =>
        emit(step.when.length > 0 ? this.representatives.read(this.of(next), buffer) : next, step);
    return withSteps(automaton, {
      inputs: automaton.inputs,
      starts: (emit) => automaton.starts(redirected(emit)),
      steps: (state, emit) => automaton.steps(state, redirected(emit)),
      gap: (state) => automaton.gap?.(state),
      unknowns: () => automaton.unknowns?.() ?? [],
      remarks: () => automaton.remarks?.() ?? [],
      assumptions: () => automaton.assumptions?.() ?? [],
    });
  }
}
