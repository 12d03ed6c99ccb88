import { showValue } from '../../automaton/show-value.js';
import { plural, shorten } from '../../automaton/words.js';
import type { Scenario, ScenarioState } from '../../trace/scenario.js';
import { type Markup, markup } from '../markup.js';
import { arrivals, contextChanges, inputsText, triggerText } from '../step-text.js';
import type { Excerpts } from './excerpts.js';
import type { Marks } from './marks.js';

const MOST_STEPS = 1000;
const LONGEST_VALUE = 300;

function contextTable(before: ScenarioState, { context }: ScenarioState): Markup {
  const rows = Object.entries(context).map(([field, value]) => {
    const isChanged = showValue(before.context[field]) !== showValue(value);
    return markup`<tr class="${isChanged && 'changed'}"><th>${field}</th><td>${shorten(showValue(value), LONGEST_VALUE)}</td></tr>`;
  });
  return markup`<template>${rows.length > 0 && markup`<figure><figcaption>Context</figcaption><table>${rows}</table></figure>`}</template>`;
}

const effects = (changes: readonly string[], actions: readonly string[] = []) =>
  markup`<span class="effects">${changes.map((change) => markup`<code>${change}</code>`)}${actions.length > 0 && markup`<span>does ${actions.join(', ')}</span>`}</span>`;

/** A scenario as a list of steps, each of which says what to light up and which source to show. */
export function scenarioList({ start, steps, loop }: Scenario, marks: Marks, excerpts: Excerpts): Markup {
  const first = markup`<li data-lit="${marks.states(start.state).join(' ')}"><button><b></b><span class="trigger">start ${inputsText(start.inputs)}</span><span class="target">${start.state.join(', ')}</span>${effects([], start.actions)}</button>${contextTable(start, start)}</li>`;
  const rows = steps.slice(0, MOST_STEPS).map((step, i) => {
    const before = steps[i - 1] ?? start;
    const lit = [...marks.states(step.state), ...marks.fired(step.transitions)].join(' ');
    const reached = arrivals(before, step).join(', ');
    const role = loop === null || i < loop ? '' : i === loop ? 'looping loop-start' : 'looping';
    const sources = excerpts.refer(step.transitions.map(({ source }) => source));
    return markup`<li class="${role}" data-lit="${lit}" data-sources="${sources}"><button><b>${i + 1}</b><span class="trigger">${triggerText(step)}</span><span class="target">${reached && `→ ${reached}`}</span>${effects(contextChanges(before.context, step.context), step.actions)}</button>${contextTable(before, step)}</li>\n`;
  });
  const rest = steps.length - rows.length;
  const ending =
    rest > 0
      ? `… and ${plural(rest, 'more step')}, which the JSON report lists`
      : loop === steps.length && '↻ and there it stays for ever';
  return markup`<ol class="steps" data-is-whole="${String(rest === 0)}">${first}${rows}</ol>${ending && markup`<p class="ending">${ending}</p>`}`;
}
