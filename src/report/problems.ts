// What is wrong in a report, as a flat list with a place for each: the form that CI systems and editors want.
import path from 'node:path';
import type { Source } from '../automaton/source.js';
import type { Level } from '../findings/kind.js';
import type { Scenario } from '../trace/scenario.js';
import { inert, palette } from './terminal-text.js';
import { findingLines, propertyLines, worthShowing } from './text.js';
import type { ModelReport, PropertyReport } from './types.js';

/** The problems that are not a kind of finding. */
export const OTHER_RULES = {
  'property-fails': { level: 'error', summary: 'A property fails' },
  'property-undecided': { level: 'error', summary: 'A property could not be decided' },
  'weak-pass': { level: 'warning', summary: 'A property holds only vacuously, or on an assumption' },
  'not-fully-explored': { level: 'warning', summary: 'Not every state of a machine was explored' },
} as const;

export interface Problem {
  model: ModelReport;
  /** A kind of finding, or one of `OTHER_RULES`. */
  rule: string;
  level: Level;
  /** The kind of finding, or the property's name. */
  title: string;
  subject: string;
  source: Source | undefined;
  /** What is wrong, without the scenarios. */
  message: string;
  /** The same with them, as the terminal shows it. */
  lines: string[];
  scenarios: Scenario[];
}

const PLAIN = palette(false);

/** A report's file, from another folder than the working directory. */
export const fileFrom = (root: string, file: string): string => path.relative(root, file).split(path.sep).join('/');

function problemOfProperty(model: ModelReport, property: PropertyReport): Problem[] {
  const { name, verdict, vacuous, assumed, scenarios, notes } = property;
  if (verdict === 'holds' && !vacuous && !assumed) return [];
  const rule = ({ holds: 'weak-pass', fails: 'property-fails', undecided: 'property-undecided' } as const)[verdict];
  const state = { holds: vacuous ? 'holds vacuously' : 'holds', fails: 'fails', undecided: 'is undecided' }[verdict];
  const sentences = [`"${name}" ${state}${assumed ? ' (assumed)' : ''}.`, scenarios[0]?.summary, ...notes];
  // The last transition of the scenario is the nearest thing to the line at fault.
  const last = scenarios[0]?.steps.flatMap(({ transitions }) => transitions).findLast(({ source }) => source);
  const message = sentences.filter(Boolean).join(' ');
  const lines = propertyLines(property, PLAIN);
  return [
    {
      model,
      rule,
      level: OTHER_RULES[rule].level,
      title: name,
      subject: name,
      source: last?.source,
      message,
      lines,
      scenarios,
    },
  ];
}

export function problemsOf(model: ModelReport): Problem[] {
  const problems = model.properties.flatMap((property) => problemOfProperty(model, property));
  for (const finding of worthShowing(model.findings)) {
    const { kind, level, subject, source, scenario, assumed } = finding;
    const message = finding.message + (assumed ? ' (assumed)' : '');
    const lines = [inert(message), ...findingLines(finding, PLAIN).slice(2)];
    problems.push({
      model,
      rule: kind,
      level,
      title: kind,
      subject,
      source,
      message,
      lines,
      scenarios: scenario ? [scenario] : [],
    });
  }
  if (model.complete) return problems;
  const lines = ['Not every state was explored, so there may be more to find.', ...model.notices];
  const about = { rule: 'not-fully-explored', level: 'warning', title: 'not fully explored', subject: '' } as const;
  return [...problems, { model, ...about, source: undefined, message: lines.join(' '), lines, scenarios: [] }];
}
