import type { Emit, State } from '../../automaton/automaton.js';
import type { InputValues, Step } from '../../automaton/step.js';
import type { GraphRun } from '../../check/arena.js';
import type { Labelling } from '../../check/labelling.js';
import { allValuations, areCompatible, labelAt, stepAt } from '../../convert/kripke.js';
import { isPause } from '../../explore/state-space.js';
import type { Formula } from '../../logic/formula.js';
import type { StructureMove, StructureRun } from '../structural/moves.js';
import type { Orbits } from './group.js';

/** A step of the automaton itself, with the node of the quotient that it stands for. */
export interface Lifted extends StructureMove {
  node: number;
}

/** Turns runs of the quotient into real runs that a formula cannot tell from them. */
export class Lifter {
  constructor(
    private readonly orbits: Orbits,
    private readonly labelling: Labelling,
    /** What the formula and the fairness constraints can see of a node. */
    private readonly observations: readonly Formula[],
    private readonly isTrueAfter: (formula: Formula, taken: StructureMove) => boolean,
  ) {}

  /** A loop of the quotient may come back with its members exchanged. Then it is repeated until a real state recurs. */
  lift({ start, edges, loop }: GraphRun): StructureRun {
    const { kripke } = this.labelling;
    const { automaton } = this.orbits;
    const first = kripke.starts.find(({ node }) => node === start)!.step;
    const moves = [this.matches((emit) => automaton.starts(emit), first, start, true)[0]!];
    const loopStarts = new Map<string, number>();
    const follow = (edge: number, isLast: boolean) => {
      const { state } = moves.at(-1)!;
      const [step, node] = [stepAt(kripke, edge)!, kripke.graph.targets[edge]!];
      const found = isPause(step)
        ? [{ step, state, inputs: {}, node }]
        : this.matches((emit) => automaton.steps(state, emit), step, node, false);
      moves.push(found.find((move) => isLast && loopStarts.has(move.state.join())) ?? found[0]!);
    };
    for (const edge of edges.slice(0, loop ?? edges.length)) follow(edge, false);
    if (loop === null) return { moves, loop, branches: [] };
    const here = () => moves.at(-1)!.state.join();
    while (!loopStarts.has(here())) {
      loopStarts.set(here(), moves.length);
      for (let at = loop; at < edges.length; at++) follow(edges[at]!, at === edges.length - 1);
    }
    return { moves, loop: loopStarts.get(here())!, branches: [] };
  }

  /** The real steps that stand for the step of the quotient to a node. That step itself comes first, and doubtful ones last. */
  private matches(offer: (emit: Emit) => void, model: Step, node: number, isStart: boolean): Lifted[] {
    const { orbits, labelling } = this;
    const { kripke } = labelling;
    const orbit = orbits.of(kripke.space.state(kripke.stateOf(node)));
    const candidates: { step: Step; state: State }[] = [];
    offer((next, step) => {
      if (step.when.length > 0 && orbits.of(next) === orbit) candidates.push({ step, state: next.slice() });
    });
    const looksRight = (taken: StructureMove) =>
      this.observations.every((part) => this.isTrueAfter(part, taken) === (labelling.bounds(part).sure[node] === 1));
    const shown = labelAt(kripke, node).inputs ?? {};
    const valuations: InputValues[] =
      orbits.automaton.inputs === 'declared' && !isStart ? [shown, ...allValuations(Object.keys(shown))] : [{}];
    const rank = ({ step }: { step: Step }) => (step === model ? 0 : step.doubt ? 2 : 1);
    return candidates
      .sort((a, b) => rank(a) - rank(b))
      .flatMap(({ step, state }) => {
        const inputs = valuations
          .flatMap((values) =>
            step.when.filter((term) => areCompatible(term, values)).map((term) => ({ ...term, ...values })),
          )
          .find((each) => looksRight({ step, state, inputs: each }));
        return inputs ? [{ step, state, inputs, node }] : [];
      });
  }
}
