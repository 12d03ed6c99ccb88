import { among } from '../../automaton/condition.js';
import { cached } from '../../automaton/lazy.js';
import type { Step } from '../../automaton/step.js';
import { bareStep, type Command, type Option, type Structure } from '../../automaton/structure.js';
import type { Labelling } from '../../check/labelling.js';
import { stepAt } from '../../convert/kripke.js';
import type { Budget } from '../../explore/budget.js';
import { membersOf } from '../../explore/state-set.js';
import type { Atom } from '../../logic/formula.js';
import type { StructureMove } from './moves.js';
import { TransitionSystem } from './system.js';

/** A Kripke structure that has been listed in full, as a system with one variable, whose values are its nodes. */
export class ListedSystem extends TransitionSystem {
  private constructor(
    readonly labelling: Labelling,
    private readonly edges: ReadonlyMap<Step, ReadonlyMap<number, number>>,
    ...parts: ConstructorParameters<typeof TransitionSystem>
  ) {
    super(...parts);
  }

  /** Every atom must have a known value at every node. */
  static of(labelling: Labelling, budget: Budget): ListedSystem {
    const { kripke } = labelling;
    const { graph, space } = kripke;
    const { constraints } = labelling.options.fairness;
    const waits = labelling.constraints('sure').slice(constraints.length);

    const edges = new Map<Step, Map<number, number>>();
    const commands = new Map<string, { step: Step; options: Option[] }>();
    for (let node = 0; node < graph.size; node++) {
      const when = among(0, [node]);
      for (const edge of graph.edgesFrom(node)) {
        const settles = waits.flatMap((meets, index) => (meets(node, edge) ? [String(index)] : []));
        const doubt = stepAt(kripke, edge)?.doubt;
        const { step, options } = cached(commands, `${settles} ${Boolean(doubt)}`, () => ({
          step: { ...bareStep(), settles, doubt },
          options: [],
        }));
        const value = graph.targets[edge]!;
        cached(
          cached(edges, step, () => new Map()),
          node * graph.size + value,
          () => {
            options.push({ when, value });
            return edge;
          },
        );
      }
    }

    const atoms = (atom: Atom) => among(0, membersOf(labelling.bounds(atom).sure));
    const structure: Structure = {
      variables: [{ name: '', values: Array.from({ length: graph.size }, (_, node) => String(node)) }],
      starts: kripke.starts.map(
        ({ node, step }): Command => ({ step, parts: [{ variable: 0, options: [{ when: true, value: node }] }] }),
      ),
      commands: Array.from(commands.values(), ({ step, options }) => ({ step, parts: [{ variable: 0, options }] })),
      waits: new Map(waits.map((_, index) => [String(index), true])),
      inputs: 'declared',
      final: atoms({ kind: 'built-in', name: 'final' }),
      where: (of, pattern) => atoms({ kind: 'named', of: of === 'tag' ? of : 'state', pattern }),
      chart: () => space.automaton.chart(),
      vocabulary: () => space.automaton.vocabulary(),
      leaves: (state) => space.automaton.leaves(space.state(kripke.stateOf(state[0]!))),
    };
    const options = { fairness: constraints, budget, byDefault: true, atoms };
    return new ListedSystem(labelling, edges, structure, options);
  }

  /** The edge of the Kripke structure that a move takes. */
  edgeOf(before: StructureMove, { step, state }: StructureMove): number {
    return this.edges.get(step)!.get(before.state[0]! * this.labelling.kripke.graph.size + state[0]!)!;
  }
}
