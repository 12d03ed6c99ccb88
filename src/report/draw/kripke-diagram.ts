import { toJsonObject } from '../../automaton/json-value.js';
import { showFields, showValue } from '../../automaton/show-value.js';
import type { InputValues, Step, StepEvent } from '../../automaton/step.js';
import { type Kripke, labelAt, stepAt } from '../../convert/kripke.js';
import { isPause } from '../../explore/state-space.js';
import { printDnf } from '../../logic/dnf.js';
import { labelLines } from './chart-diagram.js';
import { type Arrow, abridge, type Box, box, bundle, type Diagram, type LabelsOf } from './diagram.js';

function guardText(when: readonly InputValues[]): string | undefined {
  return when.some((term) => Object.keys(term).length === 0) ? undefined : printDnf(when);
}

/** Each field that is not the same in every state, as `n = 2`. */
function memoryLines({ space, scheme }: Kripke): (state: number) => string[] {
  const { memory } = space.automaton;
  if (!memory || scheme === 'control') return () => [];
  const lines = Array.from({ length: space.size }, (_, id) =>
    Object.entries(toJsonObject(memory.read(space.state(id)))).map(([key, value]) => `${key} = ${showValue(value)}`),
  );
  const constant = new Set(lines[0]!.filter((line) => lines.every((others) => others.includes(line))));
  return (state) => lines[state]!.filter((line) => !constant.has(line));
}

function stepLines(step: Step | undefined): string[] {
  if (!step || isPause(step)) return [];
  const { event, label, when, actions } = step;
  const { type = '', actorId: _, ...payload }: Partial<StepEvent> = event ?? {};
  const shown = Object.keys(payload).length > 0 ? ` ${showFields(toJsonObject(payload))}` : '';
  return labelLines((label ?? type) + shown, guardText(when), actions);
}

/** The structure that formulas are checked on. Where a step is a single arrow, the arrow is labelled with it. */
export function kripkeDiagram(name: string, kripke: Kripke, labelsOf?: LabelsOf): Diagram {
  const { graph, space, scheme } = kripke;
  const { automaton } = space;
  const memoryOf = memoryLines(kripke);

  const boxOf = (node: number): Box => {
    const { phase, event, actions = [], inputs = {} } = labelAt(kripke, node);
    const [id, guard] = [`n${node}`, guardText([inputs])];
    if (phase === 'event') return box(id, 'event', [event ?? '(no event)'], guard ? [guard] : []);
    if (phase === 'action') return box(id, 'action', actions);
    const state = space.state(kripke.stateOf(node));
    const [leaves, status] = [automaton.leaves(state), automaton.status(state)];
    const details = [
      ...abridge(memoryOf(kripke.stateOf(node))),
      leaves.flatMap((leaf) => labelsOf?.(leaf) ?? []).join(', '),
      status === 'crashed' ? status : '',
    ];
    return box(id, status === 'final' ? 'final' : 'state', abridge(leaves), details.filter(Boolean));
  };

  const boxes = Array.from({ length: graph.size }, (_, node) => boxOf(node));
  const start = box('start', 'start');
  const arrows = kripke.starts.map(
    ({ node }): Arrow => ({ from: start, to: boxes[node]!, lines: [], classes: ['start'] }),
  );
  for (const [node, from] of boxes.entries()) {
    for (const edge of graph.edgesFrom(node)) {
      const step = stepAt(kripke, edge);
      const lines = scheme === 'step' || scheme === 'control' ? stepLines(step) : [];
      arrows.push({ from, to: boxes[graph.targets[edge]!]!, lines, dashed: step && isPause(step), classes: [] });
    }
  }
  return { name, boxes: [start, ...boxes], arrows: bundle(arrows) };
}
