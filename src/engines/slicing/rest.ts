import { once } from '../../automaton/lazy.js';
import { fairCycles } from '../../check/fair-cycles.js';
import { allStates, isEmpty } from '../../explore/state-set.js';
import type { Dependencies, ExploredCone } from './dependencies.js';

/** What is known of the triggers that a slice leaves out, from the cones in which they were explored. */
export class Rest {
  constructor(
    private readonly dependencies: Dependencies,
    private readonly kept: readonly number[],
  ) {}

  /** Whether it ever takes a step. */
  readonly moves = once(() => this.steps().length > 0);

  /** Whether it has timers or promises, whose steps a run may be unable to put off. */
  readonly waits = once(() => this.steps().some(({ settles }) => settles?.length));

  /** Whether it has a step wherever the machine runs, however the unknowns turn out. A timer's may have to wait. */
  readonly alwaysMoves = once(() => {
    const { triggers } = this.dependencies.automaton.factoring;
    return this.dependencies.cones.some((cone) => {
      const { space, slice } = cone;
      const isSure = (edge: number) => {
        const step = space.step(edge);
        return this.owns(cone, edge) && !triggers[slice.triggerOf(step)!]!.isTimer && step.doubt?.exhaustive !== false;
      };
      for (let id = 0; id < space.size; id++)
        if (space.isRunning(id) && !space.graph.edgesFrom(id).some(isSure)) return false;
      return true;
    });
  });

  /** False if it cannot go on for ever by itself. */
  readonly mayGoOnForEver = once(() =>
    this.dependencies.cones.some((cone) => {
      const { graph } = cone.space;
      return !isEmpty(fairCycles(graph, allStates(graph.size), [], (edge) => this.owns(cone, edge)).nodes);
    }),
  );

  private readonly steps = once(() =>
    this.dependencies.cones.flatMap(({ slice }) =>
      [...slice.taken].flatMap(([step, trigger]) => (this.kept.includes(trigger) ? [] : step)),
    ),
  );

  private owns({ slice, space }: ExploredCone, edge: number): boolean {
    const trigger = slice.triggerOf(space.step(edge));
    return trigger !== undefined && !this.kept.includes(trigger);
  }
}
