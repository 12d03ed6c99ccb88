// SARIF 2.1.0. Suppressed findings are left out, since GitHub would show them as open alerts.
import { createHash } from 'node:crypto';
import { pathToFileURL } from 'node:url';
import type * as Sarif from 'sarif';
import type { Source } from '../automaton/source.js';
import { FINDING_KINDS } from '../findings/kinds/index.js';
import type { Scenario } from '../trace/scenario.js';
import { fileFrom, OTHER_RULES, type Problem, problemsOf } from './problems.js';
import { arrivals, contextChanges, statesText, triggerText } from './step-text.js';
import { inert, toJsonText } from './terminal-text.js';
import type { Report } from './types.js';

const ROOT_ID = '%SRCROOT%';

const RULES = [...FINDING_KINDS, ...Object.entries(OTHER_RULES).map(([name, rule]) => ({ name, ...rule }))];

/** In a message, braces mark a placeholder and `[text](target)` is a link. */
function message(text: string): Sarif.Message {
  const unlinked = text.includes('](') ? text.replace(/[\\[\]]/g, '\\$&') : text;
  return { text: inert(unlinked).replace(/[{}]/g, '$&$&') };
}

function locationOf({ file, line = 1, column }: Partial<Source>, root: string): Sarif.Location {
  if (file === undefined) return {};
  const uri = fileFrom(root, file).split('/').map(encodeURIComponent).join('/');
  const region = { startLine: line, ...(column && { startColumn: column }) };
  return { physicalLocation: { artifactLocation: { uri, uriBaseId: ROOT_ID }, region } };
}

/** A step that has no line of its own stands at `fallback`. */
function codeFlowOf({ start, steps, loop, summary }: Scenario, fallback: Sarif.Location, root: string): Sarif.CodeFlow {
  const locations = steps.map((step, index) => {
    const before = steps[index - 1] ?? start;
    const source = step.transitions.find((each) => each.source)?.source;
    const move = `${triggerText(step)} → ${statesText(arrivals(before, step)) || '(stays)'}`.trim();
    const parts = [move, ...contextChanges(before.context, step.context), index === loop && 'the loop starts here'];
    const text = message(parts.filter(Boolean).join(', '));
    return { location: { ...(source ? locationOf(source, root) : fallback), message: text } };
  });
  const atStart = { location: { ...fallback, message: message(`At the start: ${statesText(start.state)}`) } };
  return {
    ...(summary && { message: message(summary) }),
    threadFlows: [{ locations: steps.length ? locations : [atStart] }],
  };
}

function resultOf(problem: Problem, root: string, seen: Map<string, number>): Sarif.Result {
  const { model, rule, level, subject, source, scenarios } = problem;
  const place = locationOf(source ?? { file: model.file }, root);
  const identity = JSON.stringify([model.file && fileFrom(root, model.file), model.name, rule, subject]);
  seen.set(identity, (seen.get(identity) ?? 0) + 1);
  const fingerprint = `${createHash('sha256').update(identity).digest('hex').slice(0, 32)}:${seen.get(identity)}`;
  return {
    ruleId: rule,
    ruleIndex: RULES.findIndex(({ name }) => name === rule),
    level,
    message: message(`${model.name}: ${problem.message}`),
    locations: [{ ...place, logicalLocations: [{ name: model.name }] }],
    partialFingerprints: { 'kripkit/v1': fingerprint },
    ...(scenarios.length > 0 && { codeFlows: scenarios.map((each) => codeFlowOf(each, place, root)) }),
  };
}

/** Paths are from `root`, the repository's. */
export function sarifReport({ models, skipped = [], notices = [] }: Report, root: string, version: string): string {
  const seen = new Map<string, number>();
  const rules = RULES.map(({ name, level, summary }) => ({
    id: name,
    shortDescription: { text: `${summary}.` },
    defaultConfiguration: { level },
  }));
  const toolExecutionNotifications: Sarif.Notification[] = [
    ...skipped.map(({ file, source, message: text }) => ({
      level: 'error' as const,
      message: message(text),
      locations: [locationOf(source ?? { file }, root)],
    })),
    ...notices.map((text) => ({ level: 'note' as const, message: message(text) })),
  ];
  const run: Sarif.Run = {
    tool: { driver: { name: 'kripkit', version, rules } },
    originalUriBaseIds: { [ROOT_ID]: { uri: pathToFileURL(root).href.replace(/\/?$/, '/') } },
    columnKind: 'utf16CodeUnits',
    invocations: [{ executionSuccessful: skipped.length === 0, toolExecutionNotifications }],
    results: models.flatMap(problemsOf).map((problem) => resultOf(problem, root, seen)),
  };
  return toJsonText({
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [run],
  } satisfies Sarif.Log);
}
