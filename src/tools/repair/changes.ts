import { isDeepStrictEqual } from 'node:util';
import type { Chart, ControlState, Transition } from '../../automaton/chart.js';
import { type ChartEdit, EDIT_KINDS, type Editor } from '../../automaton/edits.js';
import type { Source } from '../../automaton/source.js';
import { listSome } from '../../automaton/suggest.js';

/** The kinds that only take away or relabel. For these the smallest repair is proved to be so. */
export const REMOVAL_KINDS = ['remove-transition', 'remove-state', 'relabel'] as const;
export type RemovalKind = (typeof REMOVAL_KINDS)[number];
export const CHANGE_KINDS = [...REMOVAL_KINDS, ...EDIT_KINDS] as const;
export type ChangeKind = (typeof CHANGE_KINDS)[number];

interface Handler {
  /** '' for the root. */
  from: string;
  event: string;
  /** The trigger in plain words, where the event type is synthetic. */
  label?: string;
}

type Edited = Handler & {
  /** What to write there, in the notation of the model. */
  edit: string;
};

export type Change = { source?: Source } & (
  | (Handler & {
      kind: 'remove-transition';
      /** Its first target, or `from` if it has none. */
      to: string;
      guard?: string;
    })
  | /** The transitions into it go too. */ { kind: 'remove-state'; state: string }
  | { kind: 'relabel'; state: string; proposition: string; value: boolean }
  | (Edited & { kind: 'block-event' })
  | (Edited & { kind: 'add-transition'; to: string })
  | (Edited & { kind: 'retarget'; was: string; to: string })
  | (Edited & { kind: 'add-guard'; to: string; guard: string })
);

/** A proposition in one state of a Kripke model, with the value that the user gave it. */
export interface StateLabel {
  state: string;
  proposition: string;
  value: boolean;
}

/** A change that takes something away, or changes a label. */
export interface Removal {
  kind: RemovalKind;
  /** The ids of the transitions that it takes away. */
  removes: readonly string[];
  /** The state that it takes away. */
  state?: string;
  flips?: StateLabel;
  describe(): Change;
}

export const removedBy = (edits: readonly Removal[]): Set<string> => new Set(edits.flatMap(({ removes }) => removes));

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

function transitionEdit({ id, from, event, to, label, guard, locate }: Transition): Removal {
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

export function describeEdit(edit: ChartEdit, editor: Editor<unknown>): Change {
  const { text, locate } = editor.written(edit)!;
  const written = { edit: text, ...placed(locate()) };
  if (!('transition' in edit)) return { ...edit, ...written };
  const {
    from,
    event,
    label,
    to: [target = from],
  } = edit.transition;
  const handler = { from, event, ...(label && { label }) };
  if (edit.kind === 'retarget') return { kind: edit.kind, ...handler, was: target, to: edit.to, ...written };
  const guard = edit.isNegated ? `!${/^[\w$.]+$/.test(edit.guard) ? edit.guard : `(${edit.guard})`}` : edit.guard;
  return { kind: edit.kind, ...handler, to: target, guard, ...written };
}

/** A constant or a loop may give several states from one piece of code, and the edit was checked for one alone. */
export function sharedCodeNotes(edit: ChartEdit, { states, transitions }: Chart): string[] {
  const [own, alike] =
    'transition' in edit ? [edit.transition, transitions] : [states.find(({ name }) => name === edit.from), states];
  const nameOf = (part: ControlState | Transition) => ('name' in part ? part.name : part.from || 'the root');
  const place = own?.locate();
  const others = place
    ? alike.filter((each) => nameOf(each) !== nameOf(own!) && isDeepStrictEqual(each.locate(), place))
    : [];
  return others.length
    ? [`That code also gives ${listSome([...new Set(others.map(nameOf))])}. Change it for ${nameOf(own!)} only.`]
    : [];
}

/** A state that its parent enters by default cannot go, and neither can one that a run starts in. */
function stateEdits(chart: Chart, atStart: Iterable<string>): Removal[] {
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

function labelEdits({ states }: Chart, labels: readonly StateLabel[]): Removal[] {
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
export function removalsOf(
  chart: Chart,
  allow: readonly ChangeKind[],
  atStart: Iterable<string>,
  labels: readonly StateLabel[],
): Removal[] {
  return [
    ...(allow.includes('remove-transition') ? chart.transitions.map(transitionEdit) : []),
    ...(allow.includes('remove-state') ? stateEdits(chart, atStart) : []),
    ...(allow.includes('relabel') ? labelEdits(chart, labels) : []),
  ];
}
