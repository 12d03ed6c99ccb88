import { durationInWords } from '../automaton/duration.js';
import { type JsonObject, type JsonValue, tagOf } from '../automaton/json-value.js';
import { showFields, showValue } from '../automaton/show-value.js';
import { shorten } from '../automaton/words.js';
import type { ScenarioState, ScenarioStep } from '../trace/scenario.js';

const LONGEST_VALUE = 48;

const isContainer = (value: JsonValue | undefined): value is JsonObject =>
  typeof value === 'object' && value !== null && (Array.isArray(value) || !tagOf(value));

function changesAt(path: string, before: JsonValue | undefined, after: JsonValue | undefined): string[] {
  const [was, is] = [showValue(before), showValue(after)];
  if (was === is) return [];
  if (
    isContainer(before) &&
    isContainer(after) &&
    Array.isArray(before) === Array.isArray(after) &&
    before.length === after.length
  ) {
    const keys = [...new Set([...Object.keys(before), ...Object.keys(after)])];
    const inner = keys.flatMap((key) =>
      changesAt(Array.isArray(before) ? `${path}[${key}]` : `${path}.${key}`, before[key], after[key]),
    );
    if (inner.length <= 3) return inner;
  }
  return [`${path} ${shorten(was, LONGEST_VALUE)} → ${shorten(is, LONGEST_VALUE)}`];
}

/** What a step changed in memory, as `tries 0 → 1`. */
export function contextChanges(before: JsonObject, after: JsonObject): string[] {
  const field = (fields: JsonObject, key: string) => (Object.hasOwn(fields, key) ? fields[key] : undefined);
  return [...new Set([...Object.keys(before), ...Object.keys(after)])].flatMap((key) =>
    changesAt(key, field(before, key), field(after, key)),
  );
}

/** The unknown guards and inputs of a step, as `[isValid, not isLocked]`. */
export function inputsText(inputs: Record<string, boolean> = {}): string {
  const parts = Object.entries(inputs).map(([name, value]) => {
    return value ? name : `not ${/[ !]/.test(name) ? `(${name})` : name}`;
  });
  return parts.length ? `[${parts.join(', ')}]` : '';
}

/** The event with its payload, in plain words where it has any. */
export function triggerText({ event, label, time, inputs, transitions }: ScenarioStep): string {
  if (!event) return transitions.length ? '' : '(nothing happens)';
  const { type, actorId: _, ...known } = event;
  const payload = Object.entries(known).filter(([, value]) => showValue(value) !== 'unknown');
  const shown = payload.length ? shorten(showFields(Object.fromEntries(payload)), LONGEST_VALUE) : '';
  return [time !== undefined && `at ${durationInWords(time)}:`, label ?? type, shown, inputsText(inputs)]
    .filter(Boolean)
    .join(' ');
}

/** The states that a step arrives in: the new ones, or else those that it enters again. */
export function arrivals(before: ScenarioState, step: ScenarioStep): string[] {
  if (step.crashed) return ['(crashes)'];
  const moved = step.transitions.filter(({ component }) => component).map(({ to }) => to);
  const fresh = step.state.filter((leaf) => !before.state.includes(leaf) || moved.includes(leaf));
  // A circuit fires no transitions, and its states are the latches that are set.
  const cleared = step.transitions.length ? [] : before.state.filter((leaf) => !step.state.includes(leaf));
  if (cleared.length && step.event?.type === 'tick') return [...fresh, ...cleared.map((latch) => `!${latch}`)];
  if (fresh.length) return fresh;
  const within = (leaf: string) => step.transitions.some(({ to }) => leaf === to || leaf.startsWith(`${to}.`));
  return step.state.length === 1 ? step.state : step.state.filter(within);
}

/** Several states, with the path that they share written once: `form.{name.valid, mail.empty}`. */
export function statesText(names: readonly string[]): string {
  const [first = ''] = names;
  let shared = first.slice(0, first.lastIndexOf('.') + 1);
  while (!names.every((name) => name.startsWith(shared)))
    shared = shared.slice(0, shared.lastIndexOf('.', shared.length - 2) + 1).replace(/^\.$/, '');
  return names.length > 1 && shared
    ? `${shared}{${names.map((name) => name.slice(shared.length)).join(', ')}}`
    : names.join(', ');
}
