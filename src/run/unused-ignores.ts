import type { Checked } from '../api/check-model.js';
import type { Source } from '../automaton/source.js';
import { suggest } from '../automaton/suggest.js';
import type { Options } from '../engines/options.js';
import type { Finding } from '../findings/finding.js';
import { type IgnoreComment, ignoreCommentsIn } from '../findings/ignore-comments.js';
import { FINDING_KINDS } from '../findings/kinds/index.js';
import { unusedIgnore } from '../findings/kinds/unused-ignore.js';
import type { ModelReport } from '../report/types.js';

export interface Machine {
  report: ModelReport;
  options: Options;
}

const keyOf = (kind: string, { file, line }: Source) => `${kind} ${line} ${file}`;

const usedIn = (reports: readonly ModelReport[]) =>
  new Set(
    reports.flatMap(({ suppressed = [] }) =>
      suppressed.flatMap(({ kind, comment }) => (comment ? keyOf(kind, comment) : [])),
    ),
  );

/** The first and last line of a file on which a machine's states and transitions are written. */
export function linesOf({ chart }: Checked, file: string): { first: number; last: number } {
  const places = [...chart.states, ...chart.transitions].map(({ locate }) => locate());
  const lines = places.flatMap((place) => (place?.file === file ? place.line : []));
  return {
    first: lines.reduce((a, b) => Math.min(a, b), Number.POSITIVE_INFINITY),
    last: lines.reduce((a, b) => Math.max(a, b), 0),
  };
}

function findingFor({ kind, source }: IgnoreComment): Finding {
  const kinds: string[] = FINDING_KINDS.map(({ name }) => name);
  const hint = kinds.includes(kind) ? undefined : suggest(kind, kinds, 'kinds');
  const message = unusedIgnore.sentence({ subject: kind, locate: () => source, hint });
  return { kind: unusedIgnore.name, level: unusedIgnore.level, subject: kind, message, source };
}

/** Only a whole search from the start shows that a finding is absent. */
export const isConclusive = ({ report, options }: Machine) => report.complete && options.from === undefined;

/**
 * Reports the comments of the machines' files that silence nothing. One outside every machine's lines is judged only
 * if these are `all` the machines of its file.
 */
export function addUnusedIgnores(machines: readonly (Machine & Checked)[], all: boolean): void {
  for (const file of new Set(machines.flatMap(({ report }) => report.file ?? []))) {
    const comments = ignoreCommentsIn(file);
    if (comments.length === 0) continue;
    const used = usedIn(machines.map(({ report }) => report));
    const spans = machines.map((machine) => ({ machine, ...linesOf(machine, file) }));
    for (const comment of comments.filter(({ kind, source }) => !used.has(keyOf(kind, source)))) {
      const around = spans.filter(({ first, last }) => first <= comment.nextLine && comment.source.line <= last);
      const owners = around.length || !all ? around : spans;
      if (!owners.every(({ machine }) => isConclusive(machine))) continue;
      const owner = owners.find(({ last }) => comment.source.line <= last) ?? owners.at(-1);
      owner?.machine.report.findings.push(findingFor(comment));
    }
  }
}

/** A machine of another file may use a comment too, as a parent does for its child's states. */
export function dropIgnoresUsedElsewhere(reports: readonly ModelReport[]): void {
  const used = usedIn(reports);
  const isUsed = ({ kind, subject, source }: Finding) =>
    kind === unusedIgnore.name && used.has(keyOf(subject, source!));
  for (const report of reports) report.findings = report.findings.filter((finding) => !isUsed(finding));
}
