import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type { Chart } from '../../automaton/chart.js';
import { outlineOf } from '../draw/fold.js';
import { Markup, markup } from '../markup.js';
import { summaryLine, titlesOf } from '../text.js';
import type { ModelReport, Report } from '../types.js';
import { Drawings } from './drawings.js';
import { Excerpts } from './excerpts.js';
import { type Item, itemsOf, STATUSES } from './items.js';
import { Marks } from './marks.js';
import { breakable, scenarioList } from './scenario.js';

/** By this a later run knows that a file is a report page, and so may be replaced. */
export const PAGE_SIGNATURE = '<meta name="generator" content="kripkit">';

const SIGNS = { holds: '✔', fails: '✘', undecided: '?', warning: '!', about: 'i' };
const NO_PARTS = { states: [], transitions: [] };
/** With fewer entries than this, the list needs no filter. */
const LONG_LIST = 12;

const PICTURE = markup`<div class="picture">
<div class="tools">
<input id="search" type="search" placeholder="Find a state or event  /" aria-label="Find a state, event, guard or action">
<label id="fold-label" title="Leave out the states that play no part here"><input id="fold" type="checkbox" checked> Fold</label>
<label><input id="actions" type="checkbox" checked> Actions</label>
<span class="zoom"><button id="zoom-out" aria-label="Zoom out" title="Zoom out (−)">−</button><button id="zoom-in" aria-label="Zoom in" title="Zoom in (+)">+</button><button id="fit" title="Show all of it (0)">Fit</button></span>
</div>
<output id="found" hidden></output>
<div id="chart" tabindex="0" role="group" aria-label="The chart. Drag or use Shift and the arrow keys to move it, and the wheel, + or − to zoom."></div>
</div>`;

/** What the build makes of the folder `browser`. */
function built(name: string): Markup {
  const root = path.dirname(createRequire(import.meta.url).resolve('kripkit/package.json'));
  return new Markup(readFileSync(path.join(root, 'dist', name), 'utf8'));
}

function heading({ status, title, subtitle, remarks = [] }: Item): Markup {
  return markup`<span class="sign ${status}" role="img" aria-label="${status}">${SIGNS[status]}</span><span><strong>${breakable(title)}</strong>${remarks.map((remark) => markup` <em>${remark}</em>`)}${subtitle && markup`<code>${breakable(subtitle)}</code>`}</span>`;
}

/** One machine: its part of the list, and what is shown of it. */
interface Chapter {
  /** An index into `STATUSES`. */
  worst: number;
  links: Markup[];
  list: Markup;
  section: Markup;
}

class Page {
  readonly excerpts = new Excerpts();
  readonly drawings = new Drawings();

  async chapter(
    model: ModelReport,
    chart: Chart,
    index: number,
    { title, file }: ReturnType<typeof titlesOf>[number],
  ): Promise<Chapter> {
    const marks = new Marks(chart);
    const items = itemsOf(model, marks);
    const idOf = (i: number) => `item-${index}-${i}`;
    const articles: Markup[] = [];
    for (const [i, item] of items.entries()) articles.push(await this.article(item, idOf(i), chart, marks));
    const isClean = items.length === 1 && items[0]!.status === 'holds';
    const links = (isClean ? [{ ...items[0]!, title, subtitle: file }] : items).map(
      (item, i) => markup`<a href="#${idOf(i)}" data-status="${item.status}">${heading(item)}</a>\n`,
    );
    const name = markup`<h2>${breakable(title)}<small>${breakable(file ?? '')}</small></h2>`;
    const unused = marks.classes(marks.unused([...model.findings, ...(model.suppressed ?? [])]));
    return {
      worst: Math.min(...items.map(({ status }) => STATUSES.indexOf(status))) + (isClean ? 1 : 0),
      links,
      list: markup`<div class="${isClean ? 'machine clean' : 'machine'}">${!isClean && name}${links}</div>\n`,
      section: markup`<section data-whole="${await this.drawings.whole(chart)}" data-unused="${unused}" hidden>${name}<template class="index">${marks.index()}</template>\n${articles}</section>\n`,
    };
  }

  private async article(item: Item, id: string, chart: Chart, marks: Marks): Promise<Markup> {
    const { scenario, subject = NO_PARTS } = item;
    const own = marks.partsOf(scenario, subject);
    const folded = await this.drawings.folded(chart, own.states.length > 0 ? own : outlineOf(chart));
    const steps = scenario && scenarioList(scenario, id, marks, this.excerpts);
    const sentences = item.sentences.map((sentence) => sentence && markup`<p>${breakable(sentence)}</p>`);
    return markup`<article id="${id}" data-folded="${folded}" data-subject="${marks.classes(subject)}" data-sources="${this.excerpts.refer([item.source])}" hidden><header><h3>${heading(item)}</h3>${sentences}</header>${steps}<div class="detail"></div></article>\n`;
  }
}

/** One file that works offline. `charts` has the chart of each model of the report. */
export async function htmlReport(report: Report, charts: readonly Chart[]): Promise<string> {
  const [page, titles] = [new Page(), titlesOf(report.models)];
  const chapters: Chapter[] = [];
  for (const [i, model] of report.models.entries()) chapters.push(await page.chapter(model, charts[i]!, i, titles[i]!));
  const lists = chapters.toSorted((a, b) => a.worst - b.worst).map(({ list }) => list);
  const skipped = report.skipped?.map(
    ({ file, message }) =>
      markup`<div class="machine"><h2 class="fails">Could not be read<small>${breakable(file)}</small></h2><p>${message}</p></div>`,
  );
  const filter =
    chapters.flatMap(({ links }) => links).length >= LONG_LIST &&
    markup`<input id="filter" type="search" placeholder="Filter" aria-label="Filter the machines and findings">`;
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
${new Markup(PAGE_SIGNATURE)}
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>kripkit: ${report.models.length === 1 ? report.models[0]!.name : summaryLine(report)}</title>
<style>${built('page.css')}</style>
</head>
<body>
<aside><h1>kripkit<button id="theme" aria-label="Switch between light and dark">◐</button></h1><p>${summaryLine(report)}</p>
${filter}${skipped}${lists}${report.notices?.map((notice) => markup`<p>${notice}</p>`)}</aside>
<main>${PICTURE}\n${chapters.map(({ section }) => section)}</main>
${page.drawings.templates}${page.excerpts.templates}<script>${built('page.js')}</script>
</body>
</html>
`.text;
}
