import { readCharts } from '../../../../adapters/xstate/source/index.js';
import { checkModel } from '../../../../src/api/check-model.js';
import { settingsFor } from '../../../../src/engines/settings.js';
import { SILENT } from '../../../../src/explore/budget.js';
import { project } from '../../../code/project/project.js';

export const IMPORTS =
  "import { actions, and, assign, cancel, createMachine, enqueueActions, fromCallback, fromPromise, Machine, not, raise, send, sendTo, setup, stateIn } from 'xstate';";

/** The charts of `main.ts`, or of the first file given. A bare text gets XState's imports on its first line. */
export function chartsOf(files: string | Record<string, string>) {
  const all = typeof files === 'string' ? { 'main.ts': IMPORTS + files } : files;
  return readCharts(project(all)(Object.keys(all)[0]));
}

/** Checks a model. Findings are `kind subject`, and a verdict that rests on an unknown ends in `?`. */
export function check(model, ...properties: string[]) {
  const { report } = checkModel(model, settingsFor({ model, options: { properties } }), SILENT);
  return {
    report,
    notices: model.notices.join('\n'),
    findings: report.findings.map(({ kind, subject }) => `${kind} ${subject}`),
    verdicts: report.properties.map(({ verdict, assumed }) => verdict + (assumed ? '?' : '')),
  };
}

export const checked = (files, ...properties: string[]) => check(chartsOf(files)[0], ...properties);
