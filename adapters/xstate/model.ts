import type { Model } from '../../src/automaton/model.js';
import { ActorDriver } from './replay/index.js';
import { XStateAutomaton } from './step/automaton.js';
import type { Setup } from './step/system.js';
import { chartStructure } from './symbolic/index.js';

export function modelOf(setup: Setup): Model {
  const { machine, options } = setup;
  return {
    name: options.name ?? (machine.id === '(machine)' ? 'machine' : machine.id),
    kind: 'xstate',
    file: options.file,
    freeGuards: options.guardsAreFree ? 'always' : 'under-input-schemes',
    runsUserCode: !options.guardsAreFree,
    notices: options.notices ?? [],
    realActor: (guards) => new ActorDriver(machine, guards),
    fallsThrough: true,
    mayStartChildren: true,
    instantiate: (environment) => new XStateAutomaton(setup, environment),
    structure: (automaton, _, prover) => chartStructure(automaton, prover),
  };
}
