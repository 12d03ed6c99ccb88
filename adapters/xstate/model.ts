import type { Model } from '../../src/automaton/model.js';
import { guardSources, MachineEditor } from './editor.js';
import { ActorDriver } from './replay/index.js';
import { discardedActionsOf } from './review/discarded.js';
import { XStateAutomaton } from './step/automaton.js';
import type { Component } from './step/component.js';
import { NO_REJECTIONS } from './step/notes/assumptions.js';
import type { Setup } from './step/system.js';
import { chartStructure } from './symbolic/index.js';

export function modelOf(setup: Setup): Model {
  const { machine, options } = setup;
  // Slices are tried in the middle of a listing, and either may be the search that went further.
  const latest = new Map<
    'whole' | 'factored',
    { assumptions: ReadonlySet<string>; components: readonly Component[] }
  >();
  const components = () => [...latest.values()].flatMap((each) => each.components);
  return {
    name: options.name ?? (machine.id === '(machine)' ? 'machine' : machine.id),
    kind: 'xstate',
    file: options.file,
    freeGuards: options.guardsAreFree ? 'always' : 'under-input-schemes',
    runsUserCode: !options.guardsAreFree,
    notices: options.notices ?? [],
    realActor: (guards) => new ActorDriver(machine, guards),
    canBeFactored: true,
    editor: () =>
      options.isRewritten
        ? undefined
        : new MachineEditor(machine, options, (other, its) => modelOf({ ...setup, machine: other, options: its })),
    guardSources: () => guardSources(machine, options),
    config: { locate: () => options.locator(machine.config, []), isRun: !setup.isConfig },
    fallsThrough: true,
    mayStartChildren: true,
    withAllCrashes(name) {
      const isState = name !== undefined && Object.hasOwn(machine.root.states, name);
      const leavesOut = [...latest.values()].some(({ assumptions }) => assumptions.has(NO_REJECTIONS));
      const isNeeded = leavesOut && !options.survivesRejections && !isState;
      return isNeeded ? modelOf({ ...setup, countsRejections: true }) : undefined;
    },
    instantiate(environment) {
      const automaton = new XStateAutomaton(setup, environment);
      const { notes, components } = automaton.system;
      latest.set(environment.factored ? 'factored' : 'whole', { assumptions: notes.assumptions, components });
      return automaton;
    },
    review: () =>
      [...new Map(components().map(({ chart }) => [chart.machine, chart])).values()].flatMap(discardedActionsOf),
    structure: (automaton, _, prover) => chartStructure(automaton, prover),
  };
}
