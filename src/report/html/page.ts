import type { Chart } from '../../automaton/chart.js';
import { KripkitError } from '../../automaton/errors.js';
import type { Source } from '../../automaton/source.js';
import type { Scenario } from '../../trace/scenario.js';
import { chartDiagram } from '../draw/chart-diagram.js';
import { diagramToSvg } from '../draw/svg.js';
import { Markup, markup } from '../markup.js';
import { factsOf, remarksOn, summaryLine } from '../text.js';
import type { ModelReport, Report } from '../types.js';
import { Excerpts } from './excerpts.js';
import { Marks } from './marks.js';
import { scenarioList } from './scenario.js';
import { SCRIPT } from './script.js';
import { STYLE } from './style.js';

/** By this a later run knows that a file is a report page, and so may be replaced. */
export const PAGE_SIGNATURE = '<meta name="generator" content="kripkit">';

/** An entry of the list on the left, with what is shown when it is chosen. */
interface Item {
  status: 'holds' | 'fails' | 'undecided' | 'warning' | 'about';
  title: string;
  subtitle: string;
  remarks: readonly string[];
  sentences: readonly (string | undefined)[];
  scenario?: Scenario | undefined;
  lit?: readonly string[];
  source?: Source | undefined;
}

const SIGNS = { holds: '✔', fails: '✘', undecided: '?', warning: '!', about: 'i' };

function itemsOf(model: ModelReport, marks: Marks): Item[] {
  const verdicts = model.properties.flatMap((property) =>
    (property.scenarios.length ? property.scenarios : [undefined]).map(
      (scenario, i, all): Item => ({
        status: property.verdict,
        title: property.name,
        subtitle: scenario?.formula ?? (property.name === property.formula ? '' : property.formula),
        remarks: [...remarksOn(property), ...(all.length > 1 ? [`${i + 1} of ${all.length}`] : [])],
        sentences: [
          scenario ? scenario.summary : property.verdict === 'holds' ? 'It holds.' : undefined,
          ...property.notes,
        ],
        scenario,
      }),
    ),
  );
  const findings = model.findings.map(
    (finding): Item => ({
      status: finding.level === 'error' ? 'fails' : 'warning',
      title: finding.kind,
      subtitle: finding.subject,
      remarks: finding.assumed ? ['assumed'] : [],
      sentences: [finding.message],
      scenario: finding.scenario,
      lit: marks.subject(finding),
      source: finding.source,
    }),
  );
  const sentences = [
    ...model.notices,
    ...(model.complete && findings.length === 0 ? ['The built-in checks found nothing.'] : []),
    ...model.unknowns.map(
      ({ name, reason, fix }) => `Unknown: ${name} ${reason}.${fix ? ` To make it exact: ${fix}` : ''}`,
    ),
    ...model.assumptions.map((assumption) => `Taken for granted: ${assumption}`),
  ];
  const about: Item = {
    status: model.complete ? 'about' : 'undecided',
    title: model.complete ? 'What was checked' : 'Not fully explored',
    subtitle: '',
    remarks: [],
    sentences: [`${factsOf(model)}.`, ...sentences],
  };
  return [...verdicts, ...findings, about];
}

function heading({ status, title, subtitle, remarks }: Item): Markup {
  return markup`<span class="sign ${status}" role="img" aria-label="${status}">${SIGNS[status]}</span><span><strong>${title}</strong>${remarks.map((remark) => markup` <em>${remark}</em>`)}${subtitle && markup`<code>${subtitle}</code>`}</span>`;
}

function article(item: Item, id: string, marks: Marks, excerpts: Excerpts): Markup {
  const steps =
    item.scenario &&
    markup`<nav><button data-move="-1">← Back</button><button data-move="1">Next →</button><small>or the arrow keys</small></nav>${scenarioList(item.scenario, marks, excerpts)}`;
  const sentences = item.sentences.map((sentence) => sentence && markup`<p>${sentence}</p>`);
  return markup`<article id="${id}" data-lit="${item.lit?.join(' ')}" data-sources="${excerpts.refer([item.source])}" hidden><div class="story"><h3>${heading(item)}</h3>${sentences}${steps}</div><div class="detail"></div></article>\n`;
}

async function drawing(name: string, chart: Chart): Promise<Markup> {
  try {
    return new Markup(await diagramToSvg(chartDiagram(name, chart)));
  } catch (error) {
    if (!(error instanceof KripkitError)) throw error;
    return markup`<p>${error.message}</p>`;
  }
}

/** One file that works offline. `charts` has the chart of each model of the report. */
export async function htmlReport(report: Report, charts: readonly Chart[]): Promise<string> {
  const excerpts = new Excerpts();
  const [lists, sections]: [Markup[], Markup[]] = [[], []];
  for (const [index, model] of report.models.entries()) {
    const marks = new Marks(charts[index]!);
    const items = itemsOf(model, marks);
    const idOf = (i: number) => `item-${index}-${i}`;
    const links = items.map(
      (item, i) => markup`<a href="#${idOf(i)}" data-status="${item.status}">${heading(item)}</a>\n`,
    );
    lists.push(markup`<h2>${model.name}<small>${model.file}</small></h2>\n${links}`);
    const zoom = markup`<div class="zoom"><button data-zoom="0.8" aria-label="Zoom out">−</button><button data-zoom="1.25" aria-label="Zoom in">+</button><button data-zoom="0">Fit</button></div>`;
    const picture = markup`<div class="picture">${zoom}<div class="chart" tabindex="0" data-unused="${marks.unused(model.findings).join(' ')}">${await drawing(model.name, charts[index]!)}</div></div>`;
    sections.push(
      markup`<section hidden>${picture}\n${items.map((item, i) => article(item, idOf(i), marks, excerpts))}</section>\n`,
    );
  }
  const skipped = report.skipped?.map(
    ({ file, message }) => markup`<h2>Could not be read<small>${file}</small></h2><p>${message}</p>`,
  );
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
${new Markup(PAGE_SIGNATURE)}
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>kripkit: ${report.models.length === 1 ? report.models[0]!.name : summaryLine(report)}</title>
<style>${new Markup(STYLE)}</style>
</head>
<body>
<aside><h1>kripkit<button id="theme" aria-label="Switch between light and dark">◐</button></h1><p>${summaryLine(report)}</p>
${lists}${skipped}</aside>
<main>${sections}</main>
${excerpts.templates}<script>${new Markup(SCRIPT)}</script>
</body>
</html>
`.text;
}
