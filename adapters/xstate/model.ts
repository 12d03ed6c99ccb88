import type { Model } from '../../src/automaton/model.js';
import { ActorDriver } from './replay/index.js';
import { XStateAutomaton } from './step/automaton.js';
import { NO_REJECTIONS } from './step/notes/assumptions.js';
import type { Setup } from './step/system.js';
import { chartStructure } from './symbolic/index.js';

export function modelOf(setup: Setup): Model {
  const { machine, options } = setup;
  let assumptions: ReadonlySet<string> | undefined;
  return {
    name: options.name ?? (machine.id === '(machine)' ? 'machine' : machine.id),
    kind: 'xstate',
    file: options.file,
    freeGuards: options.guardsAreFree ? 'always' : 'under-input-schemes',
    runsUserCode: !options.guardsAreFree,
    notices: options.notices ?? [],
    realActor: (guards) => new ActorDriver(machine, guards),
    canBeFactored: true,
    fallsThrough: true,
    mayStartChildren: true,
    withAllCrashes(name) {
      const isState = name !== undefined && Object.hasOwn(machine.root.states, name);
      const isNeeded = assumptions?.has(NO_REJECTIONS) && !options.survivesRejections && !isState;
      return isNeeded ? modelOf({ ...setup, countsRejections: true }) : undefined;
    },
    instantiate(environment) {
      const automaton = new XStateAutomaton(setup, environment);
      assumptions = automaton.system.notes.assumptions;
      return automaton;
    },
    structure: (automaton, _, prover) => chartStructure(automaton, prover),
  };
}
