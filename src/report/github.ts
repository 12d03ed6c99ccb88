import type { Source } from '../automaton/source.js';
import type { Level } from '../findings/kind.js';
import { fileFrom, problemsOf } from './problems.js';
import { inert } from './terminal-text.js';
import { summaryLine } from './text.js';
import type { Report } from './types.js';

/** GitHub puts no more annotations of one level on the source, for each step of a job. */
const MOST_SHOWN = 10;

interface Annotation {
  level: Level;
  title: string;
  place: Partial<Source>;
  lines: readonly string[];
}

const encoded = (text: string, special: RegExp) => text.replace(special, (character) => encodeURIComponent(character));

function command({ level, title, place, lines }: Annotation, root: string): string {
  const file = place.file === undefined ? undefined : fileFrom(root, place.file);
  const fields = Object.entries({ file, line: place.line, col: place.column, title });
  const parameters = fields.flatMap(([key, value]) =>
    value === undefined ? [] : `${key}=${encoded(inert(String(value)), /[%:,]/g)}`,
  );
  // The log shows only the message.
  const head = [[file, place.line].filter(Boolean).join(':'), title].filter(Boolean).join('  ');
  return `::${level} ${parameters.join(',')}::${encoded([head, ...lines].map(inert).join('\n'), /[%\n]/g)}`;
}

/** Workflow commands, which GitHub Actions shows on the source lines. It takes paths from `root`, the repository's. */
export function githubReport(report: Report, root: string): string {
  const annotations: Annotation[] = [
    ...(report.skipped ?? []).map(({ file, source, message }) => ({
      level: 'error' as const,
      title: 'Could not be read',
      place: source ?? { file },
      lines: [message],
    })),
    ...report.models.flatMap(problemsOf).map(({ model, level, title, source, lines }) => ({
      level,
      title: `${model.name}: ${title}`,
      place: source ?? (model.file === undefined ? {} : { file: model.file }),
      lines,
    })),
  ];
  const notices = (report.notices ?? []).map((notice) => `::notice::${encoded(inert(notice), /%/g)}`);
  for (const level of ['error', 'warning']) {
    const count = annotations.filter((each) => each.level === level).length;
    if (count > MOST_SHOWN)
      notices.push(
        `::notice::GitHub shows ${MOST_SHOWN} of the ${count} ${level}s as annotations. The log has them all.`,
      );
  }
  return `${[...annotations.map((each) => command(each, root)), ...notices, summaryLine(report)].join('\n')}\n`;
}
