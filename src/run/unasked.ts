// A hand-written machine that a folder run found by itself. Nobody said that it is one, so it may only warn.
import { messageOf } from '../automaton/errors.js';
import { displayPath } from '../automaton/source.js';
import { plural } from '../automaton/words.js';
import { deadTransition } from '../findings/kinds/dead-transition.js';
import type { ModelReport } from '../report/types.js';

/**
 * Leaves out what is mostly noise on such machines: a transition that was only inferred and is never taken, and a
 * finding that needs unknown code to behave in a certain way.
 */
export function makeAdvisory(report: ModelReport): void {
  report.advisory = true;
  const findings = report.findings.filter(({ kind }) => kind !== deadTransition.name);
  report.findings = findings.filter(({ assumed }) => !assumed);
  const left = findings.length - report.findings.length;
  if (left > 0)
    report.notices.push(
      `Left out: ${plural(left, 'finding that rests', 'findings that rest')} on unknowns. Check the file by name to see all.`,
    );
}

/** `name` is absent where the file could not be searched. */
export function notCheckedNotice(file: string, name: string | undefined, error: unknown): string {
  const what =
    name === undefined ? `${displayPath(file)} may hold a hand-written machine, and` : `${displayPath(file)}#${name}`;
  return `${what} was not checked: ${messageOf(error).split('\n')[0]}`;
}
