import type { Chart, Transition } from '../../automaton/chart.js';
import type { ChartEdit, EditKind } from '../../automaton/edits.js';
import { enteredStates } from '../../engines/coverage.js';
import type { StateSpace } from '../../explore/state-space.js';
import type { Blame } from './blame.js';
import { Hierarchy } from './changes.js';

const sourceOfEdit = (edit: ChartEdit): string => ('transition' in edit ? edit.transition.from : edit.from);
const eventOfEdit = (edit: ChartEdit): string => ('transition' in edit ? edit.transition.event : edit.event);

const slotOf = (edit: ChartEdit) => ('transition' in edit ? [edit.kind, edit.transition.id] : [edit.from, edit.event]);

/** Whether the two would be written in one place. */
export const excludes = (one: ChartEdit, other: ChartEdit): boolean =>
  JSON.stringify(slotOf(one)) === JSON.stringify(slotOf(other));

export const keyOf = (edits: readonly ChartEdit[]): string =>
  edits
    .map((edit) => JSON.stringify({ ...edit, transition: slotOf(edit) }))
    .sort()
    .join();

/** The edits that could remove a flaw. */
export class EditCandidates {
  private readonly chart: Chart;
  private readonly entered: ReadonlySet<string>;
  private readonly hierarchy: Hierarchy;
  /** Those that come from outside. A Kripke model has one, with no name. */
  private readonly events: readonly string[];
  private readonly targets: readonly string[];
  private readonly targetsByEvent = new Map<string, Set<string>>();

  constructor(
    private readonly space: StateSpace,
    private readonly kinds: readonly EditKind[],
    private readonly guards: readonly string[],
  ) {
    const { automaton } = space;
    this.entered = enteredStates(space);
    this.chart = automaton.chart();
    this.hierarchy = new Hierarchy(this.chart);
    const { states, transitions } = this.chart;
    const { events } = automaton.vocabulary();
    const synthetic = new Set(transitions.flatMap(({ event, label }) => (label ? [event] : [])));
    this.events = events.length
      ? events.filter((event) => !synthetic.has(event) && !/^xstate\.|\*$|\(other\)$/.test(event))
      : [''];
    this.targets = states.filter(({ kind }) => kind !== 'component' && kind !== 'history').map(({ name }) => name);
    for (const { event, to } of transitions)
      this.targetsByEvent.set(event, new Set([...(this.targetsByEvent.get(event) ?? []), ...to]));
  }

  /** Whether it pairs an event with a target that the chart never does. A new event, or a state that no run reaches, fits any. */
  isUnfamiliar(edit: ChartEdit): boolean {
    return (
      'to' in edit && this.entered.has(edit.to) && this.targetsByEvent.get(eventOfEdit(edit))?.has(edit.to) === false
    );
  }

  /** How many states a breadth-first search of the original meets before this one. */
  distanceTo(state: string): number {
    return Math.max(0, this.space.where(this.space.automaton.test('state', state)).indexOf(1));
  }

  depthOf(edit: ChartEdit): number {
    return this.hierarchy.around([sourceOfEdit(edit)]).size;
  }

  /** The likeliest first. There may be very many, so they are made as they are asked for. */
  *against(blame: Blame): Generator<ChartEdit> {
    for (const isUnfamiliar of [false, true])
      for (const edit of this.all(blame))
        if (this.kinds.includes(edit.kind) && this.isUnfamiliar(edit) === isUnfamiliar) yield edit;
  }

  private *all(blame: Blame): Generator<ChartEdit> {
    const { transitions } = this.chart;
    const closed = this.hierarchy.around(blame.closed);
    // The end of a counterexample is the likeliest place.
    const fired = [...blame.removing].reverse().flatMap((id) => transitions.find((each) => each.id === id) ?? []);
    const overrides = blame.fallsThrough ? this.overrides(blame, fired) : [];
    for (const handler of overrides) yield { kind: 'block-event', ...handler };
    for (const transition of fired)
      for (const guard of this.guards)
        for (const isNegated of [false, true]) yield { kind: 'add-guard', transition, guard, isNegated };
    const leaving = blame.closed.size ? transitions.filter(({ from }) => closed.has(from)) : [];
    for (const transition of new Set([...fired, ...leaving]))
      for (const to of this.targets) if (!transition.to.includes(to)) yield { kind: 'retarget', transition, to };
    const openings = blame.closed.size
      ? [...closed]
          .filter(Boolean)
          .concat('')
          .flatMap((from) => this.events.map((event) => ({ from, event })))
      : [];
    for (const handler of [...overrides, ...openings])
      for (const to of this.targets) yield { kind: 'add-transition', ...handler, to };
  }

  /** Where a handler would come before one that fired: in an active state inside that one's. */
  private overrides(blame: Blame, fired: readonly Transition[]): { from: string; event: string }[] {
    const active = [...this.hierarchy.around([...blame.states].reverse())];
    return fired.flatMap((outer) => {
      const events = this.events.filter(
        (event) => event === outer.event || (outer.event.endsWith('*') && event.startsWith(outer.event.slice(0, -1))),
      );
      const inner = active.filter(
        (state) =>
          (state !== outer.from || outer.event.endsWith('*')) && this.hierarchy.around([state]).has(outer.from),
      );
      return events.flatMap((event) => inner.map((from) => ({ from, event })));
    });
  }
}
