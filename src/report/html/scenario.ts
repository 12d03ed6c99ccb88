import { showValue } from '../../automaton/show-value.js';
import { plural, shorten } from '../../automaton/words.js';
import type { Scenario, ScenarioState } from '../../trace/scenario.js';
import { type Markup, markup } from '../markup.js';
import { arrivals, contextChanges, inputsText, statesText, triggerText } from '../step-text.js';
import type { Excerpts } from './excerpts.js';
import type { Marks } from './marks.js';

const MOST_STEPS = 1000;
const LONGEST_START = 160;
const LONGEST_VALUE = 300;

function contextTable(before: ScenarioState, { context }: ScenarioState): Markup {
  const rows = Object.entries(context).map(([field, value]) => {
    const isChanged = showValue(before.context[field]) !== showValue(value);
    return markup`<tr class="${isChanged && 'changed'}"><th>${field}</th><td>${shorten(showValue(value), LONGEST_VALUE)}</td></tr>`;
  });
  return markup`<template>${rows.length > 0 && markup`<figure><figcaption>Context</figcaption><table>${rows}</table></figure>`}</template>`;
}

const effects = (changes: readonly string[], actions: readonly string[] = []) =>
  markup`<span class="effects">${changes.map((change) => markup`<code>${change}</code>`)}${actions.length > 0 && markup`<span class="does">does ${actions.join(', ')}</span>`}</span>`;

/** A long path may be broken after its dots and slashes, and a long name before a capital. */
export const breakable = (text: string): Markup[] =>
  text
    .split(/(?<=\w{3}[./])(?=[A-Za-z]{4})|(?<=[A-Za-z]{15}[a-z])(?=[A-Z])/)
    .map((part, i) => markup`${i > 0 && markup`<wbr>`}${part}`);

/** A scenario as a list of links to its steps. Each says what to light up, what to keep in view, and which source to show. */
export function scenarioList({ start, steps, loop }: Scenario, id: string, marks: Marks, excerpts: Excerpts): Markup {
  const first = markup`<li data-lit="${marks.classes({ states: marks.active(start.state) })}" data-focus="${marks.classes({ states: start.state })}"><a href="#${id}/0"><b></b><span class="trigger">start ${inputsText(start.inputs)}</span><span class="target">${breakable(shorten(statesText(start.state), LONGEST_START))}</span>${effects([], start.actions)}</a>${contextTable(start, start)}</li>`;
  const rows = steps.slice(0, MOST_STEPS).map((step, i) => {
    const before = steps[i - 1] ?? start;
    const [reached, transitions] = [arrivals(before, step), marks.fired(step.transitions)];
    const lit = marks.classes({ states: marks.active(step.state), transitions });
    const focus = marks.classes({ states: reached, transitions });
    const role = loop === null || i < loop ? '' : i === loop ? 'looping loop-start' : 'looping';
    const sources = excerpts.refer(step.transitions.map(({ source }) => source));
    return markup`<li class="${role}" data-lit="${lit}" data-focus="${focus}" data-sources="${sources}"><a href="#${id}/${i + 1}"><b>${i + 1}</b><span class="trigger">${triggerText(step)}</span><span class="target">${reached.length > 0 && breakable(`→ ${statesText(reached)}`)}</span>${effects(contextChanges(before.context, step.context), step.actions)}</a>${contextTable(before, step)}</li>\n`;
  });
  const rest = steps.length - rows.length;
  const ending =
    rest > 0
      ? `… and ${plural(rest, 'more step')}, which the JSON report lists`
      : loop === steps.length && '↻ and there it stays for ever';
  const buttons =
    steps.length > 0 &&
    markup`<nav><button data-move="-1">← Back</button><button data-move="1">Next →</button><small>or the arrow keys</small></nav>`;
  return markup`${buttons}<div class="story"><ol class="steps" data-is-whole="${String(rest === 0)}">${first}${rows}</ol>${ending && markup`<p class="ending">${ending}</p>`}</div>`;
}
