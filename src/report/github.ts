import type { Source } from '../automaton/source.js';
import { inert, palette } from './terminal-text.js';
import { findingLines, propertyLines, summaryLine } from './text.js';
import type { ModelReport, PropertyReport, Report } from './types.js';

const PLAIN = palette(false);

const encoded = (text: string, special: RegExp) => text.replace(special, (character) => encodeURIComponent(character));

function annotation(
  level: 'error' | 'warning',
  title: string,
  place: Partial<Source>,
  lines: readonly string[],
): string {
  const fields = Object.entries({ file: place.file, line: place.line, col: place.column, title });
  const parameters = fields.flatMap(([key, value]) =>
    value === undefined ? [] : `${key}=${encoded(inert(String(value)), /[%:,]/g)}`,
  );
  return `::${level} ${parameters.join(',')}::${encoded(lines.map(inert).join('\n'), /[%\n]/g)}`;
}

/** The last transition of the scenario is the nearest thing to the line at fault. */
function placeOf({ scenarios }: PropertyReport): Source | undefined {
  return scenarios[0]?.steps.flatMap(({ transitions }) => transitions).findLast(({ source }) => source)?.source;
}

function annotationsOf({ name, file, properties, findings, complete, notices }: ModelReport): string[] {
  const anywhere = file === undefined ? {} : { file };
  const verdicts = properties.flatMap((property) => {
    const { verdict, vacuous, assumed } = property;
    if (verdict === 'holds' && !vacuous && !assumed) return [];
    return annotation(
      verdict === 'holds' ? 'warning' : 'error',
      `${name}: ${property.name}`,
      placeOf(property) ?? anywhere,
      propertyLines(property, PLAIN),
    );
  });
  return [
    ...verdicts,
    ...findings.map((finding) =>
      annotation(
        finding.level,
        `${name}: ${finding.kind}`,
        finding.source ?? anywhere,
        findingLines(finding, PLAIN).slice(1),
      ),
    ),
    ...(complete ? [] : [annotation('warning', `${name}: not fully explored`, anywhere, notices)]),
  ];
}

/** Workflow commands, which GitHub Actions shows on the source lines. */
export function githubReport(report: Report): string {
  const skipped = (report.skipped ?? []).map(({ file, source, message }) =>
    annotation('error', 'Could not be read', source ?? { file }, [message]),
  );
  return `${[...report.models.flatMap(annotationsOf), ...skipped, summaryLine(report)].join('\n')}\n`;
}
