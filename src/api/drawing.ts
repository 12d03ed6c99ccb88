import { KripkitError } from '../automaton/errors.js';
import type { Model } from '../automaton/model.js';
import { kripkeDefinitionOf } from '../automaton/model.js';
import { formatCount } from '../automaton/words.js';
import { toKripke } from '../convert/index.js';
import type { Scheme } from '../convert/kripke.js';
import { NO_MENTIONS } from '../convert/step.js';
import type { Subject } from '../engines/settings.js';
import type { Controls } from '../explore/budget.js';
import { chartDiagram } from '../report/draw/chart-diagram.js';
import type { Diagram, LabelsOf } from '../report/draw/diagram.js';
import { diagramToDot } from '../report/draw/dot.js';
import { kripkeDiagram } from '../report/draw/kripke-diagram.js';
import { diagramToMermaid } from '../report/draw/mermaid.js';
import { diagramToSvg } from '../report/draw/svg.js';
import { chartOf, exploreWhole } from '../tools/export/explored.js';

const MAX_DRAWN_NODES = 10_000;

export const RENDERERS = { svg: diagramToSvg, dot: diagramToDot, mermaid: diagramToMermaid };
export type DrawingFormat = keyof typeof RENDERERS;

function labelsIn(model: Model): LabelsOf | undefined {
  const kripke = kripkeDefinitionOf(model);
  return kripke && ((state) => kripke.states[state]!);
}

function refuseIfLarge(what: string, nodes: number, hint?: string): void {
  if (nodes <= MAX_DRAWN_NODES) return;
  const message = `${what} has ${formatCount(nodes)} nodes, and the limit for a drawing is ${formatCount(MAX_DRAWN_NODES)}.`;
  throw new KripkitError('too-large', message, { hint });
}

/** The automaton as written, or its Kripke structure under a scheme. */
export function diagramOf(
  { model, options }: Subject,
  scheme: Scheme | undefined,
  controls: Controls,
): { diagram: Diagram; notices: string[] } {
  if (scheme === undefined) {
    const { chart, notices } = chartOf({ model, options }, controls);
    refuseIfLarge(model.name, chart.states.length);
    return { diagram: chartDiagram(model.name, chart, labelsIn(model)), notices };
  }
  // Many metastates may make few control states.
  const mostStates = scheme === 'control' ? 100 * MAX_DRAWN_NODES : MAX_DRAWN_NODES;
  const { space, unknowns } = exploreWhole({ model, options: { ...options, scheme } }, mostStates, 'draw', controls);
  const kripke = toKripke(space, scheme, NO_MENTIONS);
  refuseIfLarge(`Under ${scheme}, ${model.name}`, kripke.graph.size, 'The schemes step and control have the fewest.');
  const notices = unknowns.map(({ name, reason }) => `${name} ${reason}, so it is drawn as unknown.`);
  return { diagram: kripkeDiagram(model.name, kripke, labelsIn(model)), notices };
}
