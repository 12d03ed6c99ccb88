import { KripkitError, messageOf } from '../../automaton/errors.js';
import { graphviz } from '../../automaton/graphviz.js';
import { type Diagram, everyBox } from './diagram.js';
import { diagramToDot } from './dot.js';

const MAX_SVG_BOXES = 400;
const MAX_SVG_ARROWS = 600;
/** Rounds of placing for each box. Most charts need fewer; one with many long arrows would take twice the time. */
const EFFORT = { nslimit: 10 };

/** A page has many drawings, and starting Graphviz takes longer than most of them. One that has failed is not kept. */
let idle: Awaited<ReturnType<typeof graphviz>> | undefined;

/** An `<svg>` element with no ids, so that a page can hold several. Its parts have the classes of the diagram. */
export async function diagramToSvg(diagram: Diagram): Promise<string> {
  const [boxes, arrows] = [everyBox(diagram.boxes).length, diagram.arrows.length];
  if (boxes > MAX_SVG_BOXES || arrows > MAX_SVG_ARROWS) {
    const size = `${boxes} boxes and ${arrows} arrows`;
    const message = `The drawing has ${size}, and the limit for SVG is ${MAX_SVG_BOXES} and ${MAX_SVG_ARROWS}.`;
    throw new KripkitError('too-large', message, { hint: 'Ask for the format "dot", and lay it out with Graphviz.' });
  }
  const viz = idle ?? (await graphviz());
  idle = undefined;
  let svg: string;
  try {
    svg = viz.renderString(diagramToDot(diagram), { format: 'svg_inline', graphAttributes: EFFORT });
    idle = viz;
  } catch (cause) {
    const hint = 'Ask for the format "mermaid" or "dot".';
    throw new KripkitError('unsupported', `Graphviz cannot lay this drawing out: ${messageOf(cause)}`, { hint, cause });
  }
  return svg
    .replace('<svg ', '<svg xmlns="http://www.w3.org/2000/svg" ')
    .replace(/<!--.*?-->\n|<title>.*?<\/title>\n/gs, '')
    .replace(
      /<g id="[^"]*"(?: class="([^"]*)")?/g,
      (_, classes = '') => `<g class="${classes.replaceAll('&#45;', '-')}"`,
    );
}
