import { repositoryOf } from '../load/project-files.js';
import { toJsonText } from '../report/terminal-text.js';
import { reportText } from '../report/text.js';
import type { Report } from '../report/types.js';
import { ownVersion } from '../run/version.js';
import type { Terminal } from './terminal.js';

/** These are read by a CI system, which would take an empty output for a pass. */
export const CI_FORMATS = ['junit', 'github', 'sarif'] as const;
export const FORMATS = ['text', 'json', ...CI_FORMATS] as const;

export interface FormatFlags {
  format: (typeof FORMATS)[number];
  junitFile?: boolean;
}

/** A checkout may have no `.git`, and GitHub then says where it is. */
const repositoryRoot = () => repositoryOf(process.cwd()) ?? process.env.GITHUB_WORKSPACE ?? process.cwd();

export async function formatted(
  report: Report,
  flags: FormatFlags,
  terminal: Terminal,
  hasFolder: boolean,
): Promise<string> {
  switch (flags.format) {
    case 'text':
      return reportText(report, terminal.colour.stdout, hasFolder, terminal.width.stdout);
    case 'json':
      return toJsonText(report);
    case 'junit':
      return (await import('../report/junit.js')).junitReport(report, flags.junitFile);
    case 'github':
      return (await import('../report/github.js')).githubReport(report, repositoryRoot());
    case 'sarif':
      return (await import('../report/sarif.js')).sarifReport(report, repositoryRoot(), ownVersion());
  }
}
