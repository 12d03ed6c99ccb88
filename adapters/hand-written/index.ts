// styles/  how classes, functions, modules, reducers and stores are started and called
// shape/   a first run with nothing tracked: the fields of a machine, which of them is its state, and its events
// steps/   the interpreter's host: one step from one state, and the search over all states at one precision
// model/   the choice of precision, and the states and steps as an automaton
// hazards/ runs in which a handle is overwritten, or work goes on after a stop
import type { Model } from '../../src/automaton/model.js';
import { displayPath } from '../../src/automaton/source.js';
import { Workspace } from '../../src/code/project/index.js';
import { loadTypes } from '../../src/code/project/types.js';
import { HandWrittenAutomaton } from './model/automaton.js';
import { Instance } from './model/instance.js';
import { findMachines, type Selection } from './shape/find.js';
import type { Graph } from './steps/search.js';
import { Reading } from './styles/reading.js';

const LIMITS = {
  asked: { first: 4_000_000, refining: 400_000, hunting: 400_000 },
  searching: { first: 300_000, refining: 150_000, hunting: 100_000 },
};

/** Every hand-written machine in a file, or the one that `export` names. None of the file's code is run. */
export function readHandWritten(file: string, selection: Selection, workspace = new Workspace()): Model[] {
  const source = workspace.open(file);
  if (/\.[cm]?tsx?$/.test(file)) loadTypes(source);
  return findMachines(new Reading(source), selection).map((machine) => {
    // A write that cannot be followed is noticed when a step first comes to it.
    let notices: ReadonlySet<string> = new Set();
    return {
      name: machine.names[0]!,
      kind: 'hand-written',
      file: displayPath(file),
      freeGuards: 'on-request',
      infersTransitions: true,
      get notices() {
        return [...notices];
      },
      instantiate(environment) {
        const instance = new Instance(machine, environment, selection.isSearching ? LIMITS.searching : LIMITS.asked);
        notices = instance.world.notices;
        const doubtsIn = (draft: Graph) =>
          environment.observed?.doubtsIn && new HandWrittenAutomaton(instance, draft, true).doubts();
        return new HandWrittenAutomaton(instance, instance.search(doubtsIn));
      },
    };
  });
}
