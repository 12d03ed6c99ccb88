import type { Chart } from '../automaton/chart.js';
import { once } from '../automaton/lazy.js';
import type { Model } from '../automaton/model.js';
import type { Engine, EngineResult } from '../engines/engine.js';
import { checkWith, engineFor, loadEngineFor } from '../engines/index.js';
import type { Settings } from '../engines/settings.js';
import { distinctUnknowns } from '../engines/summary.js';
import type { Controls } from '../explore/budget.js';
import type { Finding } from '../findings/finding.js';
import { findingsOf } from '../findings/findings-of.js';
import { silence } from '../findings/ignore-comments.js';
import type { ModelReport } from '../report/types.js';
import { checkAttempts } from './attempts.js';

/** A report, with the chart that a drawing of it needs. */
export interface Checked {
  report: ModelReport;
  chart: Chart;
}

/** Finding a line means parsing TypeScript, which a passing test should not wait for. So `findings` is filled in when first read. */
function withFindings(report: ModelReport, findings: () => Finding[]): ModelReport {
  const silenced = once(() => {
    const parts = silence(findings());
    return { ...parts, suppressed: parts.suppressed.length ? parts.suppressed : undefined };
  });
  const lazy = (key: 'findings' | 'suppressed') => {
    const settle = (value: unknown) => Object.defineProperty(report, key, { value, writable: true })[key];
    return { get: () => settle(silenced()[key]), set: settle, enumerable: true, configurable: true };
  };
  return Object.defineProperties(report, {
    findings: lazy('findings'),
    suppressed: lazy('suppressed'),
    [Symbol.for('nodejs.util.inspect.custom')]: { value: () => ({ ...report }) },
  });
}

/** Puts an engine's verdicts together with the built-in findings in what it saw. */
export function reportOf(model: Model, { scheme, engine, guards, failOn }: Settings, result: EngineResult): Checked {
  const { name, kind, file } = model;
  const { states, kripkeStates, complete, coverage, properties } = result;
  const report: ModelReport = {
    name,
    kind,
    ...(file !== undefined && { file }),
    scheme,
    engine,
    guards,
    states,
    ...(kripkeStates !== undefined && { kripkeStates }),
    ...(result.registers && { registers: result.registers }),
    complete,
    notices: [...new Set([...(model.notices ?? []), ...result.notices])],
    assumptions: [...new Set(result.assumptions)],
    unknowns: distinctUnknowns(result.unknowns),
    findings: [],
    ...(failOn && { failOn }),
    properties,
  };
  return { report: withFindings(report, findingsOf(coverage, model)), chart: coverage.automaton.chart() };
}

const checkBy = (engine: Engine, whole: Model, given: Settings, controls: Controls): Checked =>
  checkAttempts(whole, given, (model, settings) =>
    reportOf(model, settings, checkWith(engine, model, settings, controls)),
  );

/** Checks a model with any engine that needs no WebAssembly. */
export function checkModel(model: Model, settings: Settings, controls: Controls): Checked {
  return checkBy(engineFor(settings), model, settings, controls);
}

/** Checks a model with any engine. */
export async function checkModelAsync(model: Model, settings: Settings, controls: Controls): Promise<Checked> {
  return checkBy(await loadEngineFor(settings), model, settings, controls);
}
