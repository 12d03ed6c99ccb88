// A folder run for one file, on the text in an editor's buffer.
import { existsSync } from 'node:fs';
import path from 'node:path';
import { KripkitError, messageOf } from '../automaton/errors.js';
import { displayPath, type Source } from '../automaton/source.js';
import { withText } from '../automaton/text-file.js';
import { SILENT } from '../explore/budget.js';
import type { Level } from '../findings/kind.js';
import { isSourceFile, mayHoldModels } from '../load/folder.js';
import { problemsOf } from '../report/problems.js';
import { triggerText } from '../report/step-text.js';
import { inert } from '../report/terminal-text.js';
import { Baseline } from '../run/baseline.js';
import { checkJobNow } from '../run/check-job.js';
import { nearestConfig, noConfig, readConfig } from '../run/config.js';
import { globsTest } from '../run/globs.js';
import { mergedMachines } from '../run/merge.js';
import { linesOf } from '../run/unused-ignores.js';
import type { Scenario } from '../trace/scenario.js';

/** Someone is typing. */
const EDITOR_LIMITS = { maxStates: 20_000, timeout: 5 };
const MOST_STEPS = 12;

export interface LintMessage {
  level: Level;
  message: string;
  line: number;
  column: number;
}

/** What is written in another file is shown on `line` of this one. */
function placed(file: string, level: Level, text: string, source: Source | undefined, line = 1): LintMessage {
  if (source?.file === displayPath(file))
    return { level, message: inert(text), line: source.line, column: source.column };
  return { level, message: inert(source ? `${source.file}:${source.line}: ${text}` : text), line, column: 1 };
}

const ofError = (file: string, { message, hint, source }: KripkitError) =>
  placed(file, 'error', [message, hint].filter(Boolean).join(' '), source);

function stepsText(scenario: Scenario | undefined): string {
  const steps = scenario?.steps.map(triggerText) ?? [];
  return steps.length
    ? ` Steps: ${[...steps.slice(0, MOST_STEPS), ...(steps.length > MOST_STEPS ? ['…'] : [])].join(' → ')}`
    : '';
}

function messagesFor(file: string): LintMessage[] {
  const configFile = nearestConfig(file);
  const config = configFile === undefined ? noConfig() : readConfig(configFile);
  if (globsTest(config.exclude, config.folder)(file)) return [];
  const job = { file, isNamed: false, machines: config.machines.filter((each) => each.file === file) };
  const run = { selection: {}, defaults: {}, limits: EDITOR_LIMITS, overrides: {}, formulas: [], identifies: false };
  const result = checkJobNow(job, run, SILENT);
  const machines = mergedMachines([result], config);
  if (config.baseline && existsSync(config.baseline)) Baseline.read(config.baseline).apply(machines, []);

  const problems = machines.flatMap((machine) => {
    const { first, last } = linesOf(machine, displayPath(file));
    return problemsOf(machine.report)
      .filter(({ rule }) => rule !== 'weak-pass' && !(rule === 'not-fully-explored' && machine.report.advisory))
      .map(({ rule, level, message, source, scenarios }) =>
        placed(file, level, `${rule}: ${message}${stepsText(scenarios[0])}`, source, last ? first : 1),
      );
  });
  return [...result.errors.map((error) => ofError(file, error)), ...problems];
}

export function lint(named: string, text: string): LintMessage[] {
  if (!isSourceFile(named) || !mayHoldModels(text)) return [];
  const file = path.resolve(named);
  try {
    return withText(file, text, () => messagesFor(file));
  } catch (error) {
    // An error that is thrown would stop ESLint for every file.
    if (error instanceof KripkitError) return [ofError(file, error)];
    return [
      placed(file, 'error', `kripkit failed on this file, which is a bug in kripkit: ${messageOf(error)}`, undefined),
    ];
  }
}
