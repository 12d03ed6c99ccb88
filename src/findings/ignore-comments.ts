// `// kripkit-ignore KIND: reason`, on a finding's line or the line above.
import { cached } from '../automaton/lazy.js';
import type { Source } from '../automaton/source.js';
import { textIfReadable } from '../automaton/text-file.js';
import type { Finding, Suppressed } from './finding.js';

const MARK = 'kripkit-ignore';
/** Strings are matched too, so that a mark inside one is passed over. */
const STRING_OR_COMMENT = new RegExp(
  String.raw`"[^"]*"|'[^']*'|\x60[^\x60]*\x60|(?:\/\/+|\/\*+|#|^\s*\*)\s*${MARK}(?![\w-])(.*?)(?:\*\/|$)`,
  'g',
);
const KINDS_AND_REASON = /^\s*([\w-]+(?:\s*,\s*[\w-]+)*)?[\s:–—-]*(.*)/;

/** One kind that a comment names. The kind is as written, and may be none. */
export interface IgnoreComment {
  kind: string;
  reason: string;
  source: Source;
  /** The next line that is not such a comment. */
  nextLine: number;
}

export function ignoreCommentsIn(file: string): IgnoreComment[] {
  const text = textIfReadable(file);
  const lines = text.includes(MARK) ? text.split('\n') : [];
  const comments: IgnoreComment[] = [];
  for (let line = lines.length, nextLine = line + 1; line > 0; line--) {
    const written = lines[line - 1]!;
    const match = written.includes(MARK)
      ? [...written.matchAll(STRING_OR_COMMENT)].find(([, rest]) => rest !== undefined)
      : undefined;
    if (match) {
      const [, kinds = '', reason = ''] = KINDS_AND_REASON.exec(match[1]!)!;
      const source = { file, line, column: match.index + 1 };
      for (const kind of new Set(kinds.split(',').map((each) => each.trim())))
        comments.push({ kind, reason: reason.trim(), source, nextLine });
    }
    if (!match || /[^\s{]/.test(written.slice(0, match.index))) nextLine = line;
  }
  return comments.sort((a, b) => a.source.line - b.source.line);
}

/** Moves aside the findings that a comment silences. */
export function silence(all: readonly Finding[]): { findings: Finding[]; suppressed: Suppressed[] } {
  const files = new Map<string, IgnoreComment[]>();
  const silencers = new Map<Finding, IgnoreComment>();
  const commentsFor = ({ kind, source }: Finding) =>
    source ? cached(files, source.file, () => ignoreCommentsIn(source.file)).filter((each) => each.kind === kind) : [];
  const assign = (find: (finding: Finding) => IgnoreComment | undefined) => {
    for (const finding of all) {
      const comment = silencers.get(finding) ?? find(finding);
      if (comment) silencers.set(finding, comment);
    }
  };

  assign((finding) => commentsFor(finding).find(({ source }) => source.line === finding.source!.line));
  // A comment at the end of a line that it silences is not also about the next one.
  const spent = new Set(silencers.values());
  assign((finding) => commentsFor(finding).find((each) => each.nextLine === finding.source!.line && !spent.has(each)));
  // The states inside an unreachable state go with it.
  const unreachable = [...silencers].filter(([{ kind }]) => kind === 'unreachable-state');
  assign(
    ({ kind, subject }) =>
      unreachable.find(([outer]) => outer.kind === kind && subject.startsWith(`${outer.subject}.`))?.[1],
  );

  return {
    findings: all.filter((finding) => !silencers.has(finding)),
    suppressed: all.flatMap((finding) => {
      const comment = silencers.get(finding);
      if (!comment) return [];
      return {
        ...finding,
        by: 'comment' as const,
        comment: comment.source,
        ...(comment.reason && { reason: comment.reason }),
      };
    }),
  };
}
