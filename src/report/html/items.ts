import type { Source } from '../../automaton/source.js';
import { plural, shorten } from '../../automaton/words.js';
import type { Scenario } from '../../trace/scenario.js';
import type { Parts } from '../draw/fold.js';
import { factsOf, remarksOn, worthShowing } from '../text.js';
import type { Finding, ModelReport, PropertyReport } from '../types.js';
import type { Marks } from './marks.js';

const LONGEST_SUBJECT = 120;

/** The worst first. */
export const STATUSES = ['fails', 'undecided', 'warning', 'holds', 'about'] as const;

/** An entry of the list on the left, with what is shown when it is chosen. */
export interface Item {
  status: (typeof STATUSES)[number];
  title: string;
  subtitle?: string | undefined;
  remarks?: readonly string[];
  sentences: readonly (string | undefined)[];
  scenario?: Scenario | undefined;
  subject?: Parts;
  source?: Source | undefined;
}

function itemsOfProperty(property: PropertyReport): Item[] {
  const { name, formula, verdict, scenarios, notes } = property;
  return (scenarios.length ? scenarios : [undefined]).map((scenario, i, all) => ({
    status: verdict,
    title: name,
    subtitle: scenario?.formula ?? (name === formula ? undefined : formula),
    remarks: [...remarksOn(property), ...(all.length > 1 ? [`${i + 1} of ${all.length}`] : [])],
    sentences: [scenario ? scenario.summary : verdict === 'holds' ? 'It holds.' : undefined, ...notes],
    scenario,
  }));
}

function itemOfFinding(finding: Finding, marks: Marks): Item {
  const subject = marks.subject(finding);
  const named = subject.transitions.find(({ from, event }) => `${from}:${event}` === finding.subject);
  return {
    status: finding.level === 'error' ? 'fails' : 'warning',
    title: finding.kind,
    subtitle: named?.label ? `${named.from}: ${named.label}` : shorten(finding.subject, LONGEST_SUBJECT),
    remarks: finding.assumed ? ['assumed'] : [],
    sentences: [finding.message],
    scenario: finding.scenario,
    subject,
    source: finding.source,
  };
}

function itemAbout(model: ModelReport): Item {
  const { complete, properties, findings, suppressed = [], notices, unknowns, assumptions } = model;
  const isClean = complete && findings.length === 0;
  const silenced = suppressed.map(
    ({ by, message, reason }) =>
      `${by === 'baseline' ? 'In the baseline' : `Ignored by a comment${reason ? ` (${reason})` : ''}`}: ${message}`,
  );
  return {
    status: !complete ? 'undecided' : isClean && properties.length === 0 ? 'holds' : 'about',
    title: complete ? 'What was checked' : 'Not fully explored',
    remarks: suppressed.length > 0 ? [`${plural(suppressed.length, 'finding')} suppressed`] : [],
    sentences: [
      `${factsOf(model)}.`,
      ...notices,
      ...(isClean ? [`The built-in checks found nothing${suppressed.length > 0 ? ' else' : ''}.`] : []),
      ...silenced,
      ...unknowns.map(
        ({ name, reason, fix }) => `Unknown: ${name} ${reason}.${fix ? ` To make it exact: ${fix}` : ''}`,
      ),
      ...assumptions.map((assumption) => `Taken for granted: ${assumption}`),
    ],
  };
}

export function itemsOf(model: ModelReport, marks: Marks): Item[] {
  return [
    ...model.properties.flatMap(itemsOfProperty),
    ...worthShowing(model.findings).map((finding) => itemOfFinding(finding, marks)),
    itemAbout(model),
  ];
}
