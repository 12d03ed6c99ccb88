import type { Constructors } from '../../../src/code/live/outer/variation.js';
import { partsOfGuards } from '../chart/references.js';
import type { Statechart } from '../chart/statechart.js';

/** XState's functions that only keep what they are given, so that one value in a config says nothing about the others. */
export const XSTATE_CONSTRUCTORS: Constructors = (name) => {
  if (name === 'assign') return ['assignment'];
  return /^(createMachine|setup|provide|from(Promise|Callback|Observable|EventObservable|Transition))$/.test(name)
    ? []
    : undefined;
};

/** The values that are written into a machine, and are the same objects each time that they are used. */
export function writtenValues({ machine, rules, parts, nodes }: Statechart, isRoot: boolean): unknown[] {
  const { actions = {}, guards = {} } = machine.implementations;
  const written = [
    ...Object.values(actions),
    ...rules.flatMap((rule) => rule.actions),
    ...parts.flatMap(({ entry, exit, initial }) => [...entry, ...exit, ...initial]),
    ...partsOfGuards(machine, [...Object.values(guards), ...rules.map(({ guard }) => guard)]).keys(),
  ];
  const keys = ['assignment', 'event', 'input', 'params'];
  return [
    ...written.flatMap((each) => keys.map((key) => Object(each)[key])),
    ...parts.flatMap(({ invokes }) => invokes.map(({ definition }) => definition.input)),
    ...nodes.map(({ definition }) => Object(definition.config).output),
    // The root's is used only once.
    isRoot ? undefined : machine.config.context,
  ];
}
