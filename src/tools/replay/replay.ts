import { KripkitError, messageOf } from '../../automaton/errors.js';
import { fromJsonObject, type JsonObject, type JsonValue, tagOf, toJsonObject } from '../../automaton/json-value.js';
import type { Observation } from '../../automaton/real-actor.js';
import { isRecord } from '../../automaton/records.js';
import { showValue } from '../../automaton/show-value.js';
import type { StepEvent } from '../../automaton/step.js';
import type { Subject } from '../../engines/settings.js';
import type { Scenario, ScenarioState, ScenarioStep } from '../../trace/scenario.js';

type Expected = Pick<ScenarioState, 'state' | 'crashed'> &
  Partial<Pick<ScenarioStep, 'context' | 'actions' | 'inputs'>>;
type ExpectedStep = Expected & Pick<ScenarioStep, 'event' | 'label' | 'time'> & { transitions?: readonly unknown[] };

/** A scenario from a report. Context, actions and transitions may be left out, and are then not compared. */
export type Replayable = Partial<Omit<Scenario, 'start' | 'steps'>> & {
  start: Expected;
  steps: readonly ExpectedStep[];
};

export interface Replay {
  /** Whether a real actor takes every step just as the scenario says. */
  matches: boolean;
  /** The first step at which it does not. Steps count from 1, and 0 is the start. */
  difference?: { step: number; message: string };
  /** The message of the error that the actor crashed with, if it did. */
  crash?: string;
}

/** Whatever the scenario does not know, or cannot write down, may be anything. */
function covers(expected: JsonValue | undefined, actual: JsonValue | undefined): boolean {
  if (typeof expected !== 'object' || expected === null) return expected === actual;
  const tag = Array.isArray(expected) ? undefined : tagOf(expected);
  if (tag === '$unknown' || tag === '$opaque') return true;
  if (typeof actual !== 'object' || actual === null || Array.isArray(expected) !== Array.isArray(actual)) return false;
  const [wanted, found] = [expected as JsonObject, actual as JsonObject];
  if (tag === '$set' || tag === '$map') {
    const [members, others] = [wanted[tag], found[tag]] as [JsonValue[], JsonValue[] | undefined];
    return (
      members.length === others?.length && members.every((member) => others.some((other) => covers(member, other)))
    );
  }
  return Object.keys({ ...wanted, ...found }).every((key) => covers(wanted[key], found[key]));
}

const listed = (names: readonly string[]) => names.join(', ') || 'nothing';

function stateDifference({ state }: Expected, { leaves, childLeaves }: Observation): string | undefined {
  const isActive = (leaf: string) => leaves.includes(leaf) || childLeaves.some((own) => leaf.endsWith(`.${own}`));
  if (leaves.every((leaf) => state.includes(leaf)) && state.every(isActive)) return undefined;
  return `the machine is in ${listed([...new Set([...leaves, ...childLeaves])])}, not in ${listed(state)}`;
}

function contextDifference({ context = {} }: Expected, seen: Observation): string | undefined {
  const actual = toJsonObject(seen.context);
  // A field with a dot in its name is a child's.
  const field = Object.keys(context).find(
    (key) =>
      (!key.includes('.') || key in actual) &&
      !covers(context[key], actual[key] ?? (key in actual ? null : { $undefined: true })),
  );
  return field === undefined
    ? undefined
    : `context.${field} is ${showValue(actual[field])}, not ${showValue(context[field])}`;
}

/** Inline actions go by the key that they are written under, and scenarios leave them out. */
const UNNAMED = ['actions', 'entry', 'exit', '(anonymous)', 'anonymous'];

function actionDifference(expected: Expected, seen: Observation): string | undefined {
  const actions = expected.actions?.filter((action) => !seen.unseenActions.has(action));
  const performed = seen.actions.filter((action) => !UNNAMED.includes(action) || actions?.includes(action));
  if (!actions || JSON.stringify(actions) === JSON.stringify(performed)) return undefined;
  return `the machine does ${listed(performed)}, not ${listed(actions)}`;
}

function differenceOf(expected: ExpectedStep, seen: Observation): string | undefined {
  if (seen.obstacle) return seen.obstacle;
  if (expected.crashed) return seen.crash ? undefined : 'the machine does not crash';
  if (seen.crash) return `the machine crashes: ${messageOf(seen.crash.error)}`;
  if (expected.transitions?.length && !seen.firedTransition) return `${expected.event?.type} fires no transition`;
  return stateDifference(expected, seen) ?? contextDifference(expected, seen) ?? actionDifference(expected, seen);
}

function isPlace(place: unknown): boolean {
  if (!isRecord(place)) return false;
  const { state, actions = [], context = {}, inputs = {}, event = { type: '' }, time = 0 } = place;
  const isNames = (names: unknown) => Array.isArray(names) && [...names].every((name) => typeof name === 'string');
  return (
    [state, actions].every(isNames) && [context, inputs].every(isRecord) && isEvent(event) && Number.isFinite(time)
  );
}

function isEvent(event: unknown): boolean {
  try {
    return isRecord(event) && typeof fromJsonObject(event as JsonObject).type === 'string';
  } catch {
    // A tag such as $set holds something that it cannot stand for.
    return false;
  }
}

function assertReplayable(scenario: unknown): void {
  const { start, steps, until = 0 } = isRecord(scenario) ? scenario : {};
  if (Array.isArray(steps) && [start, ...steps].every(isPlace) && Number.isFinite(until)) return;
  throw new KripkitError('bad-option', 'That is not a scenario.', {
    hint: 'Take one from a report, as in report.properties[0].scenarios[0].',
  });
}

export function replaySubject({ model, options }: Subject, scenario: Replayable): Replay {
  if (!model.realActor)
    throw new KripkitError('unsupported', `Only an XState machine can be replayed, and ${model.name} is not one.`);
  assertReplayable(scenario);
  const { start, steps } = scenario;
  const driver = model.realActor([start, ...steps].flatMap(({ inputs = {} }) => Object.keys(inputs)));
  try {
    let crash: Pick<Replay, 'crash'> = {};
    const differs = (step: number, when: string, what: string): Replay => ({
      matches: false,
      difference: { step, message: `${when}, ${what}.` },
      ...crash,
    });
    for (const [step, expected] of ([start, ...steps] as ExpectedStep[]).entries()) {
      const { event, label, time, inputs = {} } = expected;
      if (step > 0 && !event) continue;
      const early = step > 0 && time !== undefined ? driver.waitUntil(time) : undefined;
      if (early) return differs(step, `At step ${step}`, early);
      const seen = event
        ? driver.step(fromJsonObject(event) as StepEvent, label, inputs)
        : driver.start(options.input, inputs);
      if (seen.crash) crash = { crash: messageOf(seen.crash.error) };
      const difference = differenceOf(expected, seen);
      if (difference) return differs(step, step ? `At step ${step}` : 'At the start', difference);
    }
    const early = scenario.until === undefined ? undefined : driver.waitUntil(scenario.until);
    return early ? differs(steps.length, 'After the last step', early) : { matches: true, ...crash };
  } finally {
    driver.stop();
  }
}
