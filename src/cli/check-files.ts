// The files that `check` may write beside its report. Most runs write none, and never load this.
import { existsSync, readFileSync } from 'node:fs';
import { KripkitError } from '../automaton/errors.js';
import { displayPath } from '../automaton/source.js';
import { isFolder } from '../load/project-files.js';
import { htmlReport, PAGE_SIGNATURE } from '../report/html/page.js';
import type { Report } from '../report/types.js';
import type { MachineResult } from '../run/check-job.js';
import { writeOutput } from './output-file.js';

export { emitTest } from './emit-test.js';

/** An earlier report page is replaced, and nothing else is. */
export function refuseToLoseFiles({ html, emitTest }: { html?: string; emitTest?: string }): void {
  const isPage = (file: string) =>
    !isFolder(file) && readFileSync(file, 'latin1').slice(0, 200).includes(PAGE_SIGNATURE);
  const taken = [html && existsSync(html) && !isPage(html) && html, emitTest && existsSync(emitTest) && emitTest].find(
    Boolean,
  );
  if (taken)
    throw new KripkitError('bad-file', `${displayPath(taken)} already exists, and was left as it is.`, {
      hint: 'Choose another name.',
    });
}

export async function writePage(file: string, report: Report, results: readonly MachineResult[]): Promise<void> {
  const charts = results.map(({ chart }) => chart);
  writeOutput(file, await htmlReport(report, charts), true);
}
