import type { Model } from '../../src/automaton/model.js';
import { displayPath } from '../../src/automaton/source.js';
import { Workspace } from '../../src/code/project/index.js';
import { openDependencies } from './code/types.js';
import { HandWrittenAutomaton } from './model/automaton.js';
import { findMachines, type Selection } from './styles/find.js';

// code/     questions about syntax and types
// shape/    the fields of a machine, and which of them is its state
// styles/   how classes, closures, modules, reducers and slices are found, started and called
// run/      the interpreter: one path through one step, over known and unknown values
// library/  what it knows of timers, collections, ts-pattern and the like
// model/    every path, as the states and steps of an automaton

/** Every hand-written machine in a file, or the one that `export` names. None of the file's code is run. */
export function readHandWritten(file: string, selection: Selection): Model[] {
  const source = new Workspace().open(file);
  openDependencies(source);
  return findMachines(source, selection).map((machine) => {
    // A write that cannot be followed is noticed when a step first comes to it.
    const notices = new Set<string>();
    return {
      name: machine.host.name,
      kind: 'hand-written',
      file: displayPath(file),
      infersTransitions: true,
      freeGuards: 'on-request',
      get notices() {
        return [...notices];
      },
      instantiate: (environment) => new HandWrittenAutomaton(machine, environment, notices),
    };
  });
}
