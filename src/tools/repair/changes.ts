import type { Chart, Transition } from '../../automaton/chart.js';
import type { Source } from '../../automaton/source.js';

export const CHANGE_KINDS = ['remove-transition', 'remove-state', 'relabel'] as const;
export type ChangeKind = (typeof CHANGE_KINDS)[number];

export type Change = { source?: Source } & (
  | {
      kind: 'remove-transition';
      /** '' for a transition on the root. */
      from: string;
      event: string;
      /** Its first target, or `from` if it has none. */
      to: string;
      /** The trigger in plain words, where the event type is synthetic. */
      label?: string;
      guard?: string;
    }
  | /** The transitions into it go too. */ { kind: 'remove-state'; state: string }
  | { kind: 'relabel'; state: string; proposition: string; value: boolean }
);

/** A proposition in one state of a Kripke model, with the value that the user gave it. */
export interface StateLabel {
  state: string;
  proposition: string;
  value: boolean;
}

/** A change that a repair may make. */
export interface Edit {
  kind: ChangeKind;
  /** The ids of the transitions that it takes away. */
  removes: readonly string[];
  /** The state that it takes away. */
  state?: string;
  flips?: StateLabel;
  describe(): Change;
}

export const removedBy = (edits: readonly Edit[]): Set<string> => new Set(edits.flatMap(({ removes }) => removes));

/** A chart's states as a tree. */
export class Hierarchy {
  private readonly parents: Map<string, string | undefined>;

  constructor({ states }: Chart) {
    this.parents = new Map(states.map(({ name, parent }) => [name, parent]));
  }

  /** These states, those around them, and the root. */
  around(names: Iterable<string>): Set<string> {
    const all = new Set(['', ...names]);
    for (const name of all) all.add(this.parents.get(name) ?? '');
    return all;
  }
}

function transitionEdit({ id, from, event, to, label, guard, locate }: Transition): Edit {
  const kind = 'remove-transition';
  const describe = (): Change => ({
    kind,
    from,
    event,
    to: to[0] ?? from,
    ...(label && { label }),
    ...(guard && { guard }),
    ...placed(locate()),
  });
  return { kind, removes: [id], describe };
}

const placed = (source: Source | undefined) => source && { source };

/** A state that its parent enters by default cannot go, and neither can one that a run starts in. */
function stateEdits(chart: Chart, atStart: Iterable<string>): Edit[] {
  const hierarchy = new Hierarchy(chart);
  const kept = hierarchy.around(atStart);
  const waysIn = new Map(chart.states.map(({ name }) => [name, [] as string[]]));
  for (const { id, from, to } of chart.transitions) {
    const stays = hierarchy.around([from]);
    for (const state of hierarchy.around(to)) if (!stays.has(state)) waysIn.get(state)?.push(id);
  }
  const kind = 'remove-state';
  return chart.states
    .filter(({ name, initial, kind }) => !initial && !kept.has(name) && kind !== 'history' && kind !== 'component')
    .map(({ name: state, locate }) => ({
      kind,
      state,
      removes: waysIn.get(state)!,
      describe: () => ({ kind, state, ...placed(locate()) }),
    }));
}

function labelEdits({ states }: Chart, labels: readonly StateLabel[]): Edit[] {
  const byName = new Map(states.map((state) => [state.name, state]));
  const kind = 'relabel';
  return labels.map((flips) => ({
    kind,
    removes: [],
    flips,
    describe: () => ({ kind, ...flips, value: !flips.value, ...placed(byName.get(flips.state)!.locate()) }),
  }));
}

/** Every change of the kinds allowed, the gentlest kind first. */
export function editsOf(
  chart: Chart,
  allow: readonly ChangeKind[],
  atStart: Iterable<string>,
  labels: readonly StateLabel[],
): Edit[] {
  return [
    ...(allow.includes('remove-transition') ? chart.transitions.map(transitionEdit) : []),
    ...(allow.includes('remove-state') ? stateEdits(chart, atStart) : []),
    ...(allow.includes('relabel') ? labelEdits(chart, labels) : []),
  ];
}
