import type { StateTest } from '../../automaton/automaton.js';
import { factKey } from '../../automaton/facts.js';
import { toJsonObject } from '../../automaton/json-value.js';
import { PathTree } from '../../explore/path-tree.js';
import type { StateSpace } from '../../explore/state-space.js';
import type { Blame } from './blame.js';

/** The ways in which a run can end without finishing. `stall` is a dead end if the unknowns turn out badly. */
type UnfinishedEnding = 'dead-end' | 'crash' | 'stall';

function endingOf(space: StateSpace, id: number): UnfinishedEnding | undefined {
  if (space.isDeadlock(id)) return 'dead-end';
  const status = space.automaton.status(space.state(id));
  if (status === 'crashed') return 'crash';
  return status === 'running' && space.hasDoubts() && space.mayStall(id) ? 'stall' : undefined;
}

const controlOf = (space: StateSpace, id: number) => space.automaton.leaves(space.state(id)).toSorted().join(' + ');

function memoryOf(space: StateSpace, id: number): string {
  return JSON.stringify(toJsonObject(space.automaton.memory?.read(space.state(id)) ?? {}));
}

/** Such a promise is taken never to reject, so a model that loses an `onError` would look safer than it is. */
const unhandledPromises = ({ automaton }: StateSpace) =>
  (automaton.remarks?.() ?? []).filter(({ kind }) => kind === 'unhandled-rejection');

/** Where the original model already stops, which a repair is not to be blamed for. */
export class OldEndings {
  private readonly known = new Set<string>();
  /** The control states that can also be left. */
  private readonly mixed = new Set<string>();

  constructor(space: StateSpace) {
    for (const remark of unhandledPromises(space)) this.known.add(factKey(remark));
    const { of } = space.controlStates();
    const goesOn = new Set<number>();
    for (let id = 0; id < space.size; id++) {
      const ending = endingOf(space, id);
      if (ending)
        this.known
          .add(`${ending} ${controlOf(space, id)}`)
          .add(`${ending} ${controlOf(space, id)} ${memoryOf(space, id)}`);
      if (ending !== 'dead-end' && !goesOn.has(of[id]!)) this.mixed.add(controlOf(space, id));
      if (ending !== 'dead-end') goesOn.add(of[id]!);
    }
  }

  /** Blames the nearest new dead end or crash, if there is one. */
  accuse(space: StateSpace, blame: Blame): boolean {
    const { starts } = space.parts;
    const tree = new PathTree(
      space.graph,
      starts.map(({ node }) => node),
    );
    const mayCrash = unhandledPromises(space)
      .filter((remark) => !this.known.has(factKey(remark)))
      .map(({ state }): StateTest => (state === undefined ? () => true : space.automaton.test('state', state)));
    const end = tree.nearest(
      (id) => (this.newEnding(space, id) ?? 'stall') !== 'stall' || mayCrash.some((test) => test(space.state(id))),
    );
    if (end === undefined) return false;
    const { start, edges } = tree.pathTo(end)!;
    blame.needsStep(undefined, starts.find(({ node }) => node === start)!.step, space.state(start));
    for (const edge of edges)
      blame.needsStep(
        space.state(space.graph.sourceOf(edge)),
        space.step(edge),
        space.state(space.graph.targets[edge]!),
      );
    blame.needsNoNewStep(space.state(end));
    return true;
  }

  /** The states in which every way out now depends on an unknown. */
  newStalls(space: StateSpace): string[] {
    const states = new Set<string>();
    for (let id = 0; id < space.size && space.hasDoubts(); id++)
      if (this.newEnding(space, id) === 'stall') states.add(controlOf(space, id));
    return [...states];
  }

  private newEnding(space: StateSpace, id: number): UnfinishedEnding | undefined {
    const ending = endingOf(space, id);
    if (!ending) return undefined;
    const control = controlOf(space, id);
    const dependsOnMemory = ending === 'dead-end' && this.mixed.has(control);
    return this.known.has(`${ending} ${control}${dependsOnMemory ? ` ${memoryOf(space, id)}` : ''}`)
      ? undefined
      : ending;
  }
}
