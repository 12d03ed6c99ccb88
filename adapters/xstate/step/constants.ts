import { isRecord } from '../../../src/automaton/records.js';
import type { Surroundings } from '../../../src/code/live/outer/surroundings.js';
import type { Constructors } from '../../../src/code/live/outer/variation.js';
import { partsOfGuards } from '../chart/references.js';
import type { Statechart } from '../chart/statechart.js';

/** XState's functions that only keep what they are given, so that one value in a config says nothing about the others. */
export const XSTATE_CONSTRUCTORS: Constructors = (name) => {
  if (name === 'assign') return ['assignment'];
  if (name === 'raise' || name === 'sendParent') return ['event', 'options'];
  if (name === 'sendTo') return ['to', 'event', 'options'];
  return /^(createMachine|setup|provide|from(Promise|Callback|Observable|EventObservable|Transition))$/.test(name)
    ? []
    : undefined;
};

/** The values that are written into a machine, and are the same objects each time that they are used. */
function writtenValues({ machine, rules, parts, nodes }: Statechart, isRoot: boolean): unknown[] {
  const { actions = {}, guards = {} } = machine.implementations;
  const written = [
    ...Object.values(actions),
    ...rules.flatMap((rule) => rule.actions),
    ...parts.flatMap(({ entry, exit, initial }) => [...entry, ...exit, ...initial]),
    ...partsOfGuards(machine, [...Object.values(guards), ...rules.map(({ guard }) => guard)]).keys(),
  ];
  const keys = ['assignment', 'collect', 'event', 'input', 'params'];
  return [
    ...written.flatMap((each) => keys.map((key) => Object(each)[key])),
    ...parts.flatMap(({ invokes }) => invokes.map(({ definition }) => definition.input)),
    ...nodes.map(({ definition }) => Object(definition.config).output),
    // The root's is used only once.
    isRoot ? undefined : machine.config.context,
  ];
}

/** Finding a constant only once the search has copied it would make the search start again. */
export function noteConstants(surroundings: Surroundings, chart: Statechart, isRoot: boolean): void {
  const values = writtenValues(chart, isRoot);
  surroundings.addConstants(values);
  const guards = [
    ...partsOfGuards(
      chart.machine,
      chart.rules.map(({ guard }) => guard),
    ).values(),
  ].map((part) => part.kind === 'leaf' && part.test);
  for (const part of [...guards, ...values.flatMap((value) => (isRecord(value) ? Object.values(value) : [value]))])
    if (typeof part === 'function') surroundings.isSteady(part);
}
