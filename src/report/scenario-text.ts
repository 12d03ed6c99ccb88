import path from 'node:path';
import { showFields } from '../automaton/show-value.js';
import { plural, shorten } from '../automaton/words.js';
import type { Scenario, ScenarioState, ScenarioStep } from '../trace/scenario.js';
import { arrivals, contextChanges, inputsText, statesText, triggerText } from './step-text.js';
import { inert, type Palette, widthOf } from './terminal-text.js';
import { wrap } from './wrap.js';

const STEPS_AT_EACH_END = 15;
/** A wider cell pushes the rest of its own row aside, not every row. */
const WIDEST_COLUMN = 44;
const LONGEST_START = 100;

/** What is said of one step. `shortPlace` leaves out the folders. */
type Row = Record<'trigger' | 'target' | 'effects' | 'place' | 'shortPlace', string>;

export interface ScenarioLayout {
  width?: number;
  /** How many of the first steps were printed before, and where. */
  known?: { steps: number; where: string } | undefined;
  /** Set where the middle of a long scenario may not be left out. */
  isWhole?: boolean;
}

function sourcesOf({ transitions }: ScenarioStep, show: (file: string) => string): string {
  const sources = transitions.flatMap(({ source }) => source ?? []);
  const places = sources.filter(
    (source, i) => sources.findIndex((other) => other.file === source.file && other.line === source.line) === i,
  );
  return places.map(({ file, line }, i) => (places[i - 1]?.file === file ? line : `${show(file)}:${line}`)).join(', ');
}

const actionsText = (actions: readonly string[] = []) => (actions.length ? `does ${actions.join(', ')}` : '');

function rowOf(before: ScenarioState, step: ScenarioStep): Row {
  const reached = arrivals(before, step);
  const effects = [...contextChanges(before.context, step.context), actionsText(step.actions)].filter(Boolean);
  return {
    trigger: inert(triggerText(step)),
    target: reached.length ? inert(`→ ${statesText(reached)}`) : '',
    effects: inert(effects.join('; ')),
    place: inert(sourcesOf(step, String)),
    shortPlace: inert(sourcesOf(step, path.basename)),
  };
}

function startText({ state, context, inputs, actions }: Scenario['start']): string {
  const memory = Object.keys(context).length ? shorten(showFields(context), LONGEST_START) : '';
  return inert(
    [shorten(statesText(state), LONGEST_START) || '(start)', inputsText(inputs), memory, actionsText(actions)]
      .filter(Boolean)
      .join('  '),
  );
}

const padded = (text: string, width: number) => text + ' '.repeat(Math.max(0, width - widthOf(text)));

/** A line for each row, with these cells in columns. */
function table(rows: readonly Row[], columns: readonly (keyof Row)[], last: (row: Row) => string): string[] {
  const widths = columns.map((column) =>
    rows.map((row) => widthOf(row[column])).reduce((most, own) => Math.max(most, own > WIDEST_COLUMN ? 1 : own), 0),
  );
  return rows.map((row) =>
    [...columns.flatMap((column, i) => (widths[i] ? padded(row[column], widths[i]) : [])), last(row)]
      .join('  ')
      .trimEnd(),
  );
}

/** The lines of each row: a table if one fits, and otherwise with the effects, and if need be the target, underneath. */
function layOut(rows: readonly Row[], width: number, { dim }: Palette): string[][] {
  const fits = (line: string) => widthOf(line) <= width;
  for (const place of ['place', 'shortPlace'] as const) {
    const lines = table(rows, ['trigger', 'target', 'effects'], (row) => dim(row[place]));
    if (lines.every(fits)) return lines.map((line) => [line]);
  }
  const aligned = table(rows, ['trigger', 'target'], (row) => dim(row.shortPlace));
  const isAligned = aligned.every(fits);
  return rows.map(({ trigger, target, effects, shortPlace }, i) => {
    const head = isAligned ? aligned[i]! : [trigger, target].filter(Boolean).join('  ');
    const lines = fits(head) ? [head] : [trigger, target && `  ${target}`];
    const under = [...lines, effects && `  ${dim(effects)}`].filter(Boolean).flatMap((line) => wrap(line, width));
    if (isAligned || !shortPlace) return under;
    const flushRight = (line: string) => padded(`${line}  `, width - widthOf(shortPlace)) + dim(shortPlace);
    const roomy = under.findIndex((line) => fits(flushRight(line)));
    return roomy < 0
      ? [...under, ...wrap(`  ${dim(shortPlace)}`, width)]
      : under.with(roomy, flushRight(under[roomy]!));
  });
}

/** A scenario as a table: one row a step, with only what changed. Lines are not indented. */
export function scenarioLines(
  { start, steps, loop }: Scenario,
  paint: Palette,
  { width = Infinity, known, isWhole }: ScenarioLayout = {},
): string[] {
  const { dim, yellow } = paint;
  const first = known?.steps ?? 0;
  const isShown = (i: number) =>
    isWhole ||
    steps.length - first <= 2 * STEPS_AT_EACH_END + 5 ||
    i < first + STEPS_AT_EACH_END ||
    i >= steps.length - STEPS_AT_EACH_END ||
    i === loop;
  const shown = [...steps.keys()].slice(first).filter(isShown);
  const digits = String(steps.length).length;
  const margin = ' '.repeat(digits + 2);
  const rows = shown.map((i) => rowOf(steps[i - 1] ?? start, steps[i]!));
  const laidOut = layOut(rows, width - margin.length, paint);

  const opening = known
    ? dim(inert(`${first === steps.length ? 'The same steps as' : `Steps 1 to ${first} as`} ${known.where}.`))
    : startText(start);
  const lines = wrap(margin + opening, width);
  shown.forEach((index, row) => {
    const skipped = index - (shown[row - 1] ?? first - 1) - 1;
    if (skipped) lines.push(dim(`${margin}… ${plural(skipped, 'more step')} (--format json lists them all)`));
    if (index === loop) lines.push(yellow(`${'↻'.padStart(digits)}  from here on, again and again:`));
    const number = String(index + 1).padStart(digits);
    const [head = '', ...rest] = laidOut[row]!;
    lines.push(
      `${loop !== null && index >= loop ? yellow(number) : number}  ${head}`.trimEnd(),
      ...rest.map((line) => margin + line),
    );
  });
  if (loop === steps.length) lines.push(yellow(`${'↻'.padStart(digits)}  and there it stays for ever`));
  return lines;
}
