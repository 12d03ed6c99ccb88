import type { Chart } from '../../automaton/chart.js';
import { KripkitError } from '../../automaton/errors.js';
import { chartDiagram, type DrawnChart } from '../draw/chart-diagram.js';
import { diagramToDot } from '../draw/dot.js';
import { foldChart, type Parts, STATES_AT_A_GLANCE, withoutActions } from '../draw/fold.js';
import { diagramToSvg } from '../draw/svg.js';
import { Markup, markup } from '../markup.js';

/** The drawings of a page. It has no Graphviz of its own, so each that it may show is laid out now, and is in it once. */
export class Drawings {
  private readonly ids = new Map<string, string>();
  readonly templates: Markup[] = [];

  /** The ids of the templates with and without actions. */
  async whole(chart: DrawnChart): Promise<string> {
    return `${await this.add(chart)} ${await this.add(withoutActions(chart))}`;
  }

  /** The same for these parts alone, unless there is little to gain. */
  async folded(chart: Chart, parts: Parts): Promise<string | undefined> {
    if (chart.states.length <= STATES_AT_A_GLANCE) return undefined;
    const part = foldChart(chart, parts);
    const isSmaller = part.states.length < chart.states.length || part.transitions.length < chart.transitions.length;
    return isSmaller ? this.whole(part) : undefined;
  }

  private async add(chart: DrawnChart): Promise<string> {
    const diagram = chartDiagram('chart', chart);
    const key = diagramToDot(diagram);
    if (!this.ids.has(key)) {
      const id = `drawing-${this.templates.length}`;
      const drawing = await diagramToSvg(diagram).then(
        (svg) => new Markup(svg),
        (error) => {
          if (!(error instanceof KripkitError)) throw error;
          return markup`<p>${error.message}</p>`;
        },
      );
      this.ids.set(key, id);
      this.templates.push(markup`<template id="${id}">${drawing}</template>\n`);
    }
    return this.ids.get(key)!;
  }
}
