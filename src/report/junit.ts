import { type Markup, markup } from './markup.js';
import { failingFindings, findingsCount, outcomeOfFindings } from './outcome.js';
import { palette } from './terminal-text.js';
import { findingLines, propertyLines } from './text.js';
import type { ModelReport, Report, SkippedFile } from './types.js';

interface JunitCase {
  name: string;
  /** Undecided is an `error`, never `skipped`: it must not look like a pass. */
  problem?: { element: 'failure' | 'error'; message: string } | undefined;
  details: string;
}

const PLAIN = palette(false);
const UNDECIDED = { element: 'error', message: 'undecided' } as const;

function builtInCase(model: ModelReport): JunitCase {
  const message = failingFindings(model)
    .map((finding) => finding.message)
    .join(' ');
  const problem = { holds: undefined, fails: { element: 'failure' as const, message }, undecided: UNDECIDED }[
    outcomeOfFindings(model)
  ];
  const findings = model.findings.map((finding) => findingLines(finding, PLAIN).join('\n'));
  return { name: 'built-in checks', problem, details: [...model.notices, ...findings].join('\n\n') };
}

function propertyCases(model: ModelReport): JunitCase[] {
  return model.properties.map((property) => {
    const message = property.scenarios[0]?.summary || `${property.formula} fails`;
    const problem = { holds: undefined, fails: { element: 'failure' as const, message }, undecided: UNDECIDED }[
      property.verdict
    ];
    return {
      name: property.name,
      problem,
      details: [propertyLines(property, PLAIN).join('\n'), ...model.notices].join('\n\n'),
    };
  });
}

const casesOf = (model: ModelReport) => [
  ...propertyCases(model),
  ...(findingsCount(model) ? [builtInCase(model)] : []),
];

function counts(cases: readonly JunitCase[]): Markup {
  const count = (element: string) => cases.filter(({ problem }) => problem?.element === element).length;
  return markup`tests="${cases.length}" failures="${count('failure')}" errors="${count('error')}"`;
}

function suite(name: string, file: string | undefined, cases: readonly JunitCase[], filesOnCases: boolean): Markup {
  const body = ({ problem, details }: JunitCase) =>
    problem
      ? markup`<${problem.element} message="${problem.message}">${details}</${problem.element}>`
      : markup`<system-out>${details}</system-out>`;
  const place = file !== undefined && markup` file="${file}"`;
  const rows = cases.map(
    (each) =>
      markup`    <testcase classname="${name}" name="${each.name}"${filesOnCases && place}>\n      ${body(each)}\n    </testcase>\n`,
  );
  return markup`  <testsuite name="${name}"${place} ${counts(cases)}>\n${rows}  </testsuite>\n`;
}

const skippedCase = ({ message }: SkippedFile): JunitCase => ({
  name: 'can be read',
  problem: { element: 'error', message },
  details: message,
});

/** A suite for each model, and a case for each property, and one for the built-in checks if they count. */
export function junitReport({ models, skipped = [] }: Report, filesOnCases = true): string {
  const suites = [
    ...models.map((model) => ({ name: model.name, file: model.file, cases: casesOf(model) })),
    ...skipped.map((each) => ({ name: each.file, file: each.file, cases: [skippedCase(each)] })),
  ];
  const all = suites.flatMap(({ cases }) => cases);
  const body = suites.map(({ name, file, cases }) => suite(name, file, cases, filesOnCases));
  return markup`<?xml version="1.0" encoding="UTF-8"?>\n<testsuites name="kripkit" ${counts(all)}>\n${body}</testsuites>\n`
    .text;
}
