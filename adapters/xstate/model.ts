import type { Model } from '../../src/automaton/model.js';
import { ActorDriver } from './replay/index.js';
import { XStateAutomaton } from './step/automaton.js';
import type { Setup } from './step/system.js';

export function modelOf(setup: Setup): Model {
  const { machine, options } = setup;
  return {
    name: options.name ?? (machine.id === '(machine)' ? 'machine' : machine.id),
    kind: 'xstate',
    file: options.file,
    definition: machine,
    guardsAreFree: options.guardsAreFree ?? false,
    notices: options.notices ?? [],
    realActor: (guards) => new ActorDriver(machine, guards),
    fallsThrough: true,
    mayStartChildren: true,
    instantiate: (environment) => new XStateAutomaton(setup, environment),
  };
}
