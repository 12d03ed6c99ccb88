import type { Chart, ControlState, Transition } from '../../automaton/chart.js';
import { cached } from '../../automaton/lazy.js';
import { plural } from '../../automaton/words.js';
import type { DrawnChart, DrawnState, DrawnTransition } from './chart-diagram.js';

/** A chart of this many states can be read whole on one screen. */
export const STATES_AT_A_GLANCE = 16;

/** Some of a chart. */
export interface Parts {
  states: readonly string[];
  transitions: readonly Transition[];
}

function childrenIn({ states }: Chart): Map<string, ControlState[]> {
  const children = new Map<string, ControlState[]>();
  for (const state of states) cached(children, state.parent ?? '', () => []).push(state);
  return children;
}

/** The outermost states, and the insides of as many of them as can be taken in at a glance. */
export function outlineOf(chart: Chart): Parts {
  const children = childrenIn(chart);
  const shown = [...(children.get('') ?? [])];
  for (const { name } of shown) {
    const inside = children.get(name) ?? [];
    if (shown.length + inside.length <= STATES_AT_A_GLANCE) shown.push(...inside);
  }
  return { states: shown.map(({ name }) => name), transitions: chart.transitions };
}

/**
 * The chart with only these parts, and the states around them. One with none of its own states left is drawn shut, with the
 * arrows of all inside it. The states that a group lacks become one box with no arrows: a state says how many it lost.
 */
export function foldChart(chart: Chart, parts: Parts): DrawnChart {
  const children = childrenIn(chart);
  const byName = new Map(chart.states.map((state) => [state.name, state]));
  const kept = new Set(parts.states.filter((name) => byName.has(name)));
  for (const name of kept) if (name) kept.add(byName.get(name)!.parent ?? '');
  const isOpen = (name: string) => name === '' || !!children.get(name)?.some((child) => kept.has(child.name));

  // What each state is drawn as, and the classes that each box takes over. A group's lost states go by its name too.
  const drawnAs = new Map<string, { name: string; isLost: boolean }>([['', { name: '', isLost: false }]]);
  const [inside, lost] = [new Map<string, string[]>(), new Map<string, string[]>()];
  chart.states.forEach(({ name, parent = '' }, index) => {
    const around = drawnAs.get(parent) ?? drawnAs.get('')!;
    const box = kept.has(name) ? { name, isLost: false } : isOpen(parent) ? { name: parent, isLost: true } : around;
    drawnAs.set(name, box);
    cached(box.isLost ? lost : inside, box.name, () => []).push(`state-${index}`);
  });

  const wanted = new Set(parts.transitions);
  const exits = new Map<string, string[]>();
  const transitions = chart.transitions.flatMap((transition, index): DrawnTransition[] => {
    const [from, ...to] = [transition.from, ...transition.to].map((name) => drawnAs.get(name) ?? drawnAs.get('')!);
    const targets = [...new Set(to.filter(({ isLost }) => !isLost).map(({ name }) => name))];
    const isInside =
      to.every((box) => box === from) && [transition.from, ...transition.to].some((name) => name !== from!.name);
    if (from!.isLost || isInside) return [];
    if (!wanted.has(transition) || (targets.length === 0 && to.length > 0))
      cached(exits, from!.name, () => []).push(transition.id);
    else return [{ ...transition, from: from!.name, to: targets, classes: [`transition-${index}`] }];
    return [];
  });

  const states = chart.states
    .filter(({ name }) => kept.has(name))
    .map((state): DrawnState => {
      const [classes, hidden] = [inside.get(state.name)!, exits.get(state.name)?.length];
      const notes = [
        ...(classes.length > 1 ? [`${plural(classes.length - 1, 'state')} inside`] : []),
        ...(hidden ? [`+ ${plural(hidden, 'transition')}`] : []),
      ];
      return { ...state, classes, notes, isFolded: classes.length > 1 };
    });
  const rests = [...lost].map(
    ([parent, classes]): DrawnState => ({
      ...chart.states[0]!,
      name: `\0${parent}`,
      title: `+ ${plural(classes.length, 'state')}`,
      parent: parent || undefined,
      // A root with several initial states is parallel.
      initial: !parent && children.get('')!.some(({ name, initial }) => initial && !kept.has(name)),
      final: false,
      entry: [],
      classes,
      isFolded: true,
    }),
  );
  return { states: [...states, ...rests], transitions };
}

export const withoutActions = ({ states, transitions }: DrawnChart): DrawnChart => ({
  states: states.map((state) => ({ ...state, entry: [] })),
  transitions: transitions.map((transition) => ({ ...transition, actions: [] })),
});
