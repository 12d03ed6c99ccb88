import { showFields } from '../automaton/show-value.js';
import { plural, shorten } from '../automaton/words.js';
import type { Scenario, ScenarioState, ScenarioStep } from '../trace/scenario.js';
import { arrivals, contextChanges, inputsText, statesText, triggerText } from './step-text.js';
import { inert, type Palette, widthOf } from './terminal-text.js';

const STEPS_AT_EACH_END = 15;
/** A wider cell pushes the rest of its own row aside, not every row. */
const WIDEST_COLUMN = 44;
const LONGEST_START = 100;

function sourcesOf({ transitions }: ScenarioStep): string {
  const sources = transitions.flatMap(({ source }) => source ?? []);
  const places = sources.filter(
    (source, i) => sources.findIndex((other) => other.file === source.file && other.line === source.line) === i,
  );
  return places.map(({ file, line }, i) => (places[i - 1]?.file === file ? line : `${file}:${line}`)).join(', ');
}

const actionsText = (actions: readonly string[] = []) => (actions.length ? `does ${actions.join(', ')}` : '');

function cellsOf(before: ScenarioState, step: ScenarioStep): string[] {
  const reached = arrivals(before, step);
  const effects = [...contextChanges(before.context, step.context), actionsText(step.actions)].filter(Boolean);
  return [triggerText(step), reached.length ? `→ ${statesText(reached)}` : '', effects.join('; '), sourcesOf(step)].map(
    inert,
  );
}

function startText({ state, context, inputs, actions }: Scenario['start']): string {
  const memory = Object.keys(context).length ? shorten(showFields(context), LONGEST_START) : '';
  return inert(
    [shorten(statesText(state), LONGEST_START) || '(start)', inputsText(inputs), memory, actionsText(actions)]
      .filter(Boolean)
      .join('  '),
  );
}

/** A scenario as a table: one row a step, with only what changed. Lines are not indented. */
export function scenarioLines({ start, steps, loop }: Scenario, { dim, yellow }: Palette): string[] {
  const isShown = (i: number) =>
    steps.length <= 2 * STEPS_AT_EACH_END + 5 ||
    i < STEPS_AT_EACH_END ||
    i >= steps.length - STEPS_AT_EACH_END ||
    i === loop;
  const rows = steps.flatMap((step, i) =>
    isShown(i) ? [{ index: i, cells: cellsOf(steps[i - 1] ?? start, step) }] : [],
  );
  const widths = [0, 1, 2].map((column) =>
    Math.max(
      0,
      ...rows.map(({ cells }) => widthOf(cells[column]!)).map((width) => (width > WIDEST_COLUMN ? 1 : width)),
    ),
  );
  const digits = String(steps.length).length;
  const margin = ' '.repeat(digits + 2);

  const lines = [margin + startText(start)];
  rows.forEach(({ index, cells }, row) => {
    const skipped = index - (rows[row - 1]?.index ?? -1) - 1;
    if (skipped) lines.push(dim(`${margin}… ${plural(skipped, 'more step')} (--format json lists them all)`));
    if (index === loop) lines.push(yellow(`${'↻'.padStart(digits)}  from here on, again and again:`));
    const padded = widths.flatMap((width, column) =>
      width ? [cells[column] + ' '.repeat(Math.max(0, width - widthOf(cells[column]!)))] : [],
    );
    const number = String(index + 1).padStart(digits);
    lines.push(
      [loop !== null && index >= loop ? yellow(number) : number, ...padded, dim(cells[3]!)].join('  ').trimEnd(),
    );
  });
  if (loop === steps.length) lines.push(yellow(`${'↻'.padStart(digits)}  and there it stays for ever`));
  return lines;
}
