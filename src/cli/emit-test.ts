import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { KripkitError } from '../automaton/errors.js';
import { displayPath } from '../automaton/source.js';
import type { Subject } from '../engines/settings.js';
import { failingFindings, outcomeOf } from '../report/outcome.js';
import { type Access, type Regression, testFile } from '../report/test-file.js';
import type { MachineResult } from '../run/check-job.js';
import { replaySubject } from '../tools/replay/replay.js';
import { writeOutput } from './output-file.js';

export function accessTo({ model, origin }: Subject, testPath: string): Access {
  const file = origin?.file ?? model.file!;
  if (/\.(dot|gv)$/i.test(file))
    throw new KripkitError('unsupported', 'toVerify cannot read a DOT file.', {
      hint: 'Convert it with kripkit convert --to json first.',
    });
  const relative = path.relative(path.dirname(testPath), file).split(path.sep);
  const prefix = relative[0] === '..' ? '' : './';
  if (origin?.exportName !== undefined) {
    return {
      module:
        prefix +
        relative
          .join('/')
          .replace(/\.([cm]?)ts$/, '.$1js')
          .replace(/\.tsx$/, '.js'),
      exportName: origin.exportName,
    };
  }
  return {
    path: prefix + relative.map(encodeURIComponent).join('/'),
    machine: /\.[cm]?[jt]sx?$/.test(file) ? model.name : undefined,
  };
}

/** The test must repeat the options that came from the flags and the config. */
function regressionOf({ subject, options, report }: MachineResult, testPath: string): Regression {
  if (report.engine === 'bounded')
    throw new KripkitError('unsupported', 'toVerify cannot run the bounded engine, so no test was written.');
  const inSpec = subject.options as Record<string, unknown>;
  const added = Object.entries(options).filter(([key, value]) => !isDeepStrictEqual(value, inSpec[key]));
  const guards = subject.model.realActor && report.guards === 'free' ? { guards: 'free' } : {};
  const observed = Object.keys(options.observers ?? {});
  const failures = report.properties
    .filter(({ verdict }) => verdict === 'fails')
    .map((property) => ({
      // An observer has no formula, and is checked whenever its spec is.
      property: observed.includes(property.name) ? { ...property, formula: 'true' } : property,
      // A test that a scenario no longer happens is worth having only if it happens now. With no steps it always would.
      scenarios: property.scenarios.filter(
        (scenario) => subject.model.realActor && scenario.steps.length > 0 && replaySubject(subject, scenario).matches,
      ),
    }));
  return {
    name: report.name,
    access: accessTo(subject, testPath),
    options: { ...Object.fromEntries(added), ...guards },
    failures,
    hasErrors: failingFindings(report).length > 0,
  };
}

/** Writes a vitest file for what failed, and says what it did. */
export function emitTest(file: string, results: readonly MachineResult[]): string {
  const failed = results.filter(({ report }) => outcomeOf(report) === 'fails');
  if (failed.length === 0) return `Nothing fails, so ${displayPath(file)} was not written.`;
  writeOutput(file, testFile(failed.map((result) => regressionOf(result, file))));
  return `Wrote ${displayPath(file)}. Its tests fail until the machine is mended.`;
}
