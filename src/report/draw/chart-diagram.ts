import type { ControlState, Transition } from '../../automaton/chart.js';
import { cached } from '../../automaton/lazy.js';
import { type Arrow, abridge, type Box, type BoxRole, box, bundle, type Diagram, type LabelsOf } from './diagram.js';

const SHORT_LABEL = 24;
/** A long line widens the whole drawing, and one more line costs little. */
const LONGEST_LIST = 40;

/** A state of a chart, or a box that stands for several. */
export interface DrawnState extends ControlState {
  title?: string;
  notes?: readonly string[];
  classes?: readonly string[];
  isFolded?: boolean;
}

export interface DrawnTransition extends Transition {
  classes?: readonly string[];
}

export interface DrawnChart {
  states: readonly DrawnState[];
  transitions: readonly DrawnTransition[];
}

function roleOf({ kind, final, isFolded }: DrawnState, hasChildren: boolean): BoxRole {
  if (isFolded) return 'folded';
  if (hasChildren) return kind === 'parallel' ? 'parallel' : 'compound';
  if (kind === 'history') return 'history';
  return final ? 'final' : 'state';
}

function actionLines(opening: string, actions: readonly string[]): readonly string[] {
  const lines: string[] = [];
  for (const action of actions) {
    const last = lines.pop();
    if (last === undefined) lines.push(`${opening} ${action}`);
    else lines.push(...(last.length + action.length < LONGEST_LIST ? [`${last}, ${action}`] : [`${last},`, action]));
  }
  return abridge(lines);
}

export function labelLines(label: string, guard: string | undefined, actions: readonly string[]): string[] {
  const parts = [label, guard ? `[${guard}]` : '', ...actionLines('/', actions)].filter(Boolean);
  return parts.length > 1 && parts.join(' ').length <= SHORT_LABEL ? [parts.join(' ')] : parts;
}

/**
 * The machine as written. State i of the chart has the class `state-i` and transition i the class `transition-i`,
 * unless they name their own. A transition may have several arrows, and an arrow may stand for several transitions.
 */
export function chartDiagram(name: string, chart: DrawnChart, labelsOf?: LabelsOf): Diagram {
  const root = box('root', 'compound');
  const boxes = new Map([['', root]]);
  const parents = new Map<Box, Box>();
  const groups = new Set(chart.states.map(({ parent }) => parent));
  const arrows: Arrow[] = [];

  const marks = new Map<string, Box>();
  const markIn = (group: Box, role: 'start' | 'any') =>
    cached(marks, role + group.id, () => {
      const mark = box(role + group.id, role, role === 'any' ? ['any state'] : []);
      group.children.unshift(mark);
      return mark;
    });
  const holds = (outer: Box, inner: Box) => {
    let around: Box | undefined = inner;
    while (around && around !== outer) around = parents.get(around);
    return around !== undefined && (outer === root || outer.children.length > 0);
  };

  // Components, and the regions of a parallel root, are all active at once: a dot would say nothing.
  const allActive = (group: Box, state: DrawnState) =>
    group.role === 'parallel' ||
    state.kind === 'component' ||
    (group === root && regions > 1 && (groups.has(state.name) || !!state.isFolded));
  const regions = chart.states.filter(({ parent, initial }) => initial && !parent).length;

  chart.states.forEach((state, index) => {
    const { name, parent = '', entry, notes = [], classes = [`state-${index}`] } = state;
    const title = state.title ?? (parent && name.startsWith(`${parent}.`) ? name.slice(parent.length + 1) : name);
    const details = [...actionLines('entry /', entry), labelsOf?.(name).join(', ') ?? '', ...notes];
    const role = roleOf(state, groups.has(name));
    if (state.final && role !== 'final') details.push('final');
    const drawn = box(`s${index}`, role, [role === 'history' ? `${title} (H)` : title], details.filter(Boolean), [
      ...classes,
    ]);
    const group = boxes.get(parent) ?? root;
    boxes.set(name, drawn);
    parents.set(drawn, group);
    group.children.push(drawn);
    if (state.initial && !allActive(group, state)) {
      arrows.push({ from: markIn(group, 'start'), to: drawn, lines: [], classes: ['start'] });
    }
  });

  chart.transitions.forEach((transition, index) => {
    const source = boxes.get(transition.from) ?? root;
    const { event, label = event, guard, actions, classes = [`transition-${index}`] } = transition;
    const rest = { lines: labelLines(label, guard, actions), classes: ['transition', ...classes] };
    if (transition.to.length === 0) {
      const on = holds(source, source) ? markIn(source, 'any') : source;
      arrows.push({ from: on, to: on, dashed: true, ...rest });
    }
    for (const target of transition.to.map((to) => boxes.get(to) ?? root)) {
      const from = holds(source, target) ? markIn(source, 'any') : source;
      arrows.push({ from, to: holds(target, source) ? markIn(target, 'start') : target, ...rest });
    }
  });
  return { name, boxes: root.children, arrows: bundle(arrows) };
}
